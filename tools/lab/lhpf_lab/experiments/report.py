# SPDX-License-Identifier: GPL-2.0
"""Judge the outcomes, and lay the verdicts out as JSON and as a table."""

from dataclasses import asdict
from typing import Any

from lhpf_lib.table import table

from ..testbed import SYSTEMS
from ..workload import Outcome
from .metrics import Metric, NothingToJudge, Scenario
from .scenarios import SCENARIOS

VERDICTS = {True: "met", False: "MISSED", None: ""}

Report = dict[str, Any]


def judge(metric: Metric, outcomes: dict[str, Outcome]) -> Report:
    """The outcomes are those of one scenario, by system."""
    try:
        values = {system: metric.value(outcome)
                  for system, outcome in outcomes.items()
                  if system == "lhpf" or not metric.lhpf_only}
    except NothingToJudge:
        values = {}
    met = metric.met(values["lhpf"], values) if "lhpf" in values else None
    return {"name": metric.name, **values, "target": metric.target(),
            "met": met}


def report_on(scenario: Scenario, outcomes: dict[str, Outcome]) -> Report:
    return {"name": scenario.name, "summary": scenario.summary,
            "options": " ".join(scenario.options),
            "metrics": [judge(metric, outcomes) for metric in scenario.metrics],
            "outcomes": {system: asdict(outcome)
                         for system, outcome in outcomes.items()}}


def _cell(figure: Report, system: str, digits: int) -> str:
    if system not in figure:
        return "-"
    return "none" if figure[system] is None else f"{figure[system]:.{digits}f}"


def summary(reports: list[Report]) -> str:
    rows = [["scenario", "figure", *SYSTEMS, "target", ""]]
    for report in reports:
        metrics = SCENARIOS[report["name"]].metrics
        for metric, figure in zip(metrics, report["metrics"]):
            rows.append([report["name"] if metric is metrics[0] else "",
                         metric.name,
                         *(_cell(figure, system, metric.digits)
                           for system in SYSTEMS),
                         figure["target"], VERDICTS[figure["met"]]])
    return table(rows, "<<" + ">" * len(SYSTEMS) + "<<")
