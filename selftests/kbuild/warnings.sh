#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Usage: warnings.sh KERNEL MACHINE
#
# The module builds for KERNEL with W=1 and without a word from the compiler or
# modpost, and is for the MACHINE that readelf names.
set -uo pipefail
# shellcheck source=scripts/lib.sh
. "$(dirname "$0")/../../scripts/lib.sh"

[ $# = 2 ] || die "$(usage)"
# Afresh, since what is up to date gives no warning.
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
status=0

verdict() {
	[ "$1" = 0 ] || { printf 'not '; status=1; }
	echo "ok $2"
}

printf 'KTAP version 1\n1..2\n'
module=$(BUILD=$work "$TOP/scripts/module.sh" "$1" W=1 2>"$work/log")
! sed -n '/^  MODULE/!s/^/# /p' "$work/log" | grep .
verdict $? "1 no_warning"
LC_ALL=C readelf -h "$module" | grep "Machine:.*$2" >/dev/null
verdict $? "2 built_for_$2"
exit $status
