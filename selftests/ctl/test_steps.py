#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""The steps of lhpfctl: each can be typed by hand, and each can fail."""
import os
import re

from lhpf_lib.shell import ip, refusal, run, tc
from lib import ktap
from lib.ktap import check, contains, equal
from lib.topology import settle
from network import FABRIC, bridge, in_guest, port_lines, same_state, send, state, type_in, up

SHIM = os.environ.get("BUILD", "") + "/testbin/fail_step.so"


def reshuffle():
    """Leave the next run a port to drop, two to add, and a rate to carry over."""
    tc(f"class change dev {FABRIC} classid 1:300 lhpf rate 8mbit")
    ip("link set p2 nomaster", *port_lines(3), *port_lines(4))
    settle()


def dry_run(words):
    return run(f"lhpfctl {words} --dry-run").splitlines()


def test_dry_run_prints_equivalent_commands():
    bridge(1, 2)
    bare, commands = state(), dry_run("switch up br0 rate 50mbit host 1gbit")
    same_state(bare, "after a dry run")
    up("br0 rate 50mbit host 1gbit")
    real = state()
    type_in(dry_run("switch down br0"))
    same_state(bare, "after the commands of down")
    type_in(commands)
    same_state(real, "after the commands of up")
    send(1, 2)

    reshuffle()
    type_in(dry_run("switch up br0"))
    equal(len(dry_run("switch up br0")), 1, "steps left to take")


HOST = "limit br0 host 02:00:00:00:00:01,10.0.0.0/25,2001:db8::1 name seventeen-letters up 1mbit"


def test_dry_run_of_a_limit():
    bridge(1)
    bare = state()
    commands = []
    for words in ("limit br0 up 5mbit total-down 9mbit stab linklayer atm overhead 40", HOST):
        commands += dry_run(words)
        run(f"lhpfctl {words}")
    real = state()
    type_in(dry_run("limit br0 off"))
    same_state(bare, "after the commands of off")
    type_in(commands)
    same_state(real, "after the commands of limit")
    equal(len(dry_run("limit br0")), 1, "steps left to take")


def fail_each_step(words):
    before = state()
    steps = dry_run(words)
    # Steps that differ in their device and numbers alone fail alike.
    kinds = {re.sub(r"\w*\d\w*", "", step): number for number, step in enumerate(steps, 1)}
    check(len(kinds) > 3, f"many kinds of step, not {len(kinds)}")
    for number in kinds.values():
        complaint = refusal(f"env LD_PRELOAD={SHIM} FAIL_STEP={number} lhpfctl {words}")
        contains(complaint, steps[number - 1], "as it was before")
        same_state(before, f"after the failure of: {steps[number - 1]}")


def test_a_first_run_rolls_back():
    bridge(1, 2)
    fail_each_step("switch up br0")


def test_a_later_run_rolls_back():
    bridge(1, 2)
    up("br0 rate 50mbit")
    reshuffle()
    fail_each_step("switch up br0 rate 10mbit textbook")


def test_a_limit_rolls_back():
    bridge(1)
    fail_each_step("limit br0 host 10.0.0.1 name one up 1mbit")


if __name__ == "__main__":
    in_guest()
    ktap.main(ktap.collect(globals()))
