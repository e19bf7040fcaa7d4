#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# Fuzz the simulator's file readers: fuzz.sh [SECONDS]. Without a time, the run
# is short and seeded.
set -eu

here=$(dirname "$0")
out=${BUILD:-build}
found=$(mktemp -d)
trap 'rm -rf "$found"' EXIT

length="-seed=1 -runs=3000 -max_len=512"
[ $# -eq 0 ] || length="-max_total_time=$1 -max_len=2048"

echo "KTAP version 1"
echo "1..1"
verdict=ok
# shellcheck disable=SC2086 # $length is several words
"$out/testbin/fuzz-sim-readers" $length -timeout=60 -dict="$here/fuzz.dict" \
	-artifact_prefix="$out/" "$found" "$here/samples" >"$found.log" 2>&1 ||
	verdict="not ok"
sed -n '/ERROR\|runtime error\|Assertion\|^Done/,$s/^/# /p' "$found.log"
rm -f "$found.log"
echo "$verdict 1 file readers"
[ "$verdict" = ok ]
