# SPDX-License-Identifier: GPL-2.0
"""A router and its peer, joined by many kinds of device, and traffic between them.

    behind - side - (this namespace) - eth0, card, and what is stacked on them - peer
"""
import os
import random
import socket
import struct
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

from lhpf_lib import netns, shell
from lib import ktap
from lib.netlink import attribute
from witness import ENTRY

KERNEL = os.environ["LHPF_KERNEL"]
OWN, PEER = 1, 2
UDP_SEGMENT, DATAGRAM = 103, 1400
IPPROTO_MPTCP = 262
BIG = 150_000
IFLA_GSO_IPV4_MAX_SIZE, RTM_SETLINK = 63, 19
WINDOWS = "initcwnd 200 initrwnd 200"
SEGMENTATION = "tso {0} gso {0} tx-udp-segmentation {0}"
AEAD = "aead rfc4106(gcm(aes)) 0x" + "5a" * 20 + " 128"

# How each end makes each device. The nth has the addresses 10.n.0.END and fdn::END.
# The ends' VLAN ids differ, since a VLAN device would take packets ahead of the witness.
DEVICES = {
    "eth0": None,
    "secure": None,
    "card": "type lhpfcard",
    "vlan": "link eth0 type vlan id 1{end}",
    "outer": "link eth0 type vlan id 2{end} protocol 802.1ad",
    "qinq": "link outer mtu 1496 type vlan id 7",
    "vxlan": "mtu 1450 type vxlan id 1 dstport 4789 remote 10.0.0.{peer} udpcsum",
    "gre": "mtu 1472 type gre local 10.0.0.{end} remote 10.0.0.{peer} csum",
    "mgre": "mtu 1472 type gre local 10.0.0.{end} key 1",
    "ipip": "mtu 1480 type ipip local 10.0.0.{end} remote 10.0.0.{peer}",
    **({} if KERNEL == "debug" else
       {"six": "mtu 1480 type sit local 10.0.0.{end} remote 10.0.0.{peer} mode ip6ip"}),
}
TUNNELS = "gre", "mgre", "ipip", "six"


class Traffic(NamedTuple):
    over: str = "eth0"      # the device that has its addresses
    protocol: int = socket.IPPROTO_TCP
    ipv6: bool = False
    size: int = 14_000      # of one write
    forwarded: bool = False
    gro: str = ""           # its senders segment, and the router merges with these features
    lro: int = 0            # see lhpfcard.c


def address(dev, end, ipv6=False):
    index = list(DEVICES).index(dev)
    return f"fd{index:02}::{end}" if ipv6 else f"10.{index}.0.{end}"


def mac(dev, end):
    """Cards find each other by it, and those of a test that has ended may linger."""
    return struct.pack("!BxHBB", 2, os.getpid() % 65536, list(DEVICES).index(dev), end).hex(":")


def card_parameter(name):
    return Path("/sys/module/lhpfcard/parameters", name)


def request(family, kind, body):
    """For what the ip of Debian 12 has no word."""
    with socket.socket(socket.AF_NETLINK, socket.SOCK_RAW, family) as kernel:
        kernel.send(struct.pack("IHHII", 16 + len(body), kind, 5, 0, 0) + body)
        ktap.equal(struct.unpack_from("i", kernel.recv(4096), 16), (0,), "netlink's error")


def _lines(dev, end):
    words, peer = DEVICES[dev], OWN + PEER - end
    if words:
        link_address = "" if dev in TUNNELS else f"address {mac(dev, end)}"
        yield f"link add name {dev} {link_address} " + words.format(end=end, peer=peer)
    yield f"link set {dev} up"
    for ipv6 in (False, True) if dev in ("eth0", "vxlan") else (dev == "six",):
        length = 64 if ipv6 else 24
        yield f"address add {address(dev, end, ipv6)}/{length} dev {dev} noprefixroute"
        yield f"route add {address(dev, 0, ipv6)}/{length} dev {dev} {WINDOWS}"
        # The other end's first packets may have made an entry already.
        if dev == "mgre" or dev not in TUNNELS:
            yield (f"neighbour replace {address(dev, peer, ipv6)} dev {dev} nud permanent lladdr " +
                   (address("eth0", peer) if dev == "mgre" else mac(dev, peer)))


def _tune():
    """A write becomes one packet, at once."""
    for name, value in (("ipv4.tcp_min_tso_segs", 200), ("ipv4.tcp_autocorking", 0),
                        ("ipv4.tcp_no_metrics_save", 1), ("ipv4.tcp_rmem", "4096 2000000 2000000"),
                        ("ipv4.tcp_wmem", "4096 2000000 2000000"),
                        ("ipv6.conf.default.accept_dad", 0),
                        ("ipv6.conf.default.router_solicitations", 0)):
        netns.sysctl(f"net.{name}", value)


class Own:
    """This namespace, in the guise of a Netns."""

    entered = staticmethod(contextmanager(lambda: (yield)))
    run = staticmethod(shell.run)


class Bed:
    def __init__(self):
        shell.run("modprobe lhpfwitness")
        netns.isolate(ipv6=True)
        self.own, self.peer, self.behind = Own(), netns.Netns(ipv6=True), netns.Netns()
        self.ends = {OWN: self.own, PEER: self.peer}
        self._gro, self._random = "", random.Random(1)
        for namespace in self.own, self.peer, self.behind:
            with namespace.entered():
                _tune()
        netns.sysctl("net.ipv4.ip_forward", 1)
        shell.ip(*(f"link add {dev} address {mac(dev, OWN)} type veth "
                   f"peer {dev} address {mac(dev, PEER)} netns {self.peer.path}"
                   for dev, words in DEVICES.items() if not words),
                 f"link add side up type veth peer eth0 netns {self.behind.path}",
                 "address add 192.0.2.1/24 dev side")
        for end, namespace in self.ends.items():
            with namespace.entered():
                shell.ip(*(line for dev in DEVICES for line in _lines(dev, end)),
                         *[f"route add default via 10.0.0.1 {WINDOWS}"] * (end == PEER))
        with self.behind.entered():
            shell.ip("link set eth0 up", "address add 192.0.2.2/24 dev eth0",
                     f"route add default via 192.0.2.1 {WINDOWS}")

    def allow_big_tcp(self):
        for namespace in self.ends.values():
            with namespace.entered():
                shell.ip(f"link set eth0 gso_max_size {BIG}")
                if KERNEL != "6.1":
                    request(socket.NETLINK_ROUTE, RTM_SETLINK,
                            struct.pack("4xi8x", socket.if_nametoindex("eth0")) +
                            attribute(IFLA_GSO_IPV4_MAX_SIZE, struct.pack("I", BIG)))

    def _merge_with(self, gro):
        if bool(gro) != bool(self._gro):
            for sender in self.peer, self.behind:
                sender.run("ethtool -K eth0 " + SEGMENTATION.format("off" if gro else "on"))
        if gro != self._gro:
            for dev in "eth0", "side":
                shell.run(f"ethtool -K {dev} " + (f"gro on {gro}" if gro else "gro off"))
        self._gro = gro

    @contextmanager
    def connected(self, traffic):
        """Yield a socket on this side of the router's devices, and its partner at the peer."""
        self._merge_with(traffic.gro)
        card_parameter("lro").write_text(str(traffic.lro))
        if traffic.size > 1 << 16:
            self.allow_big_tcp()
        family = socket.AF_INET6 if traffic.ipv6 else socket.AF_INET
        udp = traffic.protocol == socket.IPPROTO_UDP
        ends = []
        for namespace in self.behind if traffic.forwarded else self.own, self.peer:
            with namespace.entered():
                ends.append(socket.socket(family, socket.SOCK_DGRAM if udp else socket.SOCK_STREAM,
                                          traffic.protocol))
        near, far = ends
        far.bind((address(traffic.over, PEER, traffic.ipv6), 0))
        if not udp:
            far.listen()
        near.settimeout(30)
        near.connect(far.getsockname())
        if udp:
            far.connect(near.getsockname())
        else:
            with far:
                far = far.accept()[0]
        with near, far:
            for end in near, far:
                end.settimeout(30)
                # A reset, so that it sends nothing into the next test.
                end.setsockopt(socket.SOL_SOCKET, socket.SO_LINGER, struct.pack("ii", 1, 0))
                if udp and traffic.size > DATAGRAM:
                    end.setsockopt(socket.SOL_UDP, UDP_SEGMENT, DATAGRAM)
                elif traffic.protocol in (socket.IPPROTO_TCP, IPPROTO_MPTCP):
                    end.setsockopt(socket.SOL_TCP, socket.TCP_NODELAY, 1)
            yield near, far

    def send(self, ends, side, size):
        """Write three times in one direction. A stream must deliver the very bytes."""
        sender, receiver = ends[::-1] if side == ENTRY else ends
        writes = [self._random.randbytes(size) for _ in range(3)]
        for data in writes:
            sender.sendall(data, socket.MSG_EOR * (sender.proto == socket.IPPROTO_TCP))
        if sender.type == socket.SOCK_STREAM:
            ktap.check(receive(receiver, 3 * size) == b"".join(writes), "the bytes sent arrive")


def receive(sock, size):
    data = b""
    while len(data) < size:
        more = sock.recv(size - len(data))
        ktap.check(more, "the stream goes on")
        data += more
    return data
