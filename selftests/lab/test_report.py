# SPDX-License-Identifier: GPL-2.0
"""How the experiments judge their figures, and how they take bad arguments."""

import sys

from lhpf_lab.experiments import judge
from lhpf_lab.metrics import Metric, jain_index
from lhpf_lab.scenarios import SCENARIOS
from lhpf_lab.workload import Outcome, Port, Workload
from lhpf_lib.shell import refusal
from lib import ktap
from lib.ktap import contains, equal


def verdict(lhpf, chain=None, **target):
    metric = Metric("rate", lambda outcome: outcome.flows[0]["mbit"], **target)
    outcomes = {system: Outcome([{"mbit": value}], [])
                for system, value in (("lhpf", lhpf), ("chain", chain))
                if value is not None}
    return judge(metric, outcomes)["met"]


def test_bounds_are_inclusive():
    equal([verdict(value, at_least=45) for value in (44.9, 45)], [False, True])
    equal([verdict(value, at_most=0) for value in (0, 1)], [True, False])


def test_chain_is_a_bound_only_when_named():
    equal(verdict(31, 32, at_least=30), True)
    equal(verdict(31, 32, at_least=30, and_chain=True), False)
    equal(verdict(105, 101, at_most=110, and_chain=True), False)
    equal(verdict(101, 105, at_most=110, and_chain=True), True)


def test_nothing_is_met_without_its_figures():
    equal(verdict(31, at_least=30, and_chain=True), None)
    equal(verdict(None, 32, at_least=30), None)
    equal(verdict(31, 32), None)


def test_unfinished_shuffle_is_a_miss():
    outcome = Outcome([{"finished_ms": 4000}, {}], [])
    figure = judge(SCENARIOS["shuffle-hot"].metrics[0], {"lhpf": outcome})
    equal((figure["lhpf"], figure["met"]), (None, False))


def test_jain_index():
    equal([jain_index([2, 2, 2, 2]), jain_index([8, 0, 0, 0])], [1, 0.25])


def test_burst_bound_scales_with_the_port():
    fast, slow = Port("input", 1), Port("input", 2)
    workload = Workload([], 0, 1, rate=100, port_rates={fast: 1000})
    equal(workload.burst_bound(fast, 64), 9 * 20 * 1514 + 192)
    equal(workload.burst_bound(slow, 64), 9 * 2 * 1514 + 192)


def test_bad_arguments_are_refused_before_a_guest_boots():
    command = [sys.executable, "-m", "lhpf_lab.experiments"]
    contains(refusal([*command, "incats*"]), "'incats*'", "--list")
    contains(refusal([*command, "--json", "/dev/null/report"]), "cannot write")


if __name__ == "__main__":
    ktap.main(ktap.collect(globals()))
