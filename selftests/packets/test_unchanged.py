#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""Each kind of packet, before a link takes it and after it is handed back.

Each goes both ways: with no link, through one that has no need to delay it, after
a wait, and in pieces. Traffic is repeated until the witness has seen the packet
that is meant, so a busy host can only make this slower.
"""
import itertools
from contextlib import contextmanager
from functools import cache, partial
from socket import IPPROTO_UDP as UDP
from typing import Callable, NamedTuple

from bed import AEAD, IPPROTO_MPTCP, KERNEL, OWN, PEER, Bed, Traffic, address
from compare import check_unchanged, passed_at_once
from lhpf_lib import shell
from lib import ktap
from lib.rig import ip, root_of, tc
from witness import (BARE, DECRYPTED, ENTRY, ESP, EXIT, FRAGLIST, GRE_CSUM, IPXIP4, NOTES,
                     SIDES, TCPV4, TCPV6, UDP_L4, UDP_TUNNEL_CSUM, UNREADABLE, Witness)

ATTEMPTS = 30
MERGE, MERGE_LIST = "rx-gro-list off rx-udp-gro-forwarding on", "rx-gro-list on"

_numbers = itertools.count(1)


def gso(bits, having="gso_size"):
    return lambda packet: packet["gso_type"] & bits == bits and packet[having]


def big(packet):
    return packet["len"] > 1 << 16


def single(packet):
    return packet["len"] > 1000 and not packet["gso_size"]


@cache
def track_connections(_):
    shell.run("nft -f -", "table ip tracked { chain c { type filter hook forward priority 0; "
              "ct state new accept; }; }\n")


@cache
def encrypt(bed):
    shell.run("modprobe esp4_offload")
    for end, namespace in bed.ends.items():
        lines = []
        for source, target in (OWN, PEER), (PEER, OWN):
            ends = f"src {address('secure', source)} dst {address('secure', target)}"
            lines += [f"xfrm state add {ends} proto esp spi {256 + source} {AEAD}",
                      f"xfrm policy add {ends} dir {'out' if source == end else 'in'} "
                      "tmpl proto esp"]
        with namespace.entered():
            shell.ip(*lines)


def decrypt_in_gro(bed):
    encrypt(bed)
    bed.peer.run("ethtool -K secure tso off")
    shell.run("ethtool -K secure gro on")


@cache
def without_gro(_):
    shell.run("ethtool -K vxlan gro off")


class Kind(NamedTuple):
    meant: Callable         # tells the packets that this kind is about
    traffic: Traffic = Traffic()
    member: str = "eth0"
    sides: tuple = SIDES
    cut: bool = True
    costume: int = BARE
    prepare: Callable = lambda bed: None
    lacking: tuple = ()     # kernels


KINDS = {
    "tcp4": Kind(gso(TCPV4)),
    "tcp6": Kind(gso(TCPV6), Traffic(ipv6=True)),
    "udp4": Kind(gso(UDP_L4), Traffic(protocol=UDP)),
    "udp6": Kind(gso(UDP_L4), Traffic(protocol=UDP, ipv6=True)),
    "single": Kind(single, Traffic(protocol=UDP, size=1400), cut=False),
    "noted_tcp4": Kind(gso(TCPV4, "mark"), costume=NOTES),
    "noted_single": Kind(single, Traffic(protocol=UDP, size=1400), cut=False, costume=NOTES),
    "forwarded": Kind(gso(TCPV4), Traffic(forwarded=True), prepare=track_connections),
    "mptcp": Kind(gso(TCPV4, "active_extensions"), Traffic(protocol=IPPROTO_MPTCP),
                  sides=(EXIT,), lacking=("debug",)),
    "vlan": Kind(gso(UDP_L4, "vlan_tci"), Traffic("vlan", UDP)),
    "qinq": Kind(gso(UDP_L4, "vlan_tci"), Traffic("qinq", UDP)),
    "under_vxlan": Kind(gso(TCPV6 | UDP_TUNNEL_CSUM), Traffic("vxlan", ipv6=True)),
    "under_gre": Kind(gso(TCPV4 | GRE_CSUM), Traffic("gre")),
    "under_ipip": Kind(gso(TCPV4 | IPXIP4), Traffic("ipip")),
    "on_vxlan": Kind(gso(TCPV4), Traffic("vxlan"), "vxlan"),
    "on_vxlan_without_gro": Kind(gso(TCPV4), Traffic("vxlan"), "vxlan", (ENTRY,),
                                 prepare=without_gro),
    "on_ipip": Kind(gso(TCPV4), Traffic("ipip"), "ipip"),
    "on_mgre": Kind(gso(TCPV4), Traffic("mgre"), "mgre"),
    "on_sit": Kind(gso(TCPV6), Traffic("six", ipv6=True), "six", lacking=("debug",)),
    "lro": Kind(gso(TCPV4), Traffic("card", lro=1), "card", (ENTRY,)),
    "lro_untyped": Kind(lambda packet: packet["gso_size"] and not packet["gso_type"],
                        Traffic("card", lro=2), "card", (ENTRY,), cut=False),
    "esp": Kind(gso(TCPV4 | ESP, "active_extensions"), Traffic("secure"), "secure", (EXIT,),
                cut=False, prepare=encrypt, lacking=("debug",)),
    "esp_gro": Kind(gso(TCPV4, "active_extensions"), Traffic("secure"), "secure", (ENTRY,),
                    prepare=decrypt_in_gro, lacking=("debug",)),
    "unreadable": Kind(gso(TCPV4, "unreadable"), costume=UNREADABLE, lacking=("6.1",)),
    "decrypted": Kind(gso(TCPV4, "decrypted"), costume=DECRYPTED, lacking=("debug",)),
    "gro_tcp4": Kind(gso(TCPV4), Traffic(forwarded=True, gro=MERGE)),
    "gro_tcp6": Kind(gso(TCPV6), Traffic(ipv6=True, gro=MERGE), sides=(ENTRY,)),
    "gro_udp4": Kind(gso(UDP_L4), Traffic(protocol=UDP, forwarded=True, gro=MERGE)),
    "gro_vxlan": Kind(gso(TCPV4 | UDP_TUNNEL_CSUM), Traffic("vxlan", gro=MERGE), sides=(ENTRY,)),
    "gro_list_udp4": Kind(gso(UDP_L4 | FRAGLIST),
                          Traffic(protocol=UDP, forwarded=True, gro=MERGE_LIST)),
    "gro_list_tcp4": Kind(gso(TCPV4 | FRAGLIST), Traffic(forwarded=True, gro=MERGE_LIST),
                          lacking=("6.1",)),
    "big_tcp6": Kind(big, Traffic(ipv6=True, size=80_000)),
    "big_tcp4": Kind(big, Traffic(size=80_000), lacking=("6.1",)),
}


@contextmanager
def link_on(member):
    link = f"f{next(_numbers)}"
    ip(f"link add name {link} up type lhpf member {member} entry 0102 exit 0201")
    try:
        yield link
    finally:
        ip(f"link del {link}")


def comes_back_unchanged(bed, kind):
    def carry(what, seen, tune=lambda slowness: None):
        passages = []
        for side in kind.sides:
            for attempt in range(ATTEMPTS):
                tune(1 << min(attempt, 5))
                bed.send(ends, side, kind.traffic.size)
                passages += witness.passages()
                if any(each.side == side and kind.meant(each.before) and seen(each)
                       for each in passages):
                    break
            else:
                raise AssertionError(f"no such packet passed the {side} {what}")
        return passages

    def slow_down(piece_ms, slowness):
        """A write takes 14 ms at first, and longer if the sender cannot keep up with that."""
        tc(f"qdisc change dev {link} root lhpf rate {kind.traffic.size * 8 // 14 // slowness}kbit "
           f"piece {piece_ms * slowness}ms")

    kind.prepare(bed)
    with bed.connected(kind.traffic) as ends, Witness(kind.member, kind.costume) as witness:
        check_unchanged(carry("with no link", lambda each: True), linked=False)
        with link_on(kind.member) as link:
            tc(f"qdisc add dev {link} root lhpf inputs 2 outputs 2 target 1s interval 1s "
               "rate 100gbit")
            passages = carry("at once", passed_at_once)
            passages += carry("after a wait", lambda each: each.waited and not each.cut,
                              partial(slow_down, 30))
            passages += carry("in pieces" if kind.cut else "uncut",
                              lambda each: each.cut if kind.cut else each.waited,
                              partial(slow_down, 5))
            ktap.equal(root_of(link)["drops"], 0, "drops")
    ktap.check(kind.cut or not any(each.cut and kind.meant(each.before) for each in passages),
               "such packets stay whole")
    check_unchanged(passages)


def main():
    bed = Bed()
    ktap.main((name, partial(comes_back_unchanged, bed, kind)) for name, kind in KINDS.items()
              if KERNEL not in kind.lacking)


main()
