#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Usage: as kbuild's CHECK, with the source file last.
#
# Silence from sparse proves nothing: kbuild may skip it, and it stops looking
# at a file after an error in a header. So check each file with a known mistake
# appended, require that sparse finds it, and create $SPARSE_MARK.
set -uo pipefail

source=${!#}
[[ $source != *.mod.c && $source != */module-common.c ]] || exit 0
canary=$(mktemp --suffix=.c)
trap 'rm -f "$canary"' EXIT
cat >"$canary" <<END
#include "$source"
static int __attribute__((used)) canary(__be32 x) { return x; }
END

output=$(sparse "${@:1:$#-1}" "$canary" 2>&1)
grep -vF "$canary" <<<"$output" | grep . >&2
if ! grep -q "^$canary:2:.*incorrect type in return" <<<"$output"; then
	echo "$source: sparse did not reach the end of the file" >&2
	exit 1
fi
touch "$SPARSE_MARK"
