#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""The steps of lhpfctl switch: each can be typed by hand, and each can fail."""
import os

from lhpf_lib.shell import ip, refusal, run, tc
from lib import ktap
from lib.ktap import check, contains, equal
from network import IFB, bridge, in_guest, port_lines, same_state, send, settle, state, up

SHIM = os.environ.get("BUILD", "") + "/testbin/fail_step.so"


def two_kinds_of_port():
    bridge(1, 2, settings="txqueuelen 0")
    tc("qdisc add dev p2 ingress")


def reshuffle():
    """Leave the next run a port to drop, one to move, and a rate to carry over."""
    tc(f"class change dev {IFB} classid 1:300 lhpf rate 8mbit",
       "filter add dev p1 egress matchall action pass")
    ip("link set p2 nomaster", *port_lines(3), *port_lines(4))
    settle()


def dry_run(words):
    return run(f"lhpfctl switch {words} --dry-run").splitlines()


def type_in(commands):
    """Run the commands, those of tc in batches: a process is dear here."""
    batch = []
    for command in [*commands, ""]:
        if command.startswith("tc "):
            batch.append(command[3:])
            continue
        if batch:
            tc(*batch)
        batch = []
        if command:
            run(["sh", "-c", command])


def test_dry_run_prints_equivalent_commands():
    two_kinds_of_port()
    bare, commands = state(), dry_run("up br0 rate 50mbit")
    same_state(bare, "after a dry run")
    up("br0 rate 50mbit")
    real = state()
    type_in(dry_run("down br0"))
    same_state(bare, "after the commands of down")
    type_in(commands)
    same_state(real, "after the commands of up")
    send(1, 2)

    reshuffle()
    type_in(dry_run("up br0"))
    equal(len(dry_run("up br0")), 1, "steps left to take")


def fail_each_step(words):
    before = state()
    steps = [step for step in dry_run(words) if not step.startswith("modprobe")]
    # Steps that differ in their device and numbers alone fail alike.
    kinds = {"".join(filter(str.isalpha, step)): number for number, step in enumerate(steps, 1)}
    check(len(kinds) > 8, f"many kinds of step, not {len(kinds)}")
    for number in kinds.values():
        complaint = refusal(f"env LD_PRELOAD={SHIM} FAIL_STEP={number} lhpfctl switch {words}")
        contains(complaint, steps[number - 1], "as it was before")
        same_state(before, f"after the failure of: {steps[number - 1]}")


def test_a_first_run_rolls_back():
    two_kinds_of_port()
    fail_each_step("up br0")


def test_a_later_run_rolls_back():
    two_kinds_of_port()
    up("br0 rate 50mbit")
    reshuffle()
    fail_each_step("up br0 rate 10mbit textbook")


def test_loading_the_driver_leaves_no_spare_ifbs():
    """The driver puts them in the first namespace, so this test works there."""
    first = ["nsenter", "--net=/proc/1/ns/net"]
    script = """
        ip link add spare type bridge
        ip link; echo =
        lhpfctl switch up spare >/dev/null; lhpfctl switch down spare
        ip link; ip link del spare"""
    ktap.wait_for(lambda: os.system("modprobe -r ifb") == 0, "the driver to unload")
    options = "/etc/modprobe.d/zz-spare.conf"
    with open(options, "w") as file:
        file.write("options ifb numifbs=2\n")
    try:
        before, after = run([*first, "sh", "-ec", script]).split("=\n")
    finally:
        os.remove(options)
    equal(after, before)


if __name__ == "__main__":
    in_guest()
    ktap.main(ktap.collect(globals()))
