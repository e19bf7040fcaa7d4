#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Usage: unpack.sh plugins|runtime
#
# Unpack Debian's CNI plugins, or containerd with them, into the cache for guests
# to run, and print the directory.
set -euo pipefail
shopt -s inherit_errexit
# shellcheck source=scripts/lib.sh
. "$(dirname "$0")/../../scripts/lib.sh"
# shellcheck source=scripts/archive.sh
. "$TOP/scripts/archive.sh"

list=$TOP/scripts/packages/unpacked-cni-${1:-}.list
[ -f "$list" ] || die "$(usage)"
open_distribution
mapfile -t wanted < <(grep -v '^#' "$list")
# The directory is named after its packages, since what this machine lacks may change.
packages=$({ printf '%s\n' "${wanted[@]}"; closure "${wanted[@]}"; } | sort -u)
dir=$CACHE/programs-$(sha256sum <<<"$packages" | cut -c1-12)
lock "$dir.lock" "${wanted[0]}"
if [ ! -d "$dir" ]; then
	rm -rf "$dir.new"
	# shellcheck disable=SC2086 # one package a word
	unpack "$dir.new" $packages
	mv "$dir.new" "$dir"
fi
echo "$dir"
