#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""Each kind of fault, committed on purpose, fails a run whose command succeeded."""
import functools
import os
import re
import subprocess
from pathlib import Path

from lib import ktap

# Lockdep goes first, since any other report turns it off.
REPORTS = {
    "lock-inversion": "circular locking dependency",
    "atomic-sleep": "sleeping function called from invalid context",
    "bad-shift": "UBSAN: shift-out-of-bounds",
    "double-add": "list_add double add|lib/list_debug.c",
    "use-after-free": "KASAN: slab-use-after-free",
    "leak": "unreferenced object .*size 256",
}
SCRIPT = """modprobe lhpf_faulty && for fault; do
    echo $fault >/sys/module/lhpf_faulty/parameters/fault || exit
done; echo all committed"""
OUT = Path(os.environ.get("OUT", "build"), "detection")


@functools.cache
def faulty_run():
    return subprocess.run(["tools/vm/run", "--kernel", "debug", "--out", OUT, "--module",
                           "selftests/vm/kmod", "--", "sh", "-c", SCRIPT, "sh", *REPORTS],
                          capture_output=True, text=True, check=False)


def check_status():
    done = faulty_run()
    ktap.contains(done.stdout + done.stderr, "all committed", "the kernel reported a fault")
    ktap.contains((OUT / "console.log").read_text(), "vm: exit status 0")
    ktap.equal(done.returncode, 125, "exit status")


def check_report(pattern):
    faulty_run()
    fatal = subprocess.run(["grep", "-aEf", "tools/vm/splats", OUT / "console.log"],
                           capture_output=True, text=True, check=False).stdout
    ktap.check(re.search(pattern, fatal), f"{pattern!r} should be among:\n{fatal}")


ktap.main([("status", check_status),
           *((fault, functools.partial(check_report, text)) for fault, text in REPORTS.items())])
