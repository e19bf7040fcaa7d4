# SPDX-License-Identifier: GPL-2.0
"""The experiments. Ports run at 50 Mbit/s unless a scenario says otherwise."""

import itertools
import random
from typing import Iterator

from .metrics import Metric, Scenario, jain_index, rates
from .workload import (FULL_FRAME, TCP_PAYLOAD, Outcome, Port, Workload, ping,
                       tcp, udp)

RATE = 50
SETTLE = 1      # seconds from the last flow's start to the window
WINDOW = 4
LATE = 3
STACKS = list(itertools.product(("cubic", "bbr"), (4, 6)))

Pairs = list[tuple[int, int]]


def goodput(ip: int = 4, rate: float = RATE) -> float:
    """The most TCP payload that a port can carry, in Mbit/s."""
    return rate * TCP_PAYLOAD[ip] / FULL_FRAME


def share(name: str, flow: int, of: float, *, at_least: float | None = None,
          at_most: float | None = None) -> Metric:
    return Metric(name, lambda outcome: 100 * rates(outcome)[flow] / of,
                  at_least, at_most)


def tcp_delay(flows: int) -> Metric:
    """The round trip bounds the queueing delay; an idle path takes 0.05 ms."""
    return Metric("TCP median round trip, ms",
                  lambda outcome: max(flow["median_ms"]
                                      for flow in outcome.flows[:flows]),
                  at_most=15)


def sharing(name: str, summary: str, pairs: Pairs, delay: float, cc: str,
            ip: int) -> Scenario:
    """Every second flow starts after the delay."""
    flows = [tcp(*pair, start=delay * (index % 2), cc=cc, ip=ip)
             for index, pair in enumerate(pairs)]
    return Scenario(
        f"{name}{'-late' if delay else ''}-{cc}-v{ip}",
        summary + (f", one {delay} s late" if delay else ""),
        Workload(flows, delay + SETTLE, delay + SETTLE + WINDOW),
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
                at_least=90),
         Metric("Jain's index", lambda outcome: jain_index(rates(outcome)),
                at_least=0.95, digits=3)])


def fairness() -> Iterator[Scenario]:
    shapes = [
        ("incast", "two TCP flows into one output", [(1, 3), (2, 3)]),
        ("fanout", "two TCP flows out of one input", [(1, 2), (1, 3)]),
        ("incasts", "two incasts at once", [(1, 3), (2, 3), (4, 6), (5, 6)]),
    ]
    for shape, delay, stack in itertools.product(shapes, (0, LATE), STACKS):
        yield sharing(*shape, delay, *stack)
    for stack in STACKS:
        yield mesh(*stack)


def ping_beside(name: str, summary: str, load: list[str],
                others: list[Metric]) -> Scenario:
    end = SETTLE + WINDOW
    flows = [*load, ping(4, 3, start=SETTLE, stop=end - 0.3)]
    return Scenario(
        name, summary, Workload(flows, SETTLE, end),
        [Metric("ping mean, ms", lambda outcome: outcome.flows[-1]["mean_ms"],
                at_most=1, digits=2),
         Metric("pings lost", lambda outcome: outcome.flows[-1]["sent"]
                - outcome.flows[-1]["received"], at_most=0, digits=0),
         *others])


def sparse_flows() -> Iterator[Scenario]:
    for cc in ("cubic", "bbr"):
        yield ping_beside(
            f"ping-{cc}", "ping to an output that two TCP flows fill",
            [tcp(1, 3, cc=cc), tcp(2, 3, cc=cc)], [tcp_delay(2)])
    yield ping_beside("ping-flood", "ping to an output that two hosts flood",
                      [udp(1, 3, 48), udp(2, 3, 48)], [])

    yield Scenario(
        "small-flood", "200-byte frames at 48 Mbit/s and TCP into one output",
        Workload([udp(1, 3, 48, frame=200), tcp(2, 3)], SETTLE, SETTLE + 2),
        [share("flood, % of port", 0, RATE, at_most=55),
         share("TCP, % of port", 1, goodput(), at_least=45)])

    # Paced one by one, so that many of the packets find their VOQ empty. The
    # lane's cap is 1/16 of the port, after a first allowance of one quantum.
    frame, seconds = 256, 1
    small = [udp(host, 6, 4, frame=frame, every=0) for host in range(1, 5)]
    yield Scenario(
        "small-paced", "four paced flows of 256-byte frames beside a flood",
        Workload([*small, udp(5, 6, 48)], 0, seconds),
        [Metric("express lane, % of port",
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
                    at_least=30.3, and_chain=True)])
    for cc in ("cubic", "bbr"):
        yield Scenario(
            f"beside-flood-{cc}",
            "TCP and another host's UDP flood into one output",
            Workload([tcp(1, 3, cc=cc), udp(2, 3, 48)],
                     SETTLE, SETTLE + WINDOW),
            [share("TCP, % of port", 0, goodput(), at_least=45),
             tcp_delay(1)])
    yield Scenario(
        "between-floods", "TCP shares its input with one flood and its output "
        "with another",
        Workload([tcp(1, 4), udp(1, 3, 48), udp(2, 4, 48)],
                 SETTLE, SETTLE + WINDOW),
        [share("TCP, % of port", 0, goodput(), at_least=45), tcp_delay(1)])
    slow = {Port("output", 2): 5.0, Port("output", 3): 5.0}
    yield Scenario(
        "slow-and-fast", "TCP from one input to two outputs of 5 Mbit/s and "
        "one of 50",
        Workload([tcp(1, 2), tcp(1, 3), tcp(1, 4)], SETTLE, SETTLE + WINDOW,
                 port_rates=slow),
        [Metric("slow outputs, % of rate", lambda outcome: 100
                * min(rates(outcome)[:2]) / goodput(rate=5), at_least=90),
         Metric("input, % of rate",
                lambda outcome: 100 * sum(rates(outcome)) / goodput(),
                at_least=98)])


def within_and_between_hosts() -> Iterator[Scenario]:
    """No targets: lhpf tells hosts apart, and fq_codel tells flows apart."""
    end = SETTLE + WINDOW
    yield Scenario(
        "same-voq-ping", "ping and TCP between the same two hosts",
        Workload([tcp(1, 2), ping(1, 2, start=SETTLE, stop=end - 0.3)],
                 SETTLE, end),
        [Metric("ping mean, ms", lambda outcome: outcome.flows[1]["mean_ms"],
                digits=2)])
    yield Scenario(
        "same-voq-flood", "TCP and a UDP flood between the same two hosts",
        Workload([tcp(1, 2), udp(1, 2, 48)], SETTLE, end),
        [share("TCP, % of port", 0, goodput())])
    yield Scenario(
        "one-against-eight",
        "one host's TCP flow and another's eight into one output",
        Workload([tcp(1, 3)] + [tcp(2, 3)] * 8, SETTLE, end),
        [share("single flow, % of port", 0, goodput())])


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
        metered=[Port(side, 1)], mtu=max(frame - 14, 1500),
        host_gso=kind == "gso", read_every=60)
    return Scenario(f"rate-{side}-{rate}m-{kind}",
                    f"UDP saturates one {side} of {rate} Mbit/s",
                    workload, port_metrics(workload, frame))


def unequal(name: str, summary: str, flows: list[str], fast: dict[Port, float],
            metered: list[Port], rate: float, end: float) -> Scenario:
    workload = Workload(flows, end / 5, end, rate, fast, metered,
                        read_every=60)
    return Scenario(name, summary, workload,
                    port_metrics(workload, FULL_FRAME))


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
                  [Port("output", host) for host in edge], 100, 0.25)
    yield unequal("rate-uplink-up",
                  "eight full inputs of 100 Mbit/s send to a 1 Gbit/s uplink",
                  [udp(host, 1, 110, segments=8) for host in edge], uplink,
                  [Port("input", host) for host in edge], 100, 0.25)
    slow = {Port("output", 2): 1.0, Port("output", 3): 10.0}
    yield unequal("rate-mixed",
                  "one input fills outputs of 1 and 10 Mbit/s, and itself",
                  [udp(1, 2, 2), udp(1, 3, 12), udp(1, 4, 45)], slow,
                  [*slow, Port("input", 1)], RATE, 2.5)
    yield Scenario(
        "rate-tcp-1000m", "two TCP flows with offloads fill a 1 Gbit/s output",
        Workload([tcp(1, 3), tcp(2, 3)], 0.1, 0.4, rate=1000),
        [Metric("carried, % of rate", lambda outcome: 100
                * sum(rates(outcome)) / goodput(rate=1000), at_least=98)])


def shuffle(name: str, summary: str,
            weights: dict[tuple[int, int], float]) -> Scenario:
    """Transfers in proportion to the weights; the busiest port needs 4 s."""
    needed = 4
    busiest = max(sum(weight for pair, weight in weights.items()
                      if pair[side] == host)
                  for side in (0, 1) for host in range(1, 7))
    scale = needed * goodput() * 1e6 / 8 / busiest
    flows = [tcp(*pair, size=round(weight * scale))
             for pair, weight in weights.items()]
    return Scenario(
        name, summary, Workload(flows, 0, 3 * needed),
        [Metric("time, % of busiest port's",
                lambda outcome: max(flow["finished_ms"]
                                    for flow in outcome.flows) / 10 / needed,
                at_most=110, and_chain=True)])


def shuffles() -> Iterator[Scenario]:
    pairs = [(source, sink) for source in range(1, 7) for sink in range(1, 7)
             if source != sink]
    yield shuffle("shuffle-hot",
                  "six hosts; one sends, and one receives, four times as much",
                  {(source, sink): 4 if source == 1 or sink == 2 else 1
                   for source, sink in pairs})
    # Equal shares at the senders leave the busiest receiver partly idle here.
    yield shuffle("shuffle-funnel",
                  "six hosts; only two send to the busiest receiver",
                  {(source, sink): 5 if sink == 1 else 1
                   for source, sink in pairs if sink != 1 or source <= 3})
    for seed in range(1, 9):
        draw = random.Random(seed)
        yield shuffle(f"shuffle-random-{seed}",
                      "six hosts; log-normal transfer sizes",
                      {pair: draw.lognormvariate(0, 1) for pair in pairs})


SCENARIOS = {scenario.name: scenario for scenario in itertools.chain(
    fairness(), sparse_flows(), isolation(), within_and_between_hosts(),
    port_rates(), shuffles())}
