#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Usage: real.sh [containerd] [crowd]
#
# Test the CNI plugin with Debian's containerd, and on a full node, in guests.
set -euo pipefail
# shellcheck source=scripts/lib.sh
. "$(dirname "$0")/../../scripts/lib.sh"
cd "$TOP"

[ $# -gt 0 ] || set -- containerd crowd
status=0
for name; do
	case $name in
	containerd) options=(--icount --env "PROGRAMS=$(tools/cni/unpack.sh runtime)") ;;
	crowd) options=(--smp 2) ;;
	*) die "$(usage)" ;;
	esac
	say "Testing with $name"
	tools/vm/run "${options[@]}" --timeout 1800 --out "$BUILD/cni-$name" \
		-- "selftests/cni/test_$name.py" || status=$?
done
exit $status
