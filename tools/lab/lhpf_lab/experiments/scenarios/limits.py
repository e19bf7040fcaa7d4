# SPDX-License-Identifier: GPL-2.0
"""TCP under `lhpfctl limit`, from few flows on a fast line to far too many on a slow one."""

from dataclasses import replace
from statistics import fmean
from typing import Iterator

from ...testbed import tc_rate
from ...workload import FULL_FRAME, Outcome, Port, Workload, tcp
from ..metrics import Metric, Peer, Scenario, rates
from ..router import CONTAINER, REMOTE, measure_router

ROUND_TRIP = 0.02
LONG = 120  # seconds
# Mbit/s, flows and seconds. An emulated packet is dear, so the fastest runs are short.
GRID = ((0.064, 1, LONG), (0.064, 500, LONG), (0.5, 10, LONG), (100, 1, 4), (100, 500, 6))
# One flow's backlog swings by a few frames, which is no growth.
LEAST_BACKLOG = 10 * FULL_FRAME

GIVEN_UP = Metric("connections given up",
                  lambda outcome: sum(flow["failed"] for flow in outcome.flows), digits=0)


def backlog(outcome: Outcome, quarter: int) -> float:
    """Mean bytes in one quarter of the run, from 1 to 4."""
    length = len(outcome.meters) // 4
    return fmean(sample["backlog"] for sample in outcome.meters[(quarter - 1) * length:][:length])


def growth(outcome: Outcome) -> float:
    early = backlog(outcome, 2)
    return 100 * (backlog(outcome, 4) - early) / max(early, LEAST_BACKLOG)


BACKLOG = [Metric("last backlog, kB", lambda outcome: backlog(outcome, 4) / 1000),
           Metric("its growth, %", growth, at_most=20)]


def limited(name: str, port: Port, mbit: float, flows: int, seconds: int) -> Scenario:
    rate = f"{mbit:g}m" if mbit >= 1 else f"{1000 * mbit:g}k"
    sender = "a container behind NAT" if port == CONTAINER else "a remote sender"
    # With less than a frame in ten seconds each, some handshakes time out under any qdisc.
    crowded = mbit * 125000 / flows < FULL_FRAME / 10
    flow = tcp(1, 2, every=seconds / 4, may_fail=crowded)
    return Scenario(
        f"limit-{name}-{rate}-{flows}",
        f"{flows} x TCP from {sender}, under a limit of {mbit:g} Mbit/s, for {seconds} s",
        Workload([flow] * flows, seconds / 4, seconds,
                 port_rates={port: mbit}, round_trip=ROUND_TRIP),
        [Metric("goodput, kbit/s", lambda outcome: 1000 * sum(rates(outcome)),
                at_least=Peer("chain", times=0.95)),
         *BACKLOG, *[GIVEN_UP] * crowded],
        measure=measure_router)


def with_total(mbit: float, flows: int, seconds: int) -> Scenario:
    """A total pays for the downloads that it drops and HTB does not, so goodput has no target."""
    scenario = limited("total", REMOTE, mbit, flows, seconds)
    goodput, *others = scenario.metrics
    return replace(scenario, summary=f"{scenario.summary}; total-down as well",
                   options=("total-down", tc_rate(mbit)),
                   metrics=[replace(goodput, at_least=()), *others])


def limits() -> Iterator[Scenario]:
    for name, port in ("container", CONTAINER), ("remote", REMOTE):
        for corner in GRID:
            yield limited(name, port, *corner)
    yield limited("container", CONTAINER, 10, 200, LONG)
    yield with_total(0.5, 10, LONG)
