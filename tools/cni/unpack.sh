#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Usage: unpack.sh plugins|runtime
#
# Unpack Debian's CNI plugins, or containerd with them, into the cache for guests
# to run, and print the directory.
set -euo pipefail
shopt -s inherit_errexit
# shellcheck source=scripts/lib.sh
. "$(dirname "$0")/../../scripts/lib.sh"
# shellcheck source=scripts/archive.sh
. "$TOP/scripts/archive.sh"

list=$TOP/scripts/packages/unpacked-cni-${1:-}.list
[ -f "$list" ] || die "$(usage)"
fetch_programs "$list" "the CNI $1"
