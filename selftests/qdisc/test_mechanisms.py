# SPDX-License-Identifier: GPL-2.0
"""What the defaults add to the textbook, as far as no exact clock is needed."""
import socket
import time

from lib import ktap, testdev
from lib.rig import Rig, ip

UDP_SEGMENT = 103
ECT, CE = 2, 3


def send_gso(rig, segments):
    """Send one GSO packet from input 2. Each segment is 1042 bytes."""
    ip(f"address replace 10.0.0.2/32 dev {rig.dev}")
    ip(f"route replace 10.0.0.3/32 dev {rig.dev}")
    payload = b"".join(serial.to_bytes(1000, "big") for serial in range(segments))
    with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as udp:
        udp.setsockopt(socket.SOL_UDP, UDP_SEGMENT, 1000)
        udp.sendto(payload, ("10.0.0.3", 9))


def test_gso_is_split():
    rig = Rig("output dst hold")
    send_gso(rig, 10)
    rig.expect(gso_splits=1, gso_segments=10, qlen=10, backlog=10420)
    ktap.equal(rig.backlog(), {(2, 3): 10})
    ktap.equal([(p.serial, p.queue, len(p.data)) for p in rig.drain()],
               [(serial, 2, 1042) for serial in range(10)])
    rig.check_accounts(10, packets_in=1)


def test_gso_is_kept_whole_on_request():
    rig = Rig("no-split-gso hold")
    send_gso(rig, 10)
    rig.expect(gso_splits=0, qlen=1, backlog=10420)
    ktap.equal([len(packet.data) for packet in rig.drain()], [10042])
    rig.expect(bytes=10420, packets=10)


def test_gso_segments_meet_the_limit_one_by_one():
    rig = Rig("limit 4 hold")
    send_gso(rig, 10)
    rig.expect(drop_limit=6, qlen=4)
    ktap.equal([packet.serial for packet in rig.drain()], [6, 7, 8, 9])
    rig.check_accounts(4, packets_in=1)


def test_gso_segments_pay_a_size_tables_overhead():
    rig = Rig("hold", stab="stab overhead 24")
    send_gso(rig, 10)
    rig.expect(backlog=10 * (1042 + 24))
    rig = Rig("hold", stab="stab overhead 2000000")
    send_gso(rig, 10)
    rig.expect(drop_oversize=10)
    rig.check_accounts(0, packets_in=1)


def race_for_one_output(options):
    """Return the inputs, in their order of leaving, and the pins."""
    rig = Rig(f"{options} hold")
    rig.load({(1, 1): 40, (2, 1): 5}, size=1514)
    time.sleep(0.002)  # longer than the guard
    return ([rig.pairs[packet.serial][0] for packet in rig.drain()],
            rig.stats()["guard_pins"])


def test_guard_gives_a_light_voq_its_turns():
    for options in "", "textbook guard 1ms":
        inputs, pins = race_for_one_output(options)
        ktap.equal(inputs[:12].count(2), 5, f"light packets early in {inputs}")
        ktap.check(pins >= 10, f"{pins} pins")


def test_without_the_guard_a_light_voq_waits():
    for options in "noguard", "guard 60s", "textbook":
        inputs, pins = race_for_one_output(options)
        ktap.equal((inputs[:35], pins), ([1] * 35, 0), options)


def test_guard_lends_to_a_voq_between_ports_out_of_step():
    for guard, lends in ("guard 1ms", True), ("noguard", False):
        # Each packet outlasts many slots.
        rig = Rig(f"rate 2mbit quantum 64 noaqm {guard} hold")
        rig.send((1, 1), 20, size=1500)
        rig.send((2, 2), 27, size=1100)
        rig.send((1, 2), 8, size=500)
        rig.check_delivery(rig.drain())
        ktap.equal(rig.stats()["guard_loans"] > 0, lends, f"loans with {guard}")


def test_shares_are_in_bytes():
    rig = Rig("hold")
    rig.send((1, 1), 40, size=1500)
    rig.send((2, 1), 200, size=300)
    time.sleep(0.002)
    first = rig.drain()[:120]
    large, small = (sum(len(p.data) for p in first if len(p.data) == size)
                    for size in (1500, 300))
    ktap.between(large - small, -4500, 4500, "difference in bytes")


def test_express_lane_takes_small_packets_at_an_empty_voq():
    rig = Rig()
    for options, size, express in (("rate 10mbit", 256, 1),
                                   ("rate 10mbit", 257, 0),
                                   ("rate 10mbit noexpress", 100, 0),
                                   ("rate 10mbit textbook", 100, 0),
                                   ("rate unlimited", 100, 0)):
        rig.renew(options)
        rig.send((1, 1), size=size)
        rig.receive(1)
        ktap.equal(rig.stats()["express"], express, f"{options}, {size} bytes")


def congest(options, tos=0):
    """Keep 60 packets waiting far beyond CoDel's target; return what leaves."""
    rig = Rig(f"target 100us interval 1ms rate 10mbit {options}")
    testdev.stop(rig.dev, 0)
    rig.send((1, 1), 60, size=1500, tos=tos)
    time.sleep(0.01)
    rig.change("release")
    testdev.wake(rig.dev, 0)
    ktap.wait_for(lambda: not rig.stats()["qlen"], "the backlog to drain")
    stats = rig.stats()
    got = rig.receive(60 - stats["drop_aqm"])
    rig.check_delivery(got)
    rig.check_accounts(len(got))
    ktap.equal(sum(packet.data[15] == CE for packet in got), stats["ecn_marks"],
               "packets marked")
    return bool(stats["drop_aqm"]), bool(stats["ecn_marks"])


def test_codel_drops_or_marks():
    ktap.equal(congest(""), (True, False), "not ECN-capable")
    ktap.equal(congest("", ECT), (False, True), "ECN-capable")
    ktap.equal(congest("noecn", ECT), (True, False), "noecn")
    ktap.equal(congest("noaqm", ECT), (False, False), "noaqm")


def test_time_under_hold_is_not_congestion():
    ktap.equal(congest("hold"), (False, False))
