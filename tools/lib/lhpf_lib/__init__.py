# SPDX-License-Identifier: GPL-2.0
"""What the lab, the benchmarks and the tests share.

shell    running commands, tc and ip
netns    network namespaces
qdisc    options and statistics of a qdisc and its classes
htb      HTB over fq_codel, the peer that lhpf is compared with
packets  building, sending and capturing packets
memory   what the kernel has allocated
table    aligned text tables
"""
