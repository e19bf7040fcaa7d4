# SPDX-License-Identifier: GPL-2.0
"""diffserv: marks divide what a pair gets, and take nothing from other pairs."""
from collections import Counter

from lhpf_lib.packets import frame
from lib import frames, ktap
from lib.rig import Rig, tc

EF, CS6, LE, CS1, AF41, AF31 = (dscp << 2 for dscp in (46, 48, 1, 8, 34, 26))
OPTIONS = "flows 32768 noaqm hold"


def first_marks(rig, count):
    """Drain an IPv4 backlog, and count the marks of the packets that left first."""
    got = rig.drain()
    rig.check_delivery(got)
    return Counter(packet.data[15] for packet in got[:count])


def load(rig, tos, flows, packets, first=1, pair=(1, 1)):
    for flow in range(first, first + flows):
        rig.send(pair, packets, size=1500, tos=tos, flow=flow)


def test_voice_goes_first_up_to_a_quarter():
    rig = Rig()
    for options, tos, least, most in (("diffserv", EF, 24, 26), ("diffserv", CS6, 24, 26),
                                      ("diffserv", AF41, 24, 26), ("diffserv", AF31, 5, 12),
                                      ("besteffort", EF, 5, 12)):
        rig.renew(f"{OPTIONS} {options}")
        load(rig, 0, 16, 8)
        load(rig, tos, 1, 40, first=100)
        ktap.between(first_marks(rig, 100)[tos], least, most, f"{options}, {tos=}: of 100")


def test_low_effort_yields_however_many_its_flows():
    rig = Rig()
    for tos in LE, CS1:
        rig.renew(f"{OPTIONS} diffserv")
        load(rig, tos, 16, 4)
        load(rig, 0, 1, 100, first=100)
        ktap.between(first_marks(rig, 96)[tos], 5, 7, f"{tos=}: of 96")


def test_marked_flows_have_what_others_leave():
    rig = Rig(f"{OPTIONS} diffserv")
    load(rig, LE, 1, 40)
    load(rig, EF, 1, 40, first=2)
    ktap.between(first_marks(rig, 32)[EF], 29, 31, "voice, of 32")


def test_marks_are_found_in_ipv6_and_behind_tags():
    rig = Rig()
    for ipv6 in False, True:
        for name, wrap in frames.WRAPPINGS.items():
            rig.renew(f"{OPTIONS} diffserv")
            load(rig, 0, 4, 1)
            rig.send_frame((1, 1), wrap(frame(size=1400, serial=4, tos=EF, ipv6=ipv6)))
            ktap.equal(rig.drain()[0].serial, 4, f"the first to leave, {name}, {ipv6=}")


def test_marks_take_nothing_from_another_host():
    rig = Rig(f"{OPTIONS} diffserv")
    load(rig, EF, 4, 20, pair=(1, 1))
    load(rig, LE, 1, 80, first=100, pair=(2, 1))
    ktap.between(first_marks(rig, 80)[LE], 39, 41, "low effort, of 80")


def test_diffserv_comes_and_goes_under_a_backlog():
    rig = Rig(OPTIONS)
    for options in "diffserv", "besteffort", "diffserv", "flows off", "flows 7", "inputs 2":
        for number, tos in enumerate((0, EF, LE)):
            load(rig, tos, 2, 2, first=10 * number + 1)
        rig.change(options)
    ktap.equal(sum(first_marks(rig, 100).values()), 72, "packets")


def test_diffserv_warns_without_flow_queues():
    change = f"qdisc change dev {Rig().dev} root lhpf"
    ktap.contains(tc(f"{change} diffserv"), "Warning: ", "give a rate")
    ktap.equal(tc(f"{change} rate 1gbit"), "")
