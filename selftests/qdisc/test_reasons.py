# SPDX-License-Identifier: GPL-2.0
"""Each drop tells the kernel's tracepoints the most exact reason that they know."""
import time
from contextlib import ExitStack

from lib import ktap, testdev, trace, vnet
from lib.rig import Rig, ip


def check_reasons(rig, provoke, counter, of_qdisc, of_skb):
    """`of_skb` is for kernels without qdisc_drop, if they know it; else QDISC_DROP."""
    has_own = trace.describe("qdisc_drop", "qdisc")
    if f'"{of_skb}"' not in trace.describe("kfree_skb", "skb"):
        of_skb = "QDISC_DROP"
    with ExitStack() as stack:
        freed = stack.enter_context(trace.Trace("kfree_skb", "skb"))
        own = has_own and stack.enter_context(trace.Trace("qdisc_drop", "qdisc"))
        provoke()
        stats = rig.stats()
        ktap.check(0 < stats[counter] == stats["drops"], f"only {counter} counts: {stats}")
        if own:
            ktap.equal([event["reason"] for event in own.read() if event["kind"] == "lhpf"],
                       [of_qdisc] * stats["drops"], "reasons of qdisc_drop")
        else:
            # Packets that the test device loops back end for reasons of their own.
            ktap.equal([event["reason"] for event in freed.read()].count(of_skb),
                       stats["drops"], f"kfree_skb events with {of_skb}")


def send_gso(rig, data):
    with vnet.open_socket() as sock:
        ktap.check(vnet.send(sock, rig.dev, data), "the packet reaches the qdisc")


def test_over_a_limit():
    for options, counter in ("limit 2", "drop_limit"), ("memory_limit 3000", "drop_memory"):
        rig = Rig(f"{options} hold")

        def provoke():
            rig.send((1, 1), 8)
            send_gso(rig, vnet.gso(10))
            rig.change("limit 0" if counter == "drop_limit" else "memory_limit 0")
            rig.send((1, 1))

        check_reasons(rig, provoke, counter, "OVERLIMIT", "QDISC_OVERLIMIT")


def test_by_codel():
    rig = Rig("target 100us interval 1ms rate 10mbit noecn")

    def provoke():
        testdev.stop(rig.dev, 0)
        send_gso(rig, vnet.gso(40, mss=1400))
        time.sleep(0.01)
        testdev.wake(rig.dev, 0)
        ktap.wait_for(lambda: not rig.stats()["qlen"], "the backlog to drain")

    rig.change("outputs 1")
    check_reasons(rig, provoke, "drop_aqm", "CONGESTED", "QDISC_CONGESTED")


def test_by_a_filter():
    rig = Rig()
    rig.add_filter("matchall action drop")
    check_reasons(rig, lambda: rig.send((1, 1), 3), "drop_filter", "GENERIC", "QDISC_DROP")


def test_a_packet_that_cannot_be_split():
    rig, data = Rig(), bytearray(vnet.gso(3))
    data[vnet.VNET_HEADER.size + 14] = 0x44  # an IP header too short to be one
    # A qdisc can name the reason for a drop in enqueue only where filters can.
    settable = '"TC_RECLASSIFY_LOOP"' in trace.describe("kfree_skb", "skb")
    check_reasons(rig, lambda: send_gso(rig, data), "drop_gso", "GENERIC",
                  "SKB_GSO_SEG" if settable else "QDISC_DROP")


def test_when_the_link_goes_down():
    rig = Rig("hold")
    rig.send((1, 1), 7)
    check_reasons(rig, lambda: ip(f"link set {rig.dev} down"), "drop_reset", "GENERIC",
                  "QUEUE_PURGE")
