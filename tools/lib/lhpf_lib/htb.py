# SPDX-License-Identifier: GPL-2.0
"""HTB over fq_codel, the peer that lhpf is compared with, as lines for tc's batch.

The qdisc is 1:, and a class goes by its minor number. `words` are those of an HTB
class, such as "rate 1mbit quantum 1514".
"""
from __future__ import annotations

from collections.abc import Mapping

SOURCE, DESTINATION = 12, 16    # offsets in the IPv4 header


def root(dev: str, default: int = 0) -> list[str]:
    """With no default class, what no filter matches is unlimited."""
    return [f"qdisc add dev {dev} root handle 1: htb default {default:x}"]


def inner(dev: str, number: int, words: str, parent: int = 0) -> list[str]:
    """A class that lends to others."""
    return [f"class add dev {dev} parent 1:{parent:x} classid 1:{number:x} htb {words}"]


def leaf(dev: str, number: int, words: str, parent: int = 0) -> list[str]:
    return [*inner(dev, number, words, parent), f"qdisc add dev {dev} parent 1:{number:x} fq_codel"]


def lone(dev: str, words: str) -> list[str]:
    """One class for all that the device sends."""
    return [*root(dev, default=1), *leaf(dev, 1, words)]


def match(dev: str, key: str, address: str, number: int) -> list[str]:
    """One more filter in a list, on the "src" or the "dst" address."""
    return [f"filter add dev {dev} parent 1: protocol ip u32 "
            f"match ip {key} {address} classid 1:{number:x}"]


def hashed(dev: str, offset: int, buckets: int, classes: Mapping[int, int]) -> list[str]:
    """Find the class by an address's last byte, in one step. Buckets are a power of two."""
    u32 = f"filter add dev {dev} parent 1: prio 1 protocol ip"
    return [f"{u32} handle 2: u32 divisor {buckets}",
            f"{u32} u32 match u32 0 0 link 2: hashkey mask {buckets - 1:#x} at {offset}",
            *(f"{u32} u32 ht 2:{byte % buckets:x}: match u32 0 0 classid 1:{number:x}"
              for byte, number in classes.items())]


def redirect(dev: str, ifb: str, hook: str = "ingress") -> list[str]:
    """Pass what the device receives, or with "egress" what it sends, through the ifb."""
    return [f"qdisc add dev {dev} {'ingress' if hook == 'ingress' else 'clsact'}",
            f"filter add dev {dev} {hook} matchall action mirred egress redirect dev {ifb}"]
