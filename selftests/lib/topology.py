# SPDX-License-Identifier: GPL-2.0
"""The parts that the tests' networks are built of: a router, cables and hosts on a /24."""
import os
import re
import time

from lhpf_lib import netns
from lhpf_lib.shell import ip, run
from lib import ktap


class Joined(netns.Netns):
    """A namespace that something else made; by default, the present one."""

    def __init__(self, path: str = "/proc/thread-self/ns/net") -> None:
        self._fd = os.open(path, os.O_RDONLY)
        self.path = f"/proc/{os.getpid()}/fd/{self._fd}"


def configure(namespace: netns.Netns, *lines: str) -> None:
    with namespace.entered():
        ip(*lines)


def settle() -> None:
    """The kernel notices a carrier, and the bridge its ports, a little later."""
    ktap.wait_for(lambda: not re.search(r"<[^>]*,UP\b.*state (DOWN|LOWERLAYERDOWN)",
                                        run("ip link")), "links to come up")


def wait_for_links() -> None:
    """Unlike settle(), this covers every namespace: the kernel takes up to a second."""
    time.sleep(1.1)


def new_router(ipv6: bool = False) -> None:
    """Move to a new namespace that forwards."""
    netns.isolate(ipv6)
    netns.sysctl("net.ipv4.ip_forward", 1)
    if ipv6:
        netns.sysctl("net.ipv6.conf.all.forwarding", 1)


def cable(device: str, host: netns.Netns, master: str | None = None,
          host_mac: str | None = None) -> str:
    """Return ip's line for a veth from here to the host's eth0."""
    return (f"link add {device} up {f'master {master}' if master else ''} type veth "
            f"peer eth0 {f'address {host_mac}' if host_mac else ''} netns {host.path}")


def host_lines(address: str, gateway: str | None = None, device: str = "eth0") -> list[str]:
    """Return ip's lines that bring a host up."""
    return [f"link set {device} up", f"address add {address}/24 dev {device}",
            *[f"route add default via {gateway}"] * bool(gateway)]


def station(address: str, gateway: str, device: str, master: str | None = None) -> netns.Netns:
    """Return the namespace of a host with a real stack, behind a new device."""
    host = netns.Netns()
    ip(cable(device, host, master))
    configure(host, *host_lines(address, gateway))
    return host


def routed_station(address: str, gateway: str, device: str) -> netns.Netns:
    """Return a station whose gateway is the new device itself."""
    host = station(address, gateway, device)
    ip(f"address add {gateway}/24 dev {device}")
    return host


def lans(prefix: str, *numbers: int) -> list[netns.Netns]:
    """Return the hosts 10.0.N.2, each behind a routed device: the prefix and N."""
    return [routed_station(f"10.0.{n}.2", f"10.0.{n}.1", f"{prefix}{n}") for n in numbers]
