#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""The manual's recipe for a VPN, with three peers of a WireGuard device.

real.sh runs this in an instruction-counted guest. Each test builds on the last.
"""
import math
import os

from lhpf_lib import netns
from lhpf_lib.shell import ip, run
from lib import ktap
from lib.ktap import check, equal
from lib.topology import Joined, configure, wait_for_links
from limit.manual import recipes, type_in
from limit.router import SERVER, UPLINK, hosts_of, open_uplink, wiring
from limit.transfers import Transfer, expect, expect_each, measure

WG = os.path.join(os.environ.get("PROGRAMS", "/"), "usr/bin/wg")
PEERS = (2, 3, 4)
GATEWAY, GATEWAY6 = "10.8.0.1", "fd00:8::1"
EACH = {"up": 5, "down": 5}
ALICE = {"up": 5, "down": 20}


def new_key(number):
    """Return the file of a new private key, and its public key."""
    private, path = run([WG, "genkey"]), f"/run/wireguard-{number}.key"
    with open(os.open(path, os.O_WRONLY | os.O_CREAT, 0o600), "w") as file:
        file.write(private)
    return path, run([WG, "pubkey"], private).strip()


def addresses(number):
    return [f"address add 10.8.0.{number}/24 dev wg0",
            f"address add fd00:8::{number}/64 dev wg0 nodad", "link set wg0 up"]


def open_gateway():
    key, public = new_key(1)
    ip("link add wg0 type wireguard")
    netns.sysctl("net.ipv6.conf.wg0.disable_ipv6", 0)
    run(f"{WG} set wg0 listen-port 51820 private-key {key}")
    ip(*addresses(1))
    return public


def connect(number):
    """A device's UDP socket stays where it was made: here, out on the Internet."""
    peer, (key, public) = netns.Netns(ipv6=True), new_key(number)
    run(f"{WG} set wg0 peer {public} allowed-ips 10.8.0.{number},fd00:8::{number}")
    configure(internet, "link add wg0 type wireguard", f"link set wg0 netns {peer.path}")
    peer.run(f"{WG} set wg0 private-key {key} peer {gateway_key} endpoint {UPLINK}:51820 "
             f"allowed-ips {GATEWAY},{GATEWAY6}")
    configure(peer, *addresses(number))
    return peer


def each_is_held(wanted, way):
    expect_each(peers, gateway, way, wanted, GATEWAY, link_header=0)


def test_one_limit_before_the_peers_connect():
    type_in(set_limit)
    peers.extend(map(connect, PEERS))
    for way, mbit in EACH.items():
        each_is_held([mbit] * 3, way)
    equal(run(f"{WG} show wg0 endpoints").count(SERVER), 3, "peers that shook hands")
    check({f"10.8.0.{number}" for number in PEERS} <= set(hosts_of("wg0")), "peers are shown")
    run("lhpfctl doctor wg0")


def test_after_a_peer_reconnects():
    configure(peers[0], "link del wg0")
    peers[0] = connect(PEERS[0])
    for way, mbit in EACH.items():
        each_is_held([mbit] * 3, way)


def test_a_named_peer_has_one_allowance_for_both_families():
    type_in(name_one)
    alice, other = peers[:2]
    for way in EACH:
        four, six, stranger = measure(
            [Transfer(alice, gateway, way, GATEWAY), Transfer(alice, gateway, way, GATEWAY6),
             Transfer(other, gateway, way, GATEWAY)], ALICE[way], link_header=0)
        expect([four + six, stranger], [ALICE[way], EACH[way]], way)


def test_off_leaves_nothing_behind():
    type_in(turn_off)
    equal(wiring("wg0"), untouched, "devices, rules, qdiscs and filters")
    for way, mbit in EACH.items():
        equal(measure([Transfer(peers[1], gateway, way, GATEWAY)], mbit), [math.inf], way)


if __name__ == "__main__":
    set_limit, name_one, turn_off = recipes()["A VPN"]
    internet = open_uplink()
    gateway, gateway_key, peers = Joined(), open_gateway(), []
    wait_for_links()
    untouched = wiring("wg0")
    ktap.main(ktap.collect(globals()))
