#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""A limit on a NAT bridge, on any kernel and any clock.

A busy machine can only make a transfer slower, so only its least time is checked.
"""
import time
from functools import partial

from lhpf_lib import netns
from lhpf_lib.shell import run
from lib import ktap
from lib.ktap import between, check, equal
from limit.router import UPLINK, Router, hosts_of, mac, wiring
from limit.transfers import Transfer

SIZE = 60_000
BURST = 14 * 1514   # the manual's bound
# Bytes a second, for a stranger and for a named host.
RATES = {mac(2): {"up": 25_000, "down": 50_000}, "nas": {"up": 37_500, "down": 50_000}}


def carry(host, server, way):
    transfer = Transfer(host, server, way)
    equal(transfer.seen_as, UPLINK, "the masqueraded address")
    started = time.monotonic()
    transfer.send(SIZE)
    ktap.wait_for(lambda: transfer.received() >= SIZE, "the transfer", timeout=120)
    transfer.close()
    return time.monotonic() - started


def limit_and_off(bridge_netfilter):
    """Docker loads br_netfilter, which tracks uploads before they reach the qdisc."""
    run("modprobe br_netfilter")
    router = Router()
    netns.sysctl("net.bridge.bridge-nf-call-iptables", bridge_netfilter)
    hosts = dict(zip(RATES, router.join(2, 3)))
    ktap.wait_for(lambda: "DOWN" not in run("ip link"), "the links")
    before = wiring("br0")
    run("lhpfctl limit br0 up 200kbit down 400kbit")
    run("lhpfctl limit br0 host 192.0.2.3 name nas up 300kbit")
    for name, rates in RATES.items():
        for way, rate in rates.items():
            seconds = carry(hosts[name], router.server, way)
            check(seconds >= (SIZE - BURST) / rate, f"{name}, {way}: only {seconds:.2f} s")
    shown = hosts_of("br0")
    for name, rates in RATES.items():
        for way, rate in rates.items():
            equal(shown[name][way]["rate"], rate, f"the rate of {name}, {way}")
            between(shown[name][way]["bytes"], SIZE, 1.9 * SIZE, f"bytes of {name}, {way}")
    run("lhpfctl doctor br0")
    run("lhpfctl limit br0 off")
    equal(wiring("br0"), before, "what is left")
    carry(hosts["nas"], router.server, "up")
    run("modprobe -r br_netfilter")


if __name__ == "__main__":
    ktap.main([("plain bridge", partial(limit_and_off, 0)),
               ("with br_netfilter", partial(limit_and_off, 1))])
