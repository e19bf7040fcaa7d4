#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Usage: unpack.sh PACKAGE
#
# Print the cache directory that holds a Debian package, as package.deb and
# unpacked. It is for packages that must not be installed on the host: dkms
# hooks into kernel upgrades, and prometheus starts a server.
set -euo pipefail
# shellcheck source=scripts/lib.sh
. "$(dirname "$0")/../../scripts/lib.sh"

[ $# = 1 ] || die "$(usage)"
dir=$CACHE/package-$1
lock "$dir.lock" "$1"
if [ ! -d "$dir" ]; then
	rm -rf "$dir.new"
	mkdir "$dir.new"
	cd "$dir.new"
	# Fetching the kernels leaves package lists that are fresher than the host's.
	apt=(apt-get -qq -o "APT::Sandbox::User=$(id -un)")
	"${apt[@]}" download "$1" >&2 ||
		"${apt[@]}" -o "Dir::State::Lists=$CACHE/apt/lists" \
			-o "Dir::Cache=$CACHE/apt" download "$1" >&2
	mv ./*.deb package.deb
	dpkg-deb -x package.deb .
	mv "$dir.new" "$dir"
fi
echo "$dir"
