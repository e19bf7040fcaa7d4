# SPDX-License-Identifier: GPL-2.0
"""A router with one host on its bridge, limited by `lhpfctl limit` or by HTB.

Host 1 sends to host 2. The one whose port has a rate is on the bridge, and the
other is beyond the device wan, where the round trip is added.
"""

import time
from typing import Sequence

from lhpf_lib import htb, netns, qdisc
from lhpf_lib.shell import Session, ip, run, tc

from ..testbed import BRIDGE, IN_FLIGHT, Testbed, address, tc_rate
from ..workload import FULL_FRAME, Figures, Outcome, Port, Workload

CONTAINER, REMOTE = Port("input", 1), Port("output", 2)
# Each host's address, and the router's beside it.
ADDRESSES = {1: ("198.51.100.2", "198.51.100.1"), 2: (address(2), address(1))}
SAMPLES = 120   # of the backlog, in a run

MASQUERADE = """table ip nat {
    chain out { type nat hook postrouting priority 100; oifname wan masquerade; }
}
"""


def _wire(inside: int, round_trip: float) -> list[netns.Netns]:
    """As under Docker, br_netfilter is loaded and what leaves by wan is masqueraded."""
    netns.isolate()
    netns.sysctl("net.ipv4.ip_forward", 1)
    netns.sysctl("net.bridge.bridge-nf-call-iptables", 1)
    ip(f"link add {BRIDGE} up type bridge mcast_snooping 0")
    run("nft -f -", MASQUERADE)
    hosts = [netns.Netns() for _ in ADDRESSES]
    for host, (number, (own, gateway)) in zip(hosts, ADDRESSES.items()):
        device, routed = (f"p1 master {BRIDGE}", BRIDGE) if number == inside else ("wan", "wan")
        ip(f"link add {device} up type veth peer eth0 netns {host.path}",
           f"address add {gateway}/24 dev {routed}")
        with host.entered():
            ip("link set eth0 up", f"address add {own}/24 dev eth0",
               f"route add default via {gateway}")
            if number != inside:
                tc(f"qdisc add dev eth0 root netem delay {round_trip * 1000}ms limit {IN_FLIGHT}")
    return hosts


def _limit(system: str, port: Port, rate: str, options: Sequence[str]) -> str:
    """Return the device that holds the backlog."""
    if system == "lhpf":
        run(["lhpfctl", "limit", BRIDGE, "up" if port == CONTAINER else "down", rate, *options])
        return f"limit-{BRIDGE}"
    device = Testbed.shaped_device(BRIDGE, port)
    tc(*htb.lone(device, f"rate {rate} quantum {FULL_FRAME}"))
    return device


def _backlogs(show: Session, device: str, seconds: float) -> list[Figures]:
    started, samples = time.monotonic(), []
    for number in range(SAMPLES):
        time.sleep(max(0, started + number * seconds / SAMPLES - time.monotonic()))
        samples.append({"backlog": qdisc.parse_root(show(f"qdisc show dev {device}"))["backlog"]})
    return samples


def measure_router(workload: Workload, options: Sequence[str], system: str) -> Outcome:
    """The outcome's meters are the backlog in bytes, at even steps over the whole run."""
    (port, mbit), = workload.port_rates.items()
    run("modprobe br_netfilter")
    hosts, show = _wire(port.host, workload.round_trip), Session("tc -s -j")
    try:
        Testbed.settle()
        device = _limit(system, port, tc_rate(mbit), options)
        traffic = workload.start([host.path for host in hosts])
        # Guest time leaps while the program is read, so the samples wait for its packets.
        while (traffic.poll() is None and
               not qdisc.parse_root(show(f"qdisc show dev {device}"))["packets"]):
            time.sleep(0.01)
        backlogs = _backlogs(show, device, workload.end)
        return Outcome(Testbed.outcome(traffic).flows, backlogs,
                       qdisc.stats(device) if system == "lhpf" else {})
    finally:
        show.close()
        for host in hosts:
            host.close()
        netns.isolate()
        # It would filter the bridges of the scenarios that follow.
        run("modprobe -r br_netfilter")
