#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""A flow is what its headers say, whatever hash or flow label its packets bring.

Needs an instruction-counted guest.
"""
import time
from contextlib import contextmanager

from lhpf_lib import netns, packets
from lhpf_lib.shell import ip, run
from lib import frames, ktap
from lib.ktap import between, equal
from lib.topology import wait_for_links
from limit.crowd import FRAME, arp_request
from limit.router import SERVER, SERVER6, Router, show
from limit.transfers import Transfer

QUEUED = 100
ETH_P_802_EX1 = 0x88b5


@contextmanager
def container():
    """br_netfilter parts a packet from its socket, which then resends what still waits."""
    run("modprobe br_netfilter")
    try:
        router = Router(ipv6=True)
        netns.sysctl("net.bridge.bridge-nf-call-iptables", 1)
        netns.sysctl("net.bridge.bridge-nf-call-ip6tables", 1)
        host, = router.join(2)
        with host.entered():
            netns.sysctl("net.core.txrehash", 1)
            netns.sysctl("net.ipv6.auto_flowlabels", 1)
        router.delay_server(20)
        time.sleep(2)   # for the link-local addresses, which neighbour discovery needs
        yield router, host
    finally:
        run("modprobe -r br_netfilter")


def timeouts_of(host):
    names, values = host.run("cat /proc/net/netstat").splitlines()[:2]
    return int(dict(zip(names.split(), values.split()))["TcpTimeoutRehash"])


def uploads(address, kbit, flows, seconds):
    """Each timeout gives a socket a new hash, and with it a new flow label."""
    with container() as (router, host):
        transfers = [Transfer(host, router.server, "up", address) for _ in range(flows)]
        run(f"lhpfctl limit br0 up {kbit}kbit")
        for transfer in transfers:
            transfer.send(3 * 125 * kbit * seconds // flows)
        time.sleep(seconds / 3)
        started, before = time.monotonic(), sum(map(Transfer.received, transfers))
        time.sleep(2 * seconds / 3)
        goodput = (sum(map(Transfer.received, transfers)) - before) / 125 / (
            time.monotonic() - started)
        backlog, timeouts = show("br0")["stats"]["backlog"], timeouts_of(host)
        for transfer in transfers:
            transfer.close()
        ip("link del br0")
    ktap.note(f"{goodput:.0f} kbit/s behind {backlog} bytes, after {timeouts} timeouts")
    ktap.check(timeouts, "some sockets changed their hash")
    # Headers take 4 to 6 %, and what was held for a lost packet may add some.
    between(goodput, 0.85 * kbit, 1.05 * kbit, "kbit/s of payload, in order")
    between(backlog / FRAME / flows, 0, 10, "frames that wait, for each flow")


def test_timeouts_among_200_flows():
    uploads(SERVER, 10_000, 200, 12)


def test_timeouts_on_a_slow_line():
    uploads(SERVER, 500, 10, 60)


def test_timeouts_with_automatic_flow_labels():
    uploads(SERVER6, 500, 10, 60)


def overtaken(backlog, last):
    """Queue frames that all count as one host's. Return how many the last one passes."""
    netns.isolate()
    ip("link add lan up type veth peer far", "link set far up")
    wait_for_links()
    # So many queues that no two flows are likely to share one.
    run("lhpfctl limit lan by address down 64kbit flows 32768 noaqm")
    sender, capture = packets.Sender("lan"), packets.Capture("far", incoming=True)
    # The first of these use up the host's burst.
    sent = [*[backlog[0]] * 400, *backlog, last]
    for frame in sent:
        sender.send(frame)
    arrived = [packet.data for packet in capture.read(len(sent))]
    equal(sorted(arrived), sorted(sent), "frames")
    return arrived[::-1].index(last)


def test_a_flow_label_makes_no_flow():
    def labelled(label, sport=9):
        frame = packets.frame(ipv6=True, sport=sport)
        return frame[:16] + label.to_bytes(2, "big") + frame[18:]

    backlog = [labelled(1)] * QUEUED
    equal(overtaken(backlog, labelled(2)), 0, "frames passed with another label")
    between(overtaken(backlog, labelled(1, sport=10)), QUEUED, 500, "with another port")


def test_flows_without_ip():
    scan = [arp_request(1, 1, target) for target in range(QUEUED)]
    equal(overtaken(scan, arp_request(1, 1, QUEUED)), 0, "frames passed with another target")
    for what, frame in (("sender in ARP", arp_request(1, 2, 0)),
                        ("protocol", frames.with_type(scan[0], ETH_P_802_EX1))):
        between(overtaken(scan, frame), QUEUED, 500, f"frames passed with another {what}")

    one, two, three = (f"02:00:00:00:00:0{number}" for number in (1, 2, 3))
    other = frames.with_type(scan[0], ETH_P_802_EX1)
    for ends in (three, two), (one, three):
        between(overtaken([frames.with_macs(other, one, two)] * QUEUED,
                          frames.with_macs(other, *ends)), QUEUED, 500, f"frames passed by {ends}")


if __name__ == "__main__":
    ktap.main(ktap.collect(globals()))
