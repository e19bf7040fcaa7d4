#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Build the Debian packages in $BUILD/deb, from a copy of the source, since
# dpkg-buildpackage cleans its tree and writes beside it.
set -euo pipefail
# shellcheck source=scripts/lib.sh
. "$(dirname "$0")/../scripts/lib.sh"
cd "$TOP"

out=$BUILD/deb
copy=$out/sch-lhpf-$(cat VERSION)

rm -rf "$out"
mkdir -p "$copy"
tar -c --exclude=__pycache__ --exclude='*.o' --exclude='.*.cmd' Documentation Kbuild LICENSE Makefile \
	VERSION debian dkms.conf include packaging sch_lhpf.c scripts src tc tools |
	tar -x -C "$copy"
say "Building the packages; the log is $out/build.log"
if ! (cd "$copy" && env -u BUILD -u DESTDIR -u MAKEFLAGS -u MAKELEVEL \
	dpkg-buildpackage --build=binary --no-sign) >"$out/build.log" 2>&1; then
	tail -n 30 "$out/build.log" >&2
	die "dpkg-buildpackage failed"
fi
rm -rf "$copy"
say "To install them:"
echo "  sudo apt install" "$out"/sch-lhpf-{dkms,tools}_*.deb
