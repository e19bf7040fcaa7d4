# SPDX-License-Identifier: GPL-2.0
"""The workloads of the qdisc benchmark, and how each contender is set up."""
from collections.abc import Callable
from dataclasses import dataclass

from lhpf_lib import htb

PORT_BITS = 50e6
# The guest runs 10^9 instructions a second, and must have time to sleep.
FABRIC_BITS = 400e6
UNREACHED_BITS = 10e9
ROOM = "limit 100000 memory_limit 512mb"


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
    ports = range(1, load.limited + 1)
    return [*htb.root(dev),
            *(line for port in ports
              for line in htb.leaf(dev, port, f"rate {load.port_rate} quantum 1514 {burst}")),
            *htb.hashed(dev, address_offset, 1 << (load.ports - 1).bit_length(),
                        {port: port for port in ports})]


def one_htb(dev: str, load: Workload) -> list[str]:
    return _htb(dev, load, htb.SOURCE if load.uploads else htb.DESTINATION)


def chain(dev: str, load: Workload) -> list[str]:
    """HTB by sender on an ifb, then HTB by receiver."""
    return [*_htb(f"{dev}i", load, htb.SOURCE), *one_htb(dev, load),
            *htb.redirect(dev, f"{dev}i", "egress")]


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
    "lhpf": lhpf, "htb": one_htb, "chain": chain, "cake": cake,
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
