# SPDX-License-Identifier: GPL-2.0
"""The cases of the benchmark by the byte, and the commands that set each one up.

Hosts are on the ports p1, p2... of br0. The outside is behind `wan`, a routed
device, and for a switch and the chain behind p0, one more port of the bridge.
"""
from collections.abc import Callable
from itertools import product
from typing import NamedTuple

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
        down, up = ("br0", 16), ("wan", 12)
        if self.shaper == "htb+ifb":
            return [down, ("in0", 12)]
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


def _htb_class(dev: str, number: int, bits: int) -> list[str]:
    return [f"tc class add dev {dev} parent 1: classid 1:{number:x} htb rate {bits} quantum 60000",
            f"tc qdisc add dev {dev} parent 1:{number:x} fq_codel"]


def _lone_htb(dev: str, bits: int) -> list[str]:
    return [f"tc qdisc add dev {dev} root handle 1: htb default 1", *_htb_class(dev, 1, bits)]


def _to_ifb(dev: str, ifb: str) -> list[str]:
    return [f"tc qdisc add dev {dev} ingress",
            f"tc filter add dev {dev} ingress matchall action mirred egress redirect dev {ifb}"]


def htb(case: Case) -> list[str]:
    """A class for each host, found through a u32 hash. One host needs no filter."""
    lines = []
    for dev, offset in case.exits:
        lines += _lone_htb(dev, case.each)
        if case.hosts == 1:
            continue
        u32 = f"tc filter add dev {dev} parent 1: prio 1 protocol ip"
        lines += [f"{u32} handle 2: u32 divisor 256",
                  f"{u32} u32 match u32 0 0 link 2: hashkey mask 0xff at {offset}"]
        for host in range(2, case.hosts + 1):
            lines += [*_htb_class(dev, host, case.each),
                      f"{u32} u32 ht 2:{100 + host:x}: match u32 0 0 classid 1:{host:x}"]
    return lines


def htb_both_ways(case: Case) -> list[str]:
    """What a limit stands in for: one HTB on the hosts' device, and one on its ifb."""
    return [*htb(case), *_to_ifb("br0", "in0")]


def chain(case: Case) -> list[str]:
    """HTB with fq_codel on each port, and again on an ifb for what comes in by it."""
    lines = []
    for port in range(case.hosts + 1):
        bits = case.each if port else RATES[case.rate]
        lines += [*_lone_htb(f"p{port}", bits), *_lone_htb(f"in{port}", bits),
                  *_to_ifb(f"p{port}", f"in{port}")]
    return lines


SHAPERS: dict[str, Callable[[Case], list[str]]] = {
    "limit": limit, "htb": htb, "htb+ifb": htb_both_ways, "tbf": tbf, "cake": cake,
    "switch": switch, "chain": chain}

CASES = {case.name: case for case in (
    *(Case(shaper, way, rate, hosts) for hosts, way, rate, shaper in
      product((1, MANY), ("down", "up"), RATES, SHAPERS)),
    *(Case(shaper, "trip", "1gbit", 1) for shaper in SHAPERS))}
