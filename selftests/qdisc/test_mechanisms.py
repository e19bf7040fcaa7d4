# SPDX-License-Identifier: GPL-2.0
"""Splitting GSO packets, and CoDel, as far as no exact clock is needed."""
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


def test_a_size_table_charges_a_segment_as_any_packet_of_its_length():
    for table in ("overhead 24", "overhead -14", "linklayer atm overhead 40",
                  "mpu 1200", "linklayer atm overhead 10 mtu 511 tsize 128"):
        for option in "split-gso", "no-split-gso":
            rig = Rig(f"{option} hold", stab=f"stab {table}")
            rig.send((1, 1), size=1042)
            charge = rig.stats()["backlog"]
            ktap.check(charge != 1042, f"{table} changes the length")
            send_gso(rig, 10)
            ktap.equal(rig.stats()["backlog"], 11 * charge, f"{table}, {option}")


def test_a_size_table_cannot_make_a_segment_huge():
    rig = Rig("hold", stab="stab overhead 2000000")
    send_gso(rig, 10)
    stats = rig.stats()
    ktap.check((stats["drop_oversize"], stats["backlog"]) in ((0, 10 << 20), (10, 0)),
               f"no segment above 1 MiB is queued: {stats}")
    rig.check_accounts(0, packets_in=1)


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
