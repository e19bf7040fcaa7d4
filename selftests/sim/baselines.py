#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""The simulator's own policies, bursts, and the figures for each VOQ."""
import csv
import io
import itertools
import statistics
from collections import Counter

from lib import ktap
from sim import TOP, near, output, refused, result


def test_names_can_be_typed_back():
    names = {"qps": "qps:3", "SW-QPS:16": "sw-qps", "ilqf:2": "ilqf:2",
             "islip:1": "islip:1", "islip": "islip"}
    for typed in names, names.values():
        runs = result(f"sweep --policy {','.join(typed)} --load 0.5 --slots 9")
        ktap.equal([run["policy"] for run in runs], list(names.values()))
    for words, *message in (
            ("--policy qps:0", "iterations"), ("--policy islip:1.5", "whole"),
            ("--policy sw-qps:65", "1 to 64"),
            ("--policy serena:2", "takes no option"),
            ("--policy ilqf --share 50", "do not apply to ilqf"),
            ("--policy islip:2 --size imix", "one size"),
            ("--burst 0.5", "--burst"), ("--share 101", "0 to 100"),
            ("--parts 8", "in1=8"), ("--parts in1=0", "1 to 1000"),
            ("--parts out9=2", "only 8"), ("--parts in1=2 --share 0", "above 0")):
        refused(f"run --load 0.5 {words}", "", *message)


def test_lots_leave_the_arrivals_alone():
    sweep = "sweep --policy mvm,qps,sw-qps,serena,ilqf --load 0.6 --slots 2k"
    runs = result(sweep)
    ktap.equal(len({run["offered"] for run in runs}), 1, "kinds of arrivals")
    ktap.equal(result(sweep), runs)


def test_islip_iterations():
    one, four, kernels = result("sweep --policy islip:1,islip:4,islip "
                                "--ports 16 --load 0.8 --slots 20k")
    near(four["mean_delay"], kernels["mean_delay"], 0.02, "log2 N iterations")
    ktap.check(one["mean_delay"] > 5 * four["mean_delay"], "one is too few")


def test_ilqf_takes_the_longest_queues():
    backlog = "9 8 0\n7 1 0\n0 6 2\n"
    for policy, want in (("ilqf:1", [[1, 1], [3, 3]]),
                         ("ilqf:2", [[1, 1], [2, 2], [3, 3]])):
        got = result(f"match --policy {policy} -", backlog)["matching"]
        ktap.equal(sorted(got), want, policy)


def test_qps_samples_in_proportion():
    schedules = (result(f"clear --schedule --policy qps:1 --seed {seed} -",
                        "3000 1000\n")["schedule"] for seed in (1, 2))
    first, second = (schedule[:1000] for schedule in schedules)
    near(first.count([[1, 1]]), 750, 0.06, "turns of the longer VOQ")
    ktap.check(first != second, "the seed matters")


def arrivals(options):
    return [tuple(map(int, line.split()))
            for line in output(f"arrivals {options}").splitlines()]


def test_arrivals_are_those_of_the_run():
    for options in "", "--size imix --burst 3":
        options += " --ports 3 --traffic diagonal --load 0.7 --slots 1000"
        sent = Counter()
        for slot, i, o, size in arrivals(options):
            sent[i, o] += size * (slot >= 100)
        voqs = result(f"run --voqs {options}")["voqs"]
        ktap.equal({(voq["input"], voq["output"]):
                    round(voq["offered"] * 900 * 1500) for voq in voqs},
                   dict(sent))


def test_bursts_have_their_mean_and_keep_the_rates():
    # Two bursts in a row to one of 16 outputs look like one.
    for traffic in "uniform", "zipf":
        slots = {}
        for slot, i, o, _ in arrivals(f"--traffic {traffic} --ports 16 "
                                      "--load 0.1 --burst 8 --slots 40k"):
            slots.setdefault((i, o), []).append(slot)
        lengths = [len(list(burst)) for each in slots.values()
                   for _, burst in itertools.groupby(
                       slot - k for k, slot in enumerate(each))]
        near(statistics.mean(lengths), 8, 0.05, f"bursts of {traffic}")
    run = "run --traffic diagonal --ports 4 --load 0.6 --slots 200k --voqs"
    for voq in result(run + " --burst 8")["voqs"]:
        near(voq["offered"], 0.4 if voq["input"] == voq["output"] else 0.2,
             0.06, "a VOQ's rate")
    ktap.equal(result(run + " --burst 1")["voqs"], result(run)["voqs"])


def test_voqs_add_up_to_the_run():
    sweep = "sweep --policy mvm,oq,serena --ports 3 --load 0.8 --slots 5k --voqs"
    runs = result(sweep)
    for run in runs:
        voqs = run["voqs"]
        ktap.equal(sum(voq["packets"] for voq in voqs), run["packets"])
        ktap.equal(max(voq["max_delay"] for voq in voqs), run["max_delay"])
        near(sum(voq["packets"] * voq["mean_delay"] for voq in voqs),
             run["packets"] * run["mean_delay"], 1e-6, "delay")
        for voq in voqs:
            near(voq["throughput"], voq["offered"], 0.02, run["policy"])
    rows = csv.DictReader(io.StringIO(output(sweep + " --csv")))
    ktap.equal([(row["policy"], float(row["mean_delay"])) for row in rows],
               [(run["policy"], voq["mean_delay"])
                for run in runs for voq in run["voqs"]])


def test_no_crossbar_beats_oq_on_a_mix():
    for load in 0.6, 0.8, 0.9:
        mvm, oq = result(f"sweep --policy mvm,oq --size imix --load {load} --slots 20k")
        ktap.check(oq["mean_delay"] <= mvm["mean_delay"], f"oq at load {load}: {oq}")
    ktap.check(oq["mean_delay"] > 0, "oq's packets wait at the highest load")


def test_serena_has_the_delays_that_the_manual_explains():
    for run, delay in zip(result("sweep --policy serena --ports 64 --traffic diagonal,uniform "
                                 "--load 0.8 --slots 20k"), (29, 60)):
        near(run["mean_delay"], delay, 0.1, run["traffic"])
    ktap.contains((TOP / "Documentation/simulator.rst").read_text(), "29 slots", "and 60")


ktap.main(ktap.collect(globals()))
