#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""A newer tc, which prints classes as JSON, loads the plugin and agrees with the text."""
import json
import os

from lhpf_lib import netns, packets, qdisc, shell
from lib import ktap
from lib.rig import Rig


def new_tc(words):
    return shell.run([os.environ["LHPF_LATEST_TC"], *words.split()])


def json_classes(rig):
    return {entry["handle"]: entry
            for entry in json.loads(new_tc(f"-s -j class show dev {rig.dev}"))}


def test_classes_have_the_figures_of_the_text():
    rig = Rig("inputs 2 hold", queues=2)
    new_tc(f"class change dev {rig.dev} classid {qdisc.classid(1, 0)} lhpf rate 8mbit")
    rig.load({(1, 1): 3, (1, 2): 2, (2, 2): 1})
    found, text = json_classes(rig), rig.classes()
    ktap.equal(sorted(found), sorted(qdisc.classid(*pair) for pair in text), "classes")
    ktap.equal([found[qdisc.classid(*pair)]["stats"]["qlen"] for pair in [(1, 1), (1, 0), (0, 2)]],
               [3, 5, 3], "packets in a VOQ, an input and an output")
    ktap.equal(found[qdisc.classid(1, 0)]["rate"], 10**6, "an input's own rate")
    for pair, figures in text.items():
        stats = found[qdisc.classid(*pair)]["stats"]
        for key in figures.keys() & {"packets", "bytes", "drops", "qlen", "backlog", "weight"}:
            ktap.equal(stats[key], figures[key], f"{key} of {pair}")


def test_the_qdisc_reads_the_same_with_either_tc():
    rig = Rig("inputs 3 rate 10mbit policy critical")
    root = qdisc.parse_root(new_tc(f"-s -j qdisc show dev {rig.dev}"))
    ktap.equal(root["options"]["policy"], "critical")
    ktap.equal(root, rig.stats())


def test_a_bound_port_has_its_address():
    rig = Rig("input mac hold")
    frame = packets.frame()
    rig.sender.send(frame[:6] + bytes.fromhex("020000000007") + frame[12:])
    ktap.equal([entry["address"] for entry in json_classes(rig).values() if "address" in entry],
               ["02:00:00:00:00:07"])


netns.isolate()
ktap.main(ktap.collect(globals()))
