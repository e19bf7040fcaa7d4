#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""The test runner passes nothing that did not pass."""
import functools
import os
import subprocess
import sys
import tempfile
from pathlib import Path

from lib import ktap

GOOD = r"printf '1..2\nok 1 a\nok 2 b\n'"
NESTED = r"printf '1..1\n    1..3\n    ok 1 a\n    %s\n    ok 3 c\n%s 1 suite\n'"

# A test's command, and how many passes and failures it must count as.
CASES = {
    "success": (GOOD, 2, 0),
    "failure_with_status_0": (r"printf '1..2\nok 1 a\nnot ok 2 b\n'", 1, 1),
    "skip": (r"printf '1..1\nok 1 a # SKIP why\n'", 0, 1),
    "empty_plan": ("echo 1..0", 0, 1),
    "no_plan": ("echo ok 1 a", 1, 1),
    "silence": ("true", 0, 1),
    "too_few_results": (r"printf '1..2\nok 1 a\n'", 1, 1),
    "bad_status": (f"{GOOD}; exit 3", 2, 1),
    "crash": (f"{GOOD}; kill -ABRT $$", 2, 1),
    "bail_out": (f"{GOOD}; echo 'Bail out!'", 2, 1),
    "no_such_program": ("./no-such-program", 0, 1),
    "subtests": (f"{NESTED} 'ok 2 b' ok", 3, 0),
    "failed_subtest": (f"{NESTED} 'not ok 2 b' 'not ok'", 2, 1),
    "hidden_subtest_failure": (f"{NESTED} 'not ok 2 b' ok", 2, 1),
    "missing_subtest": (f"{NESTED} '' ok", 2, 1),
}


def run(lines, *options, **environment):
    with tempfile.TemporaryDirectory() as root:
        Path(root, "tests.list").write_text("\n".join(lines) + "\n")
        return subprocess.run([sys.executable, "scripts/run_tests.py", "--root", root,
                               "--logs", root, *options], text=True, check=False,
                              env={**os.environ, **environment},
                              stdout=subprocess.PIPE, stderr=subprocess.STDOUT)


def check_totals(done, passed, failed):
    ktap.equal((done.stdout.splitlines()[-1], done.returncode),
               (f"{passed} passed, {failed} failed", int(failed > 0)), done.stdout)


def check_case(command, passed, failed):
    check_totals(run([f"host x {command}"]), passed, failed)


def test_timeout():
    done = run([f"host x {GOOD}; sleep 600"], "--timeout", "1")
    check_totals(done, 0, 1)
    ktap.contains(done.stdout, "no result after 1 s")


def test_quick_subset():
    check_totals(run([f"host,quick x {GOOD}", "host y false"], "--quick"), 2, 0)


def listed(*options):
    lines = ["host a x", "6.1,6.12,latest,debug,icount b x", "host:debug c x", "6.12,slow d x"]
    return sorted(line.split()[0] for line in run(lines, "--list", *options).stdout.splitlines())


def test_two_suites_hold_every_test_once():
    stock = listed("--suite", "stock")
    ktap.equal(stock, ["6.12/b", "host/a", "icount/b"])
    ktap.equal(sorted(stock + listed("--suite", "kernels")), listed())


def test_a_name_is_looked_for_in_the_suite_first():
    ktap.equal(listed("--suite", "stock", "b", "c"), ["6.12/b", "host/c", "icount/b"])


def run_without_sources(lines, *options):
    with tempfile.TemporaryDirectory() as empty:
        config = Path(empty, "apt.conf")
        config.write_text('Dir::Etc::SourceList "/dev/null"; Dir::Etc::SourceParts "/dev/null";\n')
        return run(lines, *options, LHPF_CACHE=empty, APT_CONFIG=str(config))


def test_a_kernel_that_cannot_be_fetched_counts_as_not_run():
    lines = [f"host,latest x {GOOD}"]
    done = run_without_sources(lines)
    ktap.equal((done.stdout.splitlines()[-2:], done.returncode),
               (["NOT RUN latest/x: kernel latest cannot be fetched here",
                 "2 passed, 0 failed, 1 skipped"], 0), done.stdout)
    ktap.equal(run_without_sources(lines, "latest/x").returncode, 1, "status when asked for")


def test_the_stock_kernel_is_not_optional():
    check_totals(run_without_sources([f"6.12 x {GOOD}"]), 0, 1)


def test_mistakes_are_named():
    for lines, names, text in ((["6.2 x true"], [], "tests.list:1: unknown word '6.2'"),
                               (["host x"], [], "expected WHERE NAME COMMAND"),
                               (["quick x true"], [], "names no place"),
                               (["6.12,e1000e,vmxnet3 x true"], [], "two models of card"),
                               (["host x true"] * 2, [], "registered twice"),
                               (["host x true"], ["y"], "no test matches 'y'")):
        done = run(lines, *names)
        ktap.check(done.returncode, "a refusal")
        ktap.contains(done.stdout, text)


def test_guest_crash_fails_one_test_and_the_rest_go_on():
    done = run([f"6.12 before {GOOD}", "6.12 crash echo c >/proc/sysrq-trigger",
                f"6.12 after {GOOD}; echo '<2>WARNING: planted' >/dev/kmsg"], "--jobs", "1")
    check_totals(done, 4, 2)
    ktap.contains(done.stdout, "FAILED 6.12/crash: the kernel", "FAILED 6.12/kernel: the kernel",
                  "fault during or after crash:", "WARNING: planted")


def test_the_emulators_fault_is_named_and_gets_one_more_try():
    oops = "echo '<2>RSP: 0018:0 EFLAGS: 11847406' >/dev/kmsg; echo c >/proc/sysrq-trigger"
    done = run([f"6.12 before {GOOD}",
                f"6.12 once {GOOD}; [ -e $OUT/seen ] || {{ : >$OUT/seen; {oops}; }}",
                f"6.12 always {oops}"])
    check_totals(done, 4, 1)
    ktap.equal(done.stdout.count("6.12: vm: the emulator corrupted EFLAGS"), 2, "mentions")


ktap.main([*((name, functools.partial(check_case, *case)) for name, case in CASES.items()),
           *ktap.collect(globals())])
