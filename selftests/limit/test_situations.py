#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""Situations in which shapers are known to fail, each held to within 5 %.

Needs an instruction-counted guest.
"""
import time

from lhpf_lib import netns
from lhpf_lib.shell import ip, run, tc
from lib import ktap
from lib.topology import Joined, cable, configure, wait_for_links
from limit import crowd
from limit.router import GATEWAY, SERVER, SERVER6, UPLINK, Router, open_tunnel, open_uplink, show
from limit.transfers import Transfer, expect, expect_each, measure, use_ecn

WAYS = ("up", "down")


def test_containers_behind_nat():
    router = Router()
    hosts = router.join(2, 3, 4)
    run("lhpfctl limit br0 up 10mbit down 10mbit")
    for way in WAYS:
        transfers = [Transfer(host, router.server, way) for host in hosts]
        ktap.equal({transfer.seen_as for transfer in transfers}, {UPLINK}, "masqueraded")
        expect(measure(transfers, 10, window=0.4), [10] * 3, way)


def test_containers_that_start_later():
    """The whole of a first transfer takes its time, less the manual's burst."""
    router = Router()
    run("lhpfctl limit br0 up 2mbit down 2mbit")
    size, burst = 400_000, 14 * crowd.FRAME
    for start in "first start", "restart":
        hosts = router.join(2, 3)
        transfers = [Transfer(host, router.server, way) for host, way in zip(hosts, WAYS)]
        started = time.monotonic()
        for transfer in transfers:
            transfer.send(size)
        time.sleep(1.4)
        seconds = time.monotonic() - started
        carried = [transfer.carried() for transfer in transfers]
        ktap.check(max(carried) <= 250_000 * seconds + burst, f"{carried} bytes in {seconds} s")
        expect([(count - burst / 2) / seconds / 125000 for count in carried], [2, 2], start)
        for transfer in transfers:
            transfer.close()
        ip("link del p2", "link del p3")


def test_peers_of_a_tunnel_with_one_queue():
    peers = open_tunnel("vpn")
    run("lhpfctl limit vpn up 5mbit down 5mbit")
    for way in WAYS:
        transfers = [Transfer(peers, Joined(), way, "10.8.0.1", source=f"10.8.0.{peer}")
                     for peer in (2, 3)]
        expect(measure(transfers, 5, link_header=0), [5, 5], way)


def test_addresses_that_are_equal_modulo_the_queues():
    router = Router(settings="numtxqueues 8")
    hosts = router.join(10, 18)
    run("lhpfctl limit br0 by address up 5mbit down 5mbit")
    for way in WAYS:
        expect_each(hosts, router.server, way, [5, 5])


def test_one_host_with_three_addresses():
    router = Router(ipv6=True)
    host, = router.join(2)
    configure(host, "address add 2001:db8::22/64 dev eth0 nodad")
    time.sleep(2)   # for the link-local addresses, which neighbour discovery needs
    ends = ("192.0.2.2", SERVER), ("2001:db8::2", SERVER6), ("2001:db8::22", SERVER6)
    for commands in (["up 5mbit down 5mbit"],
                     ["by address", "host " + ",".join(source for source, _ in ends)]):
        for words in commands:
            run(f"lhpfctl limit br0 {words}")
        for way in WAYS:
            transfers = [Transfer(host, router.server, way, server, source=source)
                         for source, server in ends]
            expect([sum(measure(transfers, 5))], [5], f"{commands[0]}: {way}")


def one_flow_against_eight(router, hosts, way):
    transfers = [Transfer(host, router.server, way) for host in [hosts[0]] + 8 * [hosts[1]]]
    one, *eight = measure(transfers, 5, settle=0.6)
    expect([one, sum(eight)], [5, 5], way)


def test_hosts_share_a_masquerading_uplink():
    router = Router()
    hosts = router.join(2, 3)
    use_ecn(hosts)
    run("lhpfctl limit br0 total-up 10mbit total-down 10mbit")
    for way in WAYS:
        one_flow_against_eight(router, hosts, way)
    run("lhpfctl limit br0 off")
    tc("qdisc add dev wan root lhpf input host nat rate 10mbit")
    one_flow_against_eight(router, hosts, "up")


def test_pppoe_subscribers():
    subscribers = crowd.Crowd(pppoe=True)
    for key in "mac", "address":
        run(f"lhpfctl limit {crowd.DEVICE} by {key} up 2mbit down 2mbit")
        for way in WAYS:
            subscribers.listen(way)
            for host in 1, 2, 3:
                subscribers.send(host, way, 50)
            time.sleep(1)
            times = subscribers.arrivals(way)
            expect([crowd.mbit(times[host][14:]) for host in (1, 2, 3)], [2, 2, 2],
                   f"by {key}: {way}")


def test_merged_uploads_behind_two_tags():
    server = open_uplink()
    host = netns.Netns()
    ip(cable("trunk", host))
    for namespace, device, number in (Joined(), "trunk", 1), (host, "eth0", 2):
        configure(namespace, f"link set {device} up",
                  f"link add outer up link {device} type vlan proto 802.1ad id 100",
                  "link add inner up link outer type vlan id 10",
                  f"address add 192.0.2.{number}/24 dev inner")
    configure(host, f"route add default via {GATEWAY}")
    configure(server, f"route add default via {UPLINK}")
    wait_for_links()
    run("lhpfctl limit trunk up 10mbit down 10mbit")
    for way in WAYS:
        expect_each([host], server, way, [10], window=0.4)
    ktap.check(show("trunk")["stats"]["gso_splits"], "some packets were GSO")


def test_local_traffic_is_free():
    """Nor does it use up an allowance, not even while a sniffer has the bridge."""
    router = Router()
    host, neighbour = router.join(2, 3)
    run("lhpfctl limit br0 up 2mbit down 2mbit")
    for promiscuous in "off", "on":
        ip(f"link set br0 promisc {promiscuous}")
        for way in WAYS:
            local = Transfer(host, neighbour, way, "192.0.2.3")
            local.send(3_000_000)
            outside = measure([Transfer(host, router.server, way)], 2)
            ktap.equal(local.received(), 3_000_000, "local bytes, at eight times the limit")
            local.close()
            expect(outside, [2], f"promisc {promiscuous}: {way}")


def test_atm_cells_with_gso():
    """With 40 bytes more, a full frame fills 33 cells of 53 bytes."""
    def on_the_line(way):
        rate, = measure([Transfer(host, router.server, way)], 10, window=0.4)
        return [rate * 33 * 53 / crowd.FRAME]

    router = Router()
    host, = router.join(2)
    run("lhpfctl limit br0 up 10mbit down 10mbit stab linklayer atm overhead 40")
    for way in WAYS:
        expect(on_the_line(way), [10], way)
    ktap.check(show("br0")["stats"]["gso_splits"], "some packets were GSO")
    run("lhpfctl limit br0 off")
    tc("qdisc add dev wan root stab linklayer atm overhead 40 lhpf rate 10mbit")
    expect(on_the_line("up"), [10], "with tc")


if __name__ == "__main__":
    ktap.main(ktap.collect(globals()))
