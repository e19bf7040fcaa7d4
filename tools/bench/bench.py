#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""Measure what lhpf costs, beside its peers. `make bench` runs this."""
import argparse
import fnmatch
import json
import os
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import inlined
import pods
import report
import shapers
import stack
from cases import CASES
from lhpf_lib import cni

TOP = Path(__file__).resolve().parents[2]
BUILD = TOP / os.environ.get("BUILD", "build")
GUEST = [str(TOP / "tools/vm/run"), "--icount", "--timeout", "1800"]
# They come 32 at a time, so a shorter window is mostly its edges.
FEWEST_PACKETS = 1000

SEQUENCES = [*(f"{traffic}/{load}" for traffic in ("uniform", "diagonal", "zipf")
               for load in (0.5, 0.95)), "four/voqs"]
NAMES = [
    *(f"bytes/{case}" for case in shapers.CASES),
    *(f"core/{ports}/{sequence}" for ports in (8, 32, 64, 255)
      for sequence in SEQUENCES),
    *(f"pods/{case}" for case in pods.CASES),
    *(f"qdisc/{case}" for case in [*CASES, "lhpf/timers", "lhpf/memory", "lhpf/changes"]),
    "worst", "stack",
]


def progress(what: str) -> None:
    print(f"  BENCH   {what}", file=sys.stderr, flush=True)


def json_lines(*command: str) -> Iterator[dict[str, Any]]:
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as child:
        assert child.stdout
        yield from map(json.loads, child.stdout)
    if child.returncode:
        sys.exit(f"bench: {command[0]} ended with status {child.returncode}")


def build_module(*flags: str, build: Path = BUILD) -> Path:
    return Path(subprocess.run(
        [TOP / "scripts/module.sh", "6.12", *flags], env={**os.environ, "BUILD": str(build)},
        stdout=subprocess.PIPE, text=True, check=True).stdout.strip())


def core(cases: list[str], args: argparse.Namespace) -> report.Results:
    results = {}
    for case in cases:
        progress(f"core/{case}")
        ports, traffic, load = case.split("/")
        results[case], = json_lines(str(BUILD / "bench/bench-matchers"),
                                    traffic, load, ports, str(args.rounds or 7))
    return results


def in_guest(part: str, program: str, words: list[str],
             args: argparse.Namespace) -> report.Results:
    results = {}
    for line in json_lines(*GUEST, "--", "python3", f"tools/bench/{program}.py",
                           *["--profile"] * args.profile, *words):
        case = line.pop("case")
        progress(f"{part}/{case}")
        if "profile" in line:
            line["profile"] = inlined.by_function(line["profile"], build_module())
        results[case] = line
    return results


def by_the_byte(cases: list[str], args: argparse.Namespace) -> report.Results:
    return in_guest("bytes", "router", cases, args)


def plugins(cases: list[str], _args: argparse.Namespace) -> report.Results:
    results = {}
    for line in json_lines(*GUEST, "--env", cni.unpack_plugins(TOP), "--",
                           "python3", "tools/bench/pods.py", *cases):
        progress(f"pods/{line['case']}")
        results[line.pop("case")] = line
    return results


def qdisc(cases: list[str], args: argparse.Namespace) -> report.Results:
    return in_guest("qdisc", "guest",
                    [f"--rounds={args.rounds or 3}", f"--packets={args.packets}", *cases], args)


def worst(_cases: list[str], _args: argparse.Namespace) -> report.Results:
    progress("worst")
    return {f"{line['policy']}/{line['ports']}": line for line in json_lines(
        *GUEST, "--no-module", "--", str(BUILD / "bench/bench-worst"))}


def stack_depth(_cases: list[str], _args: argparse.Namespace) -> report.Results:
    progress("stack")
    module = build_module("KCFLAGS=-fcallgraph-info=su", build=BUILD / "bench")
    graphs = sorted((module.parent / "src").rglob("*.ci"))
    return {"bytes": stack.depths("".join(graph.read_text() for graph in graphs))}


PARTS = {"bytes": (by_the_byte, report.by_the_byte), "pods": (plugins, pods.describe),
         "core": (core, report.core), "qdisc": (qdisc, report.qdisc),
         "worst": (worst, report.worst), "stack": (stack_depth, report.stack)}


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("patterns", nargs="*", metavar="CASE",
                        help="a part (bytes, pods, core, qdisc, worst, stack), a name"
                        " from --list or the start of some; * matches anything")
    parser.add_argument("--list", action="store_true", help="list the cases")
    parser.add_argument("--rounds", type=int, metavar="N",
                        help="default: 7 for the core, 3 for the qdisc")
    parser.add_argument("--packets", type=int, default=12000, metavar="N",
                        help="in a window of the qdisc; default: %(default)s")
    parser.add_argument("--profile", action="store_true",
                        help="also share out a guest's cost by function")
    parser.add_argument("--json", type=Path, metavar="FILE",
                        default=BUILD / "bench/results.json",
                        help="where to save the figures")
    args = parser.parse_args()
    if args.rounds is not None and args.rounds < 1:
        parser.error("--rounds must be at least 1")
    if args.packets < FEWEST_PACKETS:
        parser.error(f"--packets must be at least {FEWEST_PACKETS}")
    chosen = set()
    for pattern in args.patterns or [""]:
        found = fnmatch.filter(NAMES, pattern) or fnmatch.filter(NAMES, pattern + "*")
        if not found:
            parser.error(f"no case matches {pattern!r}; see --list")
        chosen.update(found)
    args.names = [name for name in NAMES if name in chosen]
    return args


def main() -> None:
    args = parse_arguments()
    if args.list:
        print("\n".join(args.names))
        return
    results = {}
    for part, (measure, describe) in PARTS.items():
        cases = [name.partition("/")[2] for name in args.names
                 if name.partition("/")[0] == part]
        if cases:
            results[part] = measure(cases, args)
            args.json.parent.mkdir(parents=True, exist_ok=True)
            args.json.write_text(json.dumps(results, indent=1) + "\n")
            print(describe(results[part]), end="\n\n", flush=True)


if __name__ == "__main__":
    main()
