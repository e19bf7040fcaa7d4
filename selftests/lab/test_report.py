# SPDX-License-Identifier: GPL-2.0
"""How the experiments judge their figures, and how they take bad arguments."""

import json
import sys
import tempfile
from pathlib import Path

from lhpf_lab.experiments import shares
from lhpf_lab.experiments.metrics import Metric, Peer, jain_index
from lhpf_lab.experiments.report import judge
from lhpf_lab.experiments.runs import run_of
from lhpf_lab.experiments.scenarios import SCENARIOS
from lhpf_lab.workload import Outcome, Port, Workload, tcp, udp
from lhpf_lib.shell import refusal, run
from lib import ktap
from lib.ktap import check, contains, equal

CHAIN = Peer("chain")
EXPERIMENTS = [sys.executable, "-m", "lhpf_lab.experiments"]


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
    equal(verdict(31, 32, at_least=(30, CHAIN)), False)
    equal(verdict(105, 101, at_most=(110, CHAIN)), False)
    equal(verdict(101, 105, at_most=(110, CHAIN)), True)


def test_nothing_is_met_without_its_figures():
    equal(verdict(31, at_least=(30, CHAIN)), None)
    equal(verdict(None, 32, at_least=30), None)
    equal(verdict(31, 32), None)


def test_unfinished_shuffle_is_a_miss():
    outcome = Outcome([{"finished_ms": 4000}, {}], [])
    figure = judge(SCENARIOS["shuffle-hot"].metrics[0], {"lhpf": outcome})
    equal((figure["lhpf"], figure["met"]), (None, False))


def test_a_peer_can_be_given_a_margin():
    near = Peer("chain", times=0.5)
    equal([verdict(value, 100, at_least=near) for value in (49, 50)],
          [False, True])
    near = Peer("chain", plus=0.5)
    equal([verdict(value, 1, at_most=near) for value in (1.5, 1.6)],
          [True, False])


def rounded(values):
    return [round(value, 2) for value in values]


def test_max_min_hands_on_what_a_flow_cannot_use():
    flows = [tcp(1, 5), tcp(2, 5), tcp(3, 5), udp(4, 5, 2), tcp(2, 6)]
    workload = Workload(flows, 0, 1, 30, {Port("input", 1): 4})
    left = shares.left_by_acks(workload, Outcome([{"acks": 0}] * 5, []))
    equal(shares.max_min(shares.claims(workload), left), [4, 12, 12, 2, 18])
    equal(shares.equal_splits(shares.claims(workload), left),
          [4, 7.5, 7.5, 7.5, 15])


def test_max_min_goes_by_parts():
    parts = {Port("input", 1): 4, Port("output", 4): 3}
    workload = Workload([tcp(1, 3), tcp(2, 3), tcp(2, 4)], 0, 1, 10, parts=parts)
    left = shares.left_by_acks(workload, Outcome([{"acks": 0}] * 3, []))
    equal(shares.equal_splits(shares.claims(workload), left), [8, 2, 7.5])
    equal(shares.max_min(shares.claims(workload), left), [8, 2, 8])


def test_max_min_gives_each_flow_of_the_fabrics_a_bottleneck():
    """The definition: a full port at which no other flow gets more."""
    fabrics = [scenario.workload for name, scenario in SCENARIOS.items()
               if name.startswith("fabric") and not scenario.options]
    equal(len(fabrics), 12, "fabrics")
    for workload in fabrics:
        flows = shares.claims(workload)
        left = shares.left_by_acks(workload,
                                   Outcome([{"acks": 900}] * len(flows), []))
        due = shares.max_min(flows, left)
        at = {port: [rate for flow, rate in zip(flows, due) if port in flow.ports]
              for port in left}
        check(all(sum(at[port]) < left[port] + 1e-9 for port in left), "a fit")
        for flow, rate in zip(flows, due):
            check(rate == flow.offered
                  or any(sum(at[port]) > left[port] - 1e-9
                         and rate > max(at[port]) - 1e-9 for port in flow.ports),
                  f"a bottleneck for {flow}")


def test_acks_are_taken_off_the_ports_that_lead_back():
    workload = Workload([tcp(1, 2), udp(2, 3, 50)], 1, 3, 10)
    outcome = Outcome([{"acks": 2000, "mbit": 10 * 1448 / 1514},
                       {"acks": 0, "mbit": 10 - 0.528}], [])
    equal(rounded(shares.of_max_min(workload, outcome)), [100, 100])


def test_the_floor_follows_the_share_in_force():
    def guarantee(**options):
        flows = [{"acks": 0, "mbit": mbit} for mbit in (12.5 * 1448 / 1514, 37, 37)]
        figure = judge(SCENARIOS["between-floods"].metrics[1],
                       {"lhpf": Outcome(flows, [], {"options": options})})
        return round(figure.get("lhpf", -1)), figure["met"]

    equal(guarantee(share=50, guard=1000), (100, True))
    equal(guarantee(share=100, guard=1000), (50, False))
    equal(guarantee(share=0, guard=1000), (-1, None))
    equal(guarantee(share=50, guard=None), (-1, None))


def test_options_repeat_only_the_run_of_lhpf():
    def keys(system, *names):
        return len({run_of(system, name, "6.12").key for name in names})

    equal(keys("lhpf", "fabric-tcp-1", "fabric-tcp-1-share100"), 2)
    equal(keys("chain", "fabric-tcp-1", "fabric-tcp-1-share100"), 1)
    equal(keys("chain", "fabric-tcp-1", "fabric-tcp-2"), 2)


def test_peers_are_reused_for_the_same_kernel_and_kept():
    outcome = {"flows": [{"mbit": 18.5}, {"mbit": 0.5}], "meters": [], "qdisc": {}}
    runs = {run_of("cake", "asymmetric", "6.12").key: outcome,
            run_of("chain", "asymmetric", "6.1").key: outcome}
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "report.json")
        path.write_text(json.dumps({"peer_runs": runs}))
        run([*EXPERIMENTS, "--only", "cake", "--reuse", str(path),
             "--json", str(path), "asymmetric"])
        report = json.loads(path.read_text())
    equal(report["scenarios"][0]["outcomes"], {"cake": outcome})
    equal(report["peer_runs"], runs)


def test_jain_index():
    equal([jain_index([2, 2, 2, 2]), jain_index([8, 0, 0, 0])], [1, 0.25])


def test_burst_bound_scales_with_the_port():
    fast, slow = Port("input", 1), Port("input", 2)
    workload = Workload([], 0, 1, rate=100, port_rates={fast: 1000})
    equal(workload.burst_bound(fast, 64), (10 * 20 + 3) * 1514)
    equal(workload.burst_bound(slow, 64), (10 * 2 + 3) * 1514)


def test_bad_arguments_are_refused_before_a_guest_boots():
    contains(refusal([*EXPERIMENTS, "incats*"]), "'incats*'", "--list")
    contains(refusal([*EXPERIMENTS, "--json", "/dev/null/report"]), "cannot write")
    contains(refusal([*EXPERIMENTS, "--reuse", "/dev/null"]), "not a report")


if __name__ == "__main__":
    ktap.main(ktap.collect(globals()))
