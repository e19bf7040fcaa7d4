#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""A switch made by lhpfctl 0.1.0, from the commands that its --dry-run printed."""
import os
import re
import textwrap
from pathlib import Path

from lhpf_lib.shell import refusal, run, tc
from lib import ktap
from lib.ktap import check, contains, equal
from network import (IFB, bridge, in_guest, learn, rates, routed, same_state, send, senders, show,
                     state, type_in, up, voqs)

SHIM = os.environ.get("BUILD", "") + "/testbin/fail_step.so"
RATES = {"p1": (10, 10), "p2": (2, 10), "p3": (10, 3), "this host": (0, None)}


def replay(name):
    lines = Path(__file__).with_name(name).read_text().splitlines()
    type_in(line for line in lines if not line.startswith("#"))


def old_switch():
    """Return the state without it."""
    bridge(1, 2, 3, settings="txqueuelen 0")
    learn(1, 2, 3)
    tc("qdisc add dev p2 ingress")
    bare = state()
    replay("switch-0.1.0.txt")
    tc(*(f"class change dev {IFB} classid 1:{minor} lhpf rate {rate}"
         for minor, rate in (("200", "2mbit"), ("3", "3mbit"), ("400", "unlimited"))))
    return bare


def carries():
    before = voqs()
    for pair in ((1, 2), (2, 3), (3, 1)):
        send(*pair)
        equal(voqs()[pair], before.get(pair, 0) + 1, f"packets of {pair}")


def test_it_is_shown_and_removed():
    bare = old_switch()
    carries()
    equal(rates("p3"), RATES)
    contains(run("lhpfctl doctor br0"), "every port's traffic reaches")
    run("lhpfctl switch down br0")
    same_state(bare, "after down")


def test_it_is_taken_over_with_its_rates():
    bare = old_switch()
    old = state()
    last = len(run("lhpfctl switch up --dry-run br0").splitlines())
    contains(refusal(f"env LD_PRELOAD={SHIM} FAIL_STEP={last} lhpfctl switch up br0"), "as it was")
    same_state(old, "after a takeover whose last step failed")

    equal(up(), {1: "p1", 2: "p2", 3: "p3"})
    equal(rates(), RATES)
    equal(show()["options"]["limit"], 500)
    check("indev" not in run("tc filter show dev p1 egress"), "the old filters are gone")
    carries()
    run("lhpfctl switch down br0")
    same_state(bare, "after down")


def test_a_router_is_taken_over():
    one, two = routed(1, 2)
    bare = state()
    replay("router-0.1.0.txt")
    tc("class change dev lhpf-p1 classid 1:200 lhpf rate 2mbit")
    for _ in "as it was", "taken over":
        run("lhpfctl doctor p1")
        equal(senders(one, two, "10.0.2.2"), {(1, 2), (2, 1)})
        equal(rates("p1"), {"p1": (10, 10), "p2": (2, 10), "this host": (10, None)})
        up("p1 p2")
    check("indev" not in run("tc filter show dev p1 egress"), "the old filters are gone")
    run("lhpfctl switch down p1")
    same_state(bare, "after down")


def test_its_ports_are_freed_once_its_ifb_is_gone():
    bare = old_switch()
    run(f"ip link del {IFB}")
    run("lhpfctl switch down br0")
    same_state(bare, "after down")


def test_the_manuals_upgrade():
    old_switch()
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
    ktap.main(ktap.collect(globals()))
