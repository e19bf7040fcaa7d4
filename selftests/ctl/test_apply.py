#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""lhpfctl apply: the kernel ends up with what the file says, and nothing else."""
from pathlib import Path

from lhpf_lib import netns
from lhpf_lib.shell import ip, refusal, run, tc
from lib import ktap
from lib.ktap import check, contains, equal
from lib.topology import settle
from network import (BROADCAST, FABRIC, bridge, in_guest, port_lines, rates, same_state, send,
                     state, type_in, up, voqs)

FILE = "/run/lhpf.conf"
# As "show --config" prints it.
FULL = """\
limit br0 by address up 1Mbit down 2Mbit total-down 9Mbit limit 99 stab overhead 24
limit br0 host 10.0.0.0/24,02:00:00:00:00:0a name 'The #1' up 3Mbit
switch up br0 policy islip rate 10Mbit textbook
switch rate br0 p2 up 2Mbit down unlimited
"""


def write(text):
    Path(FILE).write_bytes(text if isinstance(text, bytes) else text.encode())


def apply(text):
    write(text)
    return run(f"lhpfctl apply {FILE}")


def config():
    return sorted(run("lhpfctl show --config").splitlines())


def test_apply_converges_and_undoes():
    bridge(1, 2)
    bare = state()
    write(FULL)
    commands = run(f"lhpfctl apply --dry-run {FILE}").splitlines()
    same_state(bare, "after a dry run")
    equal(sorted(apply(FULL).splitlines()), [f"{FABRIC}: set up", "limit-br0: set up"])
    equal(config(), sorted(FULL.splitlines()))
    full = state()
    equal(apply(FULL), "", "a second run's changes")

    tc(f"qdisc change dev {FABRIC} root lhpf limit 7 aqm",
       f"class change dev {FABRIC} classid 1:100 lhpf rate 8mbit")
    ip(f"link set {FABRIC} type lhpf nomember p1")
    run("lhpfctl limit br0 host 10.9.9.9 up 1mbit")
    apply(FULL)
    same_state(full, "after others' changes are undone")

    apply("limit br0 down 2mbit\nswitch up br0\n")
    equal(config(), ["limit br0 by mac down 2Mbit", "switch up br0"], "what fewer words leave")
    equal(sorted(apply("").splitlines()), [f"{FABRIC}: removed", "limit-br0: removed"])
    same_state(bare, "after an empty file")
    type_in(commands)
    same_state(full, "after the dry run's commands")


def test_the_defaults_are_the_modules():
    bridge(1)
    for words in ("", " textbook"):
        up(f"br0{words}")
        equal(config(), [f"switch up br0{words}"])


def test_what_was_typed_stays_unless_the_file_names_it():
    bridge(1)
    ip("link add br1 type bridge")
    up("br0 rate 1mbit limit 5")
    run("lhpfctl limit br1 up 1mbit")
    apply("switch up br0 rate 2mbit")
    equal(config(), ["limit br1 by mac up 1Mbit", "switch up br0 rate 2Mbit"])
    apply("")
    equal(config(), ["limit br1 by mac up 1Mbit"])


def test_a_recreated_port_has_the_rate_that_the_file_names():
    bridge(1, 2)
    text = "switch up br0 rate 10mbit\nswitch rate br0 p1 up 2mbit down 2mbit\n"
    apply(text)
    ip("link del p1", *port_lines(3))
    apply(text)
    ip(*port_lines(1))
    apply(text)
    equal(rates(), {"p1": (2, 2), "p2": (10, 10), "p3": (10, 10), "this host": (10, None)})


def test_ports_change_places():
    bridge(1, 2, 3)
    ip("link add br1 up type bridge", "link set p3 master br1")
    text = "switch up br0 rate 1mbit\nswitch up br1 rate 2mbit\n"
    apply(text)
    ip("link set p3 master br0", "link set p2 master br1")
    apply(text)
    equal([rates("br0")["p3"], rates("br1")["p2"]], [(1, 1), (2, 2)])
    run("lhpfctl doctor")


def test_a_fault_in_one_entry_holds_up_no_other():
    bridge(1, 2, 3)
    run("lhpfctl limit p3 up 1mbit")
    write("limit br9 up 1mbit\nswitch up br0 rate 1mbit\n")
    contains(refusal(f"lhpfctl apply {FILE}"), "line 1: there is no device named br9",
             "line 2: p3 already has a limit")
    send(1, 2)
    equal(voqs(), {(1, 2): 1})


def test_a_filter_that_comes_later_leaves_nothing_to_do():
    bridge(1)
    tc("qdisc add dev br0 root fq_codel")
    apply("limit br0 up 2mbit down 2mbit")
    tc("qdisc add dev br0 clsact", "filter add dev br0 egress matchall action continue")
    equal(apply("limit br0 up 2mbit down 2mbit"), "", "changes")
    send(255, 1, to=BROADCAST, dev="br0")
    equal(sum(voqs().values()), 1, "packets limited")


def test_a_bad_line_changes_nothing():
    bridge(1, 2)
    apply(FULL)
    before = state()
    write("switch up br0 rate 1mbit\n\nlimit br0 up 1mbti\n")
    contains(refusal(f"lhpfctl apply {FILE}"), f"{FILE}, line 3: ")
    same_state(before, "after a bad file")


def test_untidy_files_read_like_clean_ones():
    bridge(1, 2)
    write(FULL)
    clean = run(f"lhpfctl apply --dry-run {FILE}")
    check(clean.count("\n") > 20, "the clean file has steps to take")
    capitals = FULL.upper().replace("BR0", "br0").replace("P2", "p2").replace("THE", "The")
    for what, text in {
            "a byte-order mark": "\ufeff" + FULL,
            "CRLF": FULL.replace("\n", "\r\n"),
            "CR": FULL.replace("\n", "\r"),
            "tabs": FULL.replace(" br0 ", "\tbr0\t \t").replace("\n", "\t\n\n\t"),
            "trailing comments": FULL.replace("\n", " # it's up 5mbit\n").replace("24 #", "24#"),
            "capitals": capitals,
            "no last newline": FULL.strip(),
            "no-break spaces": FULL.replace(" up ", "\u00a0up\u00a0"),
            "whole commands": "".join(f"lhpfctl {line}" for line in FULL.splitlines(True)),
            "continued lines": FULL.replace(" down", " \\\r\n  down"),
            "UTF-16": FULL.replace("\n", "\r\n").encode("utf-16")}.items():
        write(text)
        equal(run(f"lhpfctl apply --dry-run {FILE}"), clean, f"the steps with {what}")


def test_a_fabric_left_by_a_killed_run_is_finished():
    netns.isolate()
    ip("link add br0 up type bridge mcast_snooping 0", f"link add {FABRIC} type lhpf",
       *port_lines(1), *port_lines(2))
    settle()
    apply("switch up br0")
    send(1, 2)
    equal(voqs(), {(1, 2): 1})


if __name__ == "__main__":
    in_guest()
    ktap.main(ktap.collect(globals()))
