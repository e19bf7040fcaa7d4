#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""Firewalls, NAT, conntrack and stacked devices beside a limit, case by case.

Packets that are to wait in the qdisc are put under "hold", so no case needs a clock.
"""
import re
import socket
from contextlib import contextmanager

from ctl.network import bridge, in_guest, mac, show, talk
from lhpf_lib import netns
from lhpf_lib.shell import ip, run, tc
from lib import ktap
from lib.ktap import check, equal
from lib.topology import configure, routed_station, settle, station
from limit.router import GATEWAY, SERVER, UPLINK

UDP_SEGMENT = 103
HOST, NEIGHBOUR = "192.0.2.2", "192.0.2.3"


def router(bridge_netfilter=0):
    """Return a host behind br0, and a server beyond wan."""
    bridge()
    netns.sysctl("net.ipv4.ip_forward", 1)
    netns.sysctl("net.bridge.bridge-nf-call-iptables", bridge_netfilter)
    host, server = station(HOST, GATEWAY, "p1", "br0"), routed_station(SERVER, UPLINK, "wan")
    ip(f"address add {GATEWAY}/24 dev br0")
    settle()
    talk(host, server, SERVER)
    return host, server


def limit(words=""):
    run(f"lhpfctl limit br0 up 100mbit down 100mbit {words}")


def nft(text):
    run("nft -f -", text + "\n")


def counted():
    return [int(count) for count in re.findall(r"counter packets (\d+)", run("nft list ruleset"))]


def udp(namespace, port=0):
    with namespace.entered():
        end = socket.socket(type=socket.SOCK_DGRAM)
    end.bind(("", port))
    end.settimeout(30)
    return end


@contextmanager
def held():
    tc("qdisc change dev limit-br0 root lhpf hold")
    yield
    check(show()["stats"]["qlen"], "packets wait")
    tc("qdisc change dev limit-br0 root lhpf release")


def charged(way):
    return sum(host[way]["bytes"] for host in show()["hosts"])


def only_the_second_port_passes(host, server):
    """Of datagrams to the ports 1 and 2, whether they wait in the qdisc or not."""
    sender, walled, passing = udp(host), udp(server, 1), udp(server, 2)

    def send():
        for port in 1, 2:
            sender.sendto(b"?", (SERVER, port))

    with held():
        send()
    send()
    equal([passing.recv(9), passing.recv(9)], [b"?"] * 2)
    equal(counted(), [2], "packets dropped")
    walled.close()


def test_the_uplinks_egress_chain_still_drops():
    host, server = router()
    nft("table netdev wall { chain out { type filter hook egress device wan priority 0;"
        " udp dport 1 counter drop; }; }")
    limit()
    only_the_second_port_passes(host, server)


def test_an_ingress_chain_that_comes_later_drops():
    host, server = router()
    limit()
    nft("table netdev wall { chain in { type filter hook ingress device br0 priority 2147483647;"
        " udp dport 1 counter drop; }; }")
    only_the_second_port_passes(host, server)
    run("lhpfctl doctor br0")


def test_dnat_to_a_neighbour_whose_entry_is_stale():
    """br_netfilter sends such a packet out by the bridge, and then bridges it."""
    host, _ = router(1)
    neighbour = station(NEIGHBOUR, GATEWAY, "p2", "br0")
    nft("table ip nat { chain in { type nat hook prerouting priority dstnat;"
        f" ip daddr 203.0.113.1 dnat to {NEIGHBOUR}; }}; }}")
    settle()
    limit("piece 0")
    equal(talk(host, neighbour, "203.0.113.1"), HOST)
    ip(f"neighbour change {NEIGHBOUR} dev br0 nud stale")
    sender, receiver = udp(host), udp(neighbour, 7)
    sender.setsockopt(socket.IPPROTO_UDP, UDP_SEGMENT, 100)
    with held():
        sender.sendto(bytes(300), ("203.0.113.1", 7))
    equal([receiver.recvfrom(999)[1][0] for _ in range(3)], [HOST] * 3)


def test_untracked_packets_stay_untracked():
    host, _ = router(1)
    nft("table ip wall { chain raw { type filter hook prerouting priority raw; notrack; };"
        " chain in { type filter hook input priority 0; ct state untracked accept; drop; }; }")
    limit()
    with socket.socket(type=socket.SOCK_DGRAM) as receiver:
        receiver.bind(("", 7))
        receiver.settimeout(30)
        with held():
            udp(host).sendto(b"?", (GATEWAY, 7))
        equal(receiver.recv(9), b"?")


def test_segments_pass_prerouting_once():
    """The raw rule is Docker's, which keeps outsiders from a container's own address."""
    host, server = router(1)
    nft(f"""table ip t {{
        chain raw {{ type filter hook prerouting priority raw; ip daddr {SERVER} counter drop; }}
        chain in {{ type nat hook prerouting priority dstnat; udp dport 7 dnat to {SERVER}; }}
    }}""")
    limit("piece 0")
    sender, receiver = udp(host), udp(server, 7)
    sender.setsockopt(socket.IPPROTO_UDP, UDP_SEGMENT, 1000)
    sender.sendto(bytes(8000), (GATEWAY, 7))
    equal([len(receiver.recv(9999)) for _ in range(8)], [1000] * 8)
    equal((show()["stats"]["gso_segments"], counted()), (8, [0]), "segments, and those dropped")


def test_a_new_flows_packets_leave_from_one_port():
    host, server = router(1)
    nft("table ip nat { chain out { type nat hook postrouting priority srcnat;"
        " oifname wan masquerade fully-random; }; }")
    limit()
    sender, receiver = udp(host), udp(server, 443)
    with held():
        for _ in range(4):
            sender.sendto(bytes(1200), (SERVER, 443))
    sources = {receiver.recvfrom(2000)[1] for _ in range(4)}
    equal(len(sources), 1, f"sources among {sources}")
    receiver.sendto(b"!", *sources)
    equal(sender.recv(9), b"!")


def test_gateways_on_top_of_the_bridge_are_no_way_round():
    """A macvlan on its VLAN, one in another namespace, and a bridge on its VLAN."""
    host, server = router()
    neighbour, container = station(NEIGHBOUR, GATEWAY, "p2", "br0"), netns.Netns()
    netns.sysctl("net.ipv4.conf.all.arp_ignore", 1)
    limit()
    ip("link add v1 up link br0 type vlan id 1", "link add v2 up link br0 type vlan id 2",
       "link add vrrp up link v1 address 00:00:5e:00:01:01 type macvlan",
       f"link add br1 up address {mac(77).hex(':')} type bridge", "link set v2 master br1",
       "address add 10.0.1.1/24 dev vrrp", "address add 10.0.2.1/24 dev br1",
       f"link add eth0 link br0 netns {container.path} type macvlan")
    configure(container, "link set eth0 up", "address add 192.0.2.9/24 dev eth0")
    configure(host, *(line for n in (1, 2) for line in (
        f"link add v{n} up link eth0 type vlan id {n}", f"address add 10.0.{n}.2/24 dev v{n}")))
    settle()
    for peer, address in (server, "10.0.1.1"), (container, "192.0.2.9"), (server, "10.0.2.1"):
        if peer is server:
            configure(host, f"route replace {SERVER} via {address}")
        before = charged("up")
        talk(host, peer, SERVER if peer is server else address)
        ktap.between(charged("up") - before, 1000, 2000, f"bytes charged through {address}")
    ip("link del br1")
    before = charged("up")
    talk(host, neighbour, NEIGHBOUR)
    ktap.between(charged("up") - before, 0, 200, "bytes charged between neighbours")


def test_an_ifb_on_the_uplink_takes_nothing_past_the_limit():
    host, server = router()
    ip("link add sqm up type ifb")
    tc("qdisc add dev wan ingress",
       "filter add dev wan ingress matchall action mirred egress redirect dev sqm")
    limit()
    talk(host, server, SERVER)
    ktap.between(charged("down"), 1000, 2000, "bytes charged")
    run("lhpfctl doctor br0")


if __name__ == "__main__":
    in_guest()
    run("modprobe br_netfilter")
    try:
        ktap.main(ktap.collect(globals()))
    finally:
        run("modprobe -r br_netfilter")
