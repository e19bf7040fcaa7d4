#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""ARP, neighbour discovery and DHCP, while floods fill every host's allowance, or a scan one.

Needs an instruction-counted guest.
"""
import socket
import subprocess
import time
from functools import partial

from lhpf_lab.workload import Workload, udp
from lhpf_lib import packets
from lhpf_lib.shell import ip, run
from lib import ktap
from lib.ktap import between, contains, equal
from lib.topology import configure
from limit.crowd import ETH_P_ARP, Arrivals, arp_request
from limit.router import GATEWAY, Router, show

BUSYBOX = "/run/vm/busybox"
HOSTS = (2, 3, 4)
# Each of these protocols waits a second before it asks again, and the floods keep
# over half of that queued. So an answer this soon passed them, at the first try.
PROMPT = 0.25

DHCP_SERVER = """interface br0
start 192.0.2.100
end 192.0.2.110
lease_file /run/udhcpd.leases
"""


def first_packet(source, sink, address):
    """Return the seconds that a datagram takes to an address not yet resolved."""
    family = socket.AF_INET6 if ":" in address else socket.AF_INET
    with sink.entered():
        receiver = socket.socket(family, socket.SOCK_DGRAM)
    with source.entered():
        sender = socket.socket(family, socket.SOCK_DGRAM)
    with sender, receiver:
        receiver.bind((address, 9))
        receiver.settimeout(0.9)
        started = time.monotonic()
        sender.sendto(b"?", (address, 9))
        receiver.recv(1)
        return time.monotonic() - started


def lease(host):
    """Return the seconds to a lease, with one try for each message."""
    started = time.monotonic()
    with host.entered():
        said = subprocess.run([BUSYBOX, "udhcpc", "-fnq", "-t", "1", "-T", "1", "-s", ""],
                              capture_output=True, text=True, check=False).stderr
    contains(said, "obtained from 192.0.2.1")
    return time.monotonic() - started


def spare_addresses(number):
    """The floods use none of these, so nobody has resolved them."""
    return f"192.0.2.{number + 50}", f"2001:db8::{number + 50}"


def add_spares(namespace, device, number):
    four, six = spare_addresses(number)
    configure(namespace, f"address add {four}/24 dev {device}",
              f"address add {six}/64 dev {device} nodad preferred_lft 0")


def under_floods(words):
    router = Router(ipv6=True)
    hosts = router.join(*HOSTS)
    add_spares(router.own, "br0", 1)
    for number, host in zip(HOSTS, hosts):
        add_spares(host, "eth0", number)
    with open("/run/udhcpd.conf", "w") as file:
        file.write(DHCP_SERVER)
    run(f"lhpfctl limit br0 up 500kbit down 500kbit {words}")
    # CoDel marks these floods instead of dropping them, so their queues grow.
    floods = Workload([udp(*ends, 1, every=0.02, ect=True) for number in HOSTS
                       for ends in ((1, number), (number, 1))], settle=0, end=30, read_every=1)
    # Guest time leaps while a program is first read.
    subprocess.run(["lab-traffic"], capture_output=True, check=False)
    full_queues()
    with subprocess.Popen([BUSYBOX, "udhcpd", "-f", "-a", "1", "/run/udhcpd.conf"],
                          stderr=subprocess.DEVNULL) as server, \
            subprocess.Popen(floods.command([each.path for each in (router.own, *hosts)]),
                             stdin=subprocess.PIPE, text=True) as flood:
        try:
            flood.stdin.write(floods.items())
            flood.stdin.close()
            time.sleep(1.5)
            equal(full_queues(), 2 * len(HOSTS), "full queues")
            seconds = ask_around(router, hosts)
            equal(full_queues(), 2 * len(HOSTS), "full queues afterwards")
        finally:
            flood.terminate()
            server.terminate()
    ip("link del br0")
    for what, taken in seconds.items():
        ktap.note(f"{what}: at most {1000 * max(taken):.0f} ms")
        between(max(taken), 0, PROMPT, f"seconds for {what}")


def full_queues():
    """Count the hosts' queues, up and down, that take over half a second to send."""
    return sum(host[way]["backlog"] > 62500 / 2 for host in show("br0")["hosts"]
               for way in ("up", "down"))


def ask_around(router, hosts):
    seconds = {}
    for family, what in enumerate(("ARP", "neighbour discovery")):
        seconds[f"{what} by a host"] = [
            first_packet(host, router.own, spare_addresses(1)[family]) for host in hosts]
        seconds[f"{what} by the router"] = [
            first_packet(router.own, host, spare_addresses(number)[family])
            for number, host in zip(HOSTS, hosts)]
    seconds["DHCP"] = [lease(host) for host in hosts]
    return seconds


def beside_a_scan(key):
    """The scan takes over seven seconds to send. The clock may leap while a program starts."""
    router = Router()
    scanner, host = router.join(2, 3)
    run(f"lhpfctl limit br0 by {key} up 64kbit down 64kbit")
    with scanner.entered():
        sender = packets.Sender("eth0")
    for _ in range(3):
        configure(host, "neighbour flush all")
        passed = Arrivals("br0", ETH_P_ARP)
        for target in range(1000):
            sender.send(arp_request(2, 2, 1000 + target))
        time.sleep(0.5)
        seconds = first_packet(host, router.own, GATEWAY)
        between(len(passed.pending()), 30, 700, "requests of the scan that have passed")
        passed.close()
        ktap.note(f"another host's ARP: {1000 * seconds:.0f} ms")
        between(seconds, 0, PROMPT, "seconds for another host's ARP")
    ip("link del br0")


if __name__ == "__main__":
    ktap.main([*((words, partial(under_floods, words)) for words in
                 ("by mac", "by address", "by mac total-up 1mbit total-down 1mbit")),
               *((f"a scan, by {key}", partial(beside_a_scan, key)) for key in ("mac", "address"))])
