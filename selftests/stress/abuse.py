#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""Run the test_*.py here in one process. Arguments pick tests by name."""
import test_faults
import test_malformed
import test_resources
from lhpf_lib import netns
from lib import ktap

netns.isolate()
ktap.main((f"{module.__name__.removeprefix('test_')}.{name}", test)
          for module in (test_resources, test_malformed, test_faults)
          for name, test in ktap.collect(vars(module)))
