# SPDX-License-Identifier: GPL-2.0
"""The workloads of the qdisc benchmark, and how each contender is set up."""
from collections.abc import Callable
from dataclasses import dataclass

PORT_BITS = 50e6
# The guest runs 10^9 instructions a second, and must have time to sleep.
FABRIC_BITS = 400e6
UNREACHED_BITS = 10e9
ROOM = "limit 100000 memory_limit 512mb"
SOURCE, DESTINATION = 12, 16    # offsets in the IPv4 header


@dataclass(frozen=True)
class Workload:
    name: str
    ports: int
    senders: int
    receivers: int
    backlog: int = 0    # packets for each port of the larger side
    hosts: bool = False     # ports go by whole addresses, on one TX queue

    @property
    def queues(self) -> int:
        return 1 if self.hosts else self.ports

    @property
    def uploads(self) -> bool:
        """Whether the rates that bind are the senders', not the receivers'."""
        return self.hosts and self.receivers == 1

    @property
    def limited(self) -> int:
        """The number of ports whose rates bind."""
        return self.senders if self.uploads else self.receivers

    @property
    def offered_bits(self) -> float:
        return min(PORT_BITS * self.limited, FABRIC_BITS)

    @property
    def port_rate(self) -> int:
        """In bits a second: just what is offered, if a backlog is to stand."""
        return round(self.offered_bits / self.limited if self.backlog
                     else UNREACHED_BITS)

    @property
    def preload(self) -> int:
        return self.backlog * max(self.senders, self.receivers)


def lhpf(dev: str, load: Workload) -> list[str]:
    """With hosts on one side only, the other is the outside: one free port."""
    if not load.hosts:
        ports = "output dst rate"
    elif load.uploads:
        ports = "share 100 input host outputs 1 input_rate"
    elif load.senders == 1:
        ports = "share 100 inputs 1 output host output_rate"
    else:
        ports = "input host output host rate"
    return [f"qdisc add dev {dev} root lhpf {ports} {load.port_rate} {ROOM}"]


def _htb(dev: str, load: Workload, address_offset: int) -> list[str]:
    """A class and an fq_codel for each port in use, found through a u32 hash."""
    burst = "" if load.backlog else "burst 1mb cburst 1mb"
    u32 = f"filter add dev {dev} parent 1: prio 1 protocol ip"
    buckets = 1 << (load.ports - 1).bit_length()
    lines = [f"qdisc add dev {dev} root handle 1: htb",
             f"{u32} handle 2: u32 divisor {buckets}",
             f"{u32} u32 match u32 0 0 link 2: "
             f"hashkey mask {buckets - 1:#x} at {address_offset}"]
    for port in range(1, load.limited + 1):
        classid = f"1:{port:x}"
        lines += [f"class add dev {dev} parent 1: classid {classid} htb "
                  f"rate {load.port_rate} quantum 1514 {burst}",
                  f"qdisc add dev {dev} parent {classid} fq_codel",
                  f"{u32} u32 ht 2:{port % buckets:x}: match u32 0 0 "
                  f"classid {classid}"]
    return lines


def htb(dev: str, load: Workload) -> list[str]:
    return _htb(dev, load, SOURCE if load.uploads else DESTINATION)


def chain(dev: str, load: Workload) -> list[str]:
    """HTB by sender on an ifb, then HTB by receiver."""
    return [*_htb(f"{dev}i", load, SOURCE), *htb(dev, load),
            f"qdisc add dev {dev} clsact",
            f"filter add dev {dev} egress matchall "
            f"action mirred egress redirect dev {dev}i"]


def cake(dev: str, load: Workload) -> list[str]:
    return [f"qdisc add dev {dev} root cake "
            f"bandwidth {load.port_rate * load.receivers}"]


Setup = Callable[[str, Workload], list[str]]


def _unshaped(kind: str) -> Setup:
    """A qdisc with no rate holds a backlog only beneath a shaper."""
    def setup(dev: str, load: Workload) -> list[str]:
        if not load.backlog:
            return [f"qdisc add dev {dev} root {kind}"]
        room = "limit 100000" if kind == "pfifo" else ""
        return [f"qdisc add dev {dev} root handle 1: tbf "
                f"rate {load.offered_bits:.0f} burst 12kb limit 1mb",
                f"qdisc add dev {dev} parent 1:1 {kind} {room}"]
    return setup


CONTENDERS: dict[str, Setup] = {
    "lhpf": lhpf, "htb": htb, "chain": chain, "cake": cake,
    "fq_codel": _unshaped("fq_codel"), "multiq": _unshaped("multiq"),
    "pfifo": _unshaped("pfifo"),
}

_COMPARED = [Workload("8-empty", 8, 8, 8), Workload("8-backlog", 8, 8, 8, 32)]
_BESIDE_HTB = [
    Workload("64-empty", 64, 64, 64),
    Workload("255-empty", 255, 255, 255),
    Workload("64-backlog", 64, 64, 64, 32),
    Workload("255-backlog", 255, 255, 255, 32),
    Workload("8-long", 8, 8, 8, 320),
    Workload("8-two-empty", 8, 2, 2),
    Workload("255-two-empty", 255, 2, 2),
    Workload("8-two-backlog", 8, 2, 2, 64),
    Workload("255-two-backlog", 255, 2, 2, 64),
    Workload("8-incast", 8, 8, 1, 8),
    Workload("255-incast", 255, 255, 1, 8),
    Workload("255-to-two", 255, 255, 2, 8),
    Workload("8-to-four", 8, 8, 4, 8),
    Workload("255-to-four", 255, 255, 4, 8),
    Workload("hosts-up-empty", 255, 200, 1, hosts=True),
    Workload("hosts-up-backlog", 255, 200, 1, 32, hosts=True),
    Workload("hosts-down-empty", 255, 1, 200, hosts=True),
    Workload("hosts-down-backlog", 255, 1, 200, 32, hosts=True),
    Workload("hosts-mesh-empty", 255, 200, 200, hosts=True),
    Workload("hosts-mesh-backlog", 255, 200, 200, 32, hosts=True),
]

CASES = {f"{name}/{load.name}": (CONTENDERS[name], load)
         for name, load in [*((name, load) for load in _COMPARED
                              for name in CONTENDERS),
                            *((name, load) for load in _BESIDE_HTB
                              for name in ("lhpf", "htb"))]}
