# SPDX-License-Identifier: GPL-2.0
"""What the worker is asked to send, and what it answers."""

from dataclasses import dataclass, field
from typing import Any

WARM_UP = 0.1   # of a run, as in the simulator
# The counters of a VOQ that a result gives as their growth over the run.
GROWING = ("bytes", "packets", "drops", "backlog", "qlen", "delay_sum")

Counters = dict[str, float]


@dataclass
class Trial:
    kind: str       # "random" or "paced" by iperf3, "replay", or "tcp"
    # Two hosts, and a share of a port or, for TCP, bytes.
    flows: list[tuple[int, int, float]]
    mbit: float
    options: list[str]
    seconds: float  # for TCP, the most that it may take
    frame: int      # the largest
    replay: str = ""    # the file of datagrams, in the plan's folder
    delay_ms: float = 0     # from each host to the switch
    starts: list[float] = field(default_factory=list)   # of TCP's flows, if not all at 0


@dataclass
class Result:
    seconds: float          # that the counters cover
    voqs: list[Counters]    # in the order of the flows
    options: dict[str, Any]     # as the qdisc reports them
