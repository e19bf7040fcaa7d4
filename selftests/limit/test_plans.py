#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""What operators promise their hosts: parts, bursts and calls; and what a limit takes.

Needs an instruction-counted guest.
"""
import re
import subprocess
import time

from lhpf_lib import netns, packets
from lhpf_lib.memory import kernel_bytes
from lhpf_lib.shell import ip, run
from lib import ktap
from lib.ktap import between, contains, equal
from limit.router import SERVER6, Router, hosts_of, mac, show
from limit.streams import stream
from limit.transfers import Transfer, expect_each, use_ecn

FRAME = 1500
EF = 0xb8


def test_plans_of_8_and_2_share_a_line_of_10():
    router = Router()
    hosts = router.join(2, 3)
    use_ecn(hosts)
    run("lhpfctl limit br0 total-up 10mbit total-down 10mbit")
    for number, parts in (2, 8), (3, 2):
        run(f"lhpfctl limit br0 host {mac(number)} parts {parts}")
    for way in "up", "down":
        expect_each(hosts, router.server, way, [8, 2], settle=0.5)
    expect_each(hosts[1:], router.server, "down", [10], window=0.3)


def test_a_page_within_the_burst_comes_as_under_tbf():
    """The server is 10 ms away. With no delay, a fetch would measure only the CPU."""
    def fetch():
        page, started = Transfer(host, router.server, "down"), time.monotonic()
        page.send(800_000)
        while page.received() < 800_000 and time.monotonic() < started + 5:
            time.sleep(0.001)
        page.close()
        return time.monotonic() - started

    router = Router()
    host, = router.join(2)
    run("tc qdisc add dev wan root netem delay 10ms")
    run("tc qdisc add dev br0 root tbf rate 2mbit burst 1mb latency 50ms")
    tbf = fetch()
    run("tc qdisc del dev br0 root")
    run("lhpfctl limit br0 down 2mbit burst 1mb")
    first, second = fetch(), fetch()
    ktap.note(f"800 kB: tbf {tbf:.3f} s, lhpf {first:.3f} s, and again at once {second:.3f} s")
    between(first, 0, 1.05 * tbf, "seconds, of the 3.3 that it would take without")
    between(second, 2.3, 2.7, "seconds, with a fifth of the burst left")

    time.sleep(4.5)
    run("lhpfctl limit br0 total-down 8mbit")
    between(fetch(), 0.79, 0.92, "seconds under a total, which has no burst")


def test_a_port_that_changes_hands_gives_one_burst():
    """Three hosts take turns at one port, too fast for it to earn much back."""
    netns.isolate()
    ip("link add lan up type veth peer far", "link set far up")
    run("lhpfctl limit lan hosts 1 by address down 8kbit burst 30000 noaqm")
    sender, capture = packets.Sender("lan"), packets.Capture("far", incoming=True)
    started = time.monotonic()
    for host, count in (1, 15), (2, 4), (1, 20), (3, 20):
        for _ in range(count):
            sender.send(packets.frame(dst=host, size=FRAME))
        time.sleep(0.05)
    passed = len(list(capture.pending()))
    earned = 1000 * (time.monotonic() - started) / FRAME
    equal(show("lan")["stats"]["host_bindings"], 3, "times that the port changed hands")
    between(passed, 20, 20 + 4 + earned, "frames in all: a burst, and what any port may overdraw")


def test_a_marked_call_passes_its_hosts_downloads():
    router = Router()
    host, = router.join(2)
    got = {}
    for word in "besteffort", "diffserv":
        run(f"lhpfctl limit br0 down 10mbit {word}")
        downloads = [Transfer(host, router.server, "down") for _ in range(16)]
        for download in downloads:
            download.send(400_000)
        time.sleep(0.3)
        got[word] = stream(router.own, host, "192.0.2.2", 2, 1, tos=EF)
        for download in downloads:
            download.close()
        time.sleep(0.5)
    ktap.note(f"the call, in Mbit/s: {got}")
    between(got["besteffort"], 0.3, 1, "Mbit/s as one flow of 17")
    between(got["diffserv"], 1.9, 2.1, "Mbit/s")


def test_a_host_named_by_ipv4_is_warned_of_and_listed_once():
    def name(addresses):
        return subprocess.run(f"lhpfctl limit br0 host {addresses} name tv down 2mbit".split(),
                              capture_output=True, text=True, check=True).stderr

    router = Router(ipv6=True)
    host, = router.join(2)
    time.sleep(2)   # for the link-local addresses, which neighbour discovery needs
    run("lhpfctl limit br0 down 6mbit")
    contains(name("192.0.2.2"), "IPv6 traffic of 192.0.2.2", mac(2))
    expect_each([host], router.server, "down", [6], SERVER6)
    listed = {label: row for label, row in hosts_of("br0").items() if not row["group"]}
    equal((mac(2) in listed, listed["tv"]["rest"]["address"]), (False, mac(2)))
    ktap.check(listed["tv"]["rest"]["down"]["bytes"] > 500_000, "its IPv6 is shown with it")
    equal(len(re.findall(mac(2), run("lhpfctl show br0"))), 1, "mentions in the table")

    run("lhpfctl limit br0 host tv off")
    equal(name(mac(2)), "")
    expect_each([host], router.server, "down", [2], SERVER6)


def test_a_group_is_shown_as_one():
    router = Router()
    host, = router.join(2)
    run("lhpfctl limit br0 down 5mbit")
    between(stream(router.own, host, "239.1.1.1", 8, 0.5), 4.5, 5.2, "Mbit/s as a host gets")
    equal({label: row["group"] for label, row in hosts_of("br0").items()
           if row["down"]["bytes"] > 9999}, {"01:00:5e:01:01:01": True})
    contains(run("lhpfctl show br0"), "01:00:5e:01:01:01 (group)")
    contains(run("lhpfctl top --interval 0.1 br0"), "(group)")


def kernel_kib():
    time.sleep(2)
    return kernel_bytes("SReclaimable", "Percpu") / 1024


def test_a_limit_for_16_hosts_takes_under_256_kib():
    """Allocators grow in steps, so this is the mean of many."""
    count = 16
    netns.isolate()
    ip(*(f"link add lan{number} up type dummy" for number in range(count + 1)))
    lines = [f"limit lan{number} hosts 16 up 1mbit down 1mbit\n" for number in range(count + 1)]
    run("lhpfctl apply /dev/stdin", lines[0])
    before = kernel_kib()
    run("lhpfctl apply /dev/stdin", "".join(lines))
    each = (kernel_kib() - before) / count
    ktap.note(f"{each:.0f} KiB a limit")
    between(each, 100, 255, "KiB")


if __name__ == "__main__":
    ktap.main(ktap.collect(globals()))
