# SPDX-License-Identifier: GPL-2.0
"""Real traffic through a bridge of hosts, in instruction-counted guests.

testbed      the hosts, and lhpf or the HTB chain between them
workload     flows and port rates, as lab-traffic (traffic/) takes them
scenarios    the experiments, with their targets (metrics)
experiments  `make experiments`; measure is its half inside the guest
demo         `make demo`
"""
