#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""One switch up holds each sender and each receiver to the rate.

Needs an instruction-counted guest.
"""
import time

from lhpf_lab.testbed import Testbed
from lhpf_lab.workload import Port, Workload, udp
from lhpf_lib import packets
from lhpf_lib.shell import run
from lib import ktap
from network import TCX_EGRESS, attach_tcx, bridge, mac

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


def test_a_tcx_program_lets_nothing_past():
    with Testbed(2) as bed:
        attach_tcx("p2", TCX_EGRESS)
        bed.settle()
        run("lhpfctl switch up br0 rate 1mbit")
        outcome = bed.carry(Workload([udp(1, 2, 5)], 0.3, 1.3, metered=[Port("output", 2)]))
        ktap.between(outcome.meters[0]["mbit"], 0.95, 1.05, "Mbit/s")


def test_multicast_arrives_whole_at_seven_ports():
    """The stream is of 3.8 Mbit/s, and its copies of 26.6."""
    bridge(*range(1, 9))
    run("lhpfctl switch up br0 rate 10mbit host 10mbit")
    frame = bytes.fromhex("01005e010101") + mac(1) + packets.frame(size=1425)[12:]
    sender, captures = packets.Sender("h1"), [packets.Capture(f"h{n}", True) for n in range(2, 9)]
    time.sleep(1)  # the kernel starts to stamp packets a little later
    start = time.monotonic()
    for number in range(1, 201):
        sender.send(frame)
        time.sleep(max(0, start + number * 0.003 - time.monotonic()))
    for capture in captures:
        times = [got.time for got in capture.pending() if got.data == frame]
        ktap.equal(len(times), 200, "frames")
        ktap.between(199 * len(frame) * 8e-6 / (times[-1] - times[0]), 3.7, 3.9, "Mbit/s")


if __name__ == "__main__":
    ktap.main(ktap.collect(globals()))
