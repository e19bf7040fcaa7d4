# SPDX-License-Identifier: GPL-2.0
"""A masquerading router between a bridge of hosts and one far server."""
import json
import os

from lhpf_lib import netns
from lhpf_lib.shell import ip, run
from lib import ktap
from lib.topology import Joined, cable, configure, host_lines, new_router, wait_for_links

GATEWAY = "192.0.2.1"
UPLINK = "198.51.100.1"
SERVER = "198.51.100.2"
SERVER6 = "2001:db8:f::2"

MASQUERADE = """table ip nat {
    chain out { type nat hook postrouting priority 100; oifname wan masquerade; }
}
"""


def mac(number):
    return f"02:00:00:00:00:{number:02x}"


def open_uplink(ipv6=False):
    """Move to a new router, and return the server beyond its device wan.

    The server has no IPv4 route back, so it answers only what was masqueraded.
    """
    ktap.check(os.environ.get("LHPF_KERNEL"), "this test runs in a guest only")
    new_router(ipv6)
    server = netns.Netns(ipv6)
    ip("link set lo up", cable("wan", server), f"address add {UPLINK}/24 dev wan")
    configure(server, *host_lines(SERVER))
    if ipv6:
        ip("address add 2001:db8:f::1/64 dev wan nodad")
        configure(server, f"address add {SERVER6}/64 dev eth0 nodad",
                  "route add default via 2001:db8:f::1")
    return server


def open_tunnel(device):
    """Move to a new router at 10.8.0.1, and return the far end, which has .2 and .3.

    Like WireGuard, ipip has neither a link header nor a second TX queue.
    """
    peers = open_uplink()
    ip(f"link add {device} up type ipip local {UPLINK} remote {SERVER}",
       f"address add 10.8.0.1/24 dev {device}")
    configure(peers, f"link add vpn up type ipip local {SERVER} remote {UPLINK}",
              "address add 10.8.0.2/24 dev vpn", "address add 10.8.0.3/24 dev vpn")
    wait_for_links()
    return peers


class Router:
    """Host N has 192.0.2.N and 2001:db8::N, as lab-traffic expects; the router is 1."""

    def __init__(self, bridge="br0", settings="", ipv6=False):
        self.bridge = bridge
        self.ipv6 = ipv6
        self.server = open_uplink(ipv6)
        self.own = Joined()
        ip(f"link add {bridge} up address {mac(1)} {settings} type bridge",
           f"address add {GATEWAY}/24 dev {bridge}",
           *[f"address add 2001:db8::1/64 dev {bridge} nodad"] * ipv6)
        run("nft -f -", MASQUERADE)

    def join(self, *numbers):
        """Plug hosts into the bridge, each at port pN, and return their namespaces."""
        hosts = [netns.Netns(self.ipv6) for _ in numbers]
        ip(*(cable(f"p{number}", host, self.bridge, mac(number))
             for number, host in zip(numbers, hosts)))
        for number, host in zip(numbers, hosts):
            configure(host, *host_lines(f"192.0.2.{number}", GATEWAY),
                      *[f"address add 2001:db8::{number:x}/64 dev eth0 nodad",
                        "route add default via 2001:db8::1"] * self.ipv6)
        wait_for_links()
        return hosts

    def admit_server(self):
        """Let the server reach the hosts unasked, as lab-traffic and streams need."""
        configure(self.server, f"route add 192.0.2.0/24 via {UPLINK}")

    def delay_server(self, milliseconds):
        self.server.run(f"tc qdisc add dev eth0 root netem delay {milliseconds}ms limit 100000")


def show(device):
    return json.loads(run(f"lhpfctl show --json {device}"))


def hosts_of(device):
    """Return what lhpfctl shows of each host, by its name or else its address."""
    return {host["name"] or host["address"]: host for host in show(device)["hosts"]}


def wiring(device):
    """Return all that a limit on the device could leave behind."""
    return (run("ip link") + run("nft --stateless list ruleset") +
            run("tc -batch -", f"qdisc show\nfilter show dev {device} ingress\n"
                f"filter show dev {device} egress\n"))
