# SPDX-License-Identifier: GPL-2.0
"""Count the results in a test's TAP or KTAP output."""
from __future__ import annotations

import re
from dataclasses import dataclass, field

_RESULT = re.compile(r"( *)(not )?ok +\d+\b(.*)")
_PLAN = re.compile(r"( *)1\.\.(\d+)\b")
_NOT_RUN = re.compile(r"#\s*(skip|todo|xfail)", re.IGNORECASE)


@dataclass
class Tally:
    passed: int = 0
    failures: list[str] = field(default_factory=list)


@dataclass
class _Level:
    """The results so far at one depth of nesting."""

    planned: int | None = None
    seen: int = 0
    failed: bool = False

    def shortfall(self) -> list[str]:
        if self.planned is None or self.planned == self.seen:
            return []
        return [f"{self.planned} results were planned, and {self.seen} came"]


def count(output: str, status: int) -> Tally:
    """Judge a test by its output and exit status.

    A result with subtests counts as those subtests. A skip is a failure.
    """
    tally = Tally()
    levels = {0: _Level()}
    for line in output.splitlines():
        if plan := _PLAN.match(line):
            level = levels.setdefault(len(plan[1]), _Level())
            level.planned = (level.planned or 0) + int(plan[2])
        elif result := _RESULT.match(line):
            depth = len(result[1])
            inner = [levels.pop(d) for d in list(levels) if d > depth]
            short = [text for sub in inner for text in sub.shortfall()]
            tally.failures += short
            failed_within = bool(short) or any(sub.failed for sub in inner)
            failed = bool(result[2] or _NOT_RUN.search(result[3]))
            if failed and not failed_within:
                tally.failures.append(line.strip())
            elif not failed and not any(sub.seen for sub in inner):
                tally.passed += 1
            level = levels.setdefault(depth, _Level())
            level.seen += 1
            level.failed |= failed or failed_within
        elif line.lstrip().startswith("Bail out!"):
            tally.failures.append(line.strip())

    tally.failures += levels[0].shortfall()
    if not levels[0].planned:
        tally.failures.append("no plan, or an empty one")
    if status and not tally.failures:
        tally.failures.append(f"exit status {status}")
    return tally
