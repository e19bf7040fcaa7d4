#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""XPS moves a TCP flow to another TX queue only while none of its pieces wait.

Each TX queue is an output of the qdisc, so a flow on two at once would overtake itself.
"""
import os
import socket
import struct

from bed import receive
from lhpf_lib import netns, packets, qdisc
from lhpf_lib.shell import ip, run, tc
from lib import ktap

WRITE, HOPS = 14_000, 12


def connected():
    netns.isolate()
    peer = netns.Netns()
    ip("link add lan up numtxqueues 2 numrxqueues 2 type veth "
       f"peer eth0 numtxqueues 2 numrxqueues 2 netns {peer.path}",
       "address add 10.0.0.1/24 dev lan", "route replace 10.0.0.2 dev lan initcwnd 200")
    netns.sysctl("net.ipv4.tcp_min_tso_segs", 200)
    netns.sysctl("net.ipv4.tcp_wmem", "4096 2000000 2000000")
    run(["unshare", "--mount", "sh", "-ec", "mount -t sysfs sysfs /sys; "
         "cd /sys/class/net/lan/queues; echo 1 >tx-0/xps_cpus; echo 2 >tx-1/xps_cpus"])
    with peer.entered():
        ip("link set eth0 up", "address add 10.0.0.2/24 dev eth0",
           "route replace 10.0.0.1 dev eth0 initrwnd 200")
        netns.sysctl("net.ipv4.tcp_rmem", "4096 2000000 2000000")
        server = socket.create_server(("10.0.0.2", 0))
    return socket.create_connection(server.getsockname()), server.accept()[0]


def overtaken(captured):
    """Count the packets that left after later data. A retransmission is none."""
    spans = []
    for packet in captured:
        if packet.data[12:14] == b"\x08\x00" and len(packet.data) > 100:
            sequence, offset = struct.unpack_from("!I4xB", packet.data, 38)
            spans.append((sequence, len(packet.data) - 34 - offset // 16 * 4))
    late, sent, lowest = 0, [], spans[0][0] - (1 << 30)
    for sequence, length in spans:
        start = (sequence - lowest) % (1 << 32)
        again = any(start in span for span in sent)
        late += not again and any(start < span.start for span in sent)
        sent.append(range(start, start + length))
    return late


def test_a_sender_that_changes_cpu_stays_in_order():
    sender, receiver = connected()
    tc("qdisc add dev lan root lhpf inputs 2 outputs 2 rate 2mbit target 1s interval 1s")
    wire = packets.Capture("lan")
    for hop in range(HOPS):
        os.sched_setaffinity(0, {hop % 2})
        sender.sendall(bytes(WRITE))
        # Three writes overlap. Then the flow is idle, and may move.
        if hop % 3 == 2:
            receive(receiver, 3 * WRITE)
    root = qdisc.stats("lan")
    ktap.equal(root["drops"], 0, "drops")
    ktap.check(root["gso_splits"] >= HOPS // 3, "packets are cut")
    ktap.equal(overtaken(wire.pending()), 0, "packets out of order")

    def both_queues_are_used():
        for cpu in 0, 1:
            os.sched_setaffinity(0, {cpu})
            sender.send(b"?")
            receive(receiver, 1)
        classes = qdisc.classes("lan")
        return all(classes[0, output]["packets"] for output in (1, 2))

    ktap.wait_for(both_queues_are_used, "XPS to move the idle flow")


ktap.main(ktap.collect(globals()))
