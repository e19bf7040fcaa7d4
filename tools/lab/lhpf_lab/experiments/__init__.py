# SPDX-License-Identifier: GPL-2.0
"""`make experiments`: lhpf beside chained HTB and cake, in counted guests.

scenarios  the traffic, and the targets that lhpf is held to (metrics)
shares     the guaranteed rates and max-min shares that flows are judged against
router     the network of the scenarios that use `lhpfctl limit`
runs       which measurements are needed, and the guests that take them
measure    the half of that inside a guest
report     the verdicts, as a table and as JSON
"""
