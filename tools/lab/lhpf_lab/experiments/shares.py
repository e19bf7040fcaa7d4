# SPDX-License-Identifier: GPL-2.0
"""What each flow is due: its guaranteed rate, and its max-min share.

Each flow must have a VOQ to itself. Rates are in Mbit/s of frames.

ACKs use the two ports that lead back. They ask for far less than an equal
split, so a fair fabric carries them all, and the flows share what is left: the
ACKs that were counted in a run are taken off the ports' rates for that run.
They do not count as busy VOQs, which would lower the guarantees. Retransmissions
and SACK options are not allowed for, and so count against the flows.
"""

import math
from collections import Counter
from typing import NamedTuple

from ..workload import (ACK_FRAME, FULL_FRAME, TCP_PAYLOAD, Outcome, Port,
                        Workload, settings)
from .metrics import NothingToJudge

Capacities = dict[Port, float]


class Claim(NamedTuple):
    ports: tuple[Port, Port]
    offered: float = math.inf
    weight: int = 1     # the product of its ports' parts


def claims(workload: Workload) -> list[Claim]:
    pairs = [(Port("input", source), Port("output", sink)) for source, sink in workload.pairs()]
    return [Claim(ports, float(settings(flow).get("rate", "inf")) / 1e6,
                  math.prod(map(workload.parts_of, ports)))
            for ports, flow in zip(pairs, workload.flows)]


def frame_rates(workload: Workload, outcome: Outcome) -> list[float]:
    """What each flow delivered, with TCP's payload put back in its frames."""
    return [figures["mbit"] * (
                FULL_FRAME / TCP_PAYLOAD[6 if flow["ipv6"] == "1" else 4]
                if flow["kind"] == "tcp" else 1)
            for flow, figures in zip(map(settings, workload.flows),
                                     outcome.flows)]


def left_by_acks(workload: Workload, outcome: Outcome) -> Capacities:
    left = {port: workload.rate_of(port)
            for claim in claims(workload) for port in claim.ports}
    seconds = workload.end - workload.settle
    for claim, figures in zip(claims(workload), outcome.flows):
        source, sink = claim.ports
        for port in (Port("input", sink.host), Port("output", source.host)):
            if port in left:
                left[port] -= figures["acks"] * ACK_FRAME * 8 / seconds / 1e6
    return left


def equal_splits(flows: list[Claim], capacities: Capacities) -> list[float]:
    """Each flow's split, by weight, of the more crowded of its two ports."""
    crowd = Counter[Port]()
    for flow in flows:
        crowd.update(dict.fromkeys(flow.ports, flow.weight))
    return [min(capacities[port] * flow.weight / crowd[port] for port in flow.ports)
            for flow in flows]


def max_min(flows: list[Claim], capacities: Capacities) -> list[float]:
    """Progressive filling: settle the flow that can rise least, and go on."""
    left, rising = dict(capacities), dict(enumerate(flows))
    shares = [0.0] * len(flows)
    while rising:
        splits = equal_splits(list(rising.values()), left)
        rate, index = min(((min(split, flows[index].offered), index)
                           for split, index in zip(splits, rising)),
                          key=lambda found: found[0] / flows[found[1]].weight)
        shares[index] = rate
        for port in rising.pop(index).ports:
            left[port] -= rate
    return shares


def _percent(workload: Workload, outcome: Outcome,
             due: list[float]) -> list[float]:
    return [100 * got / want
            for got, want in zip(frame_rates(workload, outcome), due)]


def of_max_min(workload: Workload, outcome: Outcome) -> list[float]:
    """Each flow's rate, in per cent of its max-min share."""
    return _percent(workload, outcome,
                    max_min(claims(workload), left_by_acks(workload, outcome)))


def of_guarantee(workload: Workload, outcome: Outcome) -> list[float]:
    """Each flow's rate, in per cent of its guaranteed rate under the qdisc's share."""
    options = outcome.qdisc["options"]
    if options["guard"] is None or not options["share"]:
        raise NothingToJudge
    flows = claims(workload)
    splits = equal_splits(flows, left_by_acks(workload, outcome))
    return _percent(workload, outcome,
                    [min(split * options["share"] / 100, flow.offered)
                     for split, flow in zip(splits, flows)])
