# SPDX-License-Identifier: GPL-2.0
"""Fabrics whose flows are judged against guaranteed rates and max-min shares."""

import itertools
import random
from typing import Iterator

from ...workload import Outcome, Port, Workload, tcp, udp
from ..metrics import Bounds, Metric, Peer, Scenario, rates
from ..shares import frame_rates, of_guarantee, of_max_min
from .common import SETTLE, WINDOW, goodput, share, tcp_delay

FABRIC_RATE = 20    # Mbit/s: no flow has under 1,000 packets in the window
FLOOD = 0.96        # of a port's rate
FABRIC_HOSTS = (6, 6, 7, 8, 10, 12)


def guarantee_metric(workload: Workload) -> Metric:
    return Metric("worst flow, % of guarantee",
                  lambda outcome: min(of_guarantee(workload, outcome)),
                  at_least=95, lhpf_only=True)


def between_floods() -> Iterator[Scenario]:
    workload = Workload([tcp(1, 4), udp(1, 3, 48), udp(2, 4, 48)],
                        SETTLE, SETTLE + WINDOW)
    scenario = Scenario(
        "between-floods",
        "TCP shares its input with one flood and its output with another",
        workload,
        [share("TCP, % of port", 0, goodput()), guarantee_metric(workload),
         tcp_delay(1), Metric("all flows, Mbit/s", total)])
    yield scenario
    yield scenario.with_share(100)


def total(outcome: Outcome) -> float:
    return sum(rates(outcome))


def contended(name: str, summary: str, flows: list[str], port: Port,
              capped: Port | None = None) -> Iterator[Scenario]:
    """One port of 30 Mbit/s. A cap of 1.5 holds back the first flow."""
    caps = {capped: 1.5} if capped else {}
    workload = Workload(flows, SETTLE + 1, SETTLE + WINDOW, rate=30,
                        port_rates=caps, bottlenecks=[port, *caps])

    def spread(outcome: Outcome) -> float:
        equals = frame_rates(workload, outcome)[len(caps):]
        return 100 * (max(equals) / min(equals) - 1)

    metrics = [Metric("most over least, %", spread, at_most=3)]
    if capped:
        metrics.append(Metric("capped host, % of cap", lambda outcome:
                              of_max_min(workload, outcome)[0], at_least=97))
    for percent in (1, 10, 50, 100):
        yield Scenario(name, summary, workload, metrics).with_share(percent)


def one_port() -> Iterator[Scenario]:
    yield from contended(
        "one-output", "two TCP flows and floods of two sizes into one output",
        [tcp(1, 5), tcp(2, 5), udp(3, 5, 29),
         udp(4, 5, 12, frame=600)], Port("output", 5))
    yield from contended(
        "one-output-capped",
        "a capped host, two TCP flows and a flood into one output",
        [tcp(1, 5), tcp(2, 5), tcp(3, 5), udp(4, 5, 29)],
        Port("output", 5), capped=Port("input", 1))
    yield from contended(
        "one-input-capped",
        "one input serves a capped host, two TCP flows and a flood",
        [tcp(5, 1), tcp(5, 2), tcp(5, 3), udp(5, 4, 29)],
        Port("input", 5), capped=Port("output", 1))


def fabric_metrics(workload: Workload, worst: Bounds = (),
                   together: Bounds = ()) -> list[Metric]:
    return [guarantee_metric(workload),
            Metric("worst flow, % of max-min",
                   lambda outcome: min(of_max_min(workload, outcome)),
                   at_least=worst),
            Metric("all flows, Mbit/s", total, at_least=together)]


def random_fabric(kind: str, number: int, hosts: int) -> Iterator[Scenario]:
    """Five flows for every three hosts, each between a pair of its own."""
    name = f"fabric-{kind}-{number}"
    pairs = random.Random(name).sample(
        list(itertools.permutations(range(1, hosts + 1), 2)), 5 * hosts // 3)
    floods = len(pairs) // 3 if kind == "floods" else 0
    flows = ([udp(source, sink, FLOOD * FABRIC_RATE) for source, sink in pairs[:floods]]
             + [tcp(*pair) for pair in pairs[floods:]])
    workload = Workload(flows, SETTLE + 1, SETTLE + WINDOW, FABRIC_RATE)
    if kind == "parts":
        draw = random.Random(name)
        workload.parts = {Port(side, host): draw.randint(1, 8)
                          for side in ("input", "output") for host in range(1, hosts + 1)}
    scenario = Scenario(
        name, f"{len(pairs) - floods} TCP flows"
        + (f" and {floods} floods" if floods else "")
        + f" among {hosts} hosts of {FABRIC_RATE} Mbit/s"
        + (", with parts from 1 to 8" if workload.parts else ""),
        workload, fabric_metrics(workload))
    if kind == "parts":
        yield scenario.with_share(100, fabric_metrics(workload, 95))
        return
    yield scenario
    yield scenario.with_share(
        100, fabric_metrics(workload, 95, Peer("chain", times=0.98)))


def random_fabrics() -> Iterator[Scenario]:
    for kind in ("tcp", "floods", "parts"):
        for number, hosts in enumerate(FABRIC_HOSTS, 1):
            yield from random_fabric(kind, number, hosts)
