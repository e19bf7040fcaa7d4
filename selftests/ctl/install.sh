#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Install lhpf as users do, inside guests: from the packages on each kernel,
# and from a clone of the last commit. The guests compile, so this is slow.
set -euo pipefail
# shellcheck source=scripts/lib.sh
. "$(dirname "$0")/../../scripts/lib.sh"
cd "$TOP"

guest() {
	say "Linux $1: installing from $2"
	tools/vm/run --kernel "$1" --no-module --timeout 2400 \
		--out "$BUILD/install-$2-$1" --env "DKMS=$dkms" -- \
		selftests/ctl/install_guest.py "$2"
}

dkms=$(selftests/ctl/unpack.sh dkms)/package.deb
lintian --fail-on error,warning "$BUILD"/deb/*.changes
say "lintian is content"
guest 6.1 packages
guest 6.12 clone
guest 6.12 packages
