#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""One switch up holds each sender and each receiver to the rate.

Needs an instruction-counted guest.
"""
from lhpf_lab.testbed import Testbed
from lhpf_lab.workload import Port, Workload, udp
from lhpf_lib.shell import run
from lib import ktap

HOSTS = (1, 2, 3, 4)


def carried(bed, side, host):
    """Offer one port 75 Mbit/s, 25 with each other host, and return what passed."""
    others = [other for other in HOSTS if other != host]
    flows = [udp(host, other, 25) if side == "input" else udp(other, host, 25)
             for other in others]
    outcome = bed.carry(Workload(flows, 0.02, 0.12, metered=[Port(side, host)]))
    bed.settle()
    return outcome.meters[0]["mbit"]


def test_each_port_is_held_until_down():
    with Testbed(len(HOSTS)) as bed:
        bed.settle()
        run("lhpfctl switch up br0 rate 50mbit")
        for side in ("input", "output"):
            for host in HOSTS:
                mbit = carried(bed, side, host)
                ktap.note(f"{side} {host}: {mbit:.2f} Mbit/s")
                ktap.between(mbit, 49, 51, f"{side} {host}")
        run("lhpfctl switch down br0")
        ktap.between(carried(bed, "output", 1), 73, 77, "with no switch")


if __name__ == "__main__":
    ktap.main(ktap.collect(globals()))
