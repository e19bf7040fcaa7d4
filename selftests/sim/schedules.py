#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""The commands clear and match, held to the policies' definitions."""
import itertools
import math
import random

from lib import ktap
from sim import as_text, output, refused, result

OPTIMAL = ["mvm", "lhpf", "critical", "bvn", "mvm --guard 0",
           "lhpf:previous:lazy", "critical --start islip --lazy --guard 2"]
BASELINES = ["msm", "gmm", "maximal", "islip", "mwm", "mwm-alpha", "mwm-0+",
             "qps:1", "qps:3", "sw-qps", "sw-qps:64", "serena", "ilqf",
             "islip:1"]


def random_matrix(rng, inputs, outputs, most=6):
    return [[rng.randint(1, most) if rng.random() < 0.6 else 0
             for _ in range(outputs)] for _ in range(inputs)]


def port_weights(matrix):
    return ({f"in{i}": sum(row) for i, row in enumerate(matrix, 1)} |
            {f"out{o}": sum(col) for o, col in enumerate(zip(*matrix), 1)})


def check_drains(matrix, schedule):
    left = [list(row) for row in matrix]
    for slot in schedule:
        for side in zip(*slot):
            ktap.equal(len(set(side)), len(slot), "distinct ports in a slot")
        for i, o in slot:
            left[i - 1][o - 1] -= 1
    ktap.check(not any(map(any, left)), f"each packet is sent once: {left}")


def test_schedules_drain_the_matrix():
    rng = random.Random(1)
    for shape in (1, 5), (5, 2), (7, 7), (12, 9), (66, 70):
        matrix = random_matrix(rng, *shape)
        bound = max(port_weights(matrix).values())
        for policy in OPTIMAL + BASELINES:
            got = result(f"clear --schedule --policy {policy} -",
                         as_text(matrix))
            check_drains(matrix, got["schedule"])
            ktap.equal(got["slots"], len(got["schedule"]))
            ktap.equal(got["lower_bound"], bound)
            if policy in OPTIMAL:
                ktap.equal(got["slots"], bound, f"{policy} on {shape}")


def test_empty_backlog_and_output_queueing():
    ktap.equal(result("clear --schedule -", "0 0\n")["schedule"], [])
    ktap.equal(result("clear --policy oq -", "2 3\n0 1\n")["slots"], 4)


def test_share_serves_a_light_voq_early():
    def first_turn(options, matrix="50 0\n1 1\n0 50\n"):
        schedule = result(f"clear --schedule {options} -", matrix)["schedule"]
        return next(slot for slot, pairs in enumerate(schedule, 1)
                    if any(i == 2 for i, _ in pairs))

    for options in "", "--share 0":
        ktap.between(first_turn(options), 49, 51, "with no guarantee")
    ktap.between(first_turn("--guard 10"), 11, 13, "once it is overdue")
    ktap.between(first_turn("--share 50%"), 5, 7, "with the default guard")
    ktap.between(first_turn("--guard 10", "50\n1\n"), 1, 2, "leaves take turns")


def test_parts_divide_a_port():
    run = result("run --traffic - --slots 5k --voqs --quantum 1500 --parts in1=4", "1 0\n1 0\n")
    ktap.equal([round(voq["throughput"], 2) for voq in run["voqs"]], [0.8, 0.2])
    ktap.equal(run["parts"], "in1=4")


def test_share_sets_the_floor():
    # The middle pair displaces two others, so no largest matching has it.
    for share in 20, 50, 100:
        run = result(f"run --traffic - --slots 5k --voqs --share {share} "
                     "--quantum 1500", "2 0\n2 2\n")
        middle = run["voqs"][1]
        ktap.between(middle["throughput"], 0.97 * share / 200,
                     1.1 * share / 200, f"at share {share}")


def all_matchings(matrix):
    for outputs in itertools.permutations(range(len(matrix))):
        yield [matrix[i][o] for i, o in enumerate(outputs) if matrix[i][o]]


def test_edge_weights_against_brute_force():
    scores = {
        "mwm": sum,
        "mwm-alpha:0.3": lambda queues: sum(q ** 0.3 for q in queues),
        "mwm-alpha --alpha 2": lambda queues: sum(q * q for q in queues),
        "mwm-0+": lambda queues: sum(1000 + math.log(q) for q in queues),
    }
    rng = random.Random(2)
    for most in [5, 40, 9000] * 10:
        matrix = random_matrix(rng, 5, 5, most)
        for policy, score in scores.items():
            got = result(f"match --policy {policy} -", as_text(matrix))
            chosen = [matrix[i - 1][o - 1] for i, o in got["matching"]]
            best = max(map(score, all_matchings(matrix)))
            ktap.between(score(chosen), best - 1e-5, best + 1e-5, policy)


def replay(explained, weights):
    """Flip the reported paths, and return the matching that they give."""
    edges = {frozenset((f"in{i}", f"out{o}")) for i, o in explained["start"]}
    for path in explained["paths"]:
        ports = path["ports"]
        steps = [frozenset(step) for step in zip(ports, ports[1:])]
        ktap.check(not edges & set(steps[::2]) and edges >= set(steps[1::2]),
                   f"{ports} alternates")
        ktap.equal(path["kind"] == "absorbing", len(ports) % 2 == 1)
        if path["kind"] == "absorbing":
            ktap.check(weights[ports[-1]] < weights[ports[0]], "lighter end")
        edges ^= set(steps)
    return edges


def test_match_explains_its_matching():
    rng = random.Random(3)
    kinds = set()
    for _ in range(25):
        matrix = random_matrix(rng, rng.randint(3, 7), rng.randint(3, 7))
        weights = port_weights(matrix)
        for policy in "mvm", "lhpf:gmm", "critical:lazy":
            got = result(f"match --policy {policy} -", as_text(matrix))
            edges = {frozenset((f"in{i}", f"out{o}"))
                     for i, o in got["matching"]}
            ktap.equal(replay(got, weights), edges, policy)
            ktap.equal(got["input_weights"] + got["output_weights"],
                       list(weights.values()))
            ktap.equal(got["critical"],
                       [port for port, weight in weights.items()
                        if weight == max(weights.values())])
            free = weights.keys() - set().union(*edges)
            ktap.equal(got["threshold"],
                       1 + max((weights[port] for port in free), default=0))
            kinds |= {(path["kind"], len(path["ports"]) > 3)
                      for path in got["paths"]}
    ktap.equal(len(kinds), 4, "short and long paths of both kinds")


def test_match_follows_the_clearance():
    example = "1 1 1 0\n3 0 0 0\n0 3 0 0\n0 0 3 0\n"
    schedule = result("clear --schedule -", example)["schedule"]
    ktap.equal(result("match --slot 3 -", example)["matching"], schedule[2])
    refused("match --slot 5 -", example, "gone after slot 4")
    ktap.contains(output("match -", example), "out1 out2 out3", "threshold")
    ktap.contains(output("match --policy mwm --slot 2 -", example),
                  "A critical port is unmatched")
    ktap.contains(output("clear --schedule -", "0 1\n"), "slot 1: 1->2\n")


ktap.main(ktap.collect(globals()))
