# SPDX-License-Identifier: GPL-2.0
"""Whether a saturated port reaches its rate, and keeps within its burst."""

from typing import Iterator

from ...workload import FULL_FRAME, Outcome, Port, Workload, tcp, udp
from ..metrics import Metric, Scenario, rates
from .common import RATE, goodput, outputs


def port_metrics(workload: Workload, frame: int) -> list[Metric]:
    """The worst of the metered ports, each of which is saturated."""
    def least_use(outcome: Outcome) -> float:
        return min(100 * meter["mbit"] / workload.rate_of(port)
                   for port, meter in zip(workload.metered, outcome.meters))

    def greatest_burst(outcome: Outcome) -> float:
        return max(100 * meter["burst"] / workload.burst_bound(port, frame)
                   for port, meter in zip(workload.metered, outcome.meters))

    return [Metric("carried, % of rate", least_use, at_least=98),
            Metric("burst, % of bound", greatest_burst, at_most=100, digits=0)]


def saturate(side: str, rate: int, kind: str, frame: int = FULL_FRAME,
             segments: int = 1) -> Scenario:
    """Two flows offer one port 110 % of its rate, from an idle start.

    Segments reach the bridge as one packet only if the kind is "gso". Otherwise
    they spare the sender system calls, which the guest's CPU cannot afford.
    """
    pairs = [(1, 2), (1, 3)] if side == "input" else [(2, 1), (3, 1)]
    # At least 1,000 quanta, so that one more or less does not show.
    window = max(1000 * max(frame, FULL_FRAME) * 8 / (rate * 1e6), 0.2)
    workload = Workload(
        [udp(*pair, 0.55 * rate, frame=frame, segments=segments,
             every=min(0.001, 0.1 / rate)) for pair in pairs],
        settle=window / 4, end=window * 5 / 4, rate=rate,
        metered=[Port(side, 1)], bottlenecks=[Port(side, 1)],
        mtu=max(frame - 14, 1500), host_gso=kind == "gso", read_every=60)
    # A piece is what the port sends in 1.5 ms.
    longest = min(segments, max(rate * 1500 // 8 // frame, 1)) * frame if kind == "gso" else frame
    return Scenario(f"rate-{side}-{rate}m-{kind}",
                    f"UDP saturates one {side} of {rate} Mbit/s",
                    workload, port_metrics(workload, longest))


def unequal(name: str, summary: str, flows: list[str], fast: dict[Port, float],
            metered: list[Port], rate: float, end: float, segments: int = 1) -> Scenario:
    workload = Workload(flows, end / 5, end, rate, fast, metered,
                        bottlenecks=metered, read_every=60)
    return Scenario(name, summary, workload,
                    port_metrics(workload, segments * FULL_FRAME))


def port_rates() -> Iterator[Scenario]:
    for side in ("input", "output"):
        for rate, segments in ((1, 1), (50, 1), (1000, 40)):
            yield saturate(side, rate, "1514", segments=segments)
        for rate, segments in ((1, 1), (40, 40)):
            yield saturate(side, rate, "64", frame=64, segments=segments)
        for rate in (1, 1000):
            yield saturate(side, rate, "jumbo", frame=9014)
        for rate in (50, 1000):
            yield saturate(side, rate, "gso", segments=40)

    edge = range(2, 10)
    uplink = {Port("input", 1): 1000.0, Port("output", 1): 1000.0}
    yield unequal("rate-uplink-down",
                  "a 1 Gbit/s uplink fills eight outputs of 100 Mbit/s",
                  [udp(1, host, 110, segments=8) for host in edge], uplink,
                  [Port("output", host) for host in edge], 100, 0.25, segments=8)
    yield unequal("rate-uplink-up",
                  "eight full inputs of 100 Mbit/s send to a 1 Gbit/s uplink",
                  [udp(host, 1, 110, segments=8) for host in edge], uplink,
                  [Port("input", host) for host in edge], 100, 0.25, segments=8)
    slow = {Port("output", 2): 1.0, Port("output", 3): 10.0}
    yield unequal("rate-mixed",
                  "one input fills outputs of 1 and 10 Mbit/s, and itself",
                  [udp(1, 2, 2), udp(1, 3, 12), udp(1, 4, 45)], slow,
                  [*slow, Port("input", 1)], RATE, 2.5)
    yield Scenario(
        "rate-tcp-1000m", "two TCP flows with offloads fill a 1 Gbit/s output",
        Workload([tcp(1, 3), tcp(2, 3)], 0.1, 0.4, rate=1000,
                 bottlenecks=outputs(3)),
        [Metric("carried, % of rate", lambda outcome: 100
                * sum(rates(outcome)) / goodput(rate=1000), at_least=98)])
