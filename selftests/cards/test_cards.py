#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""The qdisc and a limit on a real driver: two emulated cards, cabled to each other.

A busy host can only slow a transfer down. So a rate is always judged from above,
and from below only where the guest's clock counts instructions.
"""
import contextlib
import functools
import math
import os
import random
import socket
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from lhpf_lib import netns, packets, qdisc
from lhpf_lib.shell import ip, patience, run, tc
from lib import ktap

MODEL = os.environ.get("LHPF_CARDS")
QUEUES = {"e1000e": 1, "vmxnet3": 2}
OFFLOADS = ("rx-checksumming", "tx-checksumming", "scatter-gather",
            "tcp-segmentation-offload", "generic-receive-offload")
ADDRESSES = {socket.AF_INET: ("192.0.2.1", "192.0.2.2"),
             socket.AF_INET6: ("2001:db8::1", "2001:db8::2")}
FRAME, PAYLOAD = 1514, 1448     # of a full segment in IPv4
BULK = 1 << 19                  # bytes each way, in each family
SLOWEST = 0.9 if os.environ.get("LHPF_ICOUNT") else 0
FASTEST = 1.05                  # a token bucket starts with a packet or two


@functools.cache
def ends():
    """Return the namespaces of the cards "near" and "far", by those names."""
    ktap.check(MODEL, "this test needs tools/vm/run --cards MODEL")
    run(f"modprobe {MODEL}")
    names = sorted(path.name for path in Path("/sys/bus/pci/drivers", MODEL).glob("*/net/*"))
    ktap.equal(len(names), 2, "cards")
    homes = {"near": netns.Netns(ipv6=True), "far": netns.Netns(ipv6=True)}
    for side, (card, end) in enumerate(homes.items()):
        ip(f"link set {names[side]} netns {end.path} name {card}")
        with end.entered():
            ip(f"link set {card} up",
               f"address add {ADDRESSES[socket.AF_INET][side]}/24 dev {card}",
               f"address add {ADDRESSES[socket.AF_INET6][side]}/64 dev {card} nodad")
            ktap.contains(run(f"ethtool -k {card}"), *(f"\n{name}: on" for name in OFFLOADS))
    # QEMU 7.2 does TSO by sending IPv4 fragments. A limit would not meet those on
    # a wire, and in IPv6 the data is lost.
    homes["far"].run("ethtool -K far tso off")
    homes["near"].run("ethtool -K near tx-tcp6-segmentation off")
    for card, end in homes.items():
        with end.entered():
            ktap.wait_for(lambda: "state UP" in run(f"ip link show {card}"), "a carrier")
    return homes


def connect(family=socket.AF_INET):
    """Return the near and the far socket of a new connection."""
    address = ADDRESSES[family][1]
    with ends()["far"].entered():
        listener = socket.create_server((address, 0), family=family)
    with listener:
        near = socket.socket(family)
        near.connect((address, listener.getsockname()[1]))
        far = listener.accept()[0]
    for end in near, far:
        end.settimeout(patience(120))
    return near, far


def carry(*transfers):
    """Run (sender, receiver, bytes) transfers together, and compare what arrives.

    Return the Mbit/s of each one's frames, from before the first byte to after the last.
    """
    def receive(receiver, size):
        with receiver.makefile("rb") as stream:
            return stream.read(size), time.monotonic()

    contents = [random.Random(seed).randbytes(size) for seed, (*_, size) in enumerate(transfers)]
    with ThreadPoolExecutor(2 * len(transfers)) as pool:
        arrivals = [pool.submit(receive, receiver, size) for _, receiver, size in transfers]
        started = time.monotonic()
        for sending in [pool.submit(sender.sendall, content)
                        for (sender, *_), content in zip(transfers, contents)]:
            sending.result()
    rates = []
    for (sender, receiver, size), content, arrival in zip(transfers, contents, arrivals):
        sender.close()
        receiver.close()
        data, ended = arrival.result()
        ktap.check(data == content, f"the {len(data)} bytes that arrive are the {size} sent")
        rates.append(size * FRAME / PAYLOAD / (ended - started) / 125000)
    return rates


def hold(what, *transfers, seconds=2):
    """Each (sender, receiver, Mbit/s) is held to that rate."""
    rates = carry(*((sender, receiver, int(mbit * 125000 * seconds))
                    for sender, receiver, mbit in transfers))
    for rate, (*_, mbit) in zip(rates, transfers):
        ktap.note(f"{what}: {rate:.2f} of {mbit} Mbit/s")
        ktap.between(rate, SLOWEST * mbit, FASTEST * mbit, f"Mbit/s {what}")


@contextlib.contextmanager
def at_the_root(options):
    with ends()["near"].entered():
        tc(f"qdisc add dev near root handle 1: lhpf {options}")
        try:
            yield
        finally:
            tc("qdisc del dev near root")


@contextlib.contextmanager
def limited(words):
    with ends()["near"].entered():
        run(f"lhpfctl limit near {words}")
        try:
            yield
        finally:
            run("lhpfctl limit near off")


def sent_by_queue():
    """Return the bytes that each TX queue has sent, by the driver's own count."""
    counters = [line.split(":") for line in run("ethtool -S near").splitlines()]
    return [int(value) for name, value in counters
            if name.strip() in ("tx_bytes", "ucast bytes tx")]


def test_the_root_holds_each_queue_to_its_rate():
    mbits = [1, 2][:QUEUES[MODEL]]
    with at_the_root(""):
        ktap.equal(qdisc.stats("near")["options"]["outputs"], len(mbits), "TX queues")
        transfers = [(*connect(), mbit) for mbit in mbits]
        tc("qdisc add dev near clsact")
        for queue, (sender, _, mbit) in enumerate(transfers):
            tc(f"class change dev near classid {qdisc.classid(0, queue + 1)} lhpf rate {mbit}mbit",
               f"filter add dev near egress protocol ip flower ip_proto tcp "
               f"src_port {sender.getsockname()[1]} action skbedit queue_mapping {queue}")
        before = sent_by_queue()
        hold("through a TX queue", *transfers)
        sent = [now - then for now, then in zip(sent_by_queue(), before)]
        tc("qdisc del dev near clsact")
    ktap.equal(len(sent), len(mbits), "the driver's counters")
    for queue, mbit in enumerate(mbits):
        ktap.between(sent[queue], mbit * 250000, math.inf, f"bytes that left by queue {queue}")


def test_a_limit_holds_both_ways():
    with limited("up 1mbit down 2mbit"):
        hold("down", (*connect(), 2))
        hold("up", (*reversed(connect()), 1))


def offloaded_bytes_arrive():
    """At a low rate the qdisc cuts every GSO packet up, and leaves the card nothing to do."""
    with contextlib.closing(packets.Capture("near")) as capture:
        for family in ADDRESSES:
            carry((*connect(family), BULK), (*reversed(connect(family)), BULK))
        ktap.check(any(len(packet.data) > FRAME for packet in capture.pending()),
                   "the card is given packets to segment")


def test_offloads_under_the_root():
    with at_the_root("rate 100mbit"):
        offloaded_bytes_arrive()
        ktap.between(qdisc.stats("near")["bytes"], 2 * BULK, math.inf, "bytes through the qdisc")


def test_offloads_under_a_limit():
    with limited("up 100mbit down 100mbit"):
        offloaded_bytes_arrive()
        ktap.between(qdisc.stats("limit-near")["bytes"], 4 * BULK, math.inf,
                     "bytes through the limit")


ktap.main(ktap.collect(globals()))
