# SPDX-License-Identifier: GPL-2.0
"""Carry out the trials in FOLDER/plan, and print a line of JSON for each event.

An event is {"done": FRACTION}, {"result": ...} or {"error": TEXT}. All that
is made here lives in nameless namespaces and in children that end with this
process, so no way of ending it leaves anything behind.
"""

import itertools
import json
import math
import os
import subprocess
import sys
import time
from contextlib import ExitStack
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any

from lhpf_lib import netns, qdisc
from lhpf_lib.shell import CommandError, run, spawn, tc

from .. import iperf
from ..testbed import BRIDGE, FABRIC, Testbed, tc_rate
from ..workload import FULL_FRAME, TCP_PAYLOAD, Workload, tcp
from . import LabError
from .trial import GROWING, WARM_UP, Counters, Result, Trial

IN_A_GUEST = "In the source tree, `make lab ARGS='...'` needs neither root nor the module."
IPERF_SPARE = 60    # seconds that a stream may wait for the others to start


def tell(**event: Any) -> None:
    print(json.dumps(event), flush=True)


def check_machine() -> None:
    try:
        netns.isolate()
    except PermissionError:
        raise LabError(f"making hosts needs root: use sudo. {IN_A_GUEST}")
    try:
        run("tc qdisc add dev lo root lhpf")
    except CommandError as error:
        raise LabError("the module sch_lhpf, or tc's plugin for it, is missing "
                       f"({error.message.strip()}). `lhpfctl doctor` has the "
                       f"remedy. {IN_A_GUEST}")


def snapshot(trial: Trial) -> Result:
    """The counters so far, with the time of reading in place of a duration."""
    now = time.monotonic()
    shown = json.loads(run(["lhpfctl", "show", "--json", FABRIC]))
    used = {(voq["input"], voq["output"]): voq for voq in shown["voqs"]}
    unused = dict.fromkeys((*GROWING, "delay_max"), 0)
    return Result(now, [used.get((source, sink), unused)
                        for source, sink, _ in trial.flows], shown["options"])


def growth(before: Counters, after: Counters) -> Counters:
    return {"delay_max": after["delay_max"], "final_qlen": after["qlen"],
            **{key: after[key] - before[key] for key in GROWING}}


def watch(trial: Trial, senders: list[subprocess.Popen[str]]) -> Result:
    """Count from the end of the warm-up to the end of the run."""
    start = time.monotonic()

    def wait_until(seconds: float) -> None:
        while (passed := time.monotonic() - start) < seconds:
            tell(done=passed / trial.seconds)
            time.sleep(min(seconds - passed, 1))

    wait_until(WARM_UP * trial.seconds)
    before = snapshot(trial)
    wait_until(trial.seconds)
    after = snapshot(trial)
    for sender in senders:
        if sender.poll() is not None:
            raise LabError(f"a sender ended early: {sender.communicate()[0].strip()}")
    return Result(after.seconds - before.seconds,
                  list(map(growth, before.voqs, after.voqs)), after.options)


def stop_later(stack: ExitStack,
               process: subprocess.Popen[str]) -> subprocess.Popen[str]:
    stack.enter_context(process)
    stack.callback(process.kill)
    return process


def limit_ports(trial: Trial) -> None:
    tc(f"qdisc change dev {FABRIC} root lhpf rate {tc_rate(trial.mbit)}")


def send_with_iperf3(bed: Testbed, trial: Trial, stack: ExitStack) -> Result:
    clients = []
    for source, sink, share in trial.flows:
        thinned = trial.kind == "random" and share < 1
        stream = iperf.Stream(source, sink,
                              trial.mbit * (1 if thinned else share), trial.frame)
        if thinned:
            iperf.thin(bed, stream, share)
        stop_later(stack, iperf.start_server(bed, stream))
        clients.append(stop_later(stack, iperf.start_client(
            bed, stream, math.ceil(trial.seconds) + IPERF_SPARE, "--pacing-timer",
            str(min(math.ceil(trial.frame * 8 / trial.mbit), 10**5)))))
        iperf.await_line(clients[-1], "connected")
    time.sleep(0.05)
    # Only now, since a full textbook switch would starve iperf3's handshakes.
    limit_ports(trial)
    return watch(trial, clients)


def send_replay(bed: Testbed, trial: Trial, stack: ExitStack) -> Result:
    limit_ports(trial)
    with open(trial.replay, encoding="ascii") as datagrams:
        sender = stop_later(stack, spawn(
            ["lab-traffic", ",".join(bed.paths()), "replay"], datagrams))
    assert sender.stdout
    if (line := sender.stdout.readline()) != "started\n":
        raise LabError(line.strip() or "lab-traffic ended without a word")
    return watch(trial, [sender])


def send_shuffle(bed: Testbed, trial: Trial, stack: ExitStack) -> Result:
    limit_ports(trial)
    starts = trial.starts or itertools.repeat(0.0)
    workload = Workload([tcp(source, sink, size=int(size), start=start)
                         for (source, sink, size), start in zip(trial.flows, starts)],
                        0, trial.seconds)
    frames = sum(size for _, _, size in trial.flows) * FULL_FRAME / TCP_PAYLOAD[4]
    before = snapshot(trial)
    sender = stop_later(stack, bed.start(workload))
    while True:
        try:
            outcome = bed.outcome(sender, timeout=1)
            break
        except subprocess.TimeoutExpired:
            tell(done=min(qdisc.stats(FABRIC)["bytes"] / frames, 0.99))
    after = snapshot(trial)
    return Result(after.seconds - before.seconds,
                  [growth(*counters) | flow for *counters, flow
                   in zip(before.voqs, after.voqs, outcome.flows)], after.options)


def carry_out(trial: Trial) -> Result:
    send = {"replay": send_replay, "tcp": send_shuffle}.get(trial.kind,
                                                            send_with_iperf3)
    pairs = [(source, sink) for source, sink, _ in trial.flows]
    hosts = max(host for pair in pairs for host in pair)
    with Testbed(hosts, max(trial.frame - 14, 1500), pairs=pairs) as bed:
        run(["lhpfctl", "switch", "up", BRIDGE, *trial.options])
        if trial.delay_ms:
            bed.delay_links(trial.delay_ms)
        with ExitStack() as stack:
            result = send(bed, trial, stack)
    return result


def rehearse(trials: list[Trial]) -> None:
    """A counted guest's clock leaps while it first reads a program."""
    for trial in {trial.kind: trial for trial in trials}.values():
        try:
            carry_out(replace(trial, seconds=0.01, flows=trial.flows[:1],
                              replay=os.devnull))
        except (LabError, CommandError):
            pass    # a leap's doing, or else the trial itself will say so


def main() -> int:
    os.chdir(sys.argv[1])
    trials = [Trial(**trial) for trial in json.loads(Path("plan").read_text())]
    try:
        check_machine()
        if os.environ.get("LHPF_ICOUNT"):
            rehearse(trials)
        for trial in trials:
            tell(result=asdict(carry_out(trial)))
    except (LabError, CommandError, OSError) as error:
        tell(error=error.message.strip() if isinstance(error, CommandError)
             else str(error))
        return 1
    return 0


if __name__ == "__main__":
    sys.exit(main())
