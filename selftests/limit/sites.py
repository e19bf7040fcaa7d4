# SPDX-License-Identifier: GPL-2.0
"""Machines whose hosts are on this side of the uplink.

Each function moves to a new one, and returns the far server and two hosts.
"""
from lhpf_lib import netns
from lhpf_lib.shell import ip, run
from limit.router import MASQUERADE, SERVER, UPLINK, configure, open_uplink, wait_for_links


def _open(uplink):
    server = open_uplink()
    ip("link set wan down", f"link set wan name {uplink} up",
       f"route add default via {SERVER}")
    return server, [netns.Netns(), netns.Netns()]


def _address(hosts, device):
    for number, host in enumerate(hosts, 11):
        configure(host, f"link set {device} up", f"address add 198.51.100.{number}/24 dev {device}")
    wait_for_links()


def vm_host(uplink):
    """The uplink and the guests are ports of br0."""
    server, guests = _open(uplink)
    ip(f"address flush dev {uplink}", "link add br0 up address 02:00:00:00:00:01 type bridge",
       f"link set {uplink} master br0", f"address add {UPLINK}/24 dev br0",
       f"route replace default via {SERVER}",
       *(f"link add vnet{number} up master br0 type veth peer eth0 netns {guest.path}"
         for number, guest in enumerate(guests)))
    _address(guests, "eth0")
    return server, guests


def containers(uplink, kind):
    """Each has a macvlan or an ipvlan of the uplink."""
    server, hosts = _open(uplink)
    ip(*(f"link add link {uplink} name net0 netns {host.path} type {kind}" for host in hosts))
    _address(hosts, "net0")
    return server, hosts


def two_lans(uplink):
    """A masquerading router, with the host 10.0.N.2 behind lanN."""
    server, hosts = _open(uplink)
    run("nft -f -", MASQUERADE.replace("wan", uplink))
    for number, host in enumerate(hosts, 1):
        ip(f"link add lan{number} up type veth peer eth0 netns {host.path}",
           f"address add 10.0.{number}.1/24 dev lan{number}")
        configure(host, "link set eth0 up", f"address add 10.0.{number}.2/24 dev eth0",
                  f"route add default via 10.0.{number}.1")
    wait_for_links()
    return server, hosts
