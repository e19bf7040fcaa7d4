#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""Replays of arrivals, flows and coflows, and loss under a limit."""
import csv
import io
import json
import math
import random
import statistics

from lib import ktap
from sim import SAMPLES, execute, near, output, refused, result

REPLAY = "replay --rate 12mbit"     # a packet takes a millisecond
HEAD = "src,dst,bytes,start\n"
POLICIES = "mvm,lhpf,msm,gmm,islip,mwm,mwm-0+,bvn,oq,qps,sw-qps,serena,ilqf"
KINDS = "mean_", "median_", "p99_"
RUN_KEYS = ("inputs outputs slots warmup packets mean_delay p99_delay max_delay offered "
            "throughput mean_backlog max_backlog final_backlog drops loss_percent textbook "
            "quantum share").split()


def flows(text, options=""):
    return result(f"{REPLAY} {options} -", text)["flows"]


def column(items, key):
    return [item[key] for item in items]


def test_arrivals_give_the_figures_of_their_run():
    for traffic, switch in (
            *(("--traffic diagonal --load 0.9", f"--policy {name}")
              for name in POLICIES.split(",")),
            *(("--ports 2 --load 0.2", f"--policy {name}") for name in ("mvm", "serena", "qps")),
            ("--traffic zipf --load 0.8", "--share 50"),
            ("--ports 3 --load 0.3 --size imix --burst 20", "--policy oq"),
            ("--ports 3 --load 0.3 --size imix --burst 20", "--share 50 --express"),
            ("--load 0.9 --size imix --textbook", "--textbook"),
            ("--load 0.9 --size 700 --quantum 3000", "--quantum 3000"),
            ("--load 1.3", "--limit 40")):
        arrivals = output(f"arrivals --slots 3000 {traffic}")
        run = result(f"run --slots 3000 {traffic} {switch}")
        # At a low load, the last slots may be empty.
        length = "" if arrivals.splitlines()[-1].startswith("2999 ") else "--slots 3000"
        replay = result(f"replay {switch} {length} -", arrivals)
        ktap.equal({key: replay[key] for key in RUN_KEYS}, {key: run[key] for key in RUN_KEYS},
                   f"{traffic} {switch}")


def test_arrivals_keep_their_shape():
    rates = "1 2 3\n3 2 1\n"
    words = "--traffic - --format matrix --load 0.9 --slots 500"
    arrivals = output(f"arrivals {words}", rates)
    for data in arrivals, arrivals.replace("\n", "\r\n").encode("utf-16"):
        seen = result("replay --slots 500 -", data)
        ktap.equal((seen["inputs"], seen["outputs"], seen["throughput"]),
                   (2, 3, result(f"run {words}", rates)["throughput"]))
    ktap.equal(result("replay --ports 5 -", arrivals)["inputs"], 5)
    refused("replay --format arrivals -", arrivals + "7 1 1 1500\n", "499 or later")


def test_a_lone_flow_takes_its_bytes_at_the_rate():
    text = HEAD + "a,b,4000,100.25\nb,a,100,107.0004\n"
    for options in "", "--policy oq", "--policy serena", "--quantum 6000 --share 50", "--limit 1":
        ktap.equal([(flow["input_name"], flow["output_name"], flow["bytes"], flow["start"],
                     round(flow["finish"], 6), flow["slowdown"]) for flow in flows(text, options)],
                   [("a", "b", 4000, 0, 0.002667, 1), ("b", "a", 100, 6.7504, 6.750467, 1)],
                   options)
    delayed = flows(text, "--delay 10ms")[0]
    ktap.equal((round(delayed["finish"], 6), delayed["slowdown"]), (0.012667, 1))


def test_flows_share_a_port():
    small = "150000,0.5\n"
    ktap.equal(column(flows(HEAD + "a,c,1500000,0\na,c," + small), "finish")[0], 1.1)
    for second, options, slowdown in (
            ("a,c,", "", 2),                # one VOQ's flows take turns
            ("b,c,", "", 6),                # the heavier input wins until they are level
            ("b,c,", "--share 50 --quantum 1500", 1.92),  # of 100 packets, 8 are a head start
            ("b,c,", "--policy oq", 2),
            ("a,b,", "--policy oq", 1), ("b,a,", "", 1)):
        near(flows(HEAD + "a,c,1500000,0\n" + second + small, options)[1]["slowdown"],
             slowdown, 0.02, second + options)


def random_flows(count):
    draw = random.Random(count)
    return HEAD + "".join(f"{draw.randrange(5)},{draw.randrange(5)},{draw.randrange(1, 60000)},"
                          f"{draw.random():.4f}\n" for _ in range(count))


def test_no_policy_beats_a_port_or_loses_a_flow():
    text = random_flows(200)
    for limit in "", "--limit 3":
        for seen in result(f"{REPLAY} --policy {POLICIES} {limit} -", text):
            what = f"{seen['policy']} {limit}"
            ktap.equal(seen["packets"],
                       sum(math.ceil(flow["bytes"] / 1500) for flow in seen["flows"]), what)
            ktap.equal(seen["drops"] > 0, bool(limit), what)
            ktap.check(min(column(seen["flows"], "slowdown")) >= 1, what)
            for port in range(1, 6):
                into = [flow for flow in seen["flows"] if flow["output"] == port]
                ktap.check(max(column(into, "finish")) - min(column(into, "start"))
                           >= sum(column(into, "bytes")) / 1.5e6, what)


def test_the_summary_is_of_the_flows():
    text = random_flows(200)
    seen = result(f"{REPLAY} -", text)
    for key in "completion", "slowdown":
        values = sorted(column(seen["flows"], key))
        near(seen[f"mean_{key}"], statistics.mean(values), 1e-6, key)
        ktap.equal((seen[f"median_{key}"], seen[f"p99_{key}"]), (values[99], values[197]), key)
    ktap.equal(max(seen["backlog"]), seen["max_backlog"])
    ktap.between(len(seen["backlog"]) * seen["backlog_seconds"] / seen["seconds"], 0.99, 1.02)
    rows = list(csv.DictReader(io.StringIO(output(f"{REPLAY} --csv --policy mvm,oq -", text))))
    ktap.equal([float(row["finish"]) for row in rows[:200]], column(seen["flows"], "finish"))
    ktap.equal((len(rows), rows[-1]["policy"]), (400, "oq"))
    printed = output(f"{REPLAY} -", text).splitlines()
    ktap.equal(printed[-3].split(), [
        "mvm", "200", *(f"{seen[kind + 'completion']:.3f}" for kind in KINDS),
        *(f"{seen[kind + 'slowdown']:.2f}" for kind in KINDS)])
    ktap.equal(printed[200].split()[-1], f"{seen['flows'][-1]['slowdown']:.2f}")


def test_classes_of_size():
    text = random_flows(200) + "1,2,20000,0\n"
    words = f"{REPLAY} --classes 20000,40000,1MB"
    seen = result(f"{words} -", text)
    ktap.equal([(each["above_bytes"], each["up_to_bytes"]) for each in seen["classes"]],
               [(0, 20000), (20000, 40000), (40000, 2**20), (2**20, None)])
    for each in seen["classes"][:3]:
        members = [flow for flow in seen["flows"]
                   if each["above_bytes"] < flow["bytes"] <= each["up_to_bytes"]]
        ktap.equal(each["finished"], len(members))
        for key in "completion", "slowdown":
            values = column(members, key)
            near(each[f"mean_{key}"], statistics.mean(values), 1e-6, key)
            ktap.equal((each[f"median_{key}"], each[f"p99_{key}"]),
                       (statistics.median_low(values), max(values)), key)
    ktap.equal((seen["classes"][3]["finished"], seen["classes"][3]["mean_slowdown"]), (0, None))

    del seen["flows"]
    ktap.equal(result(f"{words} --summary -", text), seen)
    rows = csv.DictReader(io.StringIO(output(f"{words} --summary --csv -", text)))
    ktap.equal([(int(row["above_bytes"]), float(row["median_slowdown"])) for row in rows],
               [(each.get("above_bytes", 0), each["median_slowdown"])
                for each in (*seen["classes"][:3], seen)])
    ktap.equal(output(f"{words} --summary -", text),
               output(f"{words} -", text).partition("\n\n")[2])
    refused(f"{REPLAY} --classes 1MB,1KB -", text, "rising")


def test_alone_has_no_wait_for_the_slots_of_others():
    """The second comes just after a slot has begun, and shares no port with the first."""
    second = result("replay --rate 1gbit -", "5 2\n8 0 1 4 1 0:6\n9 1 1 1 1 2:1\n")["coflows"][1]
    ktap.equal((second["alone"], second["completion"]), (0.008388608, 0.015777216))
    second = flows(HEAD + "a,b,15000,0\nc,d,1500,0.00025\n")[1]
    ktap.equal((second["alone"], second["slowdown"]), (0.001, 1.75))


def test_a_headings_unit_counts():
    for header, cell, size in (
            ("src,dst,size_mb,start", 1.5, 1572864), ("src,dst,Size (kB),start", 2, 2048),
            ("src,dst,sizeMiB,start", 2, 2**21), ("src,dst,kilobytes,start", 3, 3072),
            ("src,dst,bits,start", 8000, 1000), ("src,dst,volume [Mbit],start", 8, 10**6),
            ("src,dst,size_mb,start", "2KB", 2048), ("src,dst,size,start\n-,-,KB,s", 2, 2048),
            ("src dst size (KB) start", 2, 2048), ("src,dst,size_pkts,start", 2, 3000),
            ("src dst size (pkts) start", 2, 3000), ("src,dst,pkt_size,start", 70, 70)):
        row = f"a,b,{cell},0".replace(",", "," if "," in header else " ")
        ktap.equal(column(flows(f"{header}\n{row}\n"), "bytes"), [size], header)
    ktap.equal(column(flows("src,dst,size,start\n,,B,ms\na,b,5,0\na,b,5,250\n"), "start"),
               [0, 0.25])
    ktap.equal(flows("x,y,mb\na,b,1\n", "--columns x,y,mb")[0]["bytes"], 2**20)
    for rate in "MB/s", "mbit_per_s":
        ktap.equal(result("matrix -", f"src,dst,{rate}\na,b,0.5\n")["heaviest_port"], 0.5, rate)


def test_a_column_of_coflows_is_not_ignored():
    text = "start,Coflow ID,from,to,size\n0,5,x,y,3000\n0.5,5,z,y,1500\n"
    refused(f"{REPLAY} -", text, '"Coflow ID" groups', "--columns 3,4,5")
    ktap.equal([(flow["bytes"], flow["start"]) for flow in flows(text, "--columns 3,4,5")],
               [(3000, 0), (1500, 0.5)])


def test_starts_in_any_spelling():
    for text, options in (
            (HEAD + "a,b,3000,2\nb,a,1500,2.25\n", ""),
            ("Start time;Size;From;To\n0;3.000;a;b\n0,25;1.500;b;a\n", ""),
            ("src,dst,bytes,start_ms\na,b,3000,0\nb,a,1500,250\n", ""),
            ("src,dst,bytes,start_min\na,b,3000,0\nb,a,1500,0.004166667\n", ""),
            ("src dst bytes arrival (us)\na b 3000 0\nb a 1500 250000\n", ""),
            (HEAD + "a,b,3000,1s\nb,a,1500,1250 ms\n", ""),
            (HEAD + "a,b,3000,0\nb,a,1500,250\n", "--time-unit ms"),
            (HEAD + "a,b,3000,2026-03-01 23:59:59.9\nb,a,1500,2026-03-02T01:00:00.15+01:00\n", ""),
            ("0 7 8 3000\n0.25 8 7 1500\n", "--columns 2,3,4,1"),
            ('[{"src": 1, "dst": 2, "size": 3000, "start": 0},'
             ' {"start": 0.25, "src": 2, "dst": 1, "size": 1500}]', ""),
            ("2\n0 1 3 100 3000 2.0\n1 0 3 100 1500 2.25\n", ""),
            ("0 1 3 100 3000 2.0\n1 0 3 100 1500 2.25\n", "--format hpcc"),
            ("Nodes 2\nConnections 2\n0->1 start 0 size 3000\n1->0 id 2 size 1500 start 250000\n",
             "--time-unit us")):
        done = execute(f"{REPLAY} --json {options} -", text)
        ktap.equal(done.stderr, "", text)
        ktap.equal([(flow["bytes"], round(flow["start"], 6))
                    for flow in json.loads(done.stdout)["flows"]], [(3000, 0), (1500, 0.25)], text)


def test_guesses_are_said():
    for text, starts, warning in (
            ((SAMPLES / "flows.cm").read_text(), [0, 0, 0.002], "picoseconds"),
            ("time,src,dst,bytes\n1,a,b,5\n3,a,b,5\n", [0, 2], 'taken from "time"'),
            ("src,dst,bytes\na,b,5\n", [0], "every flow starts at 0"),
            ("0 5\n7 0\n", [0, 0], "every flow starts at 0"),
            (HEAD + "a,b,0,0\na,b,5,1\n", [0], "without bytes"),
            ("src,dst,packets,start\na,b,2,0\n", [0], "1500"),
            ("src,dst,mbps,start\na,b,2,0\n", [0], "heads rates"),
            ("2\n0 1 3 100 5 0\n0 1 3 100 5 1\n0 1 3 100 5 2\n", [0, 1], "line 4 and all"),
            ("3\n0 1 3 100 5 0\n", [0], "promises 3")):
        done = execute(f"{REPLAY} --json -", text)
        ktap.equal(column(json.loads(done.stdout)["flows"], "start"), starts, text)
        ktap.contains(done.stderr, warning)


def test_coflows_arrive_at_their_times():
    rate = f"--rate {8 * 2**20}bit"     # a megabyte takes a second
    seen = result(f"replay {rate} -", "3 3\n4 1000 2 0 1 1 2:4\n5 9000 1 0 2 1:1 2:2\n"
                  "6 9000 1 1 1 0:0.5\n")
    ktap.equal([(each["coflow"], each["start"], each["finish"], each["slowdown"])
                for each in seen["coflows"]], [(4, 0, 4, 1), (5, 8, 11, 1), (6, 8, 8.5, 1)])
    ktap.equal((seen["mean_completion"], len(seen["flows"])), (2.5, 5))
    trace = (SAMPLES / "trace.txt").read_text()
    ktap.equal(result(f"replay {rate} --coflow 2 -", trace)["mean_completion"],
               result("clear --coflow 2 -", trace)["slots"])
    both = result(f"replay {rate} -", "2 2\n1 0 1 0 1 1:3\n2 0 1 0 1 1:3\n")
    ktap.equal(column(both["coflows"], "finish"), [5, 6])


def test_a_limit_drops_the_excess_of_the_longest_queue():
    # Two inputs send all that they can to one output, and a third a little to another.
    rates = "1 0 0\n1 0 0\n0 0.1 0\n"
    for run in result(f"sweep --policy {POLICIES} --traffic - --load 2 --limit 50 --slots 5k "
                      "--voqs", rates):
        near(run["loss_percent"], 100 / 2.1, 0.04, run["policy"])
        ktap.equal((run["max_backlog"], run["growing"], run["voqs"][2]["drops"]), (50, False, 0),
                   run["policy"])
    ktap.contains(output("run --load 2 --limit 50 --slots 1k"), "loss  ", "limit of 50")
    ktap.equal(result("run --load 0.9 --slots 1k")["drops"], 0)


def test_refusals():
    good = HEAD + "a,b,5,0\n"
    for words, text, *message in (
            ("replay -", good, "give --rate"),
            ("replay --rate 10 -", good, "such as"),
            ("replay --rate 10Mbps -", good, "such as"),
            (f"{REPLAY} --delay 5 -", good, "such as 500us"),
            (f"{REPLAY} --limit 0 -", good, "--limit"),
            (f"{REPLAY} --slots 9 -", good, "list of arrivals"),
            (f"{REPLAY} --express -", good, "--express"),
            (f"{REPLAY} -", good + "a,b,5,soon\n", "line 3, column 4", '"soon"'),
            (f"{REPLAY} -", good + "a,b,5,\n", "line 3, column 4"),
            (f"{REPLAY} -", "src;dst;bytes;start\na;b;5;1.500\n", "--decimal"),
            (f"{REPLAY} -", good + "a,b,5,9e11\n", "--time-unit"),
            (f"{REPLAY} -", HEAD + "a,b,1e15,0\n", "--unit"),
            (f"{REPLAY} -", HEAD + "a,b,0,0\n", "no flow has any bytes"),
            (f"{REPLAY} -", "0 1 3 100 3000 2.5\n", "--format hpcc", "--format matrix"),
            (f"{REPLAY} -", "Nodes 2\nConnections 1\n0->1 trigger 1 size 9\n",
             "line 3", "trigger")):
        refused(words, text, *message)


ktap.main(ktap.collect(globals()))
