#!/usr/bin/env python3
# SPDX-License-Identifier: GPL-2.0
"""The option nat, which needs a kernel with conntrack."""
import socket
from ipaddress import ip_address

from lhpf_lib import netns, shell
from lib import frames, ktap
from lib.rig import INPUT, OUTPUT, Rig, ip

# Two hosts inside, the address that both have outside, and a server.
IPV4 = ["10.1.0.2", "10.1.0.3"], "192.0.2.1", "198.51.100.1"
IPV6 = ["fd00::2", "fd00::3"], "2001:db8::1", "2001:db8:1::1"
HOSTS = "input host output host inputs 4 outputs 4"


def upload(options, inside, outside, server):
    """Send a packet from each inner address through NAT. Return the rig and them."""
    rig = Rig(options)
    ipv6 = ":" in server
    if ipv6:
        ip(f"link set {rig.dev} addrgenmode none")
        netns.sysctl(f"net.ipv6.conf.{rig.dev}.disable_ipv6", 0)
    for address in inside:
        ip(f"address replace {address} dev {rig.dev} {'nodad' * ipv6}")
    ip(f"route replace {server} dev {rig.dev}")
    shell.run("nft -f -", f"""table {'ip6' if ipv6 else 'ip'} {rig.dev} {{ chain out {{
        type nat hook postrouting priority srcnat; oifname {rig.dev} snat to {outside}
        }}
        }}""")
    senders = [socket.socket(socket.AF_INET6 if ipv6 else socket.AF_INET, socket.SOCK_DGRAM)
               for _ in inside]
    for sender, address in zip(senders, inside):
        with sender:
            sender.bind((address, 0))
            sender.sendto(b"data", (server, 9))
    got = rig.receive(len(inside))
    ktap.check(all(ip_address(outside).packed in packet.data for packet in got), "NAT took place")
    return rig, got


def test_nat_finds_the_sender_inside():
    for inside, outside, server in IPV4, IPV6:
        for option, senders in ("nat", inside), ("nonat", [outside]):
            rig, _ = upload(f"{HOSTS} {option}", inside, outside, server)
            ktap.equal(sorted(rig.addresses(INPUT)), senders, option)
            ktap.equal(list(rig.addresses(OUTPUT)), [server], option)


def test_nat_finds_the_receiver_before_conntrack_has_seen_the_packet():
    """That is where an ifb gets a download. The kernel looks up IPv4 only."""
    inside, outside, server = IPV4
    _, requests = upload("", *IPV4)
    for option, receivers in ("nat", inside), ("nonat", [outside]):
        rig = Rig(f"{HOSTS} {option} hold")
        for request in requests:
            data, ports = frames.between(server, outside), request.data[34:38]
            rig.sender.send(data[:34] + ports[2:] + ports[:2] + data[38:])
        ktap.equal(sorted(rig.addresses(OUTPUT)), receivers, option)
        ktap.equal(list(rig.addresses(INPUT)), [server], option)


def test_nat_leaves_an_untracked_packet_its_addresses():
    rig = Rig(f"{HOSTS} nat hold")
    data = frames.between("203.0.113.1", "203.0.113.2")
    later_fragment = data[:20] + b"\x00\x01" + data[22:]
    for each in data, data[:36], later_fragment:
        rig.sender.send(each)
    ktap.equal((list(rig.addresses(INPUT)), list(rig.addresses(OUTPUT))),
               (["203.0.113.1"], ["203.0.113.2"]))
    ktap.equal(list(rig.backlog().values()), [3], "packets")


netns.isolate()
ktap.main(ktap.collect(globals()))
