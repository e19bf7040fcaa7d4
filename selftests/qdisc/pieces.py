#!/usr/bin/env python3
# SPDX-License-Identifier: GPL-2.0
"""Each kind of GSO packet, cut by the qdisc and then segmented by a bare device.

    sender - near - bridge - shaped - bridge - bare - receiver

The receiver's own stack and wire.py both judge what comes out. In the debug
kernel every kind runs again while the qdisc's allocations fail.
"""
import os
import random
import socket
import struct
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import NamedTuple

import wire
from lhpf_lib import netns, packets, shell
from lib import ktap, sockets
from lib.rig import ip, root_of, tc

SO_RCVBUFFORCE, UDP_SEGMENT = 33, 103
DATAGRAM, DATAGRAMS = 1200, 50
TCP_BYTES, BIG = 200_000, 150_000
IFLA_GSO_IPV4_MAX_SIZE = 63
PIECE = 18750   # bytes in the default 1.5 ms, at 100 Mbit/s
FRAME = 1522
OFFLOADS = "sg off tso off gso off tx-udp-segmentation off"

# What each end stacks on eth0. The nth has the addresses 10.n.0.END and fdn::END.
LINKS = {
    "eth0": None,
    "vlan": "link eth0 type vlan id 5",
    "outer": "link eth0 type vlan id 6 protocol 802.1ad",
    "qinq": "link outer mtu 1496 type vlan id 7",
    "vxlan": "mtu 1450 type vxlan id 1 dstport 4789 remote 10.0.0.{peer} noudpcsum",
    "vxlan_sum": "mtu 1450 type vxlan id 2 dstport 4790 remote 10.0.0.{peer} udpcsum",
    "vxlan_6": "mtu 1430 type vxlan id 3 dstport 4791 remote fd00::{peer}",
    "gre_sum": "mtu 1472 type gre remote 10.0.0.{peer} local 10.0.0.{end} csum",
    "ip_in_ip": "mtu 1480 type ipip remote 10.0.0.{peer} local 10.0.0.{end}",
}


class Kind(NamedTuple):
    link: str = "eth0"
    ipv6: bool = False
    udp: bool = False
    gro: str = ""       # the sender segments, and `near` merges with these features
    big: bool = False
    stab: str = ""


KINDS = {
    "tcp4": Kind(), "tcp6": Kind(ipv6=True),
    "udp4": Kind(udp=True), "udp6": Kind(ipv6=True, udp=True),
    **{link: Kind(link) for link in LINKS if link not in ("eth0", "outer")},
    "tcp6_in_vxlan": Kind("vxlan_sum", ipv6=True),
    "udp4_in_vxlan": Kind("vxlan_sum", udp=True),
    "size_table": Kind(stab="stab linklayer atm overhead 40"),
    "big_tcp6": Kind(ipv6=True, big=True),
    "gro_tcp4": Kind(gro="rx-gro-list off"),
    "gro_udp4": Kind(udp=True, gro="rx-gro-list off rx-udp-gro-forwarding on"),
    "gro_list_udp4": Kind(udp=True, gro="rx-gro-list on"),
}
if os.environ["LHPF_KERNEL"] != "6.1":    # which has BIG TCP for IPv6 alone
    KINDS["big_tcp4"] = Kind(big=True)


def allow_big_ipv4(dev):
    """The ip of Debian 12 has no word for it."""
    body = struct.pack("BxHiIIHHI", 0, 0, socket.if_nametoindex(dev), 0, 0,
                       8, IFLA_GSO_IPV4_MAX_SIZE, BIG)
    with socket.socket(socket.AF_NETLINK, socket.SOCK_RAW) as link:
        link.send(struct.pack("IHHII", 16 + len(body), 19, 5, 0, 0) + body)     # RTM_SETLINK
        ktap.equal(struct.unpack_from("i", link.recv(4096), 16), (0,), "the error")


def set_up_end(namespace, end):
    lines = ["link set eth0 up"]
    for index, (dev, words) in enumerate(LINKS.items()):
        if words:
            lines.append(f"link add name {dev} " + words.format(end=end, peer=3 - end))
        lines += [f"link set {dev} up",
                  f"address add 10.{index}.0.{end}/24 dev {dev} noprefixroute",
                  f"route add 10.{index}.0.0/24 dev {dev} initcwnd 200 initrwnd 200"]
        if dev != "ip_in_ip":
            lines += [f"address add fd{index:02}::{end}/64 dev {dev} nodad noprefixroute",
                      f"route add fd{index:02}::/64 dev {dev} initcwnd 200 initrwnd 200"]
    with namespace.entered():
        netns.sysctl("net.ipv6.conf.default.accept_dad", 0)
        netns.sysctl("net.ipv6.conf.eth0.accept_dad", 0)
        netns.sysctl("net.ipv4.tcp_min_tso_segs", 200)
        netns.sysctl("net.ipv4.tcp_no_metrics_save", 1)
        netns.sysctl("net.ipv4.tcp_rmem", "4096 2000000 2000000")
        netns.sysctl("net.ipv4.tcp_wmem", "4096 2000000 2000000")
        shell.ip(*lines)


class Bed:
    def __init__(self):
        netns.sysctl("net.core.fb_tunnels_only_for_init_net", 2)
        netns.isolate()
        self.sender, self.receiver = netns.Netns(ipv6=True), netns.Netns(ipv6=True)
        for line in ("br1 up type bridge", "br2 up type bridge",
                     f"near up master br1 type veth peer eth0 netns {self.sender.path}",
                     f"bare up master br2 type veth peer eth0 netns {self.receiver.path}",
                     "shaped up master br1 type veth peer behind"):
            ip(f"link add name {line}")
        ip("link set behind up master br2")
        for dev in "near", "shaped", "behind", "br1", "br2":
            ip(f"link set {dev} gso_max_size {BIG}")
            if "big_tcp4" in KINDS:
                allow_big_ipv4(dev)
        shell.run(f"ethtool -K bare {OFFLOADS} tx off txvlan off tx-vlan-stag-hw-insert off")
        for end, namespace in enumerate((self.sender, self.receiver), 1):
            set_up_end(namespace, end)

    @contextmanager
    def sending(self, kind):
        """Have the sender make this kind of packet."""
        if kind.gro:
            self.sender.run(f"ethtool -K eth0 {OFFLOADS}")
            shell.run(f"ethtool -K near gro on {kind.gro}")
        if kind.big:
            with self.sender.entered():
                shell.ip(f"link set eth0 gso_max_size {BIG}")
                if not kind.ipv6:
                    allow_big_ipv4("eth0")
        try:
            yield
        finally:
            if kind.gro:
                self.sender.run(f"ethtool -K eth0 {OFFLOADS.replace('off', 'on')}")
                shell.run("ethtool -K near gro off")
            if kind.big:
                self.sender.run("ip link set eth0 gso_max_size 65536")

    def sockets(self, kind):
        """Return two sockets that have talked, and so know the way."""
        index = list(LINKS).index(kind.link)
        family = socket.AF_INET6 if kind.ipv6 else socket.AF_INET
        style = socket.SOCK_DGRAM if kind.udp else socket.SOCK_STREAM
        with self.sender.entered():
            sender = socket.socket(family, style)
        with self.receiver.entered():
            receiver = socket.socket(family, style)
        receiver.bind((f"fd{index:02}::2" if kind.ipv6 else f"10.{index}.0.2", 0))
        for end in sender, receiver:
            end.settimeout(30)
        if kind.udp:
            receiver.setsockopt(socket.SOL_SOCKET, SO_RCVBUFFORCE, 1 << 22)
            sender.connect(receiver.getsockname())
            sender.setsockopt(socket.SOL_UDP, UDP_SEGMENT, DATAGRAM)
        else:
            receiver.listen()
            sender.connect(receiver.getsockname())
            with receiver:
                receiver = receiver.accept()[0]
            receiver.settimeout(30)
        sender.send(b"?")
        receiver.recv(1)
        if not kind.udp:
            # The handshake cannot offer a window above 64 KiB, and Linux 6.1 needs data to.
            transfer(sender, receiver, bytes(2 * TCP_BYTES if kind.big else 1))
            transfer(receiver, sender, b"!")
        return sender, receiver


def transfer(sender, receiver, data):
    sender.sendall(data)
    got = b""
    while len(got) < len(data):
        got += receiver.recv(1 << 20)
    ktap.check(got == data, "the bytes that arrive are those that were sent")


def lengths(capture):
    """Of the packets that a tap saw, however long."""
    return [len(packet.data) for packet in capture.pending()]


def check_frames(captured):
    ktap.between(max(len(packet.data) for packet in captured), 1200, FRAME, "the longest frame")
    frames = (wire.ethernet(packet.data) for packet in captured)
    return [frame for frame in frames if len(frame.payload) > 1]


def carry(bed, kind, options=""):
    """Return the lengths of what entered and left the qdisc, and the frames."""
    tc("qdisc replace dev shaped root handle 2: pfifo")
    tc(f"qdisc replace dev shaped root handle 1: {kind.stab} lhpf rate 100mbit noaqm {options}")
    data = random.Random(1).randbytes(DATAGRAM * DATAGRAMS - 7 if kind.udp else TCP_BYTES)
    with bed.sending(kind):
        sender, receiver = bed.sockets(kind)
        taps = [packets.Capture("near", incoming=True), packets.Capture("shaped"),
                packets.Capture("bare")]
        with sender, receiver:
            transfer(sender, receiver, data)
    entered, left, frames = lengths(taps[0]), lengths(taps[1]), check_frames(taps[2].pending())
    for tap in taps:
        tap.close()
    ktap.equal(root_of("shaped")["drops"], 0, "drops")
    return entered, left, frames


def is_cut(bed, kind):
    entered, left, frames = carry(bed, kind)
    # A tap reads 64 KiB at most.
    ktap.between(max(entered), 1 << 16 if kind.big else PIECE * 3 // 2, BIG, "the longest packet")
    if kind.gro:
        ktap.between(max(left), 1200, PIECE, "the longest packet")
        stats = root_of("shaped")
        ktap.check(stats["gso_segments"] > 8 * stats["gso_splits"], "frag lists are split in full")
    else:
        ktap.between(max(left), PIECE * 2 // 3, PIECE * 48 // 53 if kind.stab else PIECE,
                     "the longest piece")
    # The first packet's segments have consecutive ids, as without a qdisc.
    for layer in zip(*(frame.ids for frame in frames[:16])):
        ktap.equal([(value - layer[0]) % 65536 for value in layer], list(range(16)), "IPv4 ids")


@contextmanager
def failing(spared):
    """Fail four allocations beneath the module, once it has had so many bytes."""
    line, = (line.split() for line in Path("/proc/modules").read_text().splitlines()
             if line.startswith("sch_lhpf "))
    start = int(Path("/sys/module/sch_lhpf/sections/.text").read_text(), 16)
    settings = {"verbose": 0, "stacktrace-depth": 32, "require-start": hex(start),
                "require-end": hex(start + int(line[1])), "space": spared, "times": 4,
                "probability": 100}
    files = {name: Path("/sys/kernel/debug/failslab", name) for name in settings}
    before = {name: file.read_text() for name, file in files.items()}
    for name, value in settings.items():
        files[name].write_text(str(value))
    try:
        yield
    finally:
        for name in reversed(files):
            files[name].write_text(before[name])


def survives_failed_allocations(bed, kind):
    """TCP sends again what was dropped. UDP loses whole packets, and nothing else."""
    tc("qdisc replace dev shaped root handle 2: pfifo")
    tc(f"qdisc replace dev shaped root handle 1: {kind.stab} lhpf rate 100mbit noaqm")
    data = random.Random(2).randbytes(DATAGRAM * DATAGRAMS if kind.udp else TCP_BYTES)
    with bed.sending(kind):
        sender, receiver = bed.sockets(kind)
        # Taking a frag list apart needs memory only if a tap has a clone of it.
        tap, cloning = packets.Capture("bare"), packets.Capture("near", incoming=True)
        with sender, receiver:
            with failing(0 if kind.gro else list(KINDS.values()).index(kind) % 4 * 1000):
                if kind.udp:
                    for _ in range(4):
                        sender.send(data)
                else:
                    transfer(sender, receiver, data)
            if kind.udp:
                sender.send(data)
                ktap.wait_for(lambda: not root_of("shaped")["qlen"], "the backlog to drain")
    for frame in check_frames(tap.pending()):
        ktap.check(frame.payload in data, "a frame holds bytes that were sent")
    tap.close()
    cloning.close()
    ktap.between(root_of("shaped")["drop_gso"], 1, 4, "packets that could not be cut")


def piece_sets_the_length(bed):
    for options, least, most in (("piece 0", 1514, 1514), ("piece 2ms", 23000, 25000),
                                 ("textbook", 1514, 1514), ("rate unlimited", 1514, 1514),
                                 ("input_rate 50mbit", 8000, PIECE // 2),
                                 ("input_rate unlimited", 17000, PIECE),
                                 ("piece 1s memory_limit 400kb", 48000, 51200)):
        kind = Kind(udp=True) if "memory" in options else Kind()
        ktap.between(max(carry(bed, kind, options)[1]), least, most, f"the longest, {options}")


def a_short_hold_leaves_a_packet_whole(bed):
    for kind in KINDS["tcp4"], KINDS["big_tcp6"], KINDS["gro_udp4"]:
        entered, left, _ = carry(bed, kind, "rate 10gbit")
        ktap.equal(max(left), max(entered), "the longest packet")
        ktap.equal(root_of("shaped")["gso_splits"], 0, "packets cut")


@contextmanager
def queued(bed, kind, options):
    """Yield the bytes that count against a socket whose pieces wait."""
    tc("qdisc replace dev shaped root handle 2: pfifo")
    sender, receiver = bed.sockets(kind)
    tc(f"qdisc replace dev shaped root handle 1: lhpf rate 10kbit target 1s interval 1s {options}")
    with sender, receiver:
        sender.send(bytes(DATAGRAM * DATAGRAMS))
        ktap.wait_for(lambda: root_of("shaped")["backlog"] > DATAGRAM * DATAGRAMS // 2, "a queue")
        yield sockets.charged(sender)
        if not kind.udp:    # a reset, so that it sends nothing into the next test
            sender.setsockopt(socket.SOL_SOCKET, socket.SO_LINGER, struct.pack("ii", 1, 0))


def a_piece_of_tcp_keeps_its_socket_but_does_not_fill_it(bed):
    for name in "tcp4", "vxlan":
        with queued(bed, KINDS[name], "") as charged:
            # Below about 600 bytes, TCP would let XPS move the flow to another queue.
            ktap.between(charged, 600, DATAGRAM * DATAGRAMS // 4, f"bytes charged, {name}")


def other_pieces_hold_their_sender_back(bed):
    for name, options in ("udp4", ""), ("tcp4", "noaqm"):
        with queued(bed, KINDS[name], options) as charged:
            ktap.check(charged > DATAGRAM * DATAGRAMS // 2, f"{charged} bytes charged, {name}")


def main():
    bed = Bed()
    tests = [(name, partial(is_cut, bed, kind)) for name, kind in KINDS.items()]
    tests += [(test.__name__, partial(test, bed))
              for test in (piece_sets_the_length, a_short_hold_leaves_a_packet_whole,
                           a_piece_of_tcp_keeps_its_socket_but_does_not_fill_it,
                           other_pieces_hold_their_sender_back)]
    if os.environ["LHPF_KERNEL"] == "debug":
        tests += [(f"{name}_without_memory", partial(survives_failed_allocations, bed, kind))
                  for name, kind in KINDS.items()]
    ktap.main(tests)


main()
