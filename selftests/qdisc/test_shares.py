# SPDX-License-Identifier: GPL-2.0
"""Each busy VOQ's guaranteed rate, judged by the order in which a backlog leaves."""
import os
import time

from lib import ktap
from lib.rig import Rig, tc

# A guarantee is a part of the rate, which only an instruction-counted guest is sure
# to keep up with. tests.list gives that one a rate.
RATES = [f"rate {rate}" for rate in os.environ.get("RATES", "unlimited").split(",")]


def leaving(rig, options, counts):
    """Return each packet's VOQ, in the order of leaving."""
    rig.renew(f"noaqm {options} hold")
    rig.load(counts, size=1514)
    time.sleep(0.002)  # longer than the guard
    got = rig.drain()
    rig.check_delivery(got)
    return [rig.pairs[packet.serial] for packet in got]


def test_one_contended_port_is_split_equally_at_any_share():
    rig = Rig()
    for rate in RATES:
        for share in 1, 50, 100:
            order = leaving(rig, f"{rate} share {share}", {(1, 1): 100, (2, 1): 30, (3, 1): 20})
            for source in 1, 2, 3:
                ktap.between(order[:45].count((source, 1)), 13, 17,
                             f"packets of input {source} ({rate}, share {share})")


def test_the_guard_gives_turns_in_the_textbook_switch():
    rig = Rig()
    order = leaving(rig, "textbook guard 1ms", {(1, 1): 40, (2, 1): 5})
    ktap.equal(order[:12].count((2, 1)), 5, f"light packets early in {order}")
    ktap.between(between_floods(rig, "textbook guard 1ms"), 45, 120, "packets between floods")
    ktap.check(rig.stats()["guard_pins"], "guard_pins counts")


def test_without_a_floor_a_light_voq_waits():
    rig = Rig()
    for options in "noguard", "share 0", "textbook", "share 0 rate 20mbit":
        order = leaving(rig, options, {(1, 1): 40, (2, 1): 5})
        ktap.equal(order[:35], [(1, 1)] * 35, options)
        rig.expect(guard_pins=0, guard_loans=0)


def between_floods(rig, options):
    """Return the packets of VOQ (1, 2) among the first 200 of its input.

    No largest matching has it, since it displaces two others.
    """
    order = leaving(rig, options, {(1, 1): 250, (2, 2): 250, (1, 2): 120})
    return [pair for pair in order if pair[0] == 1][:200].count((1, 2))


def test_a_voq_that_no_largest_matching_has_gets_its_floor():
    rig = Rig()
    for rate in RATES:
        ktap.equal(between_floods(rig, f"{rate} share 0"), 0, f"packets with no guarantee ({rate})")
        for share in 25, 50, 100:
            # An equal split is 100 packets, so the guarantee is `share` of them.
            sent = between_floods(rig, f"{rate} share {share}")
            ktap.note(f"{rate}, share {share}: {sent} packets")
            ktap.between(sent, 0.9 * share, 120, f"packets ({rate}, share {share})")


def test_the_matching_hands_out_the_rest():
    """Without a rate the clock is the scheduler's own, so no stall adds to a guarantee."""
    rig = Rig()
    ktap.between(between_floods(rig, "share 50"), 45, 60, "packets")
    ktap.check(rig.stats()["guard_pins"] >= 45, "guard_pins counts them")


def test_an_owed_voq_overdraws_ports_that_are_out_of_step():
    for guard, overdraws in ("guard 1ms", True), ("noguard", False):
        # Each packet outlasts many slots.
        rig = Rig(f"rate 2mbit quantum 64 noaqm {guard} hold")
        rig.send((1, 1), 20, size=1500)
        rig.send((2, 2), 27, size=1100)
        rig.send((1, 2), 8, size=500)
        rig.check_delivery(rig.drain())
        stats = rig.stats()
        ktap.equal(stats["guard_loans"] > 0, overdraws, f"overdrafts with {guard}")
        ktap.between(stats["guard_loans"], 0, stats["guard_pins"], "overdrafts")


def test_share_100_warns_that_it_overrules_a_policy():
    change = f"qdisc change dev {Rig().dev} root lhpf"
    ktap.equal(tc(f"{change} share 100"), "")
    ktap.contains(tc(f"{change} policy islip"), "Warning: ", "lower share")
    ktap.equal(tc(f"{change} textbook guard 1ms"), "")


def test_shares_are_in_bytes():
    rig = Rig("hold")
    rig.send((1, 1), 40, size=1500)
    rig.send((2, 1), 200, size=300)
    time.sleep(0.002)
    first = rig.drain()[:120]
    large, small = (sum(len(p.data) for p in first if len(p.data) == size)
                    for size in (1500, 300))
    ktap.between(large - small, -4500, 4500, "difference in bytes")
