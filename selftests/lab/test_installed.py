# SPDX-License-Identifier: GPL-2.0
"""lhpf-lab sends real traffic, from a copy outside the source tree."""

import json
import os
import shutil
import signal
import subprocess
import tempfile
from pathlib import Path

from lhpf_lib.shell import run
from lib import ktap
from lib.ktap import between, check, contains, equal

PREFIX = Path(tempfile.mkdtemp())
SCRATCH = PREFIX / "tmp"
DIAGONAL = "--policy islip --traffic diagonal --ports 4 --load 0.95"


def install():
    build = Path(os.environ["BUILD"])
    shutil.copytree(build / "lib/lhpf-lab", PREFIX / "lib/lhpf-lab")
    (PREFIX / "bin").mkdir()
    for program in ("lhpf-lab", "lhpf-sim", "lhpfctl"):
        shutil.copy(build / "bin" / program, PREFIX / "bin")
    # Compiling at each start would take an emulated CPU longer than the runs.
    run(["python3", "-m", "compileall", "-q", str(PREFIX / "lib")])
    PREFIX.chmod(0o755)
    SCRATCH.mkdir()
    SCRATCH.chmod(0o777)


def start(words, **how):
    return subprocess.Popen(
        [PREFIX / "bin/lhpf-lab", *words.split()], cwd="/", text=True,
        env={"PATH": "/usr/bin", "TMPDIR": SCRATCH,
             **{name: os.environ[name] for name in ("TC_LIB_DIR", "LHPF_ICOUNT")}},
        stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.PIPE, **how)


def record(words, stdin="", command="run"):
    lab = start(f"{command} --json --quiet {words}")
    printed, said = lab.communicate(stdin)
    equal((lab.returncode, said), (0, ""), "status and warnings")
    return json.loads(printed)


def failure(words, **how):
    lab = start(words, **how)
    printed, said = lab.communicate()
    equal((lab.returncode, printed), (1, ""), "status and output")
    return said


def test_a_replay_agrees_with_the_simulator():
    found = record(f"{DIAGONAL} --sender lab-traffic --seconds 1.5")
    for key, slack in (("offered", 0.01), ("throughput", 0.02)):
        between(found[key] - found[f"simulated_{key}"], -slack, slack, key)
    between(found["mean_delay"] / found["simulated_mean_delay"], 0.8, 1.2, "delay")


def test_iperf3_offers_the_load_and_loses_the_excess():
    """Two streams at 0.75 of a port, and a queue that their sockets' buffers could not fill.

    The bounds are five standard deviations.
    """
    found = record("--traffic - --load 1.5 --seconds 1.5 -- textbook limit 250",
                   "from,to,rate\na,c,1\nb,c,1\n")
    equal(found["sender"], "iperf3")
    for voq in found["voqs"]:
        between(voq["offered"], 0.68, 0.82, "offered")
    between(found["carried_mbit"], 9.8, 10.1, "Mbit/s")
    between(found["loss_percent"], 15, 30, "loss")


def test_a_shuffle_is_timed_against_its_bound():
    found = record("--tcp --traffic -", "from,to,bytes\na,b,8e5\na,c,4e5\nb,c,3e5\n")
    between(found["lower_bound_seconds"], 1.003, 1.004, "bound")
    # An idle port has saved a few packets' time.
    between(found["excess_percent"], -1, 10, "excess")
    equal([voq["bytes"] for voq in found["voqs"]], [800000, 400000, 300000])


def test_fifty_flows_take_as_long_as_predicted():
    found = record("-", Path(__file__).with_name("flows.csv").read_text(), "replay")
    equal((len(found["flows"]), found["inputs"]), (50, 6))
    ktap.note(f"{found['mean_completion']} s, simulated {found['simulated_mean_completion']}")
    between(found["mean_completion"] / found["simulated_mean_completion"], 0.85, 1.15, "mean")


def test_a_delay_is_crossed_three_times():
    found = record("--delay 20ms -", "src,dst,bytes,start\na,b,1000,0\nb,a,1000,0.5\n", "replay")
    for flow in found["flows"]:
        between(flow["completion"], 0.060, 0.064, "seconds")
        between(flow["simulated_completion"], 0.060, 0.062, "simulated")


def test_the_papers_experiment_puts_mvm_ahead():
    mvm, mwm = record("--policy mvm,mwm --traffic bernoulli --load 0.95 --seconds 1.5", "", "sweep")
    ktap.note([(run["mean_delay"], run["simulated_mean_delay"]) for run in (mvm, mwm)])
    for found in mvm, mwm:
        between(found["mean_delay"] - found["simulated_mean_delay"], 0, 1.2, "extra delay")
    between(mvm["mean_delay"] / mwm["mean_delay"], 0.7, 0.92, "mvm's delay over mwm's")


def test_a_skewed_matrix_waits_half_a_slot_more_than_simulated():
    sizes = 30, 9, 7, 5, 4, 3, 3, 2, 2, 1, 1, 1
    matrix = "".join(" ".join(str(a * b * (i != o)) for o, b in enumerate(sizes)) + "\n"
                     for i, a in enumerate(sizes))
    runs = record("--policy mvm --traffic - --load 0.7,0.8,0.9 --seconds 2", matrix, "sweep")
    extra = [run["mean_delay"] - run["simulated_mean_delay"] for run in runs]
    ktap.note([(run["mean_delay"], run["simulated_mean_delay"]) for run in runs])
    # A packet that just misses its slot delays the rest of a busy period, so runs
    # differ by a part of the queueing: from 0.48 to 0.85 slots at load 0.9.
    for slots, found in zip(extra, runs):
        between(slots, 0.3, 0.55 + found["simulated_mean_delay"] / 5, f"extra delay {extra}")
    equal(runs, sorted(runs, key=lambda run: run["mean_delay"]), "delay rises with the load")


def processes():
    return {entry.name for entry in Path("/proc").glob("[0-9]*")
            if os.path.exists(entry / "exe")}


def test_an_interruption_keeps_the_results_and_leaves_nothing():
    before = processes()
    for number, runs in ((signal.SIGINT, 1), (signal.SIGKILL, 0)):
        lab = start("sweep --policy mvm --ports 1 --load 0.3,0.6 --rate 1mbit "
                    "--seconds 5 --csv")
        next(line for line in lab.stderr if line.startswith(f"{runs + 1}/2"))
        check(len(processes() - before) >= 4, "the lab, its worker and iperf3 run")
        lab.send_signal(number)
        printed, said = lab.communicate()
        if runs:
            equal((lab.returncode, len(printed.splitlines())), (130, 2), "status, lines")
            contains(said, "interrupted")
            equal(list(SCRATCH.iterdir()), [], "files left")
        ktap.wait_for(lambda: processes() <= before, "the children to end")


def test_without_root_it_names_make_lab():
    contains(failure("run --ports 1 --load 0.5", user=65534), "needs root", "make lab")


def test_without_the_module_it_names_make_lab():
    loader = Path("/proc/sys/kernel/modprobe")
    usual = loader.read_text()
    # Namespaces, and the qdiscs in them, are freed a moment after their last user.
    ktap.wait_for(lambda: not subprocess.run(["modprobe", "-qr", "sch_lhpf"]).returncode,
                  "the module to be unused")
    loader.write_text("/bin/false")
    try:
        contains(failure("run --ports 1 --load 0.5"), "sch_lhpf", "make lab")
    finally:
        loader.write_text(usual)


if __name__ == "__main__":
    install()
    ktap.main(ktap.collect(globals()))
