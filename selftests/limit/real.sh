#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Usage: real.sh [docker] [wireguard]
#
# Test "lhpfctl limit" with Debian's Docker and with WireGuard, in a guest.
# Their packages, and whatever this machine lacks of what they need, are
# unpacked into the cache. Only the guest runs them.
set -euo pipefail
shopt -s inherit_errexit
# shellcheck source=scripts/lib.sh
. "$(dirname "$0")/../../scripts/lib.sh"
# shellcheck source=scripts/archive.sh
. "$TOP/scripts/archive.sh"
cd "$TOP"

[ $# -gt 0 ] || set -- docker wireguard
for name; do
	[[ $name =~ ^(docker|wireguard)$ ]] || die "$(usage)"
done
programs=$(fetch_programs scripts/packages/unpacked-limit.list "Docker and WireGuard")
status=0
for name; do
	say "Testing with $name"
	tools/vm/run --icount --timeout 3600 --out "$BUILD/limit-$name" \
		--env "PROGRAMS=$programs" -- "selftests/limit/test_$name.py" || status=$?
done
exit $status
