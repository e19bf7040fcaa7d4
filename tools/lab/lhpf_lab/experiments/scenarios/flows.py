# SPDX-License-Identifier: GPL-2.0
"""Flows that share a VOQ, where lhpf is held to cake."""

from typing import Iterator

from ...workload import Port, Workload, ping, tcp, udp
from ..metrics import Metric, Peer, Scenario, rates
from .common import (PINGS_LOST, SETTLE, WINDOW, goodput, outputs, ping_delay,
                     share)

END = SETTLE + WINDOW


def ping_beside(name: str, what: str, load: list[str]) -> Scenario:
    """The pings are as large as the packets of a G.711 call."""
    flows = [*load, ping(1, 2, start=SETTLE, stop=END - 0.3, frame=214)]
    return Scenario(
        name, f"ping and {what} between the same two hosts, at 10 Mbit/s",
        Workload(flows, SETTLE, END, rate=10, bottlenecks=outputs(2)),
        [ping_delay(at_most=Peer("cake", plus=0.5)), PINGS_LOST])


def same_hosts() -> Iterator[Scenario]:
    yield ping_beside("same-voq-ping", "TCP", [tcp(1, 2)])
    yield ping_beside("same-voq-ping-eight", "eight TCP flows", [tcp(1, 2)] * 8)
    yield ping_beside("same-voq-ping-flood", "a flood", [udp(1, 2, 15)])
    yield Scenario(
        "same-voq-flood", "TCP and a UDP flood between the same two hosts",
        Workload([tcp(1, 2), udp(1, 2, 48)], SETTLE, END,
                 bottlenecks=outputs(2)),
        [share("TCP, % of port", 0, goodput(), at_least=45)])

    # The upload takes seconds to settle, at 12 ms a packet.
    link = {Port("output", 1): 20.0, Port("input", 1): 1.0}
    yield Scenario(
        "asymmetric", "TCP both ways on a link of 20 Mbit/s down and 1 up",
        Workload([tcp(2, 1), tcp(1, 2)], 4, 4 + WINDOW, port_rates=link,
                 bottlenecks=list(link)),
        [Metric("download, Mbit/s", lambda outcome: rates(outcome)[0],
                at_least=Peer("cake", times=0.95)),
         Metric("upload, Mbit/s", lambda outcome: rates(outcome)[1], digits=2)])
