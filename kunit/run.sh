#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Usage: run.sh [seed=N] [effort=N]
#
# Run the suites in a guest's kernel, and let the kernel's kunit.py judge them:
#   tools/vm/run --kernel debug --module kunit -- kunit/run.sh
set -euo pipefail
# shellcheck source=scripts/lib.sh
. "$(dirname "$0")/../scripts/lib.sh"

[ "${LHPF_KERNEL:-}" = debug ] || die "$(usage)"
parser=$LHPF_KERNEL_SOURCE/tools/testing/kunit/kunit.py
[ -e "$parser" ] || die "there is no kunit.py; run scripts/kernel.sh source on the host"

log=$(mktemp)
echo "lhpf_kunit: start $$" >/dev/kmsg
modprobe lhpf_kunit "$@"
rmmod lhpf_kunit
dmesg --notime | sed -n "/^lhpf_kunit: start $$\$/,\$p" | sed -n '/^KTAP version/,$p' >"$log"
cat "$log"
python3 "$parser" parse "$log" | sed 's/^/# /'
