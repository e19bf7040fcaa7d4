# SPDX-License-Identifier: GPL-2.0
"""What long packets might cost: delay, equal shares, and a long path's throughput."""

from typing import Iterator

from ...workload import Outcome, Port, Workload, ping, tcp, udp
from ..metrics import Bound, Metric, Peer, Scenario, rates
from ..shares import frame_rates
from .common import PINGS_LOST, outputs, ping_delay

CROWD = 200


def own_download(rate: int) -> Iterator[Scenario]:
    pings: list[tuple[str, int, Bound]] = [("small", 98, 0.1), ("1200", 1242, Peer("chain"))]
    for name, frame, most in pings:
        flows = [tcp(1, 2), ping(1, 2, start=0.5, stop=1.4, frame=frame, every=0.003137)]
        yield Scenario(
            f"piece-ping-{name}-{rate}m",
            f"a ping of {frame} bytes beside its host's download of {rate} Mbit/s",
            Workload(flows, 0.5, 1.5, 10 * rate, {Port("output", 2): rate},
                     bottlenecks=outputs(2)),
            [ping_delay(at_most=most), PINGS_LOST])


def newcomer(kind: str) -> Iterator[Scenario]:
    """The floods are of whole GSO packets, of which a round takes 100 ms."""
    hosts = range(3, 3 + CROWD)
    load = [tcp(1, host) if kind == "tcp" else udp(1, host, 6, segments=42) for host in hosts]
    scenario = Scenario(
        f"piece-newcomer-{kind}",
        f"full-sized pings to an idle host, from a port of 1 Gbit/s that {CROWD} others share",
        Workload([*load, ping(1, 2, start=0.5, stop=0.8, frame=1514)], 0.5, 0.9, 1000,
                 read_every=0.2),
        [Metric("longest ping, ms", lambda outcome: outcome.flows[-1]["max_ms"], at_most=10,
                lhpf_only=True), PINGS_LOST], peers=False)
    yield scenario
    yield scenario.with_share(100)


def unequal_lengths() -> Iterator[Scenario]:
    workload = Workload([udp(1, 4, 30, segments=42), udp(2, 4, 30, segments=6), udp(3, 4, 30)],
                        1, 5, 36)

    def spread(outcome: Outcome) -> float:
        shares = frame_rates(workload, outcome)
        return 100 * (max(shares) / min(shares) - 1)

    for option in "split-gso", "no-split-gso":
        yield Scenario(f"piece-lengths-{option}",
                       "floods of 42, 6 and 1 segments a packet into one output", workload,
                       [Metric("most over least, %", spread, at_most=3)], (option,), peers=False)


def long_path(milliseconds: int) -> Scenario:
    return Scenario(
        f"long-round-trip-{milliseconds}",
        f"one download at 20 Mbit/s for 60 s, over a path of {milliseconds} ms",
        Workload([tcp(1, 2)], 0, 60, 20, {Port("input", 1): 1000.0},
                 round_trip=milliseconds / 1000),
        [Metric("download, Mbit/s", lambda outcome: rates(outcome)[0],
                at_least=Peer("chain", times=0.95))])


def pieces() -> Iterator[Scenario]:
    for rate in 100, 1000:
        yield from own_download(rate)
    for kind in "tcp", "floods":
        yield from newcomer(kind)
    yield from unequal_lengths()
    yield from map(long_path, (100, 200, 300))
