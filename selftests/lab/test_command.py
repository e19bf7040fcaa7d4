# SPDX-License-Identifier: GPL-2.0
"""lhpf-lab short of sending: its arguments, plans, records and output."""

import csv
import io
import os
import re
import subprocess
import tempfile
from contextlib import redirect_stdout
from pathlib import Path

from lhpf_lab.command import arguments, output, records
from lhpf_lab.command.plan import make_points
from lhpf_lab.command.trial import Result
from lhpf_lib.shell import refusal, run
from lib import ktap
from lib.ktap import between, check, contains, equal

BUILD = Path(os.environ.get("BUILD", "build")).resolve()
os.environ["PATH"] = f"{BUILD}/bin:{os.environ['PATH']}"
SCRATCH = tempfile.TemporaryDirectory()
FOLDER = Path(SCRATCH.name)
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
            ("run --ports 200", "400 hosts"),
            ("run --size 50", "64 to 9014"),
            ("run --rate 10kbit", "only 4 packets"),
            ("run --rate 100gbit", "lower --rate"),
            ("run --tcp --load 0.5", "--load is for UDP"),
            ("run --tcp --sender iperf3", "leave out --sender"),
            ("run --json --csv", "not both"),
            ("run --arrivals paced --traffic zipf", "random arrivals"),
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
    equal({time % 1200 for time in times}, {0}, "offsets in a slot")


def test_a_shuffle_is_sent_as_written_or_scaled():
    def sizes(words):
        point, = plan(f"run --tcp {words} --traffic", file_of(EDGES))
        return [size for _, _, size in point.trial.flows], round(point.bound, 2)

    equal(sizes(""), ([5000000, 3000000, 4000000], 6.69))
    equal(sizes("--unit 10000"), ([500 * 1448, 300 * 1448, 400 * 1448], 0.97))
    equal(sizes("--seconds 2")[1], 2)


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
    equal(completions("run", "--policy", ""), list(arguments.POLICIES))
    equal(completions("sweep", "--policy", "mvm,is"), ["mvm,islip"])
    equal(completions("run", "--sec"), ["--seconds"])
    equal(completions("run", "--", "sh"), ["share"])


def test_the_man_page_has_every_option():
    page = Path("Documentation/man/lhpf-lab.8").read_text().replace("\\-", "-")
    options = set(re.findall(r"^  (--\w+)", run("lhpf-lab --help"), re.M))
    check(len(options) > 20, "--help lists the options")
    equal({option for option in options if option not in page}, set())


if __name__ == "__main__":
    ktap.main(ktap.collect(globals()))
