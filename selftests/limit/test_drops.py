#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""Who pays for a drop: in the total, and when the queues are full.

Needs an instruction-counted guest.
"""
import time

from lhpf_lab.testbed import Testbed
from lhpf_lab.workload import Workload, ping, tcp, udp
from lhpf_lib import netns
from lhpf_lib.shell import ip, run, tc
from lib import ktap
from lib.ktap import between, check, equal
from lib.topology import configure
from limit.crowd import DEVICE, FRAME, Crowd, address
from limit.router import Router, hosts_of, show
from limit.transfers import expect

SIDES = ("wan uplink", "br0")
TOTAL = 2   # Mbit/s
SMALL = 64


def home():
    """Return a router, and the namespaces of the server and of the hosts 2 and 3."""
    router = Router()
    router.admit_server()
    return router, [router.server, *router.join(2, 3)]


def carry(ends, flows, settle, end):
    workload = Workload(flows, settle, end, read_every=0.5)
    return Testbed.outcome(workload.start([each.path for each in ends])).flows


def test_a_modems_queue_stays_short_beside_32_downloads():
    """The total is 95 % of a line that has 20 ms of delay and a deep buffer."""
    for side in SIDES:
        router, ends = home()
        with router.server.entered():
            netns.sysctl("net.ipv4.ping_group_range", "0 0")
            ip("link set eth0 gso_max_segs 1")
            tc("qdisc add dev eth0 root netem delay 20ms rate 10mbit limit 400")
        run(f"lhpfctl limit {side} total-up 2mbit total-down 9500kbit")
        *downloads, pings = carry(
            ends, [*[tcp(1, 2, every=9)] * 32, ping(1, 3, start=5, stop=7.5)], 5, 8)
        goodput = sum(flow["mbit"] for flow in downloads)
        ktap.note(f"{side}: a ping takes {pings['mean_ms']:.1f} ms beside {goodput:.2f} Mbit/s")
        between(pings["mean_ms"], 20, 40, "ms for another host's ping")
        equal(pings["received"], pings["sent"], "pings answered")
        between(goodput, 7, 9.5, "Mbit/s of payload")


def flooded(ends, flows):
    """Return each flood's Mbit/s, once CoDel drops more of it than it lets through."""
    return [flow["mbit"] for flow in carry(ends, flows, 4, 6)]


def test_a_flood_pays_for_its_drops_from_its_own_share():
    """It pays for one drop a packet sent. CoDel only marks the other host's."""
    for side in SIDES:
        _, ends = home()
        run(f"lhpfctl limit {side} total-down {TOTAL}mbit")
        expect(flooded(ends, [udp(1, 2, 2 * TOTAL), udp(1, 3, TOTAL, ect=True)]),
               [TOTAL / 4, TOTAL / 2], side)


def expect_free_drops(ends, flood, device, what):
    expect(flooded(ends, [flood]), [TOTAL], what)
    check(show(device)["stats"]["drop_aqm"] > 300, "CoDel dropped much")


def test_what_has_not_crossed_the_line_is_dropped_for_free():
    for side in SIDES:
        router, ends = home()
        # lab-traffic sends to the hosts' subnet only.
        configure(router.server, "address add 192.0.2.4/32 dev eth0")
        configure(ends[1], "route add 192.0.2.4 via 192.0.2.1")
        ip("route add 192.0.2.4 dev wan")
        run(f"lhpfctl limit {side} total-up {TOTAL}mbit total-down {TOTAL}mbit")
        expect_free_drops([*ends, router.server], udp(2, 4, 2 * TOTAL), side.split()[0],
                          f"{side}: an upload")
    router, ends = home()
    run(f"lhpfctl limit br0 total-down {TOTAL}mbit")
    expect_free_drops([router.own, ends[1]], udp(1, 2, 2 * TOTAL), "br0", "from the router")


def test_a_hosts_own_rate_is_not_charged_for_drops():
    _, ends = home()
    run(f"lhpfctl limit br0 down {TOTAL}mbit")
    expect_free_drops(ends, udp(1, 2, 2 * TOTAL), "br0", "a download")


def visit(words, cause, standing, burst, rate):
    """Twenty slow hosts keep the queues full, and another gets bursts.

    `standing` and `burst` are each a count of frames and their size.
    """
    crowd, visitor, bursts = Crowd(), 100, 2
    run(f"lhpfctl limit {DEVICE} by address down 8kbit {words}")
    run(f"lhpfctl limit {DEVICE} host {address(visitor)} name visitor down {rate}")
    for _ in range(bursts):
        for host in range(1, 21):
            crowd.send(host, "down", *standing)
        crowd.send(visitor, "down", *burst)
        time.sleep(1)
    got, stats = hosts_of(DEVICE)["visitor"]["down"], show(DEVICE)["stats"]
    run(f"lhpfctl limit {DEVICE} off")
    check(stats[cause] > bursts * burst[0], f"{cause} is {stats[cause]}: the queues were full")
    equal((got["packets"], got["drops"]), (bursts * burst[0], 0), "frames sent and dropped")


def test_over_limit_the_host_with_most_packets_loses():
    """The visitor has the most bytes, and takes the most memory."""
    visit("limit 1200", "drop_limit", (90, SMALL), (20, FRAME), "2mbit")


def test_over_memory_limit_most_bytes_do_not_lose():
    visit("memory_limit 2mb", "drop_memory", (160, SMALL), (20, FRAME), "2mbit")


def test_over_memory_limit_most_packets_do_not_lose():
    visit("memory_limit 2mb", "drop_memory", (60, FRAME), (80, SMALL), "64kbit")


if __name__ == "__main__":
    ktap.main(ktap.collect(globals()))
