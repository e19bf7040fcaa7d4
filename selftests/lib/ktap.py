# SPDX-License-Identifier: GPL-2.0
"""Run test functions and report them in KTAP."""
from __future__ import annotations

import sys
import time
from collections.abc import Callable, Iterable, Mapping

from lhpf_lib.shell import patience

Test = Callable[[], object]


def note(text: object) -> None:
    """Print a diagnostic."""
    for line in str(text).splitlines():
        print(f"# {line}", flush=True)


def check(condition: object, what: str) -> None:
    """Fail unless the condition holds; `what` says what was expected."""
    if not condition:
        raise AssertionError(what)


def equal(got: object, want: object, what: str = "value") -> None:
    if got != want:
        raise AssertionError(f"{what}: got {got!r:.2000}, want {want!r:.2000}")


def between(got: float, low: float, high: float, what: str = "value") -> None:
    check(low <= got <= high, f"{what}: got {got}, want {low} to {high}")


def contains(text: str, *parts: str) -> None:
    for part in parts:
        check(part in text, f"{part!r} is missing from {text!r:.2000}")


def wait_for(condition: Callable[[], object], what: str,
             timeout: float = 30) -> None:
    """Poll until the condition holds. The timeout only ends a failing test."""
    deadline = time.monotonic() + (patience(timeout) or float("inf"))
    pause = 0.002
    while not condition():
        check(time.monotonic() < deadline, f"timed out waiting for {what}")
        time.sleep(pause)
        pause = min(2 * pause, 0.2)


def collect(namespace: Mapping[str, object]) -> list[tuple[str, Test]]:
    """Return the test_* functions of a module's globals(), in their order."""
    return [(name.removeprefix("test_"), test)
            for name, test in namespace.items()
            if name.startswith("test_") and callable(test)]


def run(tests: Iterable[tuple[str, Test]]) -> int:
    """Run (name, function) pairs and return the exit status."""
    plan = list(tests)
    failures = 0
    print(f"KTAP version 1\n1..{len(plan)}", flush=True)
    for number, (name, test) in enumerate(plan, 1):
        started = time.monotonic()
        verdict = "ok"
        try:
            test()
        except Exception:
            import traceback  # slow to load under emulation
            note(traceback.format_exc())
            verdict = "not ok"
            failures += 1
        print(f"{verdict} {number} {name} # {time.monotonic() - started:.1f} s",
              flush=True)
    return 1 if failures or not plan else 0


def main(tests: Iterable[tuple[str, Test]]) -> None:
    """Run the tests, or those whose names contain an argument, and exit."""
    wanted = sys.argv[1:] or [""]
    sys.exit(run((name, test) for name, test in tests
                 if any(part in name for part in wanted)))
