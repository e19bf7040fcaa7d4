# SPDX-License-Identifier: GPL-2.0
"""Run real traffic through lhpf and through chained HTB, and compare them."""

import argparse
import fnmatch
import json
import os
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from dataclasses import asdict
from pathlib import Path
from typing import Any, NamedTuple

from lhpf_lib.table import table
from .metrics import Metric, Scenario
from .scenarios import SCENARIOS
from .testbed import SYSTEMS
from .workload import Outcome

TOOLS = Path(__file__).resolve().parents[2]
SECONDS_A_SCENARIO = 600    # only ends a guest that hangs
VERDICTS = {True: "met", False: "MISSED", None: ""}

Outcomes = dict[str, Outcome]
Report = dict[str, Any]


class Guest(NamedTuple):
    failed: bool
    outcomes: Outcomes  # of the scenarios that finished, even so


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        usage='make experiments ARGS="[OPTION...] [SCENARIO...]"',
        prog="experiments", description=__doc__)
    parser.add_argument("patterns", nargs="*", metavar="SCENARIO",
                        help="names or shell patterns (default: all)")
    parser.add_argument("--list", action="store_true",
                        help="describe the scenarios and stop")
    parser.add_argument("--only", choices=SYSTEMS, help="run one system")
    parser.add_argument("--options", default="", metavar="WORDS",
                        help="more options for lhpf, such as 'guard 2ms'")
    parser.add_argument("--strict", action="store_true",
                        help="exit with 1 if a target is missed")
    parser.add_argument("--kernel", default="6.12", choices=("6.1", "6.12"))
    parser.add_argument("--jobs", type=int, choices=(1, 2),
                        default=min(2, len(os.sched_getaffinity(0))),
                        help="guests at once; the figures do not depend on it")
    parser.add_argument("--json", type=Path, metavar="FILE",
                        default=Path(os.environ.get("BUILD", "build"),
                                     "experiments.json"),
                        help="where the report goes (default: %(default)s)")
    args = parser.parse_args()

    for pattern in args.patterns:
        if not fnmatch.filter(SCENARIOS, pattern):
            parser.error(f"no scenario matches {pattern!r}; see --list")
    args.names = [name for name in SCENARIOS
                  if any(fnmatch.fnmatch(name, pattern)
                         for pattern in args.patterns or ["*"])]
    if not args.list and (args.json.is_dir()
                          or not os.access(f"{args.json.parent}/", os.W_OK)):
        parser.error(f"cannot write a report to {args.json}")
    return args


def run_guest(system: str, args: argparse.Namespace) -> Guest:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "plan.json").write_text(json.dumps(
            {"system": system, "scenarios": args.names,
             "options": args.options.split()}))
        guest = subprocess.run(
            [str(TOOLS / "vm/run"), "--kernel", args.kernel, "--icount",
             "--timeout", str(SECONDS_A_SCENARIO * len(args.names)),
             "--out", name,
             "--", "python3", "-m", "lhpf_lab.measure"],
            stdin=subprocess.DEVNULL, stdout=sys.stderr, check=False)
        return Guest(guest.returncode != 0,
                     {path.stem: Outcome(**json.loads(path.read_text()))
                      for path in folder.glob("*.json")
                      if path.stem in SCENARIOS})


def judge(metric: Metric, outcomes: Outcomes) -> Report:
    values = {system: metric.value(outcome)
              for system, outcome in outcomes.items()
              if system == "lhpf" or not metric.lhpf_only}
    met = (metric.met(values["lhpf"], values.get("chain"))
           if "lhpf" in values else None)
    return {"name": metric.name, **values, "target": metric.target(),
            "met": met}


def report_on(scenario: Scenario, outcomes: Outcomes) -> Report:
    return {"name": scenario.name, "summary": scenario.summary,
            "metrics": [judge(metric, outcomes) for metric in scenario.metrics],
            "outcomes": {system: asdict(outcome)
                         for system, outcome in outcomes.items()}}


def cell(figure: Report, system: str, digits: int) -> str:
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
                         *(cell(figure, system, metric.digits)
                           for system in SYSTEMS),
                         figure["target"], VERDICTS[figure["met"]]])
    return table(rows, "<<>><<")


def main() -> int:
    args = parse_arguments()
    if args.list:
        print(table([["scenario", "traffic"],
                     *([name, SCENARIOS[name].summary] for name in args.names)],
                    "<<"))
        return 0

    systems = [args.only] if args.only else SYSTEMS
    with ThreadPoolExecutor(args.jobs) as pool:
        guests = dict(zip(systems, pool.map(
            lambda system: run_guest(system, args), systems)))
    reports = [report_on(SCENARIOS[name],
                         {system: guest.outcomes[name]
                          for system, guest in guests.items()
                          if name in guest.outcomes})
               for name in args.names]

    verdicts = [figure["met"] for report in reports
                for figure in report["metrics"]]
    print(f"\n{summary(reports)}\n\nTargets: {verdicts.count(True)} met, "
          f"{verdicts.count(False)} missed, {verdicts.count(None)} not judged.")
    args.json.write_text(json.dumps(
        {"kernel": args.kernel, "options": args.options, "scenarios": reports},
        indent=1) + "\n")
    print(f"Every flow's figures are in {args.json}.")
    failed = [system for system, guest in guests.items() if guest.failed]
    if failed:
        print(f"The guest failed for: {', '.join(failed)}.", file=sys.stderr)
        return 2
    return int(args.strict and False in verdicts)


if __name__ == "__main__":
    sys.exit(main())
