#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""Two hosts flood a router from two CPUs: under their rates, but too fast for its firewall.

While nothing waits, each CPU carries its own packets through the firewall. Once
something does, one CPU hands back what two send, and the backlog has to stand in
the qdisc, where it is fair and its drops are counted. Both are tried.

A third host pings. Every verdict is a count of packets, never a time.
"""
import bisect
import functools
import ipaddress
import multiprocessing
import os
import socket
import statistics
from typing import NamedTuple

from lhpf_lib import htb, netns, packets, qdisc
from lhpf_lib.shell import Session, ip, run, tc
from lib import frames, ktap
from lib.topology import new_router, routed_station, settle
from limit.router import GATEWAY, SERVER, UPLINK, show

FLOODERS, QUIET = ("192.0.2.2", "192.0.2.3"), "192.0.2.9"
FLOOD = 3000        # packets from each CPU
PING_EVERY = 300    # of them, one is the quiet host's
PINGS = len(FLOODERS) * FLOOD // PING_EVERY
HEAD_STARTS = (0, 500)  # packets from each CPU that are waiting at the start
RATE = "100mbit"
NAPI_WEIGHT = 64
ECHO_REQUEST = b"\x08" + bytes(7)
LAN_MAC = "02:00:00:00:00:01"

# 2,000 rules that match nothing.
FIREWALL = "\n".join([
    "add table ip slow", "add chain ip slow rules",
    "add chain ip slow forward { type filter hook forward priority 0; }",
    *(f"add rule ip slow rules ip saddr 203.0.113.{number} drop" for number in range(50)),
    *["add rule ip slow forward jump rules"] * 40, ""])


class Outcome(NamedTuple):
    offered: int
    delivered: int
    answered: int
    waited_for: float   # packets forwarded while a ping was in the router: the upper quartile
    overtook: int       # packets that came before a ping and left after it: the most


def build_router():
    """Move to a new router, and return the namespace of its hosts."""
    ktap.equal(len(os.sched_getaffinity(0)), 2, "CPUs")
    new_router()
    hosts, server = routed_station(QUIET, GATEWAY, "lan"), routed_station(SERVER, UPLINK, "wan")
    ip(f"link set lan address {LAN_MAC}")
    server.run("ip rule add ipproto udp blackhole")
    with hosts.entered():
        netns.sysctl("net.ipv4.ping_group_range", "0 0")
    run("nft -f -", FIREWALL)
    settle()
    hosts.run(f"ping -c 1 -W 60 {SERVER}")      # for the neighbours
    return hosts


def flood(cpu, pinger, head_start, start):
    """The pings are sent from here, so that they meet the flood at any speed."""
    os.sched_setaffinity(0, {cpu})
    sender = packets.Sender("eth0")
    source, destination = (int(ipaddress.ip_address(text)) for text in (FLOODERS[cpu], SERVER))
    frame = frames.with_macs(packets.frame(source, destination, 64),
                             "02:00:00:00:00:02", LAN_MAC)
    for number in range(1, FLOOD + 1):
        if number == head_start + 1:
            start.wait()
        serial = (cpu * FLOOD + number).to_bytes(4, "big")
        if number % PING_EVERY:
            sender.send(frame[:-len(serial)] + serial)
        else:
            pinger.sendto(ECHO_REQUEST + serial, (SERVER, 0))


def in_ipv4(capture):
    found = [packet for packet in capture.pending() if packet.data[12:14] == b"\x08\x00"]
    capture.close()
    return sorted(found, key=lambda packet: packet.time)


def pings_among(captured):
    """Return each ping's place and time, by its serial number."""
    return {packet.serial: (place, packet.time) for place, packet in enumerate(captured)
            if packet.data[23] == socket.IPPROTO_ICMP}


def overload(name, hosts, device, head_start=0):
    """Flood and ping, until the device's qdisc is empty again."""
    captures = [packets.Capture("lan", incoming=True), packets.Capture("wan"),
                packets.Capture("lan")]
    control = Session("tc")
    if head_start:
        control(f"qdisc change dev {device} root lhpf hold")
    with hosts.entered():
        pinger = socket.socket(type=socket.SOCK_DGRAM, proto=socket.IPPROTO_ICMP)
        pinger.bind((QUIET, 0))
        forking = multiprocessing.get_context("fork")
        start = forking.Barrier(len(FLOODERS) + 1, timeout=300)
        flooders = [forking.Process(target=flood, args=(cpu, pinger, head_start, start))
                    for cpu in range(len(FLOODERS))]
        for flooder in flooders:
            flooder.start()
    start.wait()
    if head_start:
        control(f"qdisc change dev {device} root lhpf release")
    for flooder in flooders:
        flooder.join()
        ktap.equal(flooder.exitcode, 0, "a flooder's status")
    control.close()
    drain(device)
    pinger.close()
    return judge(name, head_start, *map(in_ipv4, captures))


def judge(name, head_start, came, left, answers):
    arrivals, departures, replies = map(pings_among, (came, left, answers))
    times = [packet.time for packet in left]
    waits = [place - bisect.bisect(times, arrivals[ping][1])
             for ping, (place, _) in departures.items()]
    places = {packet.serial: place for place, packet in enumerate(came)}
    order = [places[packet.serial] for packet in left]
    overtook = max(sum(other < order[place] for other in order[place:])
                   for place, _ in departures.values())
    outcome = Outcome(len(came), len(left), len(replies), statistics.quantiles(waits)[-1], overtook)
    round_trip = statistics.mean(time - arrivals[ping][1] for ping, (_, time) in replies.items()
                                 if (ping - 1) % FLOOD >= head_start)
    ktap.note(f"{name}: {outcome}; a ping's mean is {1000 * round_trip:.1f} ms")
    return outcome


def drain(device):
    """Wait until the qdisc is empty, and nothing has been forwarded since the last look."""
    looks = [None]

    def still():
        looks.append((qdisc.stats(device)["qlen"], run("ip -s link show wan")))
        return looks[-1] == looks[-2] and not looks[-1][0]

    ktap.wait_for(still, "the backlog to drain", 300)


@functools.cache
def under_a_limit(head_start):
    """Return the outcome, and the drops that lhpfctl shows."""
    hosts = build_router()
    run(f"lhpfctl limit lan by address up {RATE} down {RATE}")
    outcome = overload(f"lhpf, head start {head_start}", hosts, "limit-lan", head_start)
    return outcome, show("lan")["stats"]["drops"]


def under_htb():
    hosts = build_router()
    ip("link add ifb0 up type ifb")
    lines = htb.root("ifb0")
    for minor, address in enumerate((*FLOODERS, QUIET), 1):
        lines += htb.leaf("ifb0", minor, f"rate {RATE} quantum 1514")
        lines += htb.match("ifb0", "src", address, minor)
    tc(*lines, *htb.redirect("lan", "ifb0"))
    return overload("HTB on an ifb", hosts, "ifb0")


def test_every_packet_is_delivered_or_counted():
    for outcome, drops in map(under_a_limit, HEAD_STARTS):
        ktap.equal(outcome.offered, len(FLOODERS) * FLOOD, "packets offered")
        ktap.equal(outcome.delivered + drops, outcome.offered, "delivered and dropped")


def test_a_quiet_host_loses_no_ping():
    for outcome, _ in map(under_a_limit, HEAD_STARTS):
        ktap.equal(outcome.answered, PINGS, "answers")


def test_a_quiet_host_overtakes_the_floods():
    most = under_htb().waited_for + NAPI_WEIGHT
    for outcome, _ in map(under_a_limit, HEAD_STARTS):
        ktap.between(outcome.waited_for, 0, most, "packets before a ping")
    behind_a_backlog, _ = under_a_limit(max(HEAD_STARTS))
    ktap.between(behind_a_backlog.overtook, NAPI_WEIGHT, len(FLOODERS) * FLOOD,
                 "packets that a ping overtakes")


ktap.main(ktap.collect(globals()))
