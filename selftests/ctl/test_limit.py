#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""lhpfctl limit: whose allowance a packet uses, what is shown, what is refused."""
import fcntl
import re
import socket
import struct

from lhpf_lib import netns, packets
from lhpf_lib.shell import ip, refusal, run
from lib import ktap
from lib.ktap import check, contains, equal
from lib.topology import settle, station
from network import bridge, in_guest, learn, mac, said, same_state, send, show, state, talk

FABRIC = "limit-br0"
ROUTER = 255


def hosts(device="br0"):
    """Return each host's (Mbit/s, packets), up and then down."""
    return {host["name"] or host["address"]:
            tuple((host[way]["rate"] / 125000, host[way]["packets"]) for way in ("up", "down"))
            for host in show(device)["hosts"]}


def packet(source, sink, sender, receiver, tags=b""):
    """A frame between two stations, which carries any two IP addresses."""
    ipv6 = ":" in sender
    addresses = b"".join(socket.inet_pton(socket.AF_INET6 if ipv6 else socket.AF_INET, address)
                         for address in (sender, receiver))
    data, at = packets.frame(ipv6=ipv6), 22 if ipv6 else 26
    return mac(sink) + mac(source) + tags + data[12:at] + addresses + data[at + len(addresses):]


def exchange(host, address, tags=b"", device="br0", peer=None):
    """One packet up from the address, and two down to it."""
    peer = peer or ("2001:db8:f::1" if ":" in address else "203.0.113.1")
    before = show()["stats"]["packets"]
    packets.Sender(f"h{host}").send(packet(host, ROUTER, address, peer, tags))
    for _ in range(2):
        packets.Sender(device).send(packet(ROUTER, host, peer, address))
    ktap.wait_for(lambda: show()["stats"]["packets"] == before + 3, "the packets to pass")


def test_each_host_has_its_rates_and_off_restores():
    bridge(1, 2)
    learn(1, 2)
    before = state()
    table = run("lhpfctl limit br0 up 10mbit down 50mbit total-up 80mbit")
    contains(" ".join(table.split()), "by mac", "10Mbit 50Mbit (each) 80Mbit unlimited (all")
    equal(show()["options"]["share"], 100)
    send(1, 2)
    equal(show()["stats"]["packets"], 0, "packets between the bridge's own hosts")
    exchange(1, "10.0.0.1")
    exchange(1, "2001:db8::1")
    exchange(2, "10.0.0.1")
    equal(hosts(), {"02:00:00:00:00:01": ((10, 2), (50, 4)),
                    "02:00:00:00:00:02": ((10, 1), (50, 2))})

    run("lhpfctl limit br0 down 20mbit")
    equal(run("lhpfctl show --config br0"),
          "limit br0 by mac up 10Mbit down 20Mbit total-up 80Mbit\n", "what a change keeps")
    run("lhpfctl limit br0 off")
    same_state(before, "after off")
    contains(refusal("lhpfctl limit br0 off"), "br0 has no limit")


def test_named_hosts_share_one_allowance():
    bridge(1, 2)
    learn(1, 2)
    ip("link add vlan5 up link br0 type vlan id 5")
    name = "a-name-longer-than-one-cookie"
    run("lhpfctl limit br0 by address up 10mbit down 50mbit")
    run(f"lhpfctl limit br0 host 10.0.0.0/25,2001:db8::1 name {name} up 2mbit")
    run("lhpfctl limit br0 host 02-00-00-00-00-02 down unlimited")
    exchange(1, "10.0.0.1")
    exchange(1, "10.0.0.2", struct.pack("!HH", 0x8100, 5), "vlan5")
    exchange(1, "2001:db8::1")
    exchange(2, "10.0.1.2")
    # The far end lies in the prefix, and must not be charged.
    exchange(1, "10.0.1.1", peer="10.0.0.100")
    equal(hosts(), {name: ((2, 3), (50, 6)), "02:00:00:00:00:02": ((10, 1), (0, 2)),
                    "10.0.1.1": ((10, 1), (50, 2))})

    contains(" ".join(run("lhpfctl show br0").split()), f"{name} 10.0.0.0/25,2001:db8::1")
    frame = run("lhpfctl top --interval 0.1 br0")
    check(re.search(r"^10\.0\.1\.1 +- +10\.0M +- +- +- +50\.0M", frame, re.M), frame)
    contains(frame, name[:20], "3 of 3 hosts")
    contains(run("lhpfctl show --prometheus br0"),
             f'lhpf_host_rate_bytes_per_second{{device="{FABRIC}",host="{name}",'
             'address="10.0.0.0/25,2001:db8::1",direction="up"} 250000\n')

    run(f"lhpfctl limit br0 host {name} down 3mbit")
    equal(hosts()[name], ((2, 3), (3, 6)), "a host found by its name")
    run(f"lhpfctl limit br0 host {name} off")
    exchange(1, "10.0.0.1")
    equal([rate for rate, _ in hosts()["10.0.0.1"]], [10, 50], "a stranger again")


def test_a_named_address_is_found_behind_any_tags():
    bridge(1)
    learn(1)
    ip("link add outer up link br0 type vlan proto 802.1ad id 100",
       "link add inner up link outer type vlan id 10")
    run("lhpfctl limit br0 host 10.0.0.1,2001:db8::1 name one up 1mbit")
    outer, inner = struct.pack("!HH", 0x88a8, 100), struct.pack("!HH", 0x8100, 10)
    seen = packets.Capture("h1", incoming=True), packets.Capture("inner", incoming=True)
    for address in "10.0.0.1", "2001:db8::1":
        exchange(1, address, outer, "outer")
        exchange(1, address, outer + inner, "inner")
    equal(hosts(), {"one": ((1, 4), (0, 8))})
    # A capture shows no outermost tag.
    equal([got.data for got in seen[0].read(8)[2:4]],
          [packet(ROUTER, 1, "203.0.113.1", "10.0.0.1", inner)] * 2, "what came down")
    equal(seen[1].read(2)[0].data, packet(1, ROUTER, "10.0.0.1", "203.0.113.1"), "what went up")


def test_what_a_promiscuous_bridge_overhears_is_free():
    bridge(1, 2)
    learn(1, 2)
    run("lhpfctl limit br0 up 1mbit")
    ip("link set br0 promisc on")
    send(1, 2)
    exchange(1, "10.0.0.1")
    equal(hosts(), {"02:00:00:00:00:01": ((1, 1), (0, 2))})

    # A gateway with a MAC address of its own must not be a way round.
    ip(f"link add vrrp up link br0 address {mac(99).hex(':')} type macvlan")
    packets.Sender("h2").send(packet(2, 99, "10.0.0.2", "203.0.113.1"))
    ktap.wait_for(lambda: "02:00:00:00:00:02" in hosts(), "the upload")


def nat_router():
    bridge()
    netns.sysctl("net.ipv4.ip_forward", 1)
    inner = station("10.0.0.2", "10.0.0.1", "p1", "br0")
    outer = station("203.0.113.2", "203.0.113.1", "out")
    ip("address add 10.0.0.1/24 dev br0", "address add 203.0.113.1/24 dev out")
    settle()
    return inner, outer


NAT = """table ip nat {
    chain in { type nat hook prerouting priority -100; tcp dport 80 dnat to 10.0.0.2:9; }
    chain out { type nat hook postrouting priority 100; oifname out masquerade; }
}
"""


def uploaded():
    return sum(host["up"]["bytes"] for host in show()["hosts"])


def test_nat_survives_br_netfilter():
    run("modprobe br_netfilter")
    inner, outer = nat_router()
    run("nft -f -", NAT)
    run("lhpfctl limit br0 up 10mbit down 10mbit")
    for filtered in (0, 1):
        netns.sysctl("net.bridge.bridge-nf-call-iptables", filtered)
        before = uploaded()
        equal(talk(inner, outer, "203.0.113.2"), "203.0.113.1", "the masqueraded address")
        equal(talk(outer, inner, "203.0.113.1", 80), "203.0.113.2", "through a published port")
        ktap.between(uploaded() - before, 2000, 3500, "bytes charged as uploads")
    run("modprobe -r br_netfilter")


def test_a_limit_stays_with_a_renamed_device_and_ends_with_it():
    netns.isolate()
    ip("link add d0 type dummy")
    run("lhpfctl limit d0 host 192.0.2.9 name vip up 50mbit")
    ip("link set d0 name lan", "link add d0 type dummy")
    contains(refusal("lhpfctl limit d0 off"), "d0 has no limit")
    for rate in 4, 5:
        run(f"lhpfctl limit d0 up {rate}mbit")
    equal(run("lhpfctl show --config"), "limit lan by mac\nlimit lan host 192.0.2.9 name vip "
          "up 50Mbit\nlimit d0 by mac up 5Mbit\n")
    run("lhpfctl doctor")
    ip("link del lan")
    equal(run("lhpfctl show --config"), "limit d0 by mac up 5Mbit\n")
    ip("link del d0")
    equal(run("ip link show type lhpf"), "", "fabrics left")
    contains(said("lhpfctl limit d0 off"), "a limit ends with its device")


def test_what_is_saved_can_be_typed_back():
    netns.isolate()
    ip("link add name -d type dummy")
    run("lhpfctl limit -- -d up 1mbit stab overhead -14")
    run("lhpfctl limit -- -d host 10.0.0.1 name -x")
    saved = run("lhpfctl show --config")
    contains(saved, "overhead -14", "name -x")
    run("lhpfctl limit -d off")
    run("xargs -L1 lhpfctl", saved)
    equal(run("lhpfctl show --config"), saved)


def test_only_root_can_hold_the_lock():
    bridge()
    run("lhpfctl limit br0 up 1mbit")
    nobody = "setpriv --reuid 65534 --regid 65534 --clear-groups"
    contains(refusal(f"{nobody} flock /run/lhpf/lock true"), "Permission denied")
    with open("/proc/self/ns/net") as anyones:
        fcntl.flock(anyones, fcntl.LOCK_EX)
        run("lhpfctl limit br0 up 2mbit")


def test_a_device_without_macs_goes_by_address():
    netns.isolate()
    run("modprobe tun")
    ip("tuntap add tun0 mode tun")
    contains(refusal("lhpfctl limit tun0 by mac up 1mbit"), "tun0 has no MAC addresses")
    contains(run("lhpfctl limit tun0 up 1mbit"), "by address")
    contains(refusal("lhpfctl limit tun0 host 02:00:00:00:00:01"), "by its IP address")
    ip("link set tun0 name vpn")
    run("lhpfctl limit vpn down 2mbit")
    equal(run("lhpfctl show --config"), "limit vpn by address up 1Mbit down 2Mbit\n")
    run("lhpfctl limit vpn off")
    check("limit-" not in run("ip link"), "a renamed device's limit is gone")


def test_mistakes_change_nothing():
    bridge(1)
    bare = state()
    contains(refusal("lhpfctl limit br0"), "has no limit; to set one")
    contains(refusal("lhpfctl limit br0 up 1mbit policy mwm"), "as it was before")
    same_state(bare, "after a refused first run")
    contains(said("lhpfctl limit br0 by mac"), "nothing is limited")
    run("lhpfctl limit br0 host 10.0.0.0/24,10.0.1.1 name lan up 1mbit")
    run("lhpfctl switch up br0")
    before = state()
    for words, cause in (
            ("br9 up 1mbit", "no device named br9"),
            ("br0 host 10.0.2.256", '"10.0.2.256" is not a MAC address, an IP address'),
            ("br0 host 02:00:00:00:00", "is not a MAC address"),
            ("br0 host 10.0.2.1,", '"" is not a MAC address'),
            ("br0 host web up 1mbit", "nor the name of a host on br0"),
            ("br0 host 10.0.2.0/33", "from 1 to 32"),
            ("br0 host 10.0.2.5/24", "or 10.0.2.0/24 for them all"),
            ("br0 host ff:ff:ff:ff:ff:ff", "multicast"),
            ("br0 host 10.0.2.1,10.0.2.1", "10.0.2.1 is named twice"),
            ("br0 host 10.0.1.1 up 2mbit", "is named twice, which belongs to the host lan"),
            ("br0 host 10.0.1.1,10.0.0.0/24 name wan", "named twice: it is lan already"),
            ("br0 host 10.0.2.1 name lan", "the name lan is used twice"),
            ("br0 host 10.0.0.128/25", "10.0.0.128/25 overlaps 10.0.0.0/24"),
            ("br0 host 10.0.0.0/8", "10.0.0.0/8 overlaps 10.0.0.0/24"),
            ("br0 host 2001:db8::/32,2001:db8::1", "2001:db8::1 overlaps 2001:db8::/32"),
            ("br0 host 10.0.2.1 off", "no host of just those addresses"),
            ("p1 up 1mbit", "p1 is still a port of lhpf-br0"),
            (f"{FABRIC} up 1mbit", "name the device that the hosts are behind")):
        contains(refusal(f"lhpfctl limit {words}"), cause)
    contains(refusal("lhpfctl switch up br0 host 1mbit"), "br0 already has a limit")
    same_state(before, "after refusals")


def test_doctor_tells_of_too_many_hosts():
    bridge(1)
    run("lhpfctl limit br0 by address up 1mbit hold")
    sender = packets.Sender("h1")
    for number in range(300):
        sender.send(packet(1, ROUTER, f"10.0.{number // 200}.{number % 200 + 1}", "203.0.113.1"))
    ktap.wait_for(lambda: show()["stats"]["qlen"] == 300, "the packets to queue")
    overflows = show()["stats"]["host_overflows"]
    ktap.between(overflows, 46, 47, "packets without a port")
    contains(run("lhpfctl doctor br0"), "more busy hosts than ports", f"host_overflows {overflows}")


if __name__ == "__main__":
    in_guest()
    ktap.main(ktap.collect(globals()))
