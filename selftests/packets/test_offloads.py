#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""What cards, tunnels and sockets do with a packet, they do alike under `lhpfctl limit`."""
import os
import socket
import struct
import time
from contextlib import contextmanager
from functools import partial

import ipsec
from bed import KERNEL, OWN, PEER, Bed, Traffic, card_parameter, mac, receive
from compare import check_unchanged
from lhpf_lib import packets, qdisc, shell
from lib import frames, ktap
from lib.ktap import check, equal
from witness import ENTRY, EXIT, Witness

WHOLE, CUT = "10gbit", "20mbit"
SO_TIMESTAMPNS, SO_TIMESTAMPING, SO_INCOMING_NAPI_ID = 35, 37, 56
RX_SOFTWARE_STAMPS = 8 | 16
TCP_ULP, SOL_TLS, TLS_TX = 31, 282, 1
TLS_KEYS = struct.pack("HH36x", 0x303, 51)     # TLS 1.2 with AES-GCM-128
TLS_HEADER, TLS_TAG, TLS_RECORD = 13, 16, 1 << 14
ETH_P_MPLS = 0x8847
COUNT = 5


@contextmanager
def limit(dev, rate):
    """Yield its link. CoDel is kept from dropping what a busy host has delayed."""
    shell.run(f"lhpfctl limit {dev} up {rate} down {rate}")
    link = f"limit-{dev}"
    try:
        shell.tc(f"qdisc change dev {link} root lhpf target 1s interval 1s")
        yield link
    finally:
        shell.run(f"lhpfctl limit {dev} off")


def at_once_and_after_a_wait(dev, send, judge, count=COUNT):
    """`judge` gets what `send` returned, with no limit and then twice with one."""
    judge(send())
    with limit(dev, WHOLE) as link:
        judge(send())
        check(qdisc.stats(link)["packets"] >= count, "the limit saw the packets")
        shell.tc(f"qdisc change dev {link} root lhpf hold")
        sent = send()
        ktap.wait_for(lambda: qdisc.stats(link)["qlen"] >= count, "the packets to wait")
        shell.tc(f"qdisc change dev {link} root lhpf release")
        judge(sent)


def merged_packets_pass(member, traffic, bed):
    """Here GRO has not seen them, or they are longer than 64 KiB."""
    typed = traffic.lro != 2
    for rate in WHOLE, CUT:
        with limit(member, rate) as link, bed.connected(traffic) as ends, \
                Witness(member) as witness:
            passages = []

            def merged_packet_passed():
                bed.send(ends, ENTRY, traffic.size)
                passages.extend(witness.passages())
                return any(each.before["len"] >= traffic.size and
                           each.cut == (typed and rate == CUT) for each in passages)

            ktap.wait_for(merged_packet_passed, f"a merged packet to pass at {rate}")
            check_unchanged(passages)
            check(qdisc.stats(link)["bytes"] >= 3 * traffic.size, "the limit saw the packets")


def test_mpls_in_a_vlan_arrives(bed):
    shell.ip("link add name tagged link eth0 up type vlan id 5")
    frame = frames.with_macs(frames.with_type(bytes(14) + b"\0\6\x41\x40" + bytes(60), ETH_P_MPLS),
                             mac("eth0", PEER), mac("eth0", OWN))
    with bed.peer.entered():
        sender = packets.Sender("eth0")
    with socket.socket(socket.AF_PACKET, socket.SOCK_RAW, 0) as above:
        above.bind(("tagged", ETH_P_MPLS))
        above.settimeout(30)
        at_once_and_after_a_wait(
            "eth0", lambda: [sender.send(frames.vlan(frame)) for _ in range(COUNT)],
            lambda sent: equal([above.recv(200) for _ in sent], [frame] * COUNT, "frames"))


def stamps_of(sock):
    return {kind: struct.unpack_from("qq", data) for _, kind, data in sock.recvmsg(9, 200)[1]}


def test_a_socket_is_told_when_and_by_which_napi_a_packet_came(bed):
    ids = set()

    def send():
        start = time.time()
        far.send(b"?")
        return start

    def judge(start):
        stamps = stamps_of(near)
        equal(set(stamps), {SO_TIMESTAMPNS, SO_TIMESTAMPING}, "kinds of timestamp")
        for seconds, nanoseconds in stamps.values():
            ktap.between(seconds + nanoseconds / 1e9, start - 1e-6, time.time(), "the timestamp")
        ids.add(near.getsockopt(socket.SOL_SOCKET, SO_INCOMING_NAPI_ID))

    def stamps_are_on():
        send()
        return SO_TIMESTAMPING in stamps_of(near)

    with bed.connected(Traffic(protocol=socket.IPPROTO_UDP, gro="rx-gro-list off")) as (near, far):
        near.setsockopt(socket.SOL_SOCKET, SO_TIMESTAMPNS, 1)
        near.setsockopt(socket.SOL_SOCKET, SO_TIMESTAMPING, RX_SOFTWARE_STAMPS)
        ktap.wait_for(stamps_are_on, "the kernel to start stamping")
        at_once_and_after_a_wait("eth0", send, judge, 1)
    check(len(ids) == 1 and 0 not in ids, f"one NAPI id, not {ids}")


def test_a_card_with_tls_offload_gets_plaintext_once(bed):
    def send_records():
        text = os.urandom(TLS_RECORD)
        with bed.connected(Traffic("card")) as (near, far):
            near.setsockopt(socket.SOL_TCP, TCP_ULP, b"tls")
            near.setsockopt(SOL_TLS, TLS_TX, TLS_KEYS)
            card_parameter("to_encrypt").write_text("0")
            near.sendall(text * 3)
            for _ in range(3):
                record = receive(far, TLS_HEADER + TLS_RECORD + TLS_TAG)
                check(record[TLS_HEADER:-TLS_TAG] == text, "the card gets plaintext")
            check(int(card_parameter("to_encrypt").read_text()) > 3 * TLS_RECORD,
                  "the card is told to encrypt all of it")

    shell.run("modprobe tls")
    send_records()
    for rate in WHOLE, CUT:
        with limit("card", rate) as link:
            send_records()
            equal(qdisc.stats(link)["gso_splits"] > 0, rate == CUT, f"packets are cut at {rate}")


def test_a_card_with_crypto_offload_gets_plaintext_in_esp(bed):
    text = os.urandom(1000)
    with bed.peer.entered():
        wire = packets.Capture("card", incoming=True)

    def send():
        card_parameter("to_encrypt").write_text("0")
        for _ in range(COUNT):
            near.send(text)

    def judge(_):
        for packet in wire.read(COUNT):
            check(packet.data[23] == socket.IPPROTO_ESP and text in packet.data, "plaintext in ESP")
        equal(int(card_parameter("to_encrypt").read_text()) // len(text), COUNT, "to encrypt")

    traffic = Traffic("card", socket.IPPROTO_UDP, size=len(text))
    with ipsec.offloaded("card"), bed.connected(traffic) as (near, _):
        at_once_and_after_a_wait("card", send, judge)
    wire.close()


def test_a_card_with_packet_offload_gets_bare_packets(bed):
    """The mock card adds no ESP, so the peer can read them only if nothing else has."""
    with ipsec.offloaded("card", whole_packets=True):
        for rate in WHOLE, CUT:
            with limit("card", rate), bed.connected(Traffic("card")) as ends, \
                    Witness("card") as witness:
                bed.send(ends, EXIT, Traffic().size)
                passages = witness.passages()
                check_unchanged(passages)
                equal(any(each.cut for each in passages), rate == CUT, f"cut at {rate}")


MERGED = {
    "sit": ("six", Traffic("six", ipv6=True)),
    "vxlan_without_gro": ("vxlan", Traffic("vxlan")),
    "lro": ("card", Traffic("card", lro=1)),
    "lro_untyped": ("card", Traffic("card", lro=2)),
    "big_tcp": ("eth0", Traffic(ipv6=True, size=80_000)),
}


def main():
    bed = Bed()
    shell.run("ethtool -K vxlan gro off")
    tests = [(f"merged_packets_pass_{name}", partial(merged_packets_pass, *how))
             for name, how in MERGED.items()] + ktap.collect(globals())
    # Linux 6.1 has no packet offload.
    ktap.main((name, partial(test, bed)) for name, test in tests
              if KERNEL != "6.1" or "packet_offload" not in name)


main()
