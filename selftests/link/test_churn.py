#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""Members and links come and go under tracked, bridged traffic from two CPUs.

The runner judges splats and leaks. CHURN_SEED orders the events, and each comes
CHURN_ROUNDS times.
"""
import os
import random
import signal
import socket
import time
from contextlib import suppress
from pathlib import Path

from ctl.network import in_guest, talk
from lhpf_lib import netns
from lhpf_lib.shell import ip, run, tc
from lib import ktap
from lib.ktap import check, equal
from lib.topology import (Joined, cable, configure, host_lines, new_router, routed_station, settle,
                          station)

ROUNDS = int(os.environ.get("CHURN_ROUNDS", 1))
SERVER = "198.51.100.2"
UDP_SEGMENT = 103
LONGEST_FLOOD = 600     # seconds, should nobody end it
NAT = "table ip nat { chain out { type nat hook postrouting priority 100; masquerade random; }; }\n"
LINK = ("link add name f up type lhpf host_input 4 multicast 5 member br0 entry 0004",
        "link set dev f type lhpf member p1 input 1 exit 1 stamp",
        "link set dev f type lhpf member p2 input 2 exit 2 stamp",
        "link add name g up type lhpf owner wan member wan entry 0100 exit 0001")
QDISCS = [f"qdisc replace dev {link} root handle 1: lhpf inputs 5 outputs 5 rate 2mbit limit 60"
          for link in "fg"]


def flood(host, cpu, neighbour):
    """Fork a sender of new flows, whole and as GSO, and of broadcasts."""
    child = os.fork()
    if child:
        return child
    try:
        os.sched_setaffinity(0, {cpu})
        end = time.monotonic() + LONGEST_FLOOD
        with host.entered():
            while time.monotonic() < end:
                with socket.socket(type=socket.SOCK_DGRAM) as sender:
                    sender.setblocking(False)
                    sender.setsockopt(socket.SOL_SOCKET, socket.SO_BROADCAST, 1)
                    sender.setsockopt(socket.IPPROTO_UDP, UDP_SEGMENT, 1000)
                    for address, size in ((SERVER, 4000), (SERVER, 100), (neighbour, 3000),
                                          ("192.0.2.255", 100), ("192.0.2.1", 2000)):
                        with suppress(OSError):
                            sender.sendto(bytes(size), (address, 9))
                time.sleep(0.05)
    finally:
        os._exit(0)


class Router:
    def __init__(self):
        new_router()
        self.home, self.away = Joined(), netns.Netns()
        ip("link add br0 up type bridge", "address add 192.0.2.1/24 dev br0")
        self.hosts = [station(f"192.0.2.1{n}", "192.0.2.1", f"p{n}", "br0") for n in (1, 2)]
        self.server = routed_station(SERVER, "198.51.100.1", "wan")
        ip(*LINK)
        tc(*QDISCS)
        run("nft -f -", NAT)
        settle()

    def flap_and_rename(self):
        ip("link set p1 down", "link set p1 name other up", "link set other down",
           "link set other name p1 up", "link set br0 down", "link set br0 up")

    def move_a_member(self):
        ip(f"link set p2 netns {self.away.path}")
        self.away.run(f"ip link set p2 netns {self.home.path}")
        ip("link set p2 up master br0", LINK[2])

    def delete_a_member(self):
        ip("link del p2", cable("p2", self.hosts[1], "br0"), LINK[2])
        configure(self.hosts[1], *host_lines("192.0.2.12", "192.0.2.1"))

    def move_an_owner(self):
        ip(f"link set wan netns {self.away.path}")
        self.away.run(f"ip link set wan netns {self.home.path}")
        ip("link set wan up", "address add 198.51.100.1/24 dev wan", LINK[3])

    def leave_and_join(self):
        ip("link set dev f type lhpf nomember p1", LINK[1],
           "link set dev f down", "link set dev f up")

    def delete_the_links(self):
        ip("link del dev f", "link del dev g", *LINK)

    def delete_a_qdisc(self):
        tc("qdisc del dev f root")


def carried(link):
    return int(run(f"ip -s link show dev {link}").split()[-5])


def test_events_under_traffic():
    run("modprobe br_netfilter")
    router = Router()
    events = [router.flap_and_rename, router.move_a_member, router.delete_a_member,
              router.move_an_owner, router.leave_and_join, router.delete_the_links,
              router.delete_a_qdisc] * ROUNDS
    random.Random(int(os.environ.get("CHURN_SEED", 1))).shuffle(events)
    senders = [flood(host, cpu, f"192.0.2.1{2 - cpu}") for cpu, host in enumerate(router.hosts)]
    try:
        for event in events:
            before = carried("f")
            ktap.wait_for(lambda: carried("f") > before + 5, f"traffic before {event.__name__}")
            event()
            tc(*QDISCS)
    finally:
        for sender in senders:
            os.kill(sender, signal.SIGKILL)
            os.waitpid(sender, 0)

    settle()
    ip("neighbour flush all")
    for host in router.hosts:
        equal(talk(host, router.server, SERVER), "198.51.100.1", "the masqueraded address")
    check(carried("g"), "the uplink's link carries traffic")

    # The namespaces end with packets in both qdiscs.
    tc(*(f"{qdisc} hold" for qdisc in QDISCS))
    with socket.socket(type=socket.SOCK_DGRAM) as sender:
        for address in SERVER, "192.0.2.11":
            sender.sendto(b"held", (address, 9))
    netns.isolate()
    for namespace in router.home, router.away, router.server, *router.hosts:
        namespace.close()


def test_the_module_unloads_with_a_link_in_place():
    ktap.wait_for(lambda: Path("/sys/module/sch_lhpf/refcnt").read_text() == "0\n",
                  "the module's last user", 120)
    ip("link add name d up type dummy", "link add name f up type lhpf member d entry 1 exit 1")
    run("modprobe -r sch_lhpf br_netfilter")
    check("lhpf" not in run("ip -d link"), "the link is gone")


if __name__ == "__main__":
    in_guest()
    ktap.main(ktap.collect(globals()))
