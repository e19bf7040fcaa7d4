# SPDX-License-Identifier: GPL-2.0
"""A port's own options: parts, burst and zero."""
import re
from collections import Counter

from lib import frames, ktap
from lib.rig import INPUT, Rig, tc


def change(rig, minor, words):
    return tc(f"class change dev {rig.dev} classid 1:{minor:x} lhpf {words}")


def own_words(rig, minor):
    first = tc(f"class show dev {rig.dev} classid 1:{minor:x}").splitlines()[0]
    return re.sub(r".* parent 1: ?", "", first).strip()


def test_each_word_keeps_the_others():
    rig = Rig()
    for words, shown in (("parts 8", "parts 8"), ("rate 1mbit", "rate 1Mbit parts 8"),
                         ("burst 1mb", "rate 1Mbit burst 1Mb parts 8"),
                         ("zero", "rate 1Mbit burst 1Mb parts 8"),
                         ("rate default burst 0", "burst 0b parts 8"),
                         ("burst default parts 1", "")):
        change(rig, 0x100, words)
        ktap.equal(own_words(rig, 0x100), shown, f"after {words}")


def test_bad_values_are_explained_and_change_nothing():
    rig = Rig()
    port, root = (f"{kind} change dev {rig.dev} {where} lhpf"
                  for kind, where in (("class", "classid 1:100"), ("qdisc", "root")))
    for line, *parts in ((f"{port} rate 1mbit parts 0", "too small", "from 1 to 1000"),
                         (f"{port} parts 1001", "too large"), (f"{port} parts 1.5", "whole"),
                         (f"{port} burst 2gb", "too large", "burst default"),
                         (f"{port} burst -1", "negative"), (f"{root} burst default", "burst"),
                         (f"{root} parts 2", "port's class"), (f"{root} piece 2s", "too large")):
        ktap.contains(tc.refusal(line), *parts)
    ktap.equal(own_words(rig, 0x100), "")


def test_parts_divide_a_contended_port():
    rig = Rig()
    for share in 1, 50, 100:
        for minor, pairs in (0x100, ((1, 1), (2, 1))), (0x001, ((1, 1), (1, 2))):
            rig.renew(f"share {share} noaqm hold")
            change(rig, minor, "parts 4")
            rig.load(dict.fromkeys(pairs, 50), size=1514)
            first = Counter(rig.pairs[packet.serial] for packet in rig.drain()[:50])
            ktap.between(first[1, 1], 39, 41, f"of 50, at share {share} with {pairs}")


def test_options_that_are_not_in_force_warn():
    rig = Rig("share 0")
    ktap.contains(change(rig, 0x100, "parts 2"), "Warning: ", "share above 0")
    root = f"qdisc change dev {rig.dev} root lhpf"
    ktap.equal(tc(f"{root} share 50 burst 1mb"), "")
    ktap.contains(tc(f"{root} noguard"), "Warning: ", "parts have no effect")
    ktap.contains(tc(f"{root} textbook guard 1ms"), "Warning: ", "burst has no effect")


def test_a_port_with_parts_or_a_burst_takes_no_host():
    rig = Rig("input host inputs 3")
    change(rig, 0x100, "parts 2")
    change(rig, 0x200, "burst 1mb")
    rig.sender.send(frames.between("192.0.2.1", "192.0.2.2"))
    ktap.equal(rig.addresses(INPUT), {"192.0.2.1": 3})


def test_a_burst_leaves_at_once_and_no_change_refills_it():
    """At 8 kbit/s, each later packet takes a second and a half."""
    rig = Rig("output_rate 8kbit burst 30000 noaqm")
    rig.send((1, 1), 25, size=1500)
    rig.receive(20)
    for words in "limit 1000", "burst 30001":
        rig.change(words)
    change(rig, 0x002, "rate 16kbit burst 0")
    rig.send((1, 2), 10, size=1500)
    backlog = rig.backlog()
    ktap.between(backlog[1, 1], 1, 5, "packets beyond the burst")
    ktap.between(backlog[1, 2], 4, 9, "packets at a port with no burst")
    rig.send((1, 3), 20, size=1500)
    ktap.check((1, 3) not in rig.backlog(), "a rested port has kept its burst")


def test_zero_restarts_one_port_alone():
    rig = Rig()
    rig.load({(1, 1): 3, (2, 1): 5})
    rig.receive(8)
    change(rig, 0x100, "zero")
    rig.send((1, 2), 2)
    rig.receive(2)
    change(rig, 0x100, "rate 1gbit")
    classes = rig.classes()
    ktap.equal({pair: classes[pair]["bytes"] for pair in ((1, 0), (2, 0), (0, 1), (1, 1))},
               {(1, 0): 200, (2, 0): 500, (0, 1): 800, (1, 1): 300})
    ktap.equal(classes[1, 0]["packets"], 2, "packets")
