#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""The benchmark's own arithmetic: verdicts, traces and stack depths."""
import inside
import report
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


def test_a_ratio_is_met_or_missed():
    run = {"spread": 0, "bare": 0, "queued": 0, "carried": 1, "drops": 0}
    text = report.qdisc({f"{name}/8-empty": {**run, "instructions": cost}
                         for name, cost in (("lhpf", 900), ("htb", 1000),
                                            ("chain", 1500))})
    ktap.equal([line.split()[2:] for line in text.splitlines()[-2:]],
               [["htb/8-empty", "0.90", "1", "met"],
                ["chain/8-empty", "0.60", "0.5", "MISSED"]])


def test_a_trace_is_summed_for_each_packet():
    trace = """# CPU  DURATION                  FUNCTION CALLS
 0)   1.000 us    |  lhpf_enqueue [sch_lhpf]();
 0)   0.750 us    |  lhpf_dequeue [sch_lhpf]();
 ------------------------------------------
 0)  kpktgen-90   =>    <idle>-0
 0) + 12.250 us   |  lhpf_dequeue [sch_lhpf]();
 0)   2.000 us    |  lhpf_enqueue();
"""
    ktap.equal(inside.per_packet(trace), 8000)


ktap.main(ktap.collect(globals()))
