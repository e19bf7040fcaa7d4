#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""Pods are held to their rates, in an instruction-counted guest and without a runtime."""
import time

from cni.node import FABRIC, MBIT, Node
from cni.paths import FAST, SLOW, both_ways, check_paths, in_first_second
from lib import ktap
from lib.ktap import between, equal
from lib.topology import wait_for_links
from limit.router import SERVER, hosts_of, show
from limit.transfers import Transfer, expect, measure


def start(node, *rates):
    node.masquerade()
    pods = [node.pod(number, *both) for number, both in enumerate(rates, 1)]
    for pod in pods:
        pod.call("ADD")
    wait_for_links()
    return pods


def test_behind_a_bridge():
    node = Node()
    check_paths(node.own, node.server, *start(node, SLOW, FAST, (0, 0)))


def test_routed():
    node = Node(bridged=False)
    check_paths(node.own, node.server, *start(node, SLOW, FAST, (0, 0)))


def test_pod_to_pod_is_one_voq():
    slow, fast = start(Node(ipv6=True), SLOW, FAST)
    for address in fast.address, fast.address6:
        both_ways(slow.inside, fast.inside, address, SLOW, address)
    busy = {(voq["input"], voq["output"]) for voq in show(FABRIC)["voqs"] if voq["bytes"] > 50000}
    equal(busy, {(2, 3), (3, 2)}, "the VOQs that carried the transfers")


def test_one_direction():
    node = Node()
    sender, receiver = start(node, (4, 0), (0, 6))
    expect(measure([Transfer(sender.inside, receiver.inside, "up", receiver.address)], 4), [4],
           "both limited")
    equal(measure([Transfer(receiver.inside, sender.inside, "up", sender.address)], 100, 0, 0.1),
          [float("inf")], "Mbit/s where neither is limited")


def test_a_burst_that_is_given_counts():
    node = Node()
    pod, = start(node, (0, 0))
    pod.call("ADD", egressRate=4 * MBIT, egressBurst=2 * MBIT)
    time.sleep(1)
    in_first_second(Transfer(pod.inside, node.server, "up", SERVER), 4 + 2, "rate and burst")


def test_a_new_pod_has_new_counters():
    node = Node()
    old, _ = start(node, SLOW, FAST)
    measure([Transfer(old.inside, node.server, "up", SERVER)], SLOW[0], 0, 0.2)
    before = hosts_of(FABRIC)["default/pod1"]["up"]
    between(before["bytes"], 90000, 200000, "the old pod's bytes")
    old.inside.close()
    time.sleep(3)
    node.pod(3, *SLOW).call("ADD")
    after = hosts_of(FABRIC)["default/pod3"]["up"]
    equal((after["port"], after["bytes"]), (before["port"], 0), "the new pod's port and bytes")


if __name__ == "__main__":
    ktap.main(ktap.collect(globals()))
