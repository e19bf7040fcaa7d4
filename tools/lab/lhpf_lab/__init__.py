# SPDX-License-Identifier: GPL-2.0
"""Real traffic through a bridge of hosts.

testbed      the hosts, and lhpf or a peer between them
workload     flows and port rates, as lab-traffic (traffic/) takes them
iperf        iperf3's streams between those hosts
guest        running a module of this package in a guest
command      lhpf-lab, and `make lab`
experiments  `make experiments`
demo         `make demo`
"""
