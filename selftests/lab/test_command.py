# SPDX-License-Identifier: GPL-2.0
"""lhpf-lab short of sending: its arguments, plans, records and output."""

import csv
import io
import os
import re
import signal
import subprocess
import tempfile
from contextlib import redirect_stderr, redirect_stdout
from pathlib import Path

from lhpf_lab.command import arguments, output, records, replay
from lhpf_lab.command.__main__ import report
from lhpf_lab.command.plan import make_points
from lhpf_lab.command.trial import Result
from lhpf_lib.shell import refusal, run
from lib import interface, ktap
from lib.ktap import between, check, contains, equal

BUILD = Path(os.environ.get("BUILD", "build")).resolve()
os.environ["PATH"] = f"{BUILD}/bin:{os.environ['PATH']}"
SCRATCH = tempfile.TemporaryDirectory()
FOLDER = Path(SCRATCH.name)
FLOWS = "selftests/lab/flows.csv"
EDGES = "src,dst,bytes\nweb,db,5e6\ndb,web,4e6\nweb,=log,3e6\n"


def file_of(text):
    path = FOLDER / "matrix, 1.csv"
    path.write_text(text)
    return str(path)


def plan(words, *more):
    return make_points(arguments.parse([*words.split(), *more]), FOLDER)


def test_bad_input_is_named():
    for words, said in (
            ("run --policy oq", "no policy 'oq'"),
            ("run --rate 10", "such as 50mbit"),
            ("run --seconds nan", "0.1 to 3600"),
            ("run --load 0.5,0.6", "sweep takes lists"),
            ("run --load much", '"much"'),
            ("run --traffic diagnal", '"diagnal"'),
            ("run", "give --load"),
            ("run --load 0.5 --ports 200", "400 hosts"),
            ("run --load 0.5 --size 50", "64 to 9014"),
            ("run --load 0.5 --rate 10kbit", "only 4 packets"),
            ("run --load 0.5 --rate 100gbit", "lower --rate"),
            ("run --delay 5", "such as 10ms"),
            (f"run {FLOWS}", "--traffic FILE"),
            ("replay", "needs a FILE"),
            ("run --summary", "for replay"),
            (f"replay --load 0.5 {FLOWS}", "no --load"),
            (f"replay --rate 10kbit {FLOWS}", "3,600 are the most"),
            ("run --tcp --load 0.5", "--load is for UDP"),
            ("run --tcp --sender iperf3", "leave out --sender"),
            ("run --json --csv", "not both"),
            ("run --load 0.5 --arrivals paced --traffic zipf", "random arrivals"),
            ("run -- rate 1mbit", "give --rate"),
            ("run -- share 100 --json", "before the --"),
            ("sweep --plot /dev/null/out.svg", "/dev/null/out.svg")):
        contains(refusal(f"lhpf-lab {words}"), said)


def test_a_sweep_has_every_combination():
    points = plan("sweep --policy mvm,lhpf:gmm --traffic diagonal --ports 2,3 "
                  "--load 0.5:0.6:0.1 --seconds 1")
    equal([(point.policy, point.matrix["inputs"], point.prediction["load"])
           for point in points],
          [(policy, ports, load) for policy in ("mvm", "lhpf:gmm")
           for ports in (2, 3) for load in (0.5, 0.6)])
    equal(points[-1].trial.options, "policy lhpf start gmm textbook".split())


def test_only_what_is_modelled_is_predicted():
    for words in ("-- share 100", "--arrivals paced", "--size imix"):
        point, = plan(f"run --ports 2 --load 0.5 --seconds 1 {words}")
        equal(point.prediction, None, words)
        equal("textbook" in point.trial.options, "share" not in words, words)


def test_iperf3_sends_what_it_can():
    for words, kind, reason in (
            ("--ports 4", "random", ""),
            ("--ports 4 --arrivals paced", "paced", ""),
            ("--ports 5", "replay", "25 flows are too many for iperf3"),
            ("--ports 5 --sender iperf3", "random", ""),
            ("--ports 2 --burst 4", "replay", "iperf3 sends no bursts")):
        point, = plan(f"run --load 0.5 --seconds 1 {words}")
        equal((point.trial.kind, point.why_not_iperf3), (kind, reason), words)


def test_a_name_is_one_host_unless_it_sends_to_itself():
    def hosts(text):
        point, = plan("run --load 0.5 --seconds 1 --traffic", file_of(text))
        return [(source, sink) for source, sink, _ in point.trial.flows]

    equal(hosts(EDGES), [(1, 2), (1, 3), (2, 1)])
    equal(hosts(EDGES + "web,web,1e6\n"), [(1, 2), (1, 3), (1, 4), (3, 2)])


def test_a_replay_holds_the_arrivals_that_were_simulated():
    point, = plan("run --ports 5 --load 0.6 --seconds 1.2 --seed 7")
    times = [int(line.split()[0])
             for line in (FOLDER / point.trial.replay).read_text().splitlines()]
    equal(sum(120000 <= time < 1200000 for time in times),
          round(point.prediction["offered"] * 5 * 900), "packets after the warm-up")
    offsets = [time % 1200 for time in times]
    for quarter in range(4):
        between(sum(offset // 300 == quarter for offset in offsets) / len(offsets), 0.22, 0.28,
                "arrivals in each quarter of a slot")
    equal(times, sorted(times))


def test_the_papers_traffic_may_bring_an_input_two_packets_at_once():
    for traffic, twice in ("bernoulli", True), ("uniform", False):
        point, = plan(f"run --traffic {traffic} --load 0.9 --seconds 1")
        sent = [(int(time) // 1200, source) for time, source, *_ in
                map(str.split, (FOLDER / point.trial.replay).read_text().splitlines())]
        equal((len(set(sent)) < len(sent), point.prediction["traffic"]), (twice, traffic))


def test_a_shuffle_is_sent_as_written_or_scaled():
    def sizes(words):
        point, = plan(f"run --tcp {words} --traffic", file_of(EDGES))
        return [size for _, _, size in point.trial.flows], round(point.bound, 2)

    equal(sizes(""), ([5000000, 3000000, 4000000], 6.69))
    equal(sizes("--unit 10000"), ([500 * 1448, 300 * 1448, 400 * 1448], 0.97))
    equal(sizes("--seconds 2")[1], 2)


def test_a_file_of_rates_is_no_shuffle_of_a_few_bytes():
    with redirect_stderr(io.StringIO()) as said:
        point, = plan("run --tcp --traffic", file_of("0 0.5\n12 0\n"))
    equal(round(point.bound, 2), 4)
    contains(said.getvalue(), "taken for rates")


def test_a_run_without_a_load_has_its_files_own():
    point, = plan("run --seconds 1 --traffic", file_of("0 0.5\n0.25 0\n"))
    equal(point.matrix["load"], 0.5)


def test_every_reading_option_reaches_the_simulator():
    section = run("lhpf-sim replay --help").partition("Reading a file:")[2]
    options = re.findall(r"^  (--\S+)", section, re.M)
    check({"--columns", "--totals", "--decimal"} <= set(options), str(options))
    contains(run("lhpf-lab --help"), *options)
    for words, text in (("--columns 3,2,1", "5,b,a\n"),
                        ("--totals yes", ",a,b,z\na,0,5,9\nb,0,0,9\nz,9,9,9\n")):
        point, = plan(f"run --load 0.5 --seconds 1 {words} --traffic", file_of(text))
        equal(point.matrix["matrix"], [[0, 0.5], [0, 0]], words)


def test_a_limit_is_the_qdiscs_and_the_predictions():
    point, = plan("run --ports 2 --load 2 --seconds 1 --limit 30")
    equal((point.trial.options[-3:], point.prediction["max_backlog"]),
          (["textbook", "limit", "30"], 30))


def replayed(text, finishes, words=""):
    point, = replay.replay_points(arguments.parse(["replay", *words.split(), file_of(text)]))
    voq = dict.fromkeys(("bytes", "backlog", "qlen", "final_qlen", "delay_sum", "delay_max"), 0)
    options = {"policy": "mvm", "quantum": 0, "textbook": False, "guard": 1000, "share": 70}
    return point, replay.replay_record(point, Result(1, [
        voq | {"packets": 9, "drops": 1} | ({"finished_ms": time} if time else {})
        for time in finishes], options))


def test_a_replay_is_timed_beside_its_prediction():
    text = "src,dst,bytes,start\na,b,144800,3\na,b,14480,4\n"
    point, record = replayed(text, (200, 1100), "--rate 12112kbit --delay 2ms")
    equal((point.trial.flows, point.trial.starts, point.trial.delay_ms),
          ([(1, 2, 144800), (1, 2, 14480)], [0, 1], 2))
    # A segment takes 1 ms, and three trips 6.
    equal([(flow["finish"], round(flow["simulated_finish"], 6)) for flow in record["flows"]],
          [(0.2, 0.106), (1.1, 1.016)])
    equal((record["mean_completion"], record["flows"][1]["slowdown"], record["packets"],
           point.prediction["share"]), (0.15, 6.25, 9, 70))
    point, record = replayed(text, (200, None))
    equal(record["mean_completion"], None)
    contains(next(records.doubts(point, record)), "1 transfers had not finished")


def test_a_replays_summary_has_medians_and_classes():
    text = "src,dst,bytes,start\na,b,100,0\na,b,200,1\na,b,300,2\nb,a,9000,3\n"
    point, record = replayed(text, (100, 1200, 2900, 3500), "--classes 300,5000")
    equal([(each["finished"], each["median_completion"])
           for each in (record, *record["classes"])], [(4, 0.2), (3, 0.2), (0, None), (1, 0.5)])

    def printed(flag):
        with redirect_stdout(io.StringIO()) as out:
            report(arguments.parse(f"replay --summary {flag} -".split()), [point], [record])
        return out.getvalue()

    equal([(row["above_bytes"], row["up_to_bytes"], row["mean_completion"])
           for row in csv.DictReader(io.StringIO(printed("--csv")))],
          [("0", "300", "0.4"), ("5000", "", "0.5"), ("0", "", "0.425")])
    check('"flows"' not in printed("--json") and "from" not in printed(""), "no single flows")
    contains(printed(""), "5,000", "median")


def test_drawn_flows_are_sent_between_as_many_hosts_as_ports():
    text = run(["lhpf-sim", "flows", "--sizes", file_of("1000 0\n9000 1\n"),
                *"--ports 4 --rate 10mbit --load 0.5 --seconds 1".split()])
    point, = replay.replay_points(arguments.parse(["replay", file_of(text)]))
    equal(point.trial.flows, [(int(row["src"]), int(row["dst"]), int(row["bytes"]))
                              for row in csv.DictReader(io.StringIO(text))])
    between(len(point.trial.flows), 400, 600, "flows")


def test_a_coflow_ends_with_its_last_flow():
    point, record = replayed("3 1\n7 0 2 0 1 1 2:1\n", (900, 700))
    equal([(each["coflow"], each["completion"]) for each in record["coflows"]], [(7, 0.9)])
    with redirect_stdout(io.StringIO()) as text:
        output.print_replays([point], [record], as_csv=False)
    contains(text.getvalue(), "coflow", "1,048,576", "0.900")


def test_a_first_make_lab_says_that_it_builds():
    with subprocess.Popen(["make", "-s", "lab", f"BUILD={FOLDER}/build"], text=True,
                          env=os.environ | {"MAKEFLAGS": "", "LHPF_NO_DEPS": "1"},
                          stdout=subprocess.PIPE, stderr=subprocess.STDOUT,
                          start_new_session=True) as make:
        line = make.stdout.readline()
        os.killpg(make.pid, signal.SIGKILL)
    contains(line, "Building")


def measured(sent):
    """Each pair sends so many packets in a second, drops 20 and queues 10."""
    point, = plan("run --load 0.5 --rate 12mbit --seconds 1 --traffic", file_of(EDGES))
    voq = {"packets": sent, "bytes": 1500 * sent, "drops": 20, "qlen": 10,
           "backlog": 15000, "final_qlen": 12, "delay_sum": 3000 * sent, "delay_max": 7000}
    return point, records.record_of(point, Result(1, [voq] * 3, {"textbook": True}))


def test_records_have_the_simulators_keys_and_units():
    point, record = measured(370)
    equal([record[key] for key in ("offered", "throughput", "mean_delay", "max_delay",
                                   "loss_percent", "carried_mbit", "final_backlog")],
          [0.4, 0.37, 3, 7, 5, 13.32, 36])
    equal(record["simulated_throughput"], point.prediction["throughput"])
    between(record["voqs"][0]["simulated_throughput"], 0.26, 0.36, "web to db")
    equal(set(point.prediction["voqs"][0]) - set(record["voqs"][0]), set(), "keys")


def test_a_sender_that_falls_behind_is_reported():
    equal(list(records.doubts(*measured(220))), [])
    contains(next(records.doubts(*measured(95))), "50%", "lower --rate")


def test_names_stay_text():
    point, record = measured(0)
    record["voqs"][0]["input_name"] = 'a,"b\033[2J'
    with redirect_stdout(io.StringIO()) as text:
        output.print_csv([record], pairs=True)
    rows = list(csv.DictReader(io.StringIO(text.getvalue())))
    equal((rows[0]["input_name"], rows[1]["output_name"], rows[0]["mean_delay"]),
          ('a,"b\033[2J', "'=log", ""))
    with redirect_stdout(io.StringIO()) as text:
        output.print_text([point], [record], pairs=True)
    contains(text.getvalue(), 'a,"b?[2J', "as: edges", "Sent by iperf3")


def completions(*words):
    return subprocess.check_output(
        ["bash", "-c", '. packaging/lhpf-lab.bash; COMP_WORDS=(lhpf-lab "$@"); '
         'COMP_CWORD=$#; _lhpf_lab lhpf-lab; echo "${COMPREPLY[@]}"', "-", *words],
        text=True).split()


def test_completion():
    equal(completions("sw"), ["sweep"])
    equal(completions("run", "--policy", ""), interface.POLICIES)
    equal(completions("sweep", "--policy", "mvm,is"), ["mvm,islip"])
    equal(completions("replay", "--format", "h"), ["hpcc", "htsim"])
    equal(completions("run", "--sec"), ["--seconds"])
    equal(completions("run", "--", "sh"), ["share"])


def test_the_man_page_has_every_option():
    page = Path("Documentation/man/lhpf-lab.8").read_text().replace("\\-", "-")
    own = run("lhpf-lab --help").partition("reading a file")[0]
    options = set(re.findall(r"^  (--\w+)", own, re.M))
    check(len(options) > 20, "--help lists the options")
    equal({option for option in options if option not in page}, set())


if __name__ == "__main__":
    ktap.main(ktap.collect(globals()))
