#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""What a plot shows: its axes, panels, colours and error bars."""
import json
import re
import tempfile
from pathlib import Path
from xml.etree import ElementTree

from lib import ktap
from sim import SAMPLES, execute, refused, result

SVG = "{http://www.w3.org/2000/svg}"


def draw(words, data=""):
    with tempfile.TemporaryDirectory() as folder:
        done = execute(f"{words} --plot {folder}/out.svg", data)
        ktap.equal((done.returncode, done.stderr), (0, ""), words)
        return ElementTree.parse(f"{folder}/out.svg").getroot()


def texts(picture):
    return ["".join(text.itertext()).strip()
            for text in picture.iter(SVG + "text")]


def lines(picture):
    """Return the markup of each line that is drawn, the key's last."""
    return [ElementTree.tostring(group, encoding="unicode")
            for group in picture.iter(SVG + "g")
            if group.get("id", "").startswith("gnuplot_plot")]


def colour_of(picture, name):
    entry, = (line for line in lines(picture) if f">{name}<" in line)
    return re.findall(r"rgb\([^)]*\)", entry)[-1]


def test_x_is_what_varies():
    for lists, label, title in (
            ("--load 0.5,0.6", "load", "uniform, 8 x 8"),
            ("--load 0.5 --ports 4,8,16", "ports", "uniform, load 0.5"),
            ("--load 0.5 --burst 1,4", "mean burst (packets)",
             "uniform, 8 x 8, load 0.5"),
            ("--load 0.5,0.6 --ports 2,4,8", "ports", "uniform, load 0.6"),
            ("--load 0.5", "islip", "uniform, 8 x 8, load 0.5")):
        shown = texts(draw(f"sweep --slots 200 {lists}"))
        ktap.check(shown.count(label) >= 2 and title in shown, str(shown))


def test_each_pattern_has_its_panels_under_one_key():
    shown = texts(draw("sweep --slots 200 --traffic uniform,diagonal,zipf"))
    for pattern in "uniform", "diagonal", "zipf":
        ktap.equal(shown.count(f"{pattern}, 8 x 8"), 2, pattern)
    ktap.equal(shown.count("islip"), 1)


def test_policy_keeps_its_colour():
    policies = ("mvm lhpf critical msm gmm maximal islip mwm mwm-alpha:0.5 "
                "mwm-0+ bvn oq qps:3 sw-qps serena ilqf").split()
    every = draw(f"sweep --slots 50 --policy {','.join(policies)}")
    ktap.equal(len({colour_of(every, name) for name in policies}), 16)
    few = draw("sweep --slots 50 --policy serena,islip")
    for name in "serena", "islip":
        ktap.equal(colour_of(few, name), colour_of(every, name), name)


def test_real_rows_stand_beside_simulated_ones():
    runs = result("sweep --policy mvm,islip --load 0.5,0.7 --slots 500")
    real = [{key: run[key] for key in ("policy", "traffic", "inputs",
                                       "outputs", "load", "throughput")} |
            {"source": "real"} for run in runs]
    picture = draw("plot -", json.dumps(runs) + json.dumps(real))
    ktap.equal(colour_of(picture, "islip, real"),
               colour_of(picture, "islip, simulated"))
    ktap.check(not any("delay" in text for text in
                       texts(draw("plot -", json.dumps(real)))), "one panel")


def test_error_bar_spans_the_margin():
    def bar(margin):
        rows = [{"policy": "mvm", "traffic": "t", "inputs": 2, "outputs": 2,
                 "load": load, "throughput": load,
                 "throughput_margin": margin * (load == 0.5)}
                for load in (0.1, 0.5, 0.9)]
        strokes = re.findall(r"M([\d.]+),([\d.]+)\s+L\1,([\d.]+)",
                             lines(draw("plot -", json.dumps(rows)))[0])
        return max(abs(float(a) - float(b)) for _, a, b in strokes)

    ktap.between(bar(0.2) / bar(0.1), 1.95, 2.05, "twice the margin")


def test_a_real_matrix_is_drawn_from_zero_under_what_was_offered():
    for loads in "0.9", "0.8,0.9":
        picture = draw(f"sweep --slots 2k --traffic - --load {loads}", "9 1 0\n0 1 0\n1 0 0\n")
        shown = texts(picture)
        ktap.equal((shown.count("offered"), shown[0]), (1, "0"), str(shown))
        dotted = lines(picture)[0]
        ktap.contains(dotted, "stroke-dasharray", colour_of(picture, "offered"))


def test_a_replay_has_slowdown_and_backlog():
    words = f"replay --rate 10mbit --policy mvm,islip {SAMPLES}/flows.csv"
    picture = draw(words)
    ktap.contains("\n".join(texts(picture)), "slowdown", "backlog (packets)", "time (s)")
    usual = colour_of(draw("sweep --slots 50"), "islip")
    ktap.equal(sum(usual in line for line in lines(picture)), 2, "lines of islip")
    saved = json.dumps(result(words))
    ktap.equal(texts(draw("plot -", saved)), texts(picture))
    refused("plot --plot /tmp/unwritten.svg -", saved + json.dumps(result("sweep --slots 9")),
            "one picture")


def test_records_of_0_2_0_are_drawn():
    ktap.contains("\n".join(texts(draw(f"plot {SAMPLES}/sweep-0.2.0.json"))), "mvm", "offered")


def test_bad_records():
    with tempfile.TemporaryDirectory() as folder:
        plot = f"plot --plot {folder}/out.svg -"
        refused(plot, '[{"policy": "mvm"}]', 'record 1 lacks "traffic"')
        refused(plot, "policy,load\n", "bad JSON")
        ktap.equal(execute(plot, "[]").returncode, 0)
        ktap.equal(list(Path(folder).iterdir()), [])


ktap.main(ktap.collect(globals()))
