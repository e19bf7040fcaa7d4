# SPDX-License-Identifier: GPL-2.0
"""Run real traffic through lhpf, chained HTB and cake, and compare them."""

import argparse
import fnmatch
import json
import os
import sys
from dataclasses import asdict
from pathlib import Path

from lhpf_lib.table import table

from ..testbed import SYSTEMS
from ..workload import Outcome
from .pods import POD_SCENARIOS, pod_summary
from .report import report_on, summary
from .runs import SCENARIOS, Outcomes, run_of, take


def peer_runs(path: str) -> Outcomes:
    try:
        runs = json.loads(Path(path).read_text())["peer_runs"]
        return {key: Outcome(**outcome) for key, outcome in runs.items()}
    except OSError as error:
        raise argparse.ArgumentTypeError(f"{path}: {error.strerror}")
    except (ValueError, LookupError, TypeError, AttributeError):
        raise argparse.ArgumentTypeError(
            f"{path} is not a report that holds the peers' runs")


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        usage='make experiments ARGS="[OPTION...] [SCENARIO...]"',
        prog="experiments", description=__doc__)
    parser.add_argument("patterns", nargs="*", metavar="SCENARIO",
                        help="names or shell patterns (default: all)")
    parser.add_argument("--list", action="store_true",
                        help="describe the scenarios and stop")
    parser.add_argument("--only", choices=(*SYSTEMS, "bandwidth"), help="run one system")
    parser.add_argument("--reuse", type=peer_runs, default={}, metavar="REPORT",
                        help="take the peers' outcomes from an earlier report, "
                        "where the traffic and the kernel are the same")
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


def main() -> int:
    args = parse_arguments()
    if args.list:
        print(table([["scenario", "traffic"],
                     *([name, SCENARIOS[name].summary] for name in args.names)],
                    "<<"))
        return 0

    plan = {name: [run_of(system, name, args.kernel, args.options.split())
                   for system in SCENARIOS[name].systems()]
            for name in args.names}
    taken, well = take([run for runs in plan.values() for run in runs
                        if run.key not in args.reuse
                        and args.only in (None, run.system)],
                       args.kernel, args.jobs)
    outcomes = args.reuse | taken
    reports = [report_on(SCENARIOS[name], {run.system: outcomes[run.key]
                                           for run in runs
                                           if run.key in outcomes})
               for name, runs in plan.items()]

    verdicts = [figure["met"] for report in reports
                for figure in report["metrics"] if figure["target"]]
    for of_pods, lay_out in (False, summary), (True, pod_summary):
        if part := [report for report in reports
                    if (report["name"] in POD_SCENARIOS) == of_pods]:
            print(f"\n{lay_out(part)}")
    print(f"\nTargets: {verdicts.count(True)} met, "
          f"{verdicts.count(False)} missed, {verdicts.count(None)} not judged.")
    # Reused runs are all kept, so that a report can replace the one it reused.
    args.json.write_text(json.dumps(
        {"kernel": args.kernel, "options": args.options, "scenarios": reports,
         "peer_runs": {key: asdict(outcome) for key, outcome in outcomes.items()
                       if not key.startswith("lhpf")}}, indent=1) + "\n")
    print(f"Every flow's figures are in {args.json}.")
    if not well:
        print("A guest failed; its message is above the table.", file=sys.stderr)
        return 2
    return int(args.strict and False in verdicts)


if __name__ == "__main__":
    sys.exit(main())
