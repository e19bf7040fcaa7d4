# SPDX-License-Identifier: GPL-2.0
"""limit and memory_limit, and other reasons to drop a packet."""
from lib import ktap
from lib.rig import Rig, ip


def serials(got):
    return sorted(packet.serial for packet in got)


def test_limit_drops_the_head_of_the_fattest_voq():
    rig = Rig("limit 14 hold")
    rig.send((1, 1), 6, size=1500)  # the most bytes, but not the most packets
    rig.send((2, 2), 7, size=60)
    rig.send((3, 3), 4)
    ktap.equal(rig.backlog(), {(1, 1): 3, (2, 2): 7, (3, 3): 4})
    rig.expect(drop_limit=3, drops=3, qlen=14)
    rig.check_accounts(0)
    ktap.equal(serials(rig.drain()), list(range(3, 17)))
    rig.check_accounts(14)


def test_limit_drops_the_head_of_the_fattest_flow():
    rig = Rig("limit 14 flows 32768 hold")
    rig.send((1, 1), 9, size=60, flow=1)
    rig.send((1, 1), 5, size=1500, flow=2)
    rig.send((1, 1), 3, flow=3)
    ktap.equal(serials(rig.drain()), [*range(9), *range(12, 17)])
    rig.check_accounts(14)


def test_a_flood_cannot_push_out_other_traffic():
    rig = Rig("limit 20 hold")
    rig.load({(1, 1): 4, (1, 2): 4})
    rig.send((4, 1), 200)
    ktap.equal(rig.backlog(), {(1, 1): 4, (1, 2): 4, (4, 1): 12})
    ktap.equal(rig.classes()[4, 1]["drops"], 188, "the flood's drops")


def test_a_flood_of_ever_new_flows_cannot_push_out_another_host():
    rig = Rig("limit 100 flows 1024 hold")
    for flow in range(300):
        rig.send((1, 1), size=1000, flow=flow)
        if flow % 30 == 0:
            rig.send((2, 2), size=1500, flow=1000)
    ktap.equal(rig.backlog(), {(1, 1): 90, (2, 2): 10})


def test_a_flood_of_small_packets_cannot_push_out_a_burst_of_long_ones():
    rig = Rig("limit 50 hold")
    rig.send((1, 1), 50, size=60)
    rig.send((2, 2), 10, size=1500)
    ktap.equal(rig.backlog(), {(1, 1): 40, (2, 2): 10})


def test_limits_of_0_and_1():
    rig = Rig()
    for options, cause, kept in (("limit 0", "drop_limit", []),
                                 ("limit 1", "drop_limit", [4]),
                                 ("memory_limit 0", "drop_memory", []),
                                 ("memory_limit 1", "drop_memory", [])):
        rig.renew(f"{options} hold")
        rig.send((2, 3), 5)
        ktap.equal(serials(rig.drain()), kept, options)
        rig.send((2, 3))
        rig.receive(len(kept))
        rig.expect(**{cause: 6 - 2 * len(kept)}, qlen=0, memory_used=0)
        rig.check_accounts(2 * len(kept))


def test_memory_limit_counts_buffers_and_not_lengths():
    rig = Rig("hold")
    rig.send((1, 1))
    cost = rig.stats()["memory_used"]
    ktap.between(cost, 300, 4096, "memory of a 100-byte packet")
    rig.change(f"memory_limit {10 * cost}")
    rig.send((2, 2), 30)
    ktap.equal(rig.backlog(), {(1, 1): 1, (2, 2): 9})
    rig.expect(drop_memory=21, memory_used=10 * cost)
    rig.check_accounts(len(rig.drain()))
    rig.expect(memory_used=0)


def test_a_packet_that_can_never_fit_displaces_nothing():
    rig = Rig("hold")
    rig.send((1, 1))
    rig.change(f"memory_limit {rig.stats()['memory_used']}")
    rig.send((2, 2), size=1514)
    ktap.equal(rig.backlog(), {(1, 1): 1})
    rig.expect(drop_memory=1)


def test_lowering_a_limit_trims_the_fattest_voqs():
    rig = Rig("hold")
    rig.load({(1, 1): 20, (2, 2): 10, (3, 3): 2})
    rig.change("limit 12")
    ktap.equal(rig.backlog(), {(1, 1): 5, (2, 2): 5, (3, 3): 2})
    rig.change(f"memory_limit {rig.stats()['memory_used'] // 2}")
    ktap.equal(rig.backlog(), {(1, 1): 2, (2, 2): 2, (3, 3): 2})
    rig.expect(drop_limit=20, drop_memory=6)
    rig.change("limit 0")
    rig.expect(drop_limit=26, qlen=0, backlog=0, busy_voqs=0)
    rig.check_accounts(0)


def test_size_tables():
    rig = Rig("hold", stab="stab overhead 24")
    rig.send((1, 1), 2)
    rig.expect(backlog=248)
    # Recent kernels cap such a length at 1 MiB, and on others lhpf drops it.
    rig = Rig("hold", stab="stab overhead 2000000")
    rig.send((1, 1), 2)
    stats = rig.stats()
    ktap.check((stats["drop_oversize"], stats["backlog"]) in ((0, 2 << 20), (2, 0)),
               f"no packet above 1 MiB is queued: {stats}")
    rig.check_accounts(0)


def test_link_down_counts_what_it_flushes():
    rig = Rig("hold")
    rig.load({(1, 2): 4, (3, 3): 5})
    ip(f"link set {rig.dev} down")
    rig.expect(drop_reset=9, qlen=0, backlog=0, memory_used=0, busy_voqs=0)
    ip(f"link set {rig.dev} up")
    rig.load({(1, 2): 2})
    ktap.equal(serials(rig.drain()), [9, 10])
    rig.check_accounts(2)
