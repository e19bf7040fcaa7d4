# SPDX-License-Identifier: GPL-2.0
"""Hosts on veth pairs around a bridge, limited by lhpf or by a peer."""

import json
import subprocess
import time
from typing import Iterable, Sequence

from lhpf_lib import htb, netns, qdisc
from lhpf_lib.shell import CommandError, ip, run, tc

from .workload import FULL_FRAME, Outcome, Port, Workload

BRIDGE = "br0"
FABRIC = f"lhpf-{BRIDGE}"   # the device that lhpfctl makes for the qdisc
MAX_HOSTS = 254     # the addresses of one /24
FEW_HOSTS = 32
IN_FLIGHT = 10**7   # packets on a delayed link, so that netem drops none
SYSTEMS = ("lhpf", "chain", "cake")


def address(host: int) -> str:
    return f"192.0.2.{host}"


def _mac(host: int) -> str:
    return f"02:00:00:00:00:{host:02x}"


def tc_rate(mbit: float) -> str:
    return f"{round(mbit * 1000)}kbit"


class Testbed:
    """Moves this process to a new namespace that holds the bridge.

    Host N is behind the bridge's port pN. Neighbours and forwarding entries
    are static and IPv6 sends nothing unasked, so the only packets are those of
    the flows. Offloads and TCP settings keep the kernel's defaults. Given the
    pairs that will talk, hosts know only those neighbours, and have no IPv6.
    """

    def __init__(self, hosts: int, mtu: int = 1500, host_gso: bool = True,
                 pairs: Iterable[tuple[int, int]] | None = None) -> None:
        netns.isolate()
        self.hosts = {host: netns.Netns() for host in range(1, hosts + 1)}
        self._emulated: set[int] = set()
        lines = [f"link add {BRIDGE} up type bridge mcast_snooping 0"]
        for host, namespace in self.hosts.items():
            lines.append(f"link add p{host} up mtu {mtu} master {BRIDGE} "
                         f"type veth peer eth0 address {_mac(host)} "
                         f"mtu {mtu} netns {namespace.path}")
        ip(*lines)
        run("bridge -batch -",
            "".join(f"fdb add {_mac(host)} dev p{host} master static\n"
                    for host in self.hosts))
        peers = {host: set(self.hosts if pairs is None else ()) for host in self.hosts}
        for source, sink in pairs or ():
            peers[source].add(sink)
            peers[sink].add(source)
        for host in self.hosts:
            self._configure(host, peers[host], host_gso, ipv6=pairs is None)

    def _configure(self, host: int, peers: set[int], gso: bool, ipv6: bool) -> None:
        lines = ["link set lo up", "link set eth0 up",
                 f"address add {address(host)}/24 dev eth0",
                 *(f"neighbour add {address(peer)} lladdr {_mac(peer)} dev eth0"
                   for peer in peers)]
        if not gso:
            lines.append("link set eth0 gso_max_segs 1")
        with self.hosts[host].entered():
            netns.sysctl("net.ipv4.ping_group_range", "0 0")
            if ipv6:
                netns.sysctl("net.ipv6.conf.eth0.addr_gen_mode", 1)
                netns.sysctl("net.ipv6.conf.eth0.disable_ipv6", 0)
                lines += [f"address add 2001:db8::{host:x}/64 dev eth0 nodad",
                          *(f"neighbour add 2001:db8::{peer:x} lladdr {_mac(peer)} "
                            "dev eth0" for peer in peers)]
            ip(*lines)

    def _emulate(self, host: int, words: str) -> None:
        with self.hosts[host].entered():
            tc(f"qdisc add dev eth0 root netem {words} limit {IN_FLIGHT}")
        self._emulated.add(host)

    def delay_links(self, milliseconds: float) -> None:
        """Hold all that a host sends for so long, before the switch sees it."""
        for host in self.hosts:
            self._emulate(host, f"delay {round(milliseconds * 1000)}us")

    def detach_sockets(self, host: int) -> None:
        """Keep the switch's queues from slowing a host's senders, as across a real wire.

        A queued packet fills its socket's buffer, unless it has passed a netem.
        """
        if host not in self._emulated:
            self._emulate(host, "rate 1tbit")

    def use_lhpf(self, workload: Workload, options: Sequence[str]) -> None:
        run(["lhpfctl", "switch", "up", BRIDGE,
             "rate", tc_rate(workload.rate), *options])
        lines = []
        for port in {**workload.port_rates, **workload.parts}:
            classid = (qdisc.classid(port.host, 0) if port.side == "input"
                       else qdisc.classid(0, port.host))
            lines.append(f"class change dev {FABRIC} classid {classid} lhpf "
                         f"rate {tc_rate(workload.rate_of(port))} parts {workload.parts_of(port)}")
        if lines:
            tc(*lines)

    @staticmethod
    def shaped_device(link: str, port: Port, mtu: int = 1500) -> str:
        """The device whose root qdisc sees the packets of a port on this link.

        Inputs get an ifb.
        """
        if port.side == "output":
            return link
        ifb = f"in{port.host}"
        ip(f"link add {ifb} up mtu {mtu} type ifb")
        tc(*htb.redirect(link, ifb))
        return ifb

    def _peer_classes(self, workload: Workload, port: Port, dev: str) -> list[str]:
        """A class for each peer: a rate by its parts, and the port's for a ceiling."""
        side, key = ("output", "dst") if port.side == "input" else ("input", "src")
        parts = {host: workload.parts_of(Port(side, host))
                 for host in self.hosts if host != port.host}
        rate = workload.rate_of(port)
        lines = htb.root(dev, default=1) + htb.inner(dev, 1, f"rate {tc_rate(rate)}")
        for host, own in parts.items():
            words = (f"rate {tc_rate(rate * own / sum(parts.values()))} ceil {tc_rate(rate)} "
                     f"quantum {own * FULL_FRAME}")
            lines += htb.leaf(dev, host + 1, words, parent=1)
            lines += htb.match(dev, key, address(host), host + 1)
        return lines

    def use_chain(self, workload: Workload) -> None:
        """HTB over fq_codel, for each sender and each receiver."""
        lines = []
        for port in (Port(side, host) for host in self.hosts
                     for side in ("input", "output")):
            dev = self.shaped_device(f"p{port.host}", port, workload.mtu)
            lines += (self._peer_classes(workload, port, dev) if workload.parts else
                      htb.lone(dev, f"rate {tc_rate(workload.rate_of(port))}"))
        tc(*lines)

    def use_cake(self, workload: Workload) -> None:
        """One cake at each bottleneck, and no limit on the other ports."""
        tc(*(f"qdisc add dev {self.shaped_device(f'p{port.host}', port, workload.mtu)} "
             f"root cake bandwidth {tc_rate(workload.rate_of(port))} besteffort"
             for port in workload.bottlenecks))

    @staticmethod
    def settle() -> None:
        """Let IPv6's first reports and the previous bed's teardown pass.

        An instruction-counted guest skips idle time, so this costs nothing.
        """
        time.sleep(3)

    def paths(self) -> list[str]:
        return [namespace.path for namespace in self.hosts.values()]

    def start(self, workload: Workload) -> subprocess.Popen[str]:
        return workload.start(self.paths())

    @staticmethod
    def outcome(started: subprocess.Popen[str],
                timeout: float | None = None) -> Outcome:
        printed = started.communicate(timeout=timeout)[0]
        if started.returncode:
            raise CommandError("lab-traffic", printed)
        return Outcome(**json.loads(printed))

    def carry(self, workload: Workload) -> Outcome:
        return self.outcome(self.start(workload))

    def __enter__(self) -> "Testbed":
        return self

    def __exit__(self, *_: object) -> None:
        for namespace in self.hosts.values():
            namespace.close()
        netns.isolate()


def measure(workload: Workload, options: Sequence[str] = (),
            system: str = "lhpf") -> Outcome:
    """Carry a workload through a new test bed."""
    # Among many hosts, a neighbour for each pair would take minutes to add.
    pairs = workload.pairs() if workload.hosts() > FEW_HOSTS else None
    with Testbed(workload.hosts(), workload.mtu, workload.host_gso, pairs) as bed:
        if workload.round_trip:
            bed.delay_links(workload.round_trip * 1000 / 2)
        bed.settle()
        if system != "lhpf":
            {"chain": bed.use_chain, "cake": bed.use_cake}[system](workload)
            return bed.carry(workload)
        bed.use_lhpf(workload, options)
        outcome = bed.carry(workload)
        outcome.qdisc = qdisc.stats(FABRIC)
        return outcome
