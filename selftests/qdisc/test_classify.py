# SPDX-License-Identifier: GPL-2.0
"""Keys, filters and priorities put each packet in the right VOQ."""
from collections import Counter

from lhpf_lib.packets import Sender, frame
from lib import frames, ktap
from lib.rig import Rig, new_device, tc

# With 3 inputs and 4 outputs: a key, its input and its output.
KEYS = [(0, 1, 1), (1, 1, 1), (2, 2, 2), (3, 3, 3), (4, 1, 4), (5, 2, 1),
        (0xC0000201, 3, 1), (0x80000000, 2, 4), (0xFFFFFFFF, 3, 3)]


def check_voq(rig, pair, data, sender=None, **metadata):
    """Send a frame, and see that it passes through the VOQ, and no other."""
    def sent():
        return Counter({voq: stats["packets"]
                        for voq, stats in rig.classes().items() if all(voq)})

    before = sent()
    (sender or rig.sender).send(data, **metadata)
    packet, = rig.receive(1)
    ktap.equal(sent() - before, {pair: 1}, f"VOQ of {metadata} {data[12:54]}")
    ktap.equal(packet.queue + 1, pair[1], "TX queue + 1")


def forwarder(rig, settings=""):
    """Return a device that hands whatever it sends to the rig, as received."""
    dev = new_device(settings=f"{settings} up")
    tc(f"qdisc add dev {dev} clsact")
    tc(f"filter add dev {dev} ingress matchall"
       f" action mirred egress redirect dev {rig.dev}")
    return dev


def steer_marks_to_queues(dev):
    for queue in range(4):
        tc(f"filter add dev {dev} egress prio 1 handle {queue + 1} fw"
           f" action skbedit queue_mapping {queue}")


def test_addresses():
    rig = Rig("inputs 3 input src output dst")
    for ipv6 in False, True:
        for key, source, output in KEYS:
            check_voq(rig, (source, 2), frame(src=key, dst=2, ipv6=ipv6))
            check_voq(rig, (2, output), frame(src=2, dst=key, ipv6=ipv6))


def test_addresses_in_any_wrapping():
    rig = Rig("output dst")
    for wrap in frames.WRAPPINGS.values():
        for ipv6 in False, True:
            check_voq(rig, (2, 3), wrap(frame(src=2, dst=3, ipv6=ipv6)))


def test_packets_without_an_address_take_port_1():
    rig = Rig("output dst")
    data = frame(src=2, dst=3)
    check_voq(rig, (1, 1), data[:12] + bytes.fromhex("88b5") + data[14:])
    check_voq(rig, (2, 1), data[:30])  # cut off between its addresses


def test_mark_and_priority():
    rig = Rig("inputs 3 input mark output priority")
    for key, source, output in KEYS:
        check_voq(rig, (source, 2), frame(), mark=key, priority=2)
        check_voq(rig, (2, output), frame(), mark=2, priority=key)
    rig.change("input priority output mark")
    for key, source, output in KEYS:
        check_voq(rig, (source, 3), frame(), priority=key, mark=3)
        check_voq(rig, (3, output), frame(), priority=3, mark=key)


def test_output_follows_the_queue_that_the_stack_chose():
    rig = Rig()
    tc(f"qdisc add dev {rig.dev} clsact")
    steer_marks_to_queues(rig.dev)
    for output in 1, 2, 3, 4:
        check_voq(rig, (2, output), frame(src=2), mark=output)
    rig.change("outputs 3")
    check_voq(rig, (2, 1), frame(src=2), mark=4)


def test_incoming_interface():
    rig = Rig("input iif output dst")
    for index, source in (9002, 2), (9004, 4):
        sender = Sender(forwarder(rig, f"index {index}"))
        check_voq(rig, (source, 3), frame(dst=3), sender)
    check_voq(rig, (1, 3), frame(src=2, dst=3))


def test_receive_queue():
    rig = Rig("input rxqueue output dst")
    dev = forwarder(rig)
    steer_marks_to_queues(dev)
    sender = Sender(dev)
    for queue in 1, 2, 3, 4:
        check_voq(rig, (queue, 2), frame(dst=2), sender, mark=queue)
    for sport in range(8):  # local packets have none, whatever their hash
        check_voq(rig, (1, 2), frame(dst=2, sport=sport))


def test_hash_spreads_flows_and_keeps_each_together():
    rig = Rig("inputs 3 input hash output hash hold")
    for sport in 2 * list(range(100)):
        rig.sender.send(frame(sport=sport, serial=sport))
    backlog = rig.backlog()
    ktap.equal({pair[0] for pair in backlog}, {1, 2, 3}, "inputs used")
    ktap.equal({pair[1] for pair in backlog}, {1, 2, 3, 4}, "outputs used")
    ktap.check(all(count % 2 == 0 for count in backlog.values()),
               "both packets of a flow share a VOQ")
    ktap.equal(len({(p.serial, p.queue) for p in rig.drain()}), 100, "flows")


def test_priority_overrides_the_sides_that_it_names():
    rig = Rig("output dst")
    for priority, pair in ((0x10304, (3, 4)), (0x10300, (3, 2)),
                           (0x10004, (2, 4)), (0x10000, (2, 2)),
                           (0x20304, (2, 2)), (0x00304, (2, 2)),
                           (0x10504, (2, 4)), (0x103ff, (3, 2))):
        check_voq(rig, pair, frame(src=2, dst=2), priority=priority)


def test_filters_override_the_sides_that_they_name():
    rig = Rig("output dst")
    cases = {"1:304": (3, 4), "1:300": (3, 2), "1:4": (2, 4), "2:304": (2, 2),
             "1:504": (2, 4), "1:3ff": (3, 2)}
    for mark, (classid, pair) in enumerate(cases.items(), 1):
        rig.add_filter(f"prio 1 handle {mark} fw classid {classid}")
        check_voq(rig, pair, frame(src=2, dst=2), mark=mark)
    check_voq(rig, (2, 2), frame(src=2, dst=2), mark=99)
    check_voq(rig, (1, 4), frame(src=2, dst=2), mark=1, priority=0x10100)


def test_keys_are_read_after_filter_actions():
    rig = Rig("input mark output priority")
    rig.add_filter("matchall action skbedit mark 3 priority :2")
    check_voq(rig, (3, 2), frame(), mark=1)


def test_filters_that_drop_and_steal():
    rig = Rig()
    other = Rig()
    rig.add_filter("prio 1 handle 1 fw action drop")
    rig.add_filter("prio 1 handle 2 fw"
                   f" action mirred egress redirect dev {other.dev}")
    for serial, mark in enumerate([1, 2, 2, 1, 1, 0]):
        rig.sender.send(frame(serial=serial), mark=mark)
    ktap.equal([p.serial for p in rig.receive(1)], [5], "passed")
    ktap.equal(sorted(p.serial for p in other.receive(2)), [1, 2], "stolen")
    rig.expect(drop_filter=3, drops=3, stolen=2)
    rig.check_accounts(1, packets_in=6)


def test_a_packet_that_a_filter_consumes_is_neither_queued_nor_freed_again():
    rig = Rig()
    rig.add_filter("prio 1 consume")  # lib/kmod/cls_consume.c
    for serial, mark in enumerate([1, 0, 1, 1, 0]):
        rig.sender.send(frame(serial=serial), mark=mark)
    ktap.equal([p.serial for p in rig.receive(2)], [1, 4], "passed")
    rig.expect(stolen=3, drops=0, qlen=0)
    rig.check_accounts(2, packets_in=5)
