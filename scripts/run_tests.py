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
from registry import PLACES, STOCK, SUITES, Test

TOP = Path(__file__).resolve().parent.parent
EXCERPT = 40  # lines of a failed test's output that are shown
UNAVAILABLE = 3  # kernel.sh's status for a kernel that cannot be fetched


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
        self.not_run: list[str] = []

    def leave_out(self, label: str, reason: str) -> None:
        with self._lock:
            self._done += 1
            self.not_run.append(f"{label}: {reason}")
            print(f"[{self._done:2}/{self._planned}] {label:32} not run", flush=True)

    def close(self) -> None:
        for text in self.not_run:
            print(f"NOT RUN {text}")
        for text in self.failures:
            print(f"FAILED {text}")
        skipped = f", {len(self.not_run)} skipped" if self.not_run else ""
        print(f"{self.passed} passed, {len(self.failures)} failed{skipped}")

    def add(self, label: str, tally: tap.Tally, seconds: float, log: Path | None = None,
            planned: bool = True) -> None:
        with self._lock:
            self._done += planned
            self.passed += tally.passed
            self.failures += [f"{label}: {text}" for text in tally.failures]
            verdict = f"{len(tally.failures)} FAILED" if tally.failures else "ok"
            print(f"[{self._done:2}/{self._planned}] {label:32} {seconds:4.0f} s  "
                  f"{tally.passed:4} passed  {verdict}", flush=True)
            if tally.failures and log:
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


class Kernels:
    """Fetches and builds kernels, all at once, while the tests that need none run."""

    def __init__(self, tests: list[Test]) -> None:
        names = {name for test in tests for name in self._names(test)}
        self._makers = {name: subprocess.Popen(["scripts/kernel.sh", name],
                                               stdout=subprocess.DEVNULL)
                        for name in sorted(names)}

    @staticmethod
    def _names(test: Test) -> list[str]:
        if test.kernel is None:
            return []
        # These two run tdc.py and kunit.py from the source.
        source = ["source"] if test.kernel in (STOCK, "debug") else []
        return [test.kernel, *source, *(["drivers"] if test.cards else [])]

    def _needed(self, test: Test) -> list[subprocess.Popen[bytes]]:
        return [self._makers[name] for name in self._names(test)]

    def settled(self, test: Test) -> bool:
        return all(maker.poll() is not None for maker in self._needed(test))

    def status(self, test: Test) -> int:
        """Return 0 if the test has its kernel, or else kernel.sh's exit status."""
        return next(filter(None, (maker.wait() for maker in self._needed(test))), 0)

    def stop(self) -> None:
        for maker in self._makers.values():
            maker.terminate()


class Runner:
    """Hands batches of tests to the threads that call work()."""

    def __init__(self, tests: list[Test], logs: Path, timeout: float, report: Report) -> None:
        self._waiting = batches(tests)
        self._lock = threading.Lock()
        self._kernels = Kernels(tests)
        self._logs = logs
        self._timeout = timeout
        self._report = report
        self._running: set[Process] = set()
        self._cancelled = False

    def cancel(self) -> None:
        self._cancelled = True
        self._kernels.stop()
        for process in list(self._running):
            process.stop()

    def _take(self) -> list[Test]:
        """Wait for the first batch whose kernel is there; return none at the end."""
        with self._lock:
            while self._waiting and not self._cancelled:
                for number, tests in enumerate(self._waiting):
                    if self._kernels.settled(tests[0]):
                        return self._waiting.pop(number)
                time.sleep(0.1)
        return []

    def work(self) -> None:
        while tests := self._take():
            if status := self._kernels.status(tests[0]):
                for test in tests:
                    self._lack_kernel(test, status)
                continue
            # After a crash the rest get a new guest.
            while tests and not self._cancelled:
                tests = self._run_batch(tests)

    def _lack_kernel(self, test: Test, status: int) -> None:
        label = f"{test.place}/{test.name}"
        if status == UNAVAILABLE and test.kernel not in (STOCK, "debug"):
            self._report.leave_out(label, f"kernel {test.kernel} cannot be fetched here")
        else:
            self._report.add(label, tap.Tally(0, [f"could not prepare kernel {test.kernel}"]), 0)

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
            if first.place == "icount":
                options.append("--icount")
            if first.cards:
                options += ["--cards", first.cards]
            argv = ["tools/vm/run", "--kernel", str(first.kernel), *options, "--", *argv]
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
                if began:
                    output.clear()  # a guest that is tried again starts from its first test
                began, started = True, time.monotonic()
                process.deadline = started + self._timeout
            elif left and line.startswith(f"@@ end {left[0].name} "):
                finish(left.pop(0).name, tap.count("\n".join(output), int(line.split()[-1])))
            else:
                output.append(line)
                if line.startswith("vm: the emulator"):
                    print(f"{place}: {line}", flush=True)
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
    """Group the tests that share a guest; the long batches come first.

    Instruction-counted tests are long beside a boot, so each has its own guest
    and they spread over the cores. Short host tests fill the gaps at the end.
    """
    groups: dict[tuple[int, bool, bool, str, str], list[Test]] = {}
    for test in tests:
        alone = test.name if test.place in ("host", "icount") else ""
        key = PLACES.index(test.place), not test.kernel, not test.smp, test.cards, alone
        groups.setdefault(key, []).append(test)
    return [groups[key] for key in sorted(groups)]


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
    parser.add_argument("--suite", choices=SUITES,
                        help="stock is make test, and kernels is make test-kernels (default: "
                        "both); a NAME that it lacks is looked for among all tests")
    parser.add_argument("--quick", action="store_const", dest="suite", const="quick",
                        help="the everyday subset: --suite quick")
    parser.add_argument("--where", action="append", choices=PLACES, help="only in this place")
    parser.add_argument("--list", action="store_true", help="print the tests, and run none")
    parser.add_argument("--jobs", type=int, choices=range(1, 65), metavar="N",
                        default=min(len(os.sched_getaffinity(0)), 8),
                        help="guests or host tests at a time (default: one a core, up to 8)")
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
    tests = [test for test in tests if test.place in (args.where or PLACES)]
    chosen: set[Test] = set()
    for pattern in args.names or ["*"]:
        matches = [test for test in tests if named(test, pattern)]
        in_suite = [test for test in matches if not args.suite or args.suite in test.suites]
        if not (matches if args.names else in_suite):
            sys.exit(f"run_tests.py: no test matches {pattern!r}; see --list")
        chosen.update(in_suite or matches)
    return [test for test in tests if test in chosen]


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
    for place in PLACES:
        shutil.rmtree(logs / place, ignore_errors=True)

    print(f"Running {len(tests)} test programs, {args.jobs} at a time", flush=True)
    report = Report(len(tests))
    runner = Runner(tests, logs, args.timeout, report)
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    with ThreadPoolExecutor(args.jobs) as pool:
        try:
            for worker in [pool.submit(runner.work) for _ in range(args.jobs)]:
                worker.result()
        except KeyboardInterrupt:
            runner.cancel()
            return 130
    report.close()
    # A test that was asked for by name or place has to run.
    return 1 if report.failures or report.not_run and (args.names or args.where) else 0


if __name__ == "__main__":
    sys.exit(main())
