# SPDX-License-Identifier: GPL-2.0
"""Netlink messages that no tc would send are refused, and change nothing."""
import collections
import errno
import os
import random
import struct

import rtnl
from lib import interface, ktap
from lib import rig as rigs
from lib.netlink import attribute
from lib.rig import Rig

NAMES = [name for name in interface.ATTRIBUTES[2:] if name != "address"]
# Sent ahead of each mistake: had any of it taken effect, packets would be gone.
HARMFUL = rtnl.options(limit=1, inputs=2, hold=0)
ROUNDS = int(os.environ.get("FUZZ_ROUNDS", 150))


def check_refused(payloads, **where):
    rig = Rig("hold")
    rtnl.preload(rig)
    before = rtnl.state(rig)
    with rtnl.Rtnl() as link:
        for payload in payloads:
            error, text = link.ask(rtnl.message(rig.dev, payload, **where))
            # The core itself turns away a class that does not exist, without a word.
            ktap.check(error == errno.ENOENT or error and text,
                       f"{payload!r} gave error {error} and message {text!r}")
    ktap.equal(rtnl.state(rig), before, "the state after refusals")
    rtnl.check_backlog_intact(rig)


def test_attributes_of_the_wrong_size():
    check_refused(HARMFUL + attribute(interface.ATTRIBUTES.index(name), b"\1".ljust(size, b"\0")
                                      if size else b"")
                  for name in NAMES for size in (0, 1, 3, 5, 4 if name.endswith("64") else 8, 300))


def test_unknown_attributes():
    unknown = [0, len(interface.ATTRIBUTES), 255, 0x3FFF, rtnl.NESTED | 2]
    check_refused(HARMFUL + attribute(kind, struct.pack("I", 1)) for kind in unknown)


def test_an_address_cannot_be_set():
    address = attribute(interface.ATTRIBUTES.index("address"), bytes(4))
    check_refused([HARMFUL + address])
    check_refused([rtnl.option("rate64", 10**6) + address], minor=0x0200)


def test_truncated_attributes():
    whole = rtnl.option("rate64", 10**6)
    lengths = (struct.pack("H", length) + whole[2:] for length in (0, 1, 3, 13, 0xFFFF))
    check_refused(HARMFUL + tail for tail in (*(whole[:n] for n in range(1, 12)), *lengths))


def test_options_that_are_not_marked_as_nested():
    check_refused([HARMFUL], nest=rtnl.OPTIONS)


def test_values_that_fail_the_last_checks():
    check_refused(HARMFUL + rtnl.options(**values) for values in (
        dict(outputs=256), dict(inputs=33, policy=interface.POLICIES.index("mwm")),
        dict(quantum=63), dict(guard=60_000_001), dict(textbook=1, rate64=1),
        dict(rate64=2**64 - 1), dict(share=101), dict(flows=32769),
        dict(input_rate64=999), dict(output_rate64=2**64 - 2)))


def test_malformed_port_rates():
    rate = rtnl.option("rate64", 10**6)
    check_refused([None, b"", rate[:7], rate + HARMFUL, rtnl.option("rate64", 999),
                   rate + attribute(200, b"")], minor=0x0200)
    for minor in 0x0101, 0x0500, 0x0005, 0xFFFF:
        check_refused([rate], minor=minor)


def test_a_malformed_add_leaves_the_old_qdisc():
    dev = rigs.new_device(settings="up")
    before = rigs.root_of(dev)
    with rtnl.Rtnl() as link:
        for payload in HARMFUL[:-2], attribute(99, b""), rtnl.option("quantum", 5):
            ktap.check(link.ask(rtnl.message(dev, payload, create=True))[0], "a refusal")
    ktap.equal(rigs.root_of(dev), before, "the root qdisc")


def random_payload(rng):
    edges = [0, 1, 1, 1, 2, 3, 4, 64, 255, 256, 1000, 2**20, 2**24, 2**31, 2**32 - 1]
    data = bytearray(b"".join(rtnl.option(name, rng.choice(edges))
                              for name in rng.choices(NAMES, k=rng.randint(1, 3))))
    for _ in range(rng.choice([0, 0, 1, 3])):
        data[rng.randrange(len(data))] ^= 1 << rng.randrange(8)
    return bytes(data[:rng.choice([None, None, None, rng.randrange(len(data))])])


def test_random_attributes():
    """Whatever is accepted must carry packets; whatever is refused changes nothing."""
    rng, rig, outcomes = random.Random(1), Rig(), collections.Counter()
    rig.capture.close()
    before = rig.stats()["options"]
    with rtnl.Rtnl() as link:
        for _ in range(ROUNDS):
            payload = random_payload(rng)
            error, _ = link.ask(rtnl.message(rig.dev, payload))
            rig.send((rng.randrange(256), rng.randrange(5)), 2)
            after = rig.stats()["options"]
            ktap.check(not error or after == before, f"{payload!r} was refused, yet gave {after}")
            outcomes["refused" if error else "accepted"] += 1
            before = after
    ktap.note(dict(outcomes))
    ktap.check(min(outcomes["refused"], outcomes["accepted"]) > ROUNDS / 10, "both outcomes")
    rigs.ip(f"link set {rig.dev} down")
    stats = rig.stats()
    ktap.equal(stats["packets"] + stats["drops"], len(rig.pairs), "packets sent or dropped")
