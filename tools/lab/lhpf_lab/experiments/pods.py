# SPDX-License-Identifier: GPL-2.0
"""Pods limited by the CNI plugins lhpf and bandwidth.

The hosts whose ports have rates of their own are the annotated pods.
"""

from typing import Any, Sequence

from lhpf_lib import cni, qdisc
from lhpf_lib.table import table

from ..testbed import Testbed, address
from ..workload import Outcome, Port, Workload, ping, tcp, udp
from .metrics import Metric, Peer, Scenario, rates
from .report import VERDICTS
from .scenarios.common import PINGS_LOST, RATE, SETTLE, WINDOW, goodput, ping_delay, share

FABRIC = "cni-lhpf"
END = SETTLE + WINDOW
SLOW = 10   # Mbit/s, of the full neighbour


class PodScenario(Scenario):
    def systems(self) -> list[str]:
        return list(cni.PLUGINS)


def _annotated(rate_of_pod: dict[int, float]) -> dict[Port, float]:
    return {Port(side, pod): rate for pod, rate in rate_of_pod.items()
            for side in ("input", "output")}


def measure_pods(workload: Workload, options: Sequence[str], plugin: str) -> Outcome:
    with Testbed(workload.hosts()) as bed:
        bed.settle()
        for host in sorted({port.host for port in workload.port_rates}):
            egress, ingress = (round(workload.rate_of(Port(side, host)) * 1e6)
                               for side in ("input", "output"))
            pod = cni.Pod(f"pod{host}", bed.hosts[host].path, f"p{host}",
                          [f"{address(host)}/24"], egress, ingress)
            pod.call("ADD", plugin, options=" ".join(options))
        outcome = bed.carry(workload)
        if plugin == "lhpf":
            outcome.qdisc = qdisc.stats(FABRIC)
        return outcome


POD_SCENARIOS: dict[str, Scenario] = {scenario.name: scenario for scenario in (
    PodScenario(
        "pod-ping", "a pod pings the outside during its own download",
        Workload([tcp(1, 2), ping(2, 1, start=SETTLE, stop=END - 0.2)], SETTLE, END,
                 port_rates=_annotated({2: RATE})),
        [share("download, % of rate", 0, goodput(), at_least=95),
         ping_delay(Peer("bandwidth", times=0.1)), PINGS_LOST], measure=measure_pods),
    PodScenario(
        "pod-flood", f"a pod floods a neighbour of {SLOW} Mbit/s, and uploads by TCP",
        Workload([tcp(2, 1), udp(2, 3, RATE)], SETTLE, END,
                 port_rates=_annotated({2: RATE, 3: SLOW})),
        [Metric("upload, Mbit/s", lambda outcome: rates(outcome)[0],
                at_least=(round(0.9 * goodput(rate=RATE - SLOW), 1), Peer("bandwidth"))),
         Metric("flood received, Mbit/s", lambda outcome: rates(outcome)[1],
                at_most=SLOW * 1.05)], measure=measure_pods))}


def pod_summary(reports: list[dict[str, Any]]) -> str:
    """A table of their own, since their peer is no other scenario's."""
    rows = [["scenario", "figure", *cni.PLUGINS, "target", ""]]
    for report in reports:
        for number, figure in enumerate(report["metrics"]):
            rows.append(["" if number else report["name"], figure["name"],
                         *("-" if figure.get(plugin) is None else f"{figure[plugin]:.2f}"
                           for plugin in cni.PLUGINS),
                         figure["target"], VERDICTS[figure["met"]]])
    return table(rows, "<<>><<")
