#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""The benchmark's own arithmetic: verdicts, traces and stack depths."""
import inlined
import inside
import report
import shapers
import stack
from cases import CASES
from lib import ktap


def graph(frames, calls):
    return "\n".join([
        *(f'node: {{ title: "a.c:{name}" label: "{name}\\na.c:1:1\\n'
          f'{size} bytes (static)" }}' for name, size in frames.items()),
        *(f'edge: {{ sourcename: "a.c:{caller}" targetname: "a.c:{callee}" }}'
          for caller, callee in calls)])


def test_stack_follows_the_deepest_chain():
    found = stack.depths(graph({"a": 8, "b": 100, "c": 60, "d": 50},
                               ["ab", "ac", "cd", ("b", "kernel")]))
    ktap.equal(found, {"a": 118, "b": 100, "c": 110, "d": 50})


def test_stack_refuses_recursion():
    try:
        stack.depths(graph({"a": 8, "b": 8}, ["ab", "ba"]))
    except ValueError as error:
        ktap.contains(str(error), "recursive")
    else:
        raise AssertionError("recursion was given a depth")


def test_every_target_names_cases_that_run():
    for case, peer, _ in report.QDISC_TARGETS:
        ktap.check(case in CASES and peer in CASES, f"{case} and {peer} exist")
    for case, peer, _ in report.BYTE_TARGETS:
        ktap.check({case, peer} <= set(shapers.CASES), f"{case} and {peer} exist")


def test_carrying_less_than_htb_is_a_miss():
    text = report.by_the_byte({"up/10gbit/1/limit": {"instructions": 900, "mbit": 9000},
                               "up/10gbit/1/htb": {"instructions": 1000, "mbit": 9500}})
    ktap.equal([line.split()[-3:] for line in text.splitlines()[-2:]],
               [["0.90", "1", "met"], ["1.06", "1.01", "MISSED"]])


def test_every_workload_of_lhpf_is_held_to_htb():
    held = {case for case, peer, most in report.QDISC_TARGETS
            if peer.startswith("htb/") and CASES[peer][1] is CASES[case][1]
            and most <= (2 if "/255-incast" in case or "/255-to-" in case else 1)}
    ktap.check({"lhpf/255-incast", "lhpf/255-to-two", "lhpf/255-to-four",
                "lhpf/hosts-up-backlog", "lhpf/hosts-down-backlog"} < held, "the dear cases")
    ktap.equal({case for case in CASES if case.startswith("lhpf/")} - held, set())


def test_a_sample_goes_to_the_innermost_function_of_the_project():
    listing = """0x0010
__ffs
/usr/src/linux/include/bitops.h:9
lhpf_set_first
./include/lhpf/set.h:20 (discriminator 1)
lhpf_match
./include/lhpf/matcher.h:30
lhpf_dequeue
./sch_lhpf.c:40
0x0020
lhpf_enqueue
./sch_lhpf.c:50
0x0030
??
??:0
"""
    ktap.equal(inlined.names(listing), ["lhpf_set_first < lhpf_match", "lhpf_enqueue", ""])


def test_a_ratio_is_met_or_missed():
    run = {"spread": 0, "bare": 0, "queued": 0, "carried": 1, "drops": 0}
    text = report.qdisc({f"{name}/8-empty": {**run, "instructions": cost}
                         for name, cost in (("lhpf", 900), ("htb", 1200),
                                            ("chain", 1500))})
    ktap.equal([line.split()[2:] for line in text.splitlines()[-2:]],
               [["htb/8-empty", "0.75", "1", "met"],
                ["chain/8-empty", "0.60", "0.5", "MISSED"]])


def test_a_trace_is_summed():
    trace = """# CPU  DURATION                  FUNCTION CALLS
 0)   1.000 us    |  lhpf_enqueue [sch_lhpf]();
 0)   0.750 us    |  lhpf_dequeue [sch_lhpf]();
 ------------------------------------------
 0)  kpktgen-90   =>    <idle>-0
 0) + 12.250 us   |  lhpf_dequeue [sch_lhpf]();
 0)   2.000 us    |  lhpf_enqueue();
"""
    ktap.equal(inside.total(trace), 16000)


ktap.main(ktap.collect(globals()))
