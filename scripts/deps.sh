#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Usage: deps.sh [--list] GROUP...
#
# Install the missing Debian packages of each GROUP: build, vm, demo, test,
# kernels, lint, bench or deb. They are named in scripts/packages/GROUP-*.list.
# Every group includes build, and those that need a test kernel include vm.
#
#   --list   only print the packages' names
#
# With LHPF_NO_DEPS=1 in the environment, nothing is checked or installed.
set -euo pipefail
shopt -s nullglob inherit_errexit
# shellcheck source=scripts/lib.sh
. "$(dirname "$0")/lib.sh"

packages() {
	local group lists=("$TOP"/scripts/packages/build-*.list)

	for group; do
		case $group in
		demo | test | kernels | bench | lint) lists+=("$TOP"/scripts/packages/vm-*.list) ;;
		build | vm | deb) ;;
		*) die "unknown group '$group'; see --help" ;;
		esac
		lists+=("$TOP/scripts/packages/$group"-*.list)
	done
	awk '{ sub(/#.*/, "") } NF { print $1 }' "${lists[@]}" | sort -u
}

# With the names that they provide: Debian 13 renamed many libraries.
installed() {
	dpkg-query -W -f '${db:Status-Status} ${Package}, ${Provides}\n' |
		sed -n 's/^installed //p' | tr , '\n' | awk 'NF { print $1 }' | sort -u
}

install_packages() {
	local sudo=() apt=(env DEBIAN_FRONTEND=noninteractive
		apt-get -qq -o DPkg::Lock::Timeout=600 -o Dpkg::Use-Pty=0)

	if [ "$(id -u)" != 0 ]; then
		command -v sudo >/dev/null ||
			die "packages are missing. As root, run: apt-get install $*"
		sudo=(sudo)
	fi
	lock "$CACHE/deps.lock" "packages"
	say "Installing with ${sudo[*]:+sudo }apt-get: $*"
	"${sudo[@]}" "${apt[@]}" update || say "Going on with the old package lists"
	"${sudo[@]}" "${apt[@]}" install -y --no-install-recommends --no-remove "$@" ||
		die "could not install: $*"
}

case ${1:-} in
'') die "$(usage)" ;;
-h | --help) usage; exit ;;
--list) shift; packages "$@"; exit ;;
esac
wanted=$(packages "$@")
[ -z "${LHPF_NO_DEPS:-}" ] || exit 0

if ! command -v dpkg-query >/dev/null || ! command -v apt-get >/dev/null; then
	say "This is not Debian, so nothing is installed for you. Install your"
	say "distribution's equivalents of these packages; LHPF_NO_DEPS=1 hides this list."
	xargs <<<"$wanted" | fold -sw 76 | sed 's/^/  /' >&2
	exit 0
fi
missing=$(comm -23 - <(installed) <<<"$wanted")
# shellcheck disable=SC2086 # one package a word
[ -z "$missing" ] || install_packages $missing
