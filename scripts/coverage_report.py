#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""Merge the gcov counts that guests saved, and report the module's line coverage."""
from __future__ import annotations

import argparse
import json
import subprocess
import sys
from collections import defaultdict
from pathlib import Path

TOP = Path(__file__).resolve().parent.parent

# For each source file, whether each of its lines ran.
Lines = dict[Path, dict[int, bool]]


def merge(lines: Lines, counts: Path, built_as: Path) -> None:
    notes = counts.with_suffix(".gcno")
    notes.unlink(missing_ok=True)
    notes.symlink_to(built_as.with_suffix(".gcno"))
    report = json.loads(subprocess.run(["gcov", "--json-format", "--stdout", counts.name],
                                       cwd=counts.parent, stdout=subprocess.PIPE,
                                       check=True).stdout)
    for file in report["files"]:
        source = Path(report["current_working_directory"], file["file"]).resolve()
        if not source.is_relative_to(TOP) or source.relative_to(TOP).parts[0] not in (
                "include", "src", "sch_lhpf.c"):
            continue  # the kernel's own headers
        ran = lines[source.relative_to(TOP)]
        for line in file["lines"]:
            ran[line["line_number"]] = ran.get(line["line_number"], False) or line["count"] > 0


def row(name: object, ran: list[bool]) -> str:
    return f"{name!s:32} {sum(ran):5} of {len(ran):4} {100 * sum(ran) / len(ran):6.1f} %"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("objects", type=Path, help="where the module was built")
    parser.add_argument("logs", type=Path, help="searched for folders named gcov")
    parser.add_argument("--minimum", type=float, default=95, help="percent (default 95)")
    args = parser.parse_args()

    lines: Lines = defaultdict(dict)
    for saved in args.logs.rglob("gcov"):
        for counts in saved.rglob("*.gcda"):
            merge(lines, counts, args.objects.resolve() / counts.relative_to(saved))
    everything = [hit for ran in lines.values() for hit in ran.values()]
    if not everything:
        sys.exit(f"coverage_report.py: no counts under {args.logs}")

    for source, ran in sorted(lines.items()):
        missed = " ".join(str(number) for number in sorted(ran) if not ran[number])
        print(row(source, list(ran.values())) + (f"  not run: {missed}" if missed else ""))
    print(row("Total", everything))
    if 100 * sum(everything) < args.minimum * len(everything):
        sys.exit(f"coverage_report.py: line coverage is below {args.minimum:g} %")
    return 0


if __name__ == "__main__":
    sys.exit(main())
