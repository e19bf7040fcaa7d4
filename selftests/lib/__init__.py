# SPDX-License-Identifier: GPL-2.0
"""Shared code of the selftests. Put selftests/ on the path and import lib.X.

ktap     test runner and assertions
shell    running commands, tc and ip
netlink  options that tc would not send
netns    network namespaces
qdisc    options and statistics of a qdisc and its classes
packets  building, sending and capturing packets
testdev  a device whose TX queues can be stopped
trace    the lhpf tracepoints
"""
