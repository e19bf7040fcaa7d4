#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# Run the cases with the kernel's own tdc.py, in a guest: run.sh [TDC_OPTION...]
#
# They share one namespace, since nsPlugin's for each would treble the time.
set -eu

cases=$(dirname "$(realpath "$0")")
results=$(mktemp)
trap 'rm -f "$results" "$results.log"' EXIT

cd "${LHPF_KERNEL_SOURCE:?run this through tools/vm/run}/tools/testing/selftests/tc-testing"
status=0
PYTHONPATH=$cases unshare --net python3 tdc.py --outfile "$results" \
	--file "$cases"/*.json "$@" >"$results.log" 2>&1 || status=$?

# tdc passes over a file that it cannot parse.
if grep -q IGNORING "$results.log"; then
	status=1
fi
[ "$status" = 0 ] || sed 's/^/# /' "$results.log"
echo "TAP version 13"
cat "$results"
exit "$status"
