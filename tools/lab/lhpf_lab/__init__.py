# SPDX-License-Identifier: GPL-2.0
"""Real traffic through a bridge of hosts, in instruction-counted guests.

testbed      the hosts, and lhpf or a peer between them
workload     flows and port rates, as lab-traffic (traffic/) takes them
experiments  `make experiments`
demo         `make demo`
"""
