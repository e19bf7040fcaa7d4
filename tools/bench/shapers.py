# SPDX-License-Identifier: GPL-2.0
"""The cases of the benchmark by the byte, and the commands that set each one up.

Hosts are on the ports p1, p2... of br0. The outside is behind `wan`, a routed
device, and for a switch and the chain behind p0, one more port of the bridge.
"""
from collections.abc import Callable
from itertools import product
from typing import NamedTuple

from lhpf_lib import htb

MANY = 50
RATES = {"100mbit": 10**8, "1gbit": 10**9, "10gbit": 10**10}


class Case(NamedTuple):
    shaper: str
    way: str    # down, up, or trip: small packets there and back
    rate: str   # of all hosts together
    hosts: int

    @property
    def name(self) -> str:
        return f"{self.way}/{self.rate}/{self.hosts}/{self.shaper}"

    @property
    def bridged(self) -> bool:
        return self.shaper in ("switch", "chain")

    @property
    def each(self) -> int:
        """A host's bits a second."""
        return RATES[self.rate] // self.hosts

    @property
    def exits(self) -> list[tuple[str, int]]:
        """The devices that a router shapes, and where in a packet the host is."""
        down, up = ("br0", htb.DESTINATION), ("wan", htb.SOURCE)
        if self.shaper == "htb+ifb":
            return [down, ("in0", htb.SOURCE)]
        return {"down": [down], "up": [up], "trip": [down, up]}[self.way]


def address(host: int) -> str:
    return f"192.0.2.{100 + host}"


def limit(case: Case) -> list[str]:
    return [f"lhpfctl limit br0 up {case.each} down {case.each}"]


def switch(case: Case) -> list[str]:
    return [f"lhpfctl switch up br0 rate {case.each}",
            f"lhpfctl switch rate br0 p0 up {case.rate} down {case.rate}"]


def tbf(case: Case) -> list[str]:
    """One for all the hosts, with a bucket that a GSO packet fits."""
    burst = max(RATES[case.rate] // 8000, 1 << 17)
    return [f"tc qdisc add dev {dev} root tbf rate {case.rate} burst {burst} latency 20ms"
            for dev, _ in case.exits]


def cake(case: Case) -> list[str]:
    return [f"tc qdisc add dev {dev} root cake bandwidth {case.rate}" for dev, _ in case.exits]


def _class(bits: int) -> str:
    return f"rate {bits} quantum 60000"


def _commands(lines: list[str]) -> list[str]:
    return [f"tc {line}" for line in lines]


def htb_by_host(case: Case) -> list[str]:
    """A class for each host, found through a u32 hash. One host needs no filter."""
    lines, others = [], range(2, case.hosts + 1)
    for dev, offset in case.exits:
        lines += htb.lone(dev, _class(case.each))
        for host in others:
            lines += htb.leaf(dev, host, _class(case.each))
        if others:
            lines += htb.hashed(dev, offset, 256, {100 + host: host for host in others})
    return _commands(lines)


def htb_both_ways(case: Case) -> list[str]:
    """What a limit stands in for: one HTB on the hosts' device, and one on its ifb."""
    return htb_by_host(case) + _commands(htb.redirect("br0", "in0"))


def chain(case: Case) -> list[str]:
    """HTB with fq_codel on each port, and again on an ifb for what comes in by it."""
    lines = []
    for port in range(case.hosts + 1):
        words = _class(case.each if port else RATES[case.rate])
        lines += [*htb.lone(f"p{port}", words), *htb.lone(f"in{port}", words),
                  *htb.redirect(f"p{port}", f"in{port}")]
    return _commands(lines)


SHAPERS: dict[str, Callable[[Case], list[str]]] = {
    "limit": limit, "htb": htb_by_host, "htb+ifb": htb_both_ways, "tbf": tbf, "cake": cake,
    "switch": switch, "chain": chain}

CASES = {case.name: case for case in (
    *(Case(shaper, way, rate, hosts) for hosts, way, rate, shaper in
      product((1, MANY), ("down", "up"), RATES, SHAPERS)),
    *(Case(shaper, "trip", "1gbit", 1) for shaper in SHAPERS))}
