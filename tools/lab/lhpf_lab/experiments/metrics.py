# SPDX-License-Identifier: GPL-2.0
"""What an experiment reports, and the targets that lhpf is held to."""

import math
from dataclasses import dataclass, replace
from typing import Callable, Mapping, Optional, Sequence

from .. import testbed
from ..workload import Outcome, Workload


class NothingToJudge(Exception):
    """The figure has no meaning under the options in force."""


@dataclass(frozen=True)
class Peer:
    """A bound that rests on a peer's figure in the same scenario."""

    system: str
    times: float = 1
    plus: float = 0

    def __str__(self) -> str:
        return ((f"{self.times:g} x " if self.times != 1 else "") + self.system
                + (f" + {self.plus:g}" if self.plus else ""))


Bound = float | Peer
Bounds = Bound | tuple[Bound, ...]


def _listed(bounds: Bounds) -> tuple[Bound, ...]:
    return bounds if isinstance(bounds, tuple) else (bounds,)


def _level(bound: Bound, peers: Mapping[str, Optional[float]]) -> Optional[float]:
    if not isinstance(bound, Peer):
        return bound
    figure = peers.get(bound.system)
    return None if figure is None else bound.times * figure + bound.plus


@dataclass
class Metric:
    """One figure of an outcome, and the bounds that make up its target."""

    name: str
    compute: Callable[[Outcome], float]
    at_least: Bounds = ()
    at_most: Bounds = ()
    lhpf_only: bool = False     # the peers have no such figure
    digits: int = 1

    def value(self, outcome: Outcome) -> Optional[float]:
        """None if there is nothing to go by, as when no packet arrived."""
        try:
            return self.compute(outcome)
        except (KeyError, ZeroDivisionError):
            return None

    def target(self) -> str:
        return "; ".join(
            f"{sign} " + ", ".join(map(str, _listed(bounds)))
            for sign, bounds in ((">=", self.at_least), ("<=", self.at_most))
            if _listed(bounds))

    def met(self, lhpf: Optional[float],
            peers: Mapping[str, Optional[float]]) -> Optional[bool]:
        """None if there is no target, or it rests on a figure not taken."""
        if not self.target():
            return None
        if lhpf is None:
            return False
        levels = [(sign, _level(bound, peers))
                  for sign, bounds in ((1, self.at_least), (-1, self.at_most))
                  for bound in _listed(bounds)]
        verdicts = [None if level is None else sign * lhpf >= sign * level
                    for sign, level in levels]
        if False in verdicts:
            return False
        return None if None in verdicts else True


@dataclass
class Scenario:
    name: str
    summary: str
    workload: Workload
    metrics: list[Metric]
    options: tuple[str, ...] = ()   # lhpf's
    peers: bool = True
    # Builds the network, and carries the workload under these options and this system.
    measure: Callable[[Workload, Sequence[str], str], Outcome] = testbed.measure

    def systems(self) -> list[str]:
        if not self.peers:
            return ["lhpf"]
        return ["lhpf", "chain"] + (["cake"] if self.workload.bottlenecks else [])

    def with_share(self, percent: int,
                   metrics: Optional[list[Metric]] = None) -> "Scenario":
        return replace(self, name=f"{self.name}-share{percent}",
                       summary=f"{self.summary}; share {percent}",
                       options=(*self.options, "share", str(percent)),
                       metrics=metrics or self.metrics)


def rates(outcome: Outcome) -> list[float]:
    return [flow["mbit"] for flow in outcome.flows]


def jain_index(shares: list[float]) -> float:
    """1 if the shares are equal, 1/n if one of n takes everything."""
    return math.fsum(shares) ** 2 / (
        len(shares) * math.fsum(share ** 2 for share in shares))
