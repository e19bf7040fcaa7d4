# SPDX-License-Identifier: GPL-2.0
"""A router whose LAN is a seeded random stack of devices, between a host and a server."""
import os
import socket

from lhpf_lib import netns
from lhpf_lib.shell import ip, run
from lib.topology import Joined, cable, configure, host_lines, new_router, routed_station, settle
from limit.router import GATEWAY, SERVER, UPLINK

HOST = "192.0.2.2"
# The debug kernel has no WireGuard.
TUNNEL = "ipip" if os.environ.get("LHPF_KERNEL") == "debug" else "wireguard"
UNDERLAY = "203.0.113.1", "203.0.113.2"


def choose_layers(random):
    """The kinds of the LAN's devices, from the lowest up."""
    if random.random() < 0.2:
        return ["tunnel"]
    uppers = random.sample(["bridge", "vlan", "macvlan"], random.randint(1, 3))
    return ["veth"] + ["bond"] * (random.random() < 0.4) + uppers


def mac_of(namespace, device):
    with namespace.entered(), socket.socket(socket.AF_PACKET, socket.SOCK_RAW, 0) as probe:
        probe.bind((device, 0))
        return probe.getsockname()[4].hex(":")


def new_key(name):
    private, path = run("wg genkey"), f"/run/{name}.key"
    with open(os.open(path, os.O_WRONLY | os.O_CREAT, 0o600), "w") as file:
        file.write(private)
    return path, run("wg pubkey", private).strip()


class Stack:
    """Each of the LAN's devices is named after its kind, with a 0.

    Neighbours are fixed, so nothing is sent unasked.
    """

    def __init__(self, layers):
        new_router()
        # Or the device below a macvlan would deliver each broadcast too.
        netns.sysctl("net.ipv4.conf.all.rp_filter", 1)
        self.own, self.host = Joined(), netns.Netns()
        self.server = routed_station(SERVER, UPLINK, "wan")
        self.devices = [f"{kind}0" for kind in layers]
        top = self.devices[-1]
        far = self._tunnel() if layers == ["tunnel"] else self._ethernet(layers)
        ip(f"address add {GATEWAY}/24 broadcast + dev {top}")
        configure(self.host, f"link set {far} up", f"address add {HOST}/24 broadcast + dev {far}",
                  f"route add default via {GATEWAY}")
        self._introduce((self.own, "wan", UPLINK), (self.server, "eth0", SERVER))
        if layers != ["tunnel"]:
            self._introduce((self.own, top, GATEWAY), (self.host, far, HOST))
        settle()

    @staticmethod
    def _introduce(*ends):
        for (namespace, device, _), (other, its_device, address) in zip(ends, ends[::-1]):
            configure(namespace, f"neighbour replace {address} dev {device} nud permanent "
                      f"lladdr {mac_of(other, its_device)}")

    def _ethernet(self, layers):
        lines = [f"link add veth0 type veth peer eth0 netns {self.host.path}"]
        for lower, kind in zip(self.devices, layers[1:]):
            if kind in ("bond", "bridge"):
                lines += [f"link add {kind}0 type {kind}", f"link set {lower} master {kind}0"]
            else:
                lines += [f"link add {kind}0 link {lower} type {kind}" + " id 7" * (kind == "vlan")]
        if "bridge" in layers and TUNNEL == "wireguard":
            lines.append("link set bridge0 type bridge mcast_snooping 0")
        ip(*lines, *(f"link set {device} up" for device in self.devices))
        configure(self.host, "link set eth0 up",
                  *["link add tagged link eth0 type vlan id 7"] * ("vlan" in layers))
        return "tagged" if "vlan" in layers else "eth0"

    def _tunnel(self):
        ip(cable("under", self.host), f"address add {UNDERLAY[0]}/24 dev under")
        configure(self.host, *host_lines(UNDERLAY[1]))
        keys = [new_key(name) for name in ("own", "host") if TUNNEL == "wireguard"]
        for side, namespace in enumerate((self.own, self.host)):
            near, far = UNDERLAY[side], UNDERLAY[1 - side]
            configure(namespace, f"link add tunnel0 up type {TUNNEL}" +
                      f" local {near} remote {far}" * (not keys))
            if keys:
                namespace.run(f"wg set tunnel0 listen-port 51820 private-key {keys[side][0]} "
                              f"peer {keys[1 - side][1]} endpoint {far}:51820 "
                              "allowed-ips 0.0.0.0/0")
        return "tunnel0"
