# SPDX-License-Identifier: GPL-2.0
"""The rate, the times and the figures that many scenarios have in common."""

from ...workload import FULL_FRAME, TCP_PAYLOAD, Port
from ..metrics import Bounds, Metric, rates

RATE = 50       # Mbit/s, of every port unless a scenario says otherwise
SETTLE = 1      # seconds from the last flow's start to the window
WINDOW = 4

# This and ping_delay() take a scenario's last flow for its ping.
PINGS_LOST = Metric("pings lost", lambda outcome: outcome.flows[-1]["sent"]
                    - outcome.flows[-1]["received"], at_most=0, digits=0)


def goodput(ip: int = 4, rate: float = RATE) -> float:
    """The most TCP payload that a port can carry, in Mbit/s."""
    return rate * TCP_PAYLOAD[ip] / FULL_FRAME


def share(name: str, flow: int, of: float, *, at_least: Bounds = (),
          at_most: Bounds = ()) -> Metric:
    return Metric(name, lambda outcome: 100 * rates(outcome)[flow] / of,
                  at_least, at_most)


def tcp_delay(flows: int) -> Metric:
    """The round trip bounds the queueing delay; an idle path takes 0.05 ms."""
    return Metric("TCP median round trip, ms",
                  lambda outcome: max(flow["median_ms"]
                                      for flow in outcome.flows[:flows]),
                  at_most=15)


def ping_delay(at_most: Bounds) -> Metric:
    return Metric("ping mean, ms", lambda outcome: outcome.flows[-1]["mean_ms"],
                  at_most=at_most, digits=2)


def inputs(*hosts: int) -> list[Port]:
    return [Port("input", host) for host in hosts]


def outputs(*hosts: int) -> list[Port]:
    return [Port("output", host) for host in hosts]
