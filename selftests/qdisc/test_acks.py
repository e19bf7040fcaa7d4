# SPDX-License-Identifier: GPL-2.0
"""Bare TCP ACKs pass the other packets of their VOQ, and nothing else does."""
from lhpf_lib.packets import ACK, FIN, RST, SYN, tcp_frame
from lib import ktap, testdev
from lib.rig import Rig

# At this rate the data stays queued for a quarter of a minute.
SLOW = "rate 8kbit noaqm"
DATA = 15


def patched(offset, value, **fields):
    def build(serial):
        frame = bytearray(tcp_frame(serial, **fields))
        frame[offset] = value
        return bytes(frame)
    return build


def tagged(serial):
    frame = tcp_frame(serial)
    return frame[:12] + b"\x81\x00\x00\x05" + frame[12:]


def send_behind_data(rig, builds):
    """Return the serial numbers, in their order of leaving."""
    rig.send((1, 1), DATA, size=1500)
    for build in builds:
        rig.send_frame((1, 1), build(len(rig.pairs)))
    rig.change("rate unlimited")
    return [packet.serial for packet in rig.receive(len(rig.pairs))]


def passes(rig, options, build):
    rig.renew(options)
    order = send_behind_data(rig, [build])
    passed = order[-1] != DATA
    order.remove(DATA)
    ktap.equal(order, list(range(DATA)), "order of data")
    rig.expect(express_acks=passed)
    return passed


def test_bare_acks_pass():
    rig = Rig()
    for name, build in {
            "IPv4": tcp_frame, "in a VLAN": tagged,
            "IPv6": lambda serial: tcp_frame(serial, ipv6=True),
            "with options": lambda serial: tcp_frame(serial, options=40),
    }.items():
        ktap.check(passes(rig, SLOW, build), name)


def test_other_small_packets_keep_their_place():
    rig = Rig()
    for name, build in {
            "one byte": lambda serial: tcp_frame(serial, payload=1),
            "one byte, IPv6": lambda serial: tcp_frame(serial, payload=1, ipv6=True),
            "SYN": patched(47, SYN | ACK), "FIN": patched(47, FIN | ACK),
            "RST": patched(47, RST | ACK), "no ACK flag": patched(47, 0),
            "UDP": patched(23, 17), "UDP, IPv6": patched(20, 17, ipv6=True),
            "fragment": patched(20, 0x20), "short IP header": patched(14, 0x44),
            "cut off": lambda serial: tcp_frame()[:40] + serial.to_bytes(4, "big"),
    }.items():
        ktap.check(not passes(rig, SLOW, build), name)


def test_without_the_lane_acks_keep_their_place():
    rig = Rig()
    for option in "noexpress", "textbook":
        ktap.check(not passes(rig, f"{SLOW} {option}", tcp_frame), option)


def test_a_full_lane_leaves_acks_in_their_place():
    rig = Rig(SLOW)
    order = send_behind_data(rig, [tcp_frame] * 60)
    # Half a quantum is 13 of these, and the lane earns one more a second.
    passed = rig.stats()["express_acks"]
    ktap.between(passed, 13, 30, "ACKs that passed")
    ktap.equal(order.index(DATA - 1), DATA - 1 + passed, "place of the last data")
    ktap.equal([serial for serial in order if serial >= DATA],
               list(range(DATA, DATA + 60)), "order of ACKs")
    rig.check_accounts(DATA + 60)


def queue_mix(rig, pair):
    """Its output is stopped, so that the ACKs have to wait too."""
    testdev.stop(rig.dev, pair[1] - 1)
    for size in 1500, 0, 0, 1500, 0, 1500:
        if size:
            rig.send(pair, size=size)
        else:
            rig.send_frame(pair, tcp_frame(len(rig.pairs)))


def test_limit_drops_the_oldest_packet_of_either_kind():
    rig = Rig("rate 100mbit noaqm")
    queue_mix(rig, (1, 1))
    rig.change("limit 4 noexpress")
    testdev.wake(rig.dev, 0)
    ktap.equal([packet.serial for packet in rig.receive(4)], [2, 3, 4, 5])
    rig.check_accounts(4)


def test_waiting_acks_survive_a_hold_and_a_merge():
    rig = Rig("rate 100mbit noaqm")
    for pair in (2, 1), (1, 1):
        queue_mix(rig, pair)
    rig.change("inputs 1 hold")
    ktap.equal(rig.backlog(), {(1, 1): 12})
    testdev.wake(rig.dev, 0)
    order = [packet.serial for packet in rig.drain()]
    for kind in [0, 3, 5], [1, 2, 4], [6, 9, 11], [7, 8, 10]:
        ktap.equal([serial for serial in order if serial in kind], kind)
    rig.check_accounts(12)
