#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""A generic XDP program sees a packet once: on a member, and on whichever device is next.

    h1 - p1 (the member) - br0 - p2 - h2
"""
import os
import re
import socket
import struct
from functools import partial
from pathlib import Path

from ctl.network import _bpf, _program, bridge, frame, mac
from lhpf_lib import netns, packets, qdisc
from lhpf_lib.shell import ip, tc
from lib import ktap

BPF_LINK_CREATE, BPF_XDP, PROG_TYPE_XDP, XDP_PASS, SKB_MODE = 28, 37, 6, 2, 2
COUNT = 5


def attach(dev):
    program = _program(PROG_TYPE_XDP, XDP_PASS)
    return program, _bpf(BPF_LINK_CREATE, struct.pack("4I", program, socket.if_nametoindex(dev),
                                                      BPF_XDP, SKB_MODE))


def runs(program):
    return int(re.search(r"run_cnt:\s*(\d+)", Path(f"/proc/self/fdinfo/{program}").read_text())[1])


def each_runs_once(devices, last, limited=True):
    bridge(1, 2)
    ip("link add name f up type lhpf member p1 entry 0102")
    tc("qdisc add dev f root lhpf inputs 2 outputs 2")
    attached = [attach(dev) for dev in devices]
    sender, arrivals = packets.Sender("h1"), packets.Capture(last, incoming=True)
    for rounds, word in enumerate(("release", "hold"), 1):
        tc(f"qdisc change dev f root lhpf {word}")
        for _ in range(COUNT):
            sender.send(frame(1, mac(0xff if last == "br0" else 2)))
        if word == "hold" and limited:
            ktap.wait_for(lambda: qdisc.stats("f")["qlen"] == COUNT, "the packets to wait")
        tc("qdisc change dev f root lhpf release")
        ktap.equal(len(arrivals.read(COUNT)), COUNT, "frames that arrive")
        ktap.equal([runs(program) for program, _ in attached], [rounds * COUNT] * len(devices),
                   f"runs on {devices}, after {word}")
    for files in attached:
        for file in files:
            os.close(file)


def main():
    netns.sysctl("kernel.bpf_stats_enabled", 1)
    ktap.main([("on_the_member_and_beyond", partial(each_runs_once, ("p1", "h2"), "h2")),
               ("above_the_member", partial(each_runs_once, ("br0",), "br0")),
               ("on_the_member_and_above", partial(each_runs_once, ("p1", "br0"), "br0", False))])


main()
