#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""The commands run, sweep and paper: statistics, output and refusals."""
import collections
import csv
import io
import json
import math
import os
import pty
import re
import resource
import statistics
import subprocess
import tempfile
from pathlib import Path
from xml.etree import ElementTree

from lib import interface, ktap
from sim import PROGRAM, TOP, execute, near, output, refused, result


def test_one_seed_gives_one_result():
    sweep = "sweep --policy mvm,bvn --traffic uniform,zipf --slots 3k"
    first = result(sweep + " --jobs 1")
    ktap.equal(result(sweep + " --jobs 3"), first)
    ktap.equal(result("run --load 0.5 --slots 3k"), first[0])
    ktap.check(result(sweep + " --seed 0") != first, "another seed differs")


def test_packet_sent_on_arrival_has_no_delay():
    run = result("run --ports 1 --load 1 --slots 1000")
    ktap.equal((run["max_delay"], run["throughput"]), (0, 1))


def test_littles_law():
    for policy in "mvm", "bvn", "oq":
        run = result(f"run --policy {policy} --load 0.8 --slots 50k")
        near(run["mean_backlog"], 8 * run["throughput"] * run["mean_delay"],
             0.01, policy)


def test_quantiles_of_a_known_queue():
    # Two packets a slot into one output: whatever leaves in slot t waited t/2.
    for slots in 1000, 100000:
        run = result(f"run --traffic - --slots {slots}", "1\n1\n")
        near(run["mean_delay"], 0.55 * slots / 2, 0.005, "mean")
        near(run["p99_delay"], 0.991 * slots / 2, 0.003, "p99")
        near(run["max_delay"], slots / 2, 0.003, "worst")
        ktap.equal(run["final_backlog"], slots)


def test_margin_matches_the_spread_between_seeds():
    runs = [result(f"run --policy oq --load 0.7 --slots 20k --seed {seed}")
            for seed in range(40)]
    spread = statistics.stdev(run["mean_delay"] for run in runs)
    near(statistics.mean(run["mean_delay_margin"] for run in runs),
         2.58 * spread, 0.35, "margin")


def test_bernoulli_sources_are_independent():
    """So an input's packets in a slot are binomial, and a VOQ forgets its last slot."""
    slots, chance = 40000, 0.8 / 4
    lines = output(f"arrivals --traffic bernoulli --ports 4 --load 0.8 --slots {slots}")
    arrivals = [tuple(map(int, line.split()[:3])) for line in lines.splitlines()]
    distinct = set(arrivals)
    ktap.equal(len(distinct), len(arrivals), "one packet a VOQ and slot")
    counts = collections.Counter(collections.Counter(each[:2] for each in arrivals).values())
    for count in 1, 2, 3:
        near(counts[count] / (4 * slots),
             math.comb(4, count) * chance**count * (1 - chance)**(4 - count), 0.05, str(count))
    near(sum((slot + 1, *voq) in distinct for slot, *voq in arrivals) / len(arrivals),
         chance, 0.03, "a packet after a packet")


def test_paired_differences():
    sweep = "sweep --paired --policy mvm,islip,mvm --traffic uniform,diagonal --load 0.5,0.99"
    runs = result(sweep + " --ports 4 --slots 20k")
    for index, run in enumerate(runs):
        first = runs[index // 6 * 6 + index % 2]
        if run is first or run["growing"]:
            ktap.equal(run["delay_difference"], None)
            continue
        near(run["delay_difference"] + first["mean_delay"], run["mean_delay"], 1e-6, "slots")
        near(run["delay_difference_percent"] + 100,
             100 * run["mean_delay"] / first["mean_delay"], 1e-6, "per cent")
    ktap.check(runs[9]["growing"], "islip cannot carry diagonal traffic")
    ktap.equal((runs[4]["paired_with"], runs[4]["delay_difference_margin"]), ("mvm", 0))
    ktap.contains(output(sweep + " --slots 1k"), "difference %")


def test_a_paired_margin_matches_the_spread_between_seeds():
    runs = [result("sweep --paired --policy oq,mvm --ports 3 --load 0.9 --slots 20k "
                   f"--seed {seed}")[1] for seed in range(40)]
    for key in "delay_difference", "delay_difference_percent":
        near(statistics.mean(run[f"{key}_margin"] for run in runs),
             2.58 * statistics.stdev(run[key] for run in runs), 0.35, key)
    ktap.check(all(run["delay_difference_margin"] < run["mean_delay_margin"] / 3 for run in runs),
               "pairing narrows the interval")


def test_stops_at_the_precision_or_the_cap():
    run = result("run --policy oq --load 0.7")
    ktap.equal(run["ended_by"], "precision")
    ktap.between(run["mean_delay_margin"] / run["mean_delay"], 0.005, 0.01)
    capped = "run --traffic zipf --load 0.8 --max-slots 20k"
    ktap.equal(result(capped)["slots"], 20000)
    ktap.contains(output(capped), "--max-slots")


def test_overload_is_reported():
    ktap.contains(output("run --load 1.2 --slots 5k"),
                  "inadmissible", "keep growing")
    run = result("run --policy islip --ports 4 --traffic diagonal --load 0.99")
    ktap.equal((run["admissible"], run["growing"], run["ended_by"]),
               (True, True, "growth"))
    ktap.equal(result("run --load 0.95 --slots 50k")["growing"], False)
    run = result("run --load 10 --size 65535 --quantum 65535 --slots 1M")
    ktap.equal(run["ended_by"], "max_backlog")
    near(run["throughput"], 1, 0.01, "a full switch's throughput")


def test_sources_offer_the_load():
    for options in "--size imix", "--size 64:3,9000 --quantum 3000", "":
        for run in result(f"sweep --policy oq --traffic uniform,zipf "
                          f"--load 0.6 --slots 100k {options}"):
            near(run["offered"], 0.6, 0.04, f"{run['traffic']} {options}")
    run = result("run --traffic - --load 0.9 --slots 50k", "20 10\n0 0\n")
    near(run["offered"], 0.45, 0.01, "a scaled matrix with an idle input")


def test_mixed_sizes_need_pacing():
    mix = "run --size imix --load 0.9 --slots 10k"
    ktap.check(result(mix + " --textbook")["growing"], "textbook falls behind")
    ktap.check(not result(mix)["growing"], "the paced switch keeps up")
    ktap.check(result(mix + " --express")["mean_delay"] !=
               result(mix)["mean_delay"], "sparse flows have priority")


def test_memory_does_not_follow_slots():
    def limit():
        resource.setrlimit(resource.RLIMIT_DATA, (4 << 20, 4 << 20))

    # Five million packets pass, in less than a byte for each.
    output("run --ports 2 --load 0.9 --slots 3M", preexec_fn=limit)
    refused("run --ports 2 --load 2 --slots 3M", "", "out of memory",
            preexec_fn=limit)


def test_long_clearance_shows_progress():
    screen, terminal = pty.openpty()
    with subprocess.Popen([PROGRAM, "clear", "-"], stdin=subprocess.PIPE,
                          stdout=subprocess.DEVNULL, stderr=terminal) as run:
        os.close(terminal)
        run.stdin.write(b"1e9 1e9\n1e9 0\n")
        run.stdin.close()
        shown = ""
        while "sent" not in shown:  # fails once the program has ended
            shown += os.read(screen, 1000).decode()
        run.kill()
    os.close(screen)
    ktap.contains(shown, "2000000000 slots", "--unit", "mvm: slot", "%")


def test_sweep_formats_agree():
    sweep = "sweep --policy lhpf:gmm,oq --load 0.1:0.3:0.1,0.9 --slots 2k"
    runs = result(sweep)
    ktap.equal([run["load"] for run in runs], [0.1, 0.2, 0.3, 0.9] * 2)
    rows = list(csv.DictReader(io.StringIO(output(sweep + " --csv"))))
    ktap.equal([(row["policy"], float(row["mean_delay"])) for row in rows],
               [(run["policy"], run["mean_delay"]) for run in runs])
    ktap.equal([line.split()[5] for line in output(sweep).splitlines()[1:]],
               [f"{run['mean_delay']:.2f}" for run in runs])


def svg_text(path):
    return "".join(ElementTree.parse(path).getroot().itertext())


def test_odd_file_name_stays_text():
    name = "=a,\"b\" '`touch made`' <i>&_@x"
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, name).write_text("1 2\n2 1\n")
        sweep = ["sweep", "--traffic", name, "--slots", 500]
        printed = output(sweep + ["--json", "--plot", "it's.svg"], cwd=folder)
        ktap.equal(json.loads(printed)[0]["traffic"], name)
        ktap.contains(svg_text(Path(folder, "it's.svg")),
                      "`touch made`", "<i>&_@x", "islip", "throughput")
        ktap.check(not Path(folder, "made").exists(), "nothing was run")
        rows = csv.DictReader(io.StringIO(output(sweep + ["--csv"],
                                                 cwd=folder)))
        ktap.equal(next(rows)["traffic"], "'" + name)


def test_paper():
    with tempfile.TemporaryDirectory() as folder:
        report = result(f"paper --slots 8k --out {folder}")
        for figure in "bernoulli", "bursty":
            ktap.contains(svg_text(f"{folder}/delay-{figure}.svg"), "mwm-0+")
    claims = {(claim["subject"], claim["claim"]): claim
              for claim in report["claims"]}
    for claim in "port weights take N slots", "edge weights take 2N-3 or more":
        ktap.equal(claims["clearance", claim]["verdict"], "holds", claim)
    for figure in "bernoulli", "bursty":
        below = claims[figure, "mvm's delay is below mwm's"]
        ktap.check(below["for"] and not below["against"], str(below))
    ktap.equal(claims["bursty", "bursts raise the delay"]["verdict"], "holds")
    ktap.equal({run["traffic"] for run in report["bernoulli"]}, {"bernoulli"})


def test_paper_without_gnuplot_or_evidence():
    done = execute("paper --slots 20", env={"PATH": "/nonexistent"})
    ktap.contains(done.stderr, "gnuplot-nox")
    ktap.equal(done.stdout.count("undecided"), 7, "claims about delay")


def test_refusals():
    for words, *message in (
            ("fly", "unknown command"),
            ("run", "--load"),
            ("run --load", "needs a value"),
            ("run --load 0", "--load", '"0"'),
            ("run --load nan", "--load"),
            ("run --load 0.5,0.6", "sweep"),
            ("run --ports 256", "1 to 255"),
            ("run --slots 1.5", "whole number"),
            ("run --policy best", "best", "mvm", "oq"),
            ("run --policy mvm:lazy", "takes no option"),
            ("run --policy mwm-alpha:0", "above 0"),
            ("run --lazy", "lhpf and critical"),
            ("run --alpha 1", "mwm-alpha"),
            ("run --policy oq --guard 1", "--guard"),
            ("run --policy bvn --size imix", "one size"),
            ("run --traffic unifrom", "unifrom", "uniform"),
            ("run --schedule", "takes no --schedule"),
            ("run --fast", "unknown option --fast"),
            ("run --json --csv", "not both"),
            ("sweep --load 0.1:0.9", "FIRST:LAST:STEP"),
            ("sweep --paired", "needs --slots"),
            ("sweep --plot a.gif", ".svg"),
            ("sweep --plot /nonexistent/a.svg", "No such file"),
            ("clear", "FILE"),
            ("clear a b", 'unexpected argument "b"'),
            ("clear --unit 3x -", "--unit"),
            ("match --policy oq -", "no matchings")):
        refused(words, "", *message)
    refused("sweep --plot a.svg", "", "gnuplot-nox",
            env={"PATH": "/nonexistent"}, cwd=tempfile.gettempdir())


def test_completion_offers_every_policy():
    script = ('. "$1"; COMP_WORDS=(lhpf-sim run --policy ""); COMP_CWORD=3; '
              '_lhpf_sim "$2"; echo "${COMPREPLY[@]}"')
    offered = subprocess.check_output(
        ["bash", "-c", script, "-", TOP / "packaging/lhpf-sim.bash", PROGRAM], text=True)
    ktap.equal(offered.split(), interface.POLICIES +
               "mwm-alpha mwm-0+ bvn oq qps sw-qps serena ilqf".split())
    refused("run --load 0.5 --policy none", "", ", ".join(offered.split()))


def test_man_page_has_every_option():
    page = (TOP / "Documentation/man/lhpf-sim.1").read_text()
    for command in "run", "sweep", "clear", "replay", "match", "paper", "matrix", "flows", "plot":
        options = re.findall(r"^  (--\S+)", output(f"{command} --help"), re.M)
        ktap.check(options, f"{command} lists options")
        ktap.contains(page.replace("\\-", "-"), *options)


ktap.main(ktap.collect(globals()))
