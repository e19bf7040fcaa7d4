# SPDX-License-Identifier: GPL-2.0
"""Describe ports and traffic, and read what lab-traffic measured.

Times are in seconds and rates in Mbit/s of Ethernet frames, checksum left out.
"""

import subprocess
import tempfile
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from lhpf_lib.shell import spawn

FULL_FRAME = 1514
TCP_PAYLOAD = {4: 1448, 6: 1428}    # of a full frame, by IP version
UDP_HEADERS = 42                    # of a frame, over IPv4
ACK_FRAME = 66                      # over IPv4, with timestamps

Figures = dict[str, float]


class Port(NamedTuple):
    """One side of a host's link: what it sends, or what it receives."""

    side: str   # "input" or "output"
    host: int


def _micro(seconds: float) -> int:
    return round(seconds * 1e6)


def _bits(mbit: float) -> int:
    return round(mbit * 1e6)


def tcp(source: int, sink: int, *, start: float = 0, cc: str = "cubic",
        ip: int = 4, size: int = 0, every: float = 0, may_fail: bool = False) -> str:
    """A transfer of size bytes, or an endless one.

    Its round trip is read every so often, and at most every 20 ms. Unless it
    may fail, a connection that TCP gives up ends the run.
    """
    return (f"tcp,from={source},to={sink},start={_micro(start)},cc={cc},"
            f"ipv6={int(ip == 6)},bytes={size}" + (f",every={_micro(every)}" if every else "")
            + ",may_fail=1" * may_fail)


def udp(source: int, sink: int, mbit: float, *, start: float = 0,
        stop: float = 3600, every: float = 0.001, frame: int = FULL_FRAME,
        segments: int = 1, ect: bool = False, deaf: bool = True) -> str:
    """A constant rate, sent in batches at most every so often.

    Unless it is deaf, the sender slows when its socket buffer fills.
    """
    return (f"udp,from={source},to={sink},rate={_bits(mbit)},"
            f"start={_micro(start)},stop={_micro(stop)},every={_micro(every)},"
            f"size={frame},segments={segments},ect={int(ect)},"
            f"deaf={int(deaf)}")


def ping(source: int, sink: int, *, start: float, stop: float,
         frame: int = 98, every: float = 0.019937) -> str:
    """Echo requests, at a period that falls into step with nothing else."""
    return (f"ping,from={source},to={sink},start={_micro(start)},"
            f"stop={_micro(stop)},every={_micro(every)},size={frame}")


def settings(flow: str) -> dict[str, str]:
    """Take a flow apart again."""
    return dict(item.split("=") for item in f"kind={flow}".split(","))


@dataclass
class Workload:
    """The ports' rates and the flows. Figures cover settle to end."""

    flows: list[str]
    settle: float
    end: float
    rate: float = 50
    port_rates: dict[Port, float] = field(default_factory=dict)
    metered: list[Port] = field(default_factory=list)
    # The ports that get a cake; none, where flows are held back at both ends.
    bottlenecks: list[Port] = field(default_factory=list)
    mtu: int = 1500
    host_gso: bool = True   # False: hosts segment before they transmit
    read_every: float = 0.02
    parts: dict[Port, int] = field(default_factory=dict)
    round_trip: float = 0   # added by netem

    def pairs(self) -> list[tuple[int, int]]:
        return [(int(flow["from"]), int(flow["to"])) for flow in map(settings, self.flows)]

    def hosts(self) -> int:
        return max(host for pair in self.pairs() for host in pair)

    def rate_of(self, port: Port) -> float:
        return self.port_rates.get(port, self.rate)

    def parts_of(self, port: Port) -> int:
        return self.parts.get(port, 1)

    def burst_bound(self, port: Port, frame: int) -> float:
        """The manual's bound in bytes: ten quanta, and three of the longest packets."""
        fastest = max([self.rate, *self.port_rates.values()])
        largest = self.mtu + 14
        quantum = max(fastest * 250 / 8 // largest, 1) * largest
        return 10 * quantum * self.rate_of(port) / fastest + 3 * max(frame, largest)

    def command(self, namespaces: list[str]) -> list[str]:
        times = (self.settle, self.end, self.read_every)
        return ["lab-traffic", ",".join(namespaces),
                *(str(_micro(time)) for time in times)]

    def items(self) -> str:
        """The command's standard input."""
        meters = [f"meter,{'from' if port.side == 'input' else 'to'}="
                  f"{port.host},rate={_bits(self.rate_of(port))}"
                  for port in self.metered]
        return "".join(f"{item}\n" for item in (*self.flows, *meters))

    def start(self, namespaces: list[str]) -> subprocess.Popen[str]:
        """Start lab-traffic, with the hosts 1, 2... in these namespaces."""
        with tempfile.TemporaryFile("w+") as items:
            items.write(self.items())
            items.seek(0)
            return spawn(self.command(namespaces), items)


@dataclass
class Outcome:
    """Figures for each flow and each metered port, in the workload's order."""

    flows: list[Figures]
    meters: list[Figures]
    qdisc: dict[str, Any] = field(default_factory=dict)    # lhpf's statistics
