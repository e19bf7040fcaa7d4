#!/usr/bin/env python3
# SPDX-License-Identifier: GPL-2.0
"""Run the functional tests in a guest: functional.py [PART_OF_A_NAME...]

One process runs them all, because Python is slow to start under emulation.
"""
import importlib
import os
import sys

from lhpf_lib import netns
from lib import ktap

SUITES = ["options", "classify", "schedule", "limits", "change", "mechanisms",
          "shares", "flows", "marks", "ports", "express", "hosts", "stats", "reasons"]

if "LHPF_KERNEL" not in os.environ:
    sys.exit("These tests load and unload the module. Run them in a guest:\n"
             "tools/vm/run -- selftests/qdisc/functional.py")

netns.isolate()
ktap.main((f"{suite}.{name}", test) for suite in SUITES for name, test in
          ktap.collect(vars(importlib.import_module(f"test_{suite}"))))
