#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""Limits and switches of lhpfctl 0.1.0 and 0.2.0, from the commands that --dry-run printed.

A preloaded shim hides the link type, as their own modules would.
"""
import os
import re
import socket
import textwrap
from functools import partial
from pathlib import Path

from lhpf_lib import packets
from lhpf_lib.shell import ip, refusal, run, tc
from lib import ktap
from lib.ktap import check, contains, equal
from network import (FABRIC, bridge, frame, in_guest, learn, mac, port_lines, rates, routed,
                     same_state, send, senders, show, state, type_in, voqs)

SHIM = f"env LD_PRELOAD={os.environ.get('BUILD', '')}/testbin/fail_step.so"
OLD = f"{SHIM} OLD_MODULE=1 lhpfctl"
FILE = Path("/run/upgrade.conf")
RATES = {"p1": (10, 10), "p2": (2, 10), "p3": (10, 3), "this host": (0, None)}
SAVED = {
    "switch-0.1.0": "switch up br0 rate 10Mbit limit 500\n"
                    "switch rate br0 p2 up 2Mbit\nswitch rate br0 p3 down 3Mbit\n"
                    "switch rate br0 host up unlimited\n",
    "switch-0.2.0": "switch up br0 rate 10Mbit limit 500 host 50Mbit\n"
                    "switch rate br0 p2 up 2Mbit\nswitch rate br0 p3 down 3Mbit\n",
    "limit-0.2.0": "limit br0 by mac up 1Mbit down 2Mbit total-up 9Mbit limit 500 "
                   "stab overhead 24\nlimit br0 host 10.0.0.0/25,02:00:00:00:00:02 "
                   "name a-name-longer-than-one-cookie up 3Mbit\n"}


def replay(name):
    lines = Path(__file__).with_name(f"{name}.txt").read_text().splitlines()
    type_in(re.sub(r"""(?<=_)\d+(?= .* device '"(\w+)")""",   # a table's name has an ifindex
                   lambda found: str(socket.if_nametoindex(found[1])), line)
            for line in lines if not line.startswith("#"))


def old_wiring(name):
    """Return the state without it."""
    bridge(1, 2, 3, settings="txqueuelen 0")
    learn(1, 2, 3)
    tc("qdisc add dev p2 ingress", "filter add dev p2 ingress pref 1 matchall action pass")
    bare = state()
    replay(name)
    if name.startswith("switch"):
        own = [("200", "2mbit"), ("3", "3mbit")] + [("400", "unlimited")] * ("0.1" in name)
        tc(*(f"class change dev {FABRIC} classid 1:{minor} lhpf rate {rate}"
             for minor, rate in own))
    return bare


def carries(name="switch"):
    before = voqs()
    if name.startswith("limit"):
        packets.Sender("h2").send(frame(2, mac(255)))
        ktap.wait_for(lambda: voqs().get((255, 1), 0) == before.get((255, 1), 0) + 1, "an upload")
        return
    for pair in ((1, 2), (2, 3), (3, 1)):
        send(*pair)
        equal(voqs()[pair], before.get(pair, 0) + 1, f"packets of {pair}")


def words(name):
    """Those that set it up again, that change a rate of 2 or 3 Mbit/s to 7, and that end it."""
    if name.startswith("limit"):
        return ("limit br0", "limit br0 host a-name-longer-than-one-cookie up 7mbit",
                "limit br0 off")
    return "switch up br0", "switch rate br0 p2 up 7mbit", "switch down br0"


def under_its_own_module(name):
    bare = old_wiring(name)
    _, change, end = words(name)
    carries(name)
    equal(run(f"{OLD} show --config"), SAVED[name])
    contains(run(f"{OLD} doctor br0"), "the loaded module is older", "modprobe -r sch_lhpf",
             "every port's traffic reaches")
    run(f"{OLD} {change}")
    equal(run(f"{OLD} show --config"), re.sub("up [23]M", "up 7M", SAVED[name]))

    FILE.write_text(SAVED[name])
    contains(run(f"{OLD} apply {FILE}"), "updated")
    equal(run(f"{OLD} apply {FILE}"), "", "a second pass's changes")
    equal(run(f"{OLD} show --config"), SAVED[name])
    ip(*port_lines(4))
    for command in ("limit h4 up 1mbit",
                    "limit br0 host 10.9.9.9" if name.startswith("limit") else "switch up br0"):
        contains(refusal(f"{OLD} {command}"), "the loaded module is older", "modprobe -r sch_lhpf")
    ip("link del p4")
    carries(name)
    run(f"{OLD} {end}")
    same_state(bare, "after its end")


def is_converted(name):
    bare = old_wiring(name)
    again, _, end = words(name)
    old = state()
    contains(refusal(f"{SHIM} FAIL_STEP=3 lhpfctl {again}"), "is still an ifb")
    same_state(old, "after a conversion that was refused")

    FILE.write_text(SAVED[name])
    run(f"lhpfctl apply {FILE}" if name == "switch-0.2.0" else f"lhpfctl {again}")
    equal(run("lhpfctl show --config"), SAVED[name])
    check("mirred" not in state() and not run("ip link show type ifb"), "the old wiring is gone")
    check("older" not in run("lhpfctl doctor br0"), "doctor has no remark")
    carries(name)
    run(f"lhpfctl {end}")
    same_state(bare, "after its end")


def a_router_is_converted(name):
    one, two = routed(1, 2)
    bare = state()
    replay(name)
    tc("class change dev lhpf-p1 classid 1:200 lhpf rate 2mbit")
    for convert in (partial(type_in, run("lhpfctl switch up --dry-run p1 p2").splitlines()), bool):
        run("lhpfctl doctor p1")
        equal(senders(one, two, "10.0.2.2"), {(1, 2), (2, 1)})
        equal(rates("p1"), {"p1": (10, 10), "p2": (2, 10), "this host": (10, None)})
        convert()
    contains(run("ip link show type lhpf"), "lhpf-p1")
    run("lhpfctl switch down p1")
    same_state(bare, "after down")


def is_freed_once_its_ifb_is_gone(name):
    bare = old_wiring(name)
    ip(f"link del {FABRIC}")
    contains(refusal("lhpfctl doctor br0"), "p1 is hooked to an ifb that was deleted")
    run("lhpfctl switch down br0")
    same_state(bare, "after down")


def test_the_manuals_upgrade():
    old_wiring("switch-0.1.0")
    page = Path("Documentation/install.rst").read_text()
    steps = re.search(r"Upgrading\n=+\n.*?::\n\n((?:   .*\n)+)", page, re.S | re.M)[1]
    steps = textwrap.dedent(steps.split("\n\n")[0])
    contains(steps, "modprobe -r sch_lhpf")
    # The namespaces of earlier tests hold the module until they have been cleared away.
    ktap.wait_for(lambda: Path("/sys/module/sch_lhpf/refcnt").read_text() == "1\n", "one user")
    run(["sh", "-ec", f"cd /run; {steps}"])
    equal(rates(), RATES)
    equal(show()["options"]["limit"], 500)
    carries()


if __name__ == "__main__":
    in_guest()
    switches, routers = ([f"{kind}-0.{minor}.0" for minor in (1, 2)]
                         for kind in ("switch", "router"))
    ktap.main([*((f"{name} {test.__name__}", partial(test, name)) for test, names in (
        (under_its_own_module, SAVED), (is_converted, SAVED), (a_router_is_converted, routers),
        (is_freed_once_its_ifb_is_gone, switches)) for name in names), *ktap.collect(globals())])
