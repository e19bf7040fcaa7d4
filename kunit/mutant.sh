#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Show that the suites notice a core whose absorbing step is broken.
set -euo pipefail
# shellcheck source=scripts/lib.sh
. "$(dirname "$0")/../scripts/lib.sh"

cases=(every_small_graph every_small_graph_from_every_start random_graphs
	path_conditions_on_large_graphs)
number=0 status=0

echo "KTAP version 1"
echo "1..${#cases[@]}"
for name in "${cases[@]}"; do
	number=$((number + 1))
	output=$("$BUILD/testbin/lhpf-kunit-mutant" "lhpf-policy.$name") || true
	# A crash would prove nothing: the case itself must report the failure.
	if [[ $output != *"not ok 1 "* ]]; then
		printf 'not '
		status=1
	fi
	echo "ok $number $name fails without absorbing paths"
done
exit "$status"
