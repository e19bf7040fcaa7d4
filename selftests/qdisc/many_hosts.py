#!/usr/bin/env python3
# SPDX-License-Identifier: GPL-2.0
"""Ever new addresses take no memory. The debug kernel would keep freed packets."""
from lhpf_lib import netns, packets
from lhpf_lib.memory import kernel_bytes
from lib import ktap
from lib.rig import Rig

ADDRESSES = 20000


def check_flat(options, counter):
    rig = Rig(f"input host output host rate 1tbit {options}")
    rig.capture.close()

    def send(addresses):
        for address in addresses:
            rig.sender.send(packets.frame(address, address))

    send(range(2000))  # fills the slab's caches
    before, counted = kernel_bytes(), rig.stats()[counter]
    send(range(2000, 2000 + ADDRESSES))
    # Even the bare addresses, on both sides, would take four times as much.
    ktap.between((kernel_bytes() - before) / ADDRESSES, -float("inf"), 8, "bytes an address")
    ktap.between(rig.stats()[counter] - counted, ADDRESSES, 2 * ADDRESSES, counter)


def test_hosts_that_take_turns():
    check_flat("", "host_bindings")


def test_hosts_that_find_no_port():
    check_flat("inputs 4 outputs 4 limit 100 hold", "host_overflows")


netns.isolate()
ktap.main(ktap.collect(globals()))
