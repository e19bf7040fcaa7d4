#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Usage: soak.sh SECONDS
#
# Run the suites in user space with one new seed after another.
set -euo pipefail
# shellcheck source=scripts/lib.sh
. "$(dirname "$0")/../scripts/lib.sh"

[[ $# = 1 && $1 =~ ^[0-9]+$ ]] || die "$(usage)"
seeds=0
while ((seeds == 0 || SECONDS < $1)); do
	command=("$BUILD/testbin/lhpf-kunit" -s "$SRANDOM" -e 20)
	if ! output=$("${command[@]}" 2>&1); then
		echo "$output"
		say "To repeat the failure: ${command[*]}"
		exit 1
	fi
	seeds=$((seeds + 1))
done
say "The core's suites passed with $seeds seeds"
