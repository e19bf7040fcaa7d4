# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2034 # the variables are for those who source it
# What the build and test scripts share. Source it from bash.

TOP=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd -P)
BUILD=$(cd "$TOP" && realpath -m -- "${BUILD:-build}")
# Outside the clone, so that every clone shares the kernels.
CACHE=${LHPF_CACHE:-${XDG_CACHE_HOME:-$HOME/.cache}/sch_lhpf}

# depmod, modprobe and tc are not on an ordinary user's path.
PATH=$PATH:/usr/sbin:/sbin

say() {
	printf '%s\n' "$*" >&2
}

die() {
	say "${0##*/}: $*"
	exit 2
}

# lock FILE WHAT: hold FILE until this shell, or subshell, ends.
lock() {
	local fd

	mkdir -p "$(dirname "$1")"
	exec {fd}>"$1"
	flock -n "$fd" && return
	say "Waiting for another run, which is preparing $2"
	flock "$fd"
}

# usage: print the comment that opens the calling script.
usage() {
	sed -n '3,/^[^#]/s/^# \?//p' "$0"
}
