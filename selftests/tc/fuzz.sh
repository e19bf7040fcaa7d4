#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# Fuzz the option parser: fuzz.sh [SECONDS]. Without a time, the run is short
# and always the same.
set -eu

build=${BUILD:-build}
corpus=$(mktemp -d)
trap 'rm -rf "$corpus"' EXIT

seed() {
	printf %s "$2" >"$corpus/$1"
}

seed ports "inputs 255 outputs 1 input mark output dst"
seed policy "policy critical start previous lazy textbook hold"
seed sizes "quantum 1.5kb limit 100p memory_limit 1e6 no-split-gso"
seed times "guard 0.25ms target 5000 interval 1e-1s noaqm noecn noexpress"
seed rate "rate 123.456mbit"
seed sides "input host output mac nat input_rate default output_rate unlimited"
seed fairness "share 75% flows 4096 flows auto flows off nonat"

if [ $# -gt 0 ]; then
	set -- -max_total_time="$1"
else
	set -- -seed=1 -runs=100000
fi

printf 'KTAP version 1\n1..1\n'
if log=$("$build/testbin/fuzz-tc-options" "$@" -max_len=256 \
	-artifact_prefix="$build/" "$corpus" 2>&1); then
	echo "$log" | tail -n 2 | sed 's/^/# /'
	echo "ok 1 option parser"
else
	echo "$log" | tail -n 60 | sed 's/^/# /'
	echo "not ok 1 option parser"
	exit 1
fi
