# SPDX-License-Identifier: GPL-2.0
"""Transfers of unequal size between six hosts, timed against the busiest port."""

import random
from dataclasses import replace
from typing import Iterator

from ...workload import Workload, tcp
from ..metrics import Metric, Scenario
from .common import goodput

SEEDS = range(1, 9)


def shuffle(name: str, summary: str, weights: dict[tuple[int, int], float],
            limit: float = 102.5) -> Scenario:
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
                at_most=limit)])


def shuffles() -> Iterator[Scenario]:
    pairs = [(source, sink) for source in range(1, 7) for sink in range(1, 7)
             if source != sink]
    yield shuffle("shuffle-hot",
                  "six hosts; one sends, and one receives, four times as much",
                  {(source, sink): 4 if source == 1 or sink == 2 else 1
                   for source, sink in pairs})
    # Equal shares at the senders leave the busiest receiver partly idle here.
    funnel = shuffle("shuffle-funnel",
                     "six hosts; only two send to the busiest receiver",
                     {(source, sink): 5 if sink == 1 else 1
                      for source, sink in pairs if sink != 1 or source <= 3}, 105)
    yield funnel
    # No target: this is the price of equal shares.
    yield funnel.with_share(100, [replace(funnel.metrics[0], at_most=())])
    for seed in SEEDS:
        draw = random.Random(seed)
        yield shuffle(f"shuffle-random-{seed}",
                      "six hosts; log-normal transfer sizes",
                      {pair: draw.lognormvariate(0, 1) for pair in pairs})
