# SPDX-License-Identifier: GPL-2.0
"""What an experiment reports, and the targets that lhpf is held to."""

import math
from dataclasses import dataclass
from typing import Callable, Optional

from .workload import Outcome, Workload


@dataclass
class Metric:
    """One figure of an outcome, and the bounds that make up its target."""

    name: str
    compute: Callable[[Outcome], float]
    at_least: Optional[float] = None
    at_most: Optional[float] = None
    and_chain: bool = False     # the chain's figure is a bound as well
    lhpf_only: bool = False     # the chain has no such figure
    digits: int = 1

    def value(self, outcome: Outcome) -> Optional[float]:
        """None if there is nothing to go by, as when no packet arrived."""
        try:
            return self.compute(outcome)
        except (KeyError, ZeroDivisionError):
            return None

    def target(self) -> str:
        chain = ", chain" if self.and_chain else ""
        if self.at_least is not None:
            return f">= {self.at_least:g}{chain}"
        if self.at_most is not None:
            return f"<= {self.at_most:g}{chain}"
        return ""

    def met(self, lhpf: Optional[float],
            chain: Optional[float]) -> Optional[bool]:
        """None if there is no target, or it rests on a figure not taken."""
        if not self.target():
            return None
        if lhpf is None:
            return False
        sign, bound = ((1, self.at_least) if self.at_least is not None
                       else (-1, self.at_most))
        assert bound is not None
        if sign * lhpf < sign * bound:
            return False
        if not self.and_chain:
            return True
        return None if chain is None else sign * lhpf >= sign * chain


@dataclass
class Scenario:
    name: str
    summary: str
    workload: Workload
    metrics: list[Metric]


def rates(outcome: Outcome) -> list[float]:
    return [flow["mbit"] for flow in outcome.flows]


def jain_index(shares: list[float]) -> float:
    """1 if the shares are equal, 1/n if one of n takes everything."""
    return math.fsum(shares) ** 2 / (
        len(shares) * math.fsum(share ** 2 for share in shares))
