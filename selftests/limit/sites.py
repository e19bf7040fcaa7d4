# SPDX-License-Identifier: GPL-2.0
"""Machines whose hosts are on this side of the uplink.

Each function moves to a new one, and returns the far server and two hosts.
"""
from lhpf_lib import netns
from lhpf_lib.shell import ip, run
from lib.topology import cable, configure, host_lines, lans, wait_for_links
from limit.router import MASQUERADE, SERVER, UPLINK, open_uplink


def _open(uplink):
    server = open_uplink()
    ip("link set wan down", f"link set wan name {uplink} up",
       f"route add default via {SERVER}")
    return server


def _address(hosts, device):
    for number, host in enumerate(hosts, 11):
        configure(host, *host_lines(f"198.51.100.{number}", device=device))
    wait_for_links()


def vm_host(uplink):
    """The uplink and the guests are ports of br0."""
    server, guests = _open(uplink), [netns.Netns(), netns.Netns()]
    ip(f"address flush dev {uplink}", "link add br0 up address 02:00:00:00:00:01 type bridge",
       f"link set {uplink} master br0", f"address add {UPLINK}/24 dev br0",
       f"route replace default via {SERVER}",
       *(cable(f"vnet{number}", guest, "br0") for number, guest in enumerate(guests)))
    _address(guests, "eth0")
    return server, guests


def containers(uplink, kind):
    """Each has a macvlan or an ipvlan of the uplink."""
    server, hosts = _open(uplink), [netns.Netns(), netns.Netns()]
    ip(*(f"link add link {uplink} name net0 netns {host.path} type {kind}" for host in hosts))
    _address(hosts, "net0")
    return server, hosts


def two_lans(uplink):
    """A masquerading router, with the host 10.0.N.2 behind lanN."""
    server = _open(uplink)
    run("nft -f -", MASQUERADE.replace("wan", uplink))
    hosts = lans("lan", 1, 2)
    wait_for_links()
    return server, hosts
