# SPDX-License-Identifier: GPL-2.0
"""What only tests share. The rest is in tools/lib/lhpf_lib.

ktap       test runner and assertions
interface  the numbers, words and keys that must not change
rig        a device with lhpf, fed and watched
netlink    options that tc would not send
testdev    a device whose TX queues can be stopped
topology   routers, cables and hosts
trace      the lhpf tracepoints
"""
