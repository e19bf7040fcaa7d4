# SPDX-License-Identifier: GPL-2.0
"""Priority for sparse flows: a small packet that finds its flow's queue empty leaves at once."""
from lhpf_lib.packets import frame, tcp_frame
from lib import ktap, testdev
from lib.rig import Rig

# At this rate the data stays queued for a quarter of a minute.
SLOW = "rate 8kbit noaqm flows 32768"
DATA = 15


def test_it_takes_small_packets_at_an_empty_voq():
    rig = Rig()
    for options, size, express in (("rate 10mbit", 256, 1),
                                   ("rate 10mbit", 257, 0),
                                   ("rate 10mbit flows off", 100, 1),
                                   ("input_rate 10mbit", 100, 1),
                                   ("rate 10mbit noexpress", 100, 0),
                                   ("rate 10mbit textbook", 100, 0),
                                   ("rate unlimited", 100, 0)):
        rig.renew(options)
        rig.send((1, 1), size=size)
        rig.receive(1)
        ktap.equal(rig.stats()["express"], express, f"{options}, {size} bytes")
        rig.expect(express_acks=0)


def behind_data(rig, options, data):
    """Return how many of the frames had priority, and all in their order of leaving."""
    rig.renew(f"{SLOW} {options}")
    rig.send((1, 1), DATA, size=1500)
    for each in data:
        rig.send_frame((1, 1), each)
    stats = rig.stats()
    ktap.equal(stats["express_acks"], stats["express"], "those from a busy VOQ")
    rig.change("rate unlimited")
    got = rig.receive(len(rig.pairs))
    rig.check_accounts(len(got))
    return stats["express"], [packet.serial for packet in got]


def test_a_ping_or_an_ack_passes_other_flows():
    rig = Rig()
    for name, data in {"UDP": frame(serial=DATA, sport=1, size=256), "ACK": tcp_frame(DATA),
                       "IPv6 ACK": tcp_frame(DATA, ipv6=True)}.items():
        express, order = behind_data(rig, "", [data])
        ktap.equal(express, 1, name)
        ktap.between(order.index(DATA), 0, DATA // 2, f"place of the {name}")


def test_nothing_passes_its_own_flow():
    rig = Rig()
    for options, sport in ("", 9), ("flows off", 1):
        ktap.equal(behind_data(rig, options, [frame(serial=DATA, sport=sport)]),
                   (0, list(range(DATA + 1))), f"port {sport} with {options!r}")


def test_large_packets_and_noexpress_wait_for_their_turn():
    rig = Rig()
    for options, size in ("", 257), ("noexpress", 100):
        express, _ = behind_data(rig, options, [frame(serial=DATA, sport=1, size=size)])
        ktap.equal(express, 0, f"{size} bytes with {options!r}")


def test_ever_new_flows_get_only_the_lanes_allowance():
    express, _ = behind_data(Rig(), "", [frame(serial=DATA + flow, sport=100 + flow)
                                         for flow in range(100)])
    # A quantum is 15 of these, and the allowance grows by one in 1.6 s.
    ktap.between(express, 7, 25, "packets that passed")


def test_it_waits_for_a_stopped_queue_and_for_release():
    rig = Rig(SLOW)
    testdev.stop(rig.dev, 0)
    rig.send((1, 1), DATA, size=1500)
    rig.send((1, 1), flow=1)
    rig.send((1, 2), flow=2)
    ktap.equal([packet.serial for packet in rig.receive(1)], [DATA + 1], "the open queue's")
    rig.change("hold")
    testdev.wake(rig.dev, 0)
    rig.send((1, 2), flow=3)
    rig.expect(packets=1, requeues=0)
    rig.change("rate unlimited")
    rig.check_delivery(rig.drain())
    rig.check_accounts(DATA + 3)
