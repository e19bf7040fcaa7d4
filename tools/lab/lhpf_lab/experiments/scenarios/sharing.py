# SPDX-License-Identifier: GPL-2.0
"""Small fabrics, each of which shows one way in which hosts get in each other's way."""

import itertools
from typing import Iterator

from ...workload import Port, Workload, ping, tcp, udp
from ..metrics import Metric, Peer, Scenario, jain_index, rates
from .common import (PINGS_LOST, RATE, SETTLE, WINDOW, goodput, inputs, outputs,
                     ping_delay, share, tcp_delay)

LATE = 3
STACKS = list(itertools.product(("cubic", "bbr"), (4, 6)))

Pairs = list[tuple[int, int]]


def sharing(name: str, summary: str, pairs: Pairs, full: list[Port],
            delay: float, cc: str, ip: int) -> Scenario:
    """Every second flow starts after the delay."""
    flows = [tcp(*pair, start=delay * (index % 2), cc=cc, ip=ip)
             for index, pair in enumerate(pairs)]
    return Scenario(
        f"{name}{'-late' if delay else ''}-{cc}-v{ip}",
        summary + (f", one {delay} s late" if delay else ""),
        Workload(flows, delay + SETTLE, delay + SETTLE + WINDOW,
                 bottlenecks=full),
        [Metric("slowest flow, % of port",
                lambda outcome: 100 * min(rates(outcome)) / goodput(ip),
                at_least=45),
         tcp_delay(len(flows))])


def mesh(cc: str, ip: int) -> Scenario:
    flows = [tcp(*pair, cc=cc, ip=ip)
             for pair in itertools.permutations(range(1, 5), 2)]
    return Scenario(
        f"mesh-{cc}-v{ip}", "TCP from each of four hosts to each other",
        Workload(flows, SETTLE, SETTLE + WINDOW),
        [Metric("carried, % of capacity",
                lambda outcome: 100 * sum(rates(outcome)) / (4 * goodput(ip)),
                at_least=98),
         Metric("Jain's index", lambda outcome: jain_index(rates(outcome)),
                at_least=0.95, digits=3)])


def fairness() -> Iterator[Scenario]:
    shapes = [
        ("incast", "two TCP flows into one output", [(1, 3), (2, 3)],
         outputs(3)),
        ("fanout", "two TCP flows out of one input", [(1, 2), (1, 3)],
         inputs(1)),
        ("incasts", "two incasts at once", [(1, 3), (2, 3), (4, 6), (5, 6)],
         outputs(3, 6)),
    ]
    for shape, delay, stack in itertools.product(shapes, (0, LATE), STACKS):
        yield sharing(*shape, delay, *stack)
    for stack in STACKS:
        yield mesh(*stack)
    yield Scenario(
        "one-against-eight",
        "one host's TCP flow and another's eight into one output",
        Workload([tcp(1, 3)] + [tcp(2, 3)] * 8, SETTLE, SETTLE + WINDOW,
                 bottlenecks=outputs(3)),
        [share("single flow, % of port", 0, goodput())])


def ping_beside(name: str, summary: str, load: list[str],
                others: list[Metric]) -> Scenario:
    end = SETTLE + WINDOW
    flows = [*load, ping(4, 3, start=SETTLE, stop=end - 0.3)]
    return Scenario(
        name, summary, Workload(flows, SETTLE, end, bottlenecks=outputs(3)),
        [ping_delay(at_most=1), PINGS_LOST, *others])


def sparse_flows() -> Iterator[Scenario]:
    for cc in ("cubic", "bbr"):
        yield ping_beside(
            f"ping-{cc}", "ping to an output that two TCP flows fill",
            [tcp(1, 3, cc=cc), tcp(2, 3, cc=cc)], [tcp_delay(2)])
    yield ping_beside("ping-flood", "ping to an output that two hosts flood",
                      [udp(1, 3, 48), udp(2, 3, 48)], [])

    yield Scenario(
        "small-flood", "200-byte frames at 48 Mbit/s and TCP into one output",
        Workload([udp(1, 3, 48, frame=200), tcp(2, 3)], SETTLE, SETTLE + 2,
                 bottlenecks=outputs(3)),
        [share("flood, % of port", 0, RATE, at_most=55),
         share("TCP, % of port", 1, goodput(), at_least=45)])

    # Paced one by one, so that many of the packets find their VOQ empty. Their
    # priority is capped at 1/16 of the port, after a first quantum.
    frame, seconds = 256, 1
    small = [udp(host, 6, 4, frame=frame, every=0) for host in range(1, 5)]
    yield Scenario(
        "small-paced", "four paced flows of 256-byte frames beside a flood",
        Workload([*small, udp(5, 6, 48)], 0, seconds),
        [Metric("sparse flows, % of port",
                lambda outcome: 100 * float(outcome.qdisc["express"])
                * frame * 8 / (RATE * 1e6 * seconds),
                at_most=6.3, lhpf_only=True, digits=2)])


def isolation() -> Iterator[Scenario]:
    for name, deaf in (("victim", False), ("victim-deaf", True)):
        floods = [udp(host, 4, 48, deaf=deaf) for host in (1, 2, 3)]
        yield Scenario(
            name, "three hosts flood one output, and one of them sends TCP "
            "to an idle output" + ("; no back-pressure" if deaf else ""),
            Workload([tcp(1, 5), *floods], SETTLE, SETTLE + WINDOW),
            [Metric("TCP, Mbit/s", lambda outcome: rates(outcome)[0],
                    at_least=(30.3, Peer("chain")))])
    for cc in ("cubic", "bbr"):
        yield Scenario(
            f"beside-flood-{cc}",
            "TCP and another host's UDP flood into one output",
            Workload([tcp(1, 3, cc=cc), udp(2, 3, 48)],
                     SETTLE, SETTLE + WINDOW, bottlenecks=outputs(3)),
            [share("TCP, % of port", 0, goodput(), at_least=45),
             tcp_delay(1)])
    slow = {Port("output", 2): 5.0, Port("output", 3): 5.0}
    yield Scenario(
        "slow-and-fast", "TCP from one input to two outputs of 5 Mbit/s and "
        "one of 50",
        Workload([tcp(1, 2), tcp(1, 3), tcp(1, 4)], SETTLE, SETTLE + WINDOW,
                 port_rates=slow, bottlenecks=[*slow, *inputs(1)]),
        [Metric("slow outputs, % of rate", lambda outcome: 100
                * min(rates(outcome)[:2]) / goodput(rate=5), at_least=90),
         Metric("input, % of rate",
                lambda outcome: 100 * sum(rates(outcome)) / goodput(),
                at_least=98)])
