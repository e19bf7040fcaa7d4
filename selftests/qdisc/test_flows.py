# SPDX-License-Identifier: GPL-2.0
"""Flow queues inside a VOQ: when there are any, what they share, what keeps its order."""
import random
import time
from collections import Counter

from lhpf_lib.packets import frame
from lib import frames, ktap, testdev
from lib.rig import Rig

# Among so many queues, a test's few flows all but never meet.
APART = "flows 32768"


def flows_of(got):
    return [int.from_bytes(packet.data[34:36], "big") for packet in got]


def test_auto_needs_a_rate_and_the_express_lane():
    rig = Rig()
    for options, on in (("", False), ("rate 1gbit", True), ("input_rate 1gbit", True),
                        ("output_rate 1gbit", True), ("rate 1gbit noexpress", False),
                        ("rate 1gbit textbook", False), ("rate 1gbit flows off", False),
                        ("rate 1gbit input_rate unlimited output_rate unlimited", False)):
        rig.renew(options)
        queues = rig.stats()["flow_queues"]
        ktap.check(queues >= 1024 if on else not queues, f"{queues} queues with {options!r}")


def test_auto_follows_a_ports_own_rate():
    rig = Rig()
    rig.set_rate((0, 2), "1gbit")
    ktap.check(rig.stats()["flow_queues"] >= 1024, "a port's rate turns flows on")
    rig.set_rate((0, 2), "default")
    rig.expect(flow_queues=0)


def test_a_number_of_flows_holds_without_a_rate():
    rig = Rig()
    for count in 1, 7, 1000, 32768:
        rig.change(f"flows {count}")
        rig.expect(flow_queues=count)


def test_a_flow_is_the_same_in_any_wrapping_and_at_any_length():
    rig = Rig()
    for name, wrap in frames.WRAPPINGS.items():
        rig.renew(f"{APART} noaqm hold")
        first = [wrap(frame(size=size, sport=1)) for size in (1400, 1400, 1400, 900, 500)]
        other = wrap(frame(size=1400, sport=2))
        for data in *first, other:
            rig.send_frame((1, 1), data)
        got = [packet.data for packet in rig.drain()]
        sizes = [len(data) for data in got if data[-1400 + 14:] != other[-1400 + 14:]]
        ktap.equal(sizes, sorted(sizes, reverse=True), f"the order of one flow, {name}")
        ktap.check(len(got[-1]) < 600, f"another flow passes it, {name}")


def test_without_flows_a_voq_is_a_fifo():
    rig = Rig()
    for options in "", "rate 100mbit flows off", "rate 100mbit textbook":
        rig.renew(f"{options} noaqm hold")
        rig.send((1, 1), 30, size=1500)
        for flow in range(30):
            rig.send((1, 1), flow=flow)
        ktap.equal([packet.serial for packet in rig.drain()], list(range(60)), options)


def test_flows_share_a_voq_in_bytes():
    rig = Rig(f"{APART} hold")
    rig.send((1, 1), 40, size=1500, flow=1)
    rig.send((1, 1), 200, size=300, flow=2)
    got = rig.drain()
    rig.check_delivery(got)
    first = Counter(flows_of(got[:120]))
    ktap.between(1500 * first[1] - 300 * first[2], -3100, 3100, "difference in bytes")


def test_flows_are_told_apart_in_pppoe_too():
    rig = Rig()
    for name, wrap in ("plain", bytes), ("PPPoE", frames.pppoe):
        for ipv6 in False, True:
            rig.renew(f"{APART} hold")
            for serial in range(21):
                rig.send_frame((1, 1), wrap(frame(size=1000, serial=serial, sport=serial // 20,
                                                  ipv6=ipv6)))
            place = [packet.serial for packet in rig.drain()].index(20)
            ktap.between(place, 0, 2, f"place of the second flow ({name}, IPv6 {ipv6})")


def test_a_new_flow_goes_before_the_old_ones():
    rig = Rig(f"{APART} noaqm hold")
    for flow in range(10):
        rig.send((1, 1), 10, size=1514, flow=flow)
    testdev.allow(rig.dev, 0, 25)
    rig.change("release")
    rig.receive(25)
    rig.send((1, 1), size=1000, flow=99)
    testdev.wake(rig.dev, 0)
    ktap.between(flows_of(rig.receive(76)).index(99), 0, 1, "place of the new flow")


def test_many_flows_win_their_voq_nothing():
    rig = Rig(f"{APART} share 100 hold")
    for flow in range(60):
        rig.send((1, 1), size=1514, flow=flow)
    rig.send((2, 1), 60, size=1514)
    inputs = [rig.pairs[packet.serial][0] for packet in rig.drain()]
    ktap.between(inputs[:60].count(2), 27, 33, "packets of the single flow")


def test_codel_spares_a_flow_beside_a_flood():
    rig = Rig(f"{APART} target 100us interval 1ms rate 10mbit")
    testdev.stop(rig.dev, 0)
    rig.send((1, 1), 100, size=1500, flow=1)
    # The first packet starts CoDel's interval, and the second comes after it.
    for _ in range(2):
        time.sleep(0.01)
        testdev.allow(rig.dev, 0, 1)
        rig.receive(1)
    ktap.check(rig.stats()["drop_aqm"], "CoDel is dropping from the flood")
    rig.send((1, 1), 2, size=1500, flow=2)
    testdev.wake(rig.dev, 0)
    ktap.wait_for(lambda: not rig.stats()["qlen"], "the backlog to drain")
    got = rig.receive(100 - rig.stats()["drop_aqm"])
    ktap.equal(flows_of(got).count(2), 2, "packets of the other flow")


def test_most_new_flows_find_a_queue_beside_many_old_ones():
    """Only a tenth of the table is taken, though some of the old ones collide."""
    rig = Rig("flows 1024 hold")
    for _ in range(3):
        for flow in range(100):
            rig.send((1, 1), flow=flow)
    before = rig.stats()["flow_collisions"]
    for flow in range(1000, 1100):
        rig.send((1, 1), flow=flow)
    ktap.between(rig.stats()["flow_collisions"] - before, 0, 30, "new flows that got none")


def test_a_flow_keeps_its_order_when_a_collision_ends():
    """Its first packets wait in the fallback, and the table's queue falls free."""
    rig = Rig("flows 1 noaqm hold")
    testdev.stop(rig.dev, 1)
    rig.send((1, 1))
    rig.send((2, 2), 10, size=1500)
    rig.expect(flow_collisions=10)
    rig.change("release")
    got = rig.receive(1)
    rig.send((2, 2), 10, size=1500)
    testdev.wake(rig.dev, 1)
    rig.check_delivery(got + rig.receive(20))


def trickle(rig, rng, changes, hosts):
    """Change the qdisc step by step, while packets come and only some can leave."""
    for queue in range(4):
        testdev.stop(rig.dev, queue)
    for change in changes:
        for _ in range(40):
            rig.sender.send(frame(rng.randint(1, hosts), rng.randint(1, hosts),
                                  rng.choice([60, 200, 1514]), len(rig.pairs),
                                  sport=rng.randrange(3)))
            rig.pairs.append(None)
        rig.change(change)
        for queue in range(4):
            testdev.allow(rig.dev, queue, rng.randrange(12))
    for queue in range(4):
        testdev.wake(rig.dev, queue)
    rig.check_order(rig.receive(len(rig.pairs)))
    rig.check_accounts(len(rig.pairs))


def test_flows_keep_their_order_in_a_crowded_table():
    rig = Rig()
    for flows in 1, 2, 5, 16:
        rig.renew(f"output dst rate 1gbit noaqm flows {flows}")
        trickle(rig, random.Random(flows), ["release"] * 12, hosts=3)
        ktap.check(rig.stats()["flow_collisions"], f"collisions among {flows} queues")


def test_flows_keep_their_order_through_every_change_of_flows():
    settings = ["flows off", "flows auto", "flows 1", "flows 7", "flows 4096"]
    changes = [word for old in settings for new in settings if old < new
               for word in (old, new, old)]
    # These turn auto off and on.
    changes += ["flows auto", "noexpress", "express", "rate unlimited", "rate 1gbit",
                "textbook", "notextbook noaqm", "hold", "release"]
    trickle(Rig("output dst rate 1gbit noaqm"), random.Random(1), changes, hosts=2)


def test_flows_keep_their_order_when_port_counts_change():
    rig = Rig()
    for flows in "auto", 3, "off":
        # With fewer ports, hosts fold together. With more, none moves here.
        rig.renew(f"inputs 8 output dst rate 1gbit noaqm flows {flows}")
        trickle(rig, random.Random(1), ["inputs 4", "outputs 2", "inputs 2 flows 9",
                                        "inputs 1 outputs 1", "release"], hosts=8)
        rig.renew(f"output dst rate 1gbit noaqm flows {flows}")
        trickle(rig, random.Random(2), ["inputs 8", "outputs 128", "inputs 128 flows 9",
                                        "inputs 4 outputs 4", "release"], hosts=4)


def test_flows_of_hosts_keep_their_order_when_port_counts_change():
    rig = Rig("input host output host inputs 4 outputs 4 rate 1gbit noaqm")
    trickle(rig, random.Random(1), ["inputs 9", "outputs 255", "flows 2", "inputs 4 outputs 4",
                                    "release"], hosts=4)
