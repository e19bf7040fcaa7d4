# SPDX-License-Identifier: GPL-2.0
"""Every way in and out of a node's pods, and the rate that each must have.

Between the two limited pods, one way is bound by its sender and the other by its
receiver. A port that was charged twice would show as half its rate.
"""
import math
import time

from lhpf_lib import netns
from lhpf_lib.shell import run
from lib.ktap import equal
from limit.router import SERVER, UPLINK
from limit.transfers import Transfer, expect, measure

# Egress and ingress, in Mbit/s.
SLOW, FAST = (4, 6), (8, 10)
SERVICES = "10.96.0.1", "10.96.0.2"


def in_first_second(transfer, rate, what):
    """From before the first byte, so that a burst at the start would show."""
    started = time.monotonic()
    transfer.send(2 * rate * 125000)
    time.sleep(started + 1 - time.monotonic())
    mbit = transfer.carried() / 125000
    transfer.close()
    time.sleep(0.5)     # for the queues to drain
    expect([mbit], [rate], what)


def both_ways(client, server, address, rates, what):
    for way, rate in zip(("up", "down"), rates):
        in_first_second(Transfer(client, server, way, address), rate, f"{what}, {way}")


def publish_services(slow, fast):
    """As kube-proxy does, which also needs bridged packets to pass netfilter."""
    run("modprobe br_netfilter")
    netns.sysctl("net.bridge.bridge-nf-call-iptables", 1)
    run("nft -f -", f"""add table ip services
        add chain ip services in {{ type nat hook prerouting priority -101; }}
        flush table ip services
        add rule ip services in ip daddr {SERVICES[0]} dnat to {slow.address}
        add rule ip services in ip daddr {SERVICES[1]} dnat to {fast.address}
        """)


def check_paths(own, server, slow, fast, free):
    """`own` is the node's namespace. Each pod has `inside` and `address`."""
    publish_services(slow, fast)
    both_ways(slow.inside, server, SERVER, SLOW, "with the outside")
    both_ways(slow.inside, own, UPLINK, SLOW, "with the node")
    both_ways(slow.inside, fast.inside, fast.address, SLOW, "with a limited pod")
    both_ways(slow.inside, free.inside, free.address, SLOW, "with a pod without rates")
    both_ways(slow.inside, fast.inside, SERVICES[1], SLOW, "as a Service's client")
    both_ways(fast.inside, slow.inside, SERVICES[0], SLOW[::-1], "behind a Service")
    for way in "up", "down":
        equal(measure([Transfer(free.inside, server, way)], 1000, settle=0, window=0.02),
              [math.inf], f"Mbit/s {way} of a pod without rates, against 1,000")
