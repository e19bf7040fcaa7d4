#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""Run the registered tests, on the host and in guests, and count the results."""
from __future__ import annotations

import argparse
import os
import select
import shutil
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from fnmatch import fnmatch
from pathlib import Path

import registry
import tap
from registry import GUESTS, PLACES, Test

TOP = Path(__file__).resolve().parent.parent
EXCERPT = 40  # lines of a failed test's output that are shown


def excerpt(lines: list[str]) -> list[str]:
    """Pick the start of a splat, or what led to the first failure, or the end."""
    for number, line in enumerate(lines):
        if line.startswith("vm: the kernel reported a fault"):
            return lines[number:number + EXCERPT]
        if line.lstrip().startswith("not ok"):
            return lines[:number + 1][-EXCERPT:]
    return lines[-EXCERPT:]


class Report:
    """Prints each result as it comes, and keeps the totals."""

    def __init__(self, planned: int) -> None:
        self._lock = threading.Lock()
        self._planned = planned
        self._done = 0
        self.passed = 0
        self.failures: list[str] = []

    def add(self, label: str, tally: tap.Tally, seconds: float, log: Path,
            planned: bool = True) -> None:
        with self._lock:
            self._done += planned
            self.passed += tally.passed
            self.failures += [f"{label}: {text}" for text in tally.failures]
            verdict = f"{len(tally.failures)} FAILED" if tally.failures else "ok"
            print(f"[{self._done:2}/{self._planned}] {label:32} {seconds:4.0f} s  "
                  f"{tally.passed:4} passed  {verdict}", flush=True)
            if tally.failures:
                for line in excerpt(log.read_text().splitlines()):
                    print(f"    | {line}")
                print(f"    The whole output is in {log}", flush=True)


class Process:
    """A child in a process group of its own, read line by line."""

    def __init__(self, argv: list[str], env: dict[str, str]) -> None:
        self.child = subprocess.Popen(argv, env=env, stdin=subprocess.DEVNULL,
                                      stdout=subprocess.PIPE, stderr=subprocess.STDOUT,
                                      start_new_session=True)
        self.deadline = float("inf")
        self.timed_out = False

    def lines(self) -> Iterator[str]:
        """Yield the output until the child ends or the deadline passes."""
        assert self.child.stdout
        pipe, rest = self.child.stdout.fileno(), b""
        while time.monotonic() < self.deadline:
            ended = self.child.poll() is not None
            if select.select([pipe], [], [], 0 if ended else 1)[0]:
                chunk = os.read(pipe, 1 << 16)
                *lines, rest = (rest + chunk).split(b"\n")
                yield from (line.decode(errors="replace") for line in lines)
                if chunk:
                    continue
            elif not ended:
                continue
            self.child.wait()
            break
        else:
            self.timed_out = True
        yield rest.decode(errors="replace")

    def stop(self) -> int:
        """End whatever is left of the group, and return the exit status."""
        for signum in signal.SIGTERM, signal.SIGKILL:
            with suppress(ProcessLookupError):
                os.killpg(self.child.pid, signum)
            with suppress(subprocess.TimeoutExpired):
                self.child.wait(10)
        return self.child.wait()


class Runner:
    def __init__(self, logs: Path, timeout: float, report: Report) -> None:
        self._logs = logs
        self._timeout = timeout
        self._report = report
        self._running: set[Process] = set()
        self._cancelled = False

    def cancel(self) -> None:
        self._cancelled = True
        for process in list(self._running):
            process.stop()

    def run(self, tests: list[Test]) -> None:
        """Run tests of one place. After a crash the rest get a new guest."""
        while tests and not self._cancelled:
            tests = self._run_batch(tests)

    def _start(self, tests: list[Test], out: Path) -> Process:
        first = tests[0]
        argv = ["tools/vm/batch"]
        for test in tests:
            argv += [test.name, test.command]
        env = dict(os.environ, OUT=str(out))
        if first.place != "host":
            options = ["--smp", "2" if first.smp else "1", "--timeout", "0", "--out", str(out),
                       "--env", "LHPF_GCOV=" + env.get("LHPF_GCOV", "")]
            for directory in sorted({test.module_dir for test in tests if test.module_dir}):
                options += ["--module", directory]
            argv = ["tools/vm/run", *GUESTS[first.place], *options, "--", *argv]
        return Process(argv, env)

    def _run_batch(self, tests: list[Test]) -> list[Test]:
        """Run tests in one process, and return those that it did not reach."""
        place, left = tests[0].place, list(tests)
        out = self._logs / place / f"from-{tests[0].name}"
        out.mkdir(parents=True)
        output: list[str] = []
        began, started = False, time.monotonic()

        def finish(name: str, tally: tap.Tally, planned: bool = True) -> None:
            log = (self._logs / place if planned else out) / f"{name}.log"
            log.write_text("\n".join(output).strip() + "\n")
            self._report.add(f"{place}/{name}", tally, time.monotonic() - started, log, planned)
            output.clear()

        process = self._start(tests, out)
        self._running.add(process)
        process.deadline = started + self._timeout
        for line in process.lines():
            if line == "@@ begin":
                began, started = True, time.monotonic()
                process.deadline = started + self._timeout
            elif left and line.startswith(f"@@ end {left[0].name} "):
                finish(left.pop(0).name, tap.count("\n".join(output), int(line.split()[-1])))
            else:
                output.append(line)
        status = process.stop()
        self._running.remove(process)
        if self._cancelled or not (left or status or process.timed_out):
            return []

        cause = (f"no result after {self._timeout:.0f} s" if process.timed_out else
                 "the kernel reported a fault, or died" if status == 125 else
                 f"ended early, with status {status}")
        if not left:
            finish("kernel", tap.Tally(0, [f"{cause}; see {out}/console.log"]), planned=False)
        elif began:
            finish(left.pop(0).name, tap.Tally(0, [cause]))
        else:
            while left:
                finish(left.pop(0).name, tap.Tally(0, [f"could not start: {cause}"]))
        return left


def batches(tests: list[Test]) -> list[list[Test]]:
    """Share a guest among as many tests as can; the long batches come first."""
    groups: dict[tuple[int, bool, str], list[Test]] = {}
    for test in tests:
        alone = test.name if test.place == "host" else ""
        groups.setdefault((PLACES.index(test.place), not test.smp, alone), []).append(test)
    return [groups[key] for key in sorted(groups)]


def prepare_kernels(tests: list[Test], optional: bool) -> list[Test]:
    """Fetch and build the kernels, and return the tests that can run here."""
    kernels = {GUESTS[test.place][1] for test in tests if test.place in GUESTS}
    if optional and "6.1" in kernels:
        if subprocess.run(["scripts/kernel.sh", "--offered", "6.1"], check=False).returncode == 1:
            print("NOT TESTED: Linux 6.1, which this distribution does not offer", flush=True)
            kernels.remove("6.1")
            tests = [test for test in tests if test.place != "6.1"]
    # All at once, since unpacking a kernel keeps only one core busy.
    makers = {name: subprocess.Popen(["scripts/kernel.sh", name], stdout=subprocess.DEVNULL)
              for name in (["source", *sorted(kernels)] if kernels else [])}
    if failed := [name for name, maker in makers.items() if maker.wait()]:
        sys.exit(f"run_tests.py: could not prepare kernel {', '.join(failed)}")
    return tests


def set_environment(build: Path) -> None:
    """Give host tests what tools/vm/run gives those in a guest."""
    for name in "MAKEFLAGS", "MAKELEVEL", "LHPF_KERNEL":
        os.environ.pop(name, None)
    os.environ.update(BUILD=str(build), TC_LIB_DIR=f"{build}/tc",
                      PYTHONPATH=f"{TOP}/tools/lib:{TOP}/tools/lab:{TOP}/selftests",
                      PATH=f"{build}/bin:{build}/testbin:/usr/sbin:/usr/bin:{os.environ['PATH']}")


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME",
                        help="run only these tests; NAME or PLACE/NAME, with wildcards")
    parser.add_argument("--quick", action="store_true", help="the everyday subset")
    parser.add_argument("--where", action="append", choices=PLACES, help="only in this place")
    parser.add_argument("--list", action="store_true", help="print the tests, and run none")
    parser.add_argument("--jobs", type=int, default=2, choices=range(1, 65), metavar="N",
                        help="guests or host tests at a time (default 2)")
    parser.add_argument("--timeout", type=float, default=900, metavar="S",
                        help="for each test (default 900)")
    parser.add_argument("--logs", type=Path, metavar="DIR", help="default: $BUILD/test-logs")
    parser.add_argument("--root", type=Path, default=TOP, metavar="DIR",
                        help="where to look for tests.list files")
    return parser.parse_args()


def select_tests(args: argparse.Namespace) -> list[Test]:
    def named(test: Test, pattern: str) -> bool:
        return fnmatch(test.name, pattern) or fnmatch(f"{test.place}/{test.name}", pattern)

    try:
        tests = registry.load(args.root)
    except registry.ListError as error:
        sys.exit(str(error))
    tests = [test for test in tests
             if test.place in (args.where or PLACES) and (test.quick or not args.quick)]
    for pattern in args.names or ["*"]:
        if not any(named(test, pattern) for test in tests):
            sys.exit(f"run_tests.py: no test matches {pattern!r}; see --list")
    return [test for test in tests if any(named(test, p) for p in args.names or ["*"])]


def main() -> int:
    args = parse_arguments()
    tests = select_tests(args)
    if args.list:
        for test in tests:
            print(f"{test.place + '/' + test.name:32} {test.command}")
        return 0

    build = (TOP / os.environ.get("BUILD", "build")).resolve()
    logs = (args.logs or build / "test-logs").resolve()
    os.chdir(TOP)
    set_environment(build)
    tests = prepare_kernels(tests, optional=not args.where and not args.names)
    for place in PLACES:
        shutil.rmtree(logs / place, ignore_errors=True)

    print(f"Running {len(tests)} test programs, {args.jobs} at a time", flush=True)
    report = Report(len(tests))
    runner = Runner(logs, args.timeout, report)
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    with ThreadPoolExecutor(args.jobs) as pool:
        try:
            list(pool.map(runner.run, batches(tests)))
        except KeyboardInterrupt:
            runner.cancel()
            return 130
    for failure in report.failures:
        print(f"FAILED {failure}")
    print(f"{report.passed} passed, {len(report.failures)} failed")
    return 1 if report.failures else 0


if __name__ == "__main__":
    sys.exit(main())
