#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""A node fills with pods from parallel calls and empties again, under two pods' traffic.

real.sh runs this on two CPUs. Each test builds on the last.
"""
import json
import socket
import subprocess
import tempfile
import threading
import time
from contextlib import contextmanager

from cni.node import FABRIC, MBIT, Node, collect_garbage, rates_of, refused, shown_rates, traces
from lhpf_lib import cni, netns
from lhpf_lib.shell import ip
from lib import ktap
from lib.ktap import check, equal
from lib.topology import wait_for_links
from limit.router import hosts_of

AT_ONCE, MAX_PODS, DELETED = 110, 254, 30
MOST_DATAGRAMS = 100000


def all_at_once(command, pods):
    """Every call is started, and waits for its input, before the first gets any."""
    with tempfile.TemporaryFile("a+") as output:
        calls = [subprocess.Popen([cni.path_of("lhpf")], env=pod.environment(command),
                                  stdin=subprocess.PIPE, stdout=output) for pod in pods]
        for call, pod in zip(calls, pods):
            call.stdin.write(json.dumps(pod.configuration()).encode())
        for call in calls:
            call.stdin.close()
        failures = sum(call.wait() != 0 for call in calls)
        output.seek(0)
        equal((failures, [line for line in output if '"code"' in line]), (0, []), "failed calls")


@contextmanager
def nothing_is_lost():
    """Numbered datagrams go between two limited pods, far below their rates."""
    with sender.inside.entered():
        near = socket.socket(type=socket.SOCK_DGRAM)
    with receiver.inside.entered():
        far = socket.socket(type=socket.SOCK_DGRAM)
    far.bind((receiver.address, 0))
    far.settimeout(60)
    over, got, sent = threading.Event(), [], []

    def exchange():
        while not over.is_set() and len(sent) < MOST_DATAGRAMS:
            sent.append(str(len(sent)).encode())
            near.sendto(sent[-1].ljust(1000), far.getsockname())
            got.append(far.recv(1000).strip())
            time.sleep(0.001)

    thread = threading.Thread(target=exchange)
    with near, far:
        thread.start()
        try:
            yield
        finally:
            over.set()
            thread.join()
    ktap.note(f"{len(got)} of {len(sent)} datagrams arrived meanwhile")
    check(len(sent) > 10, "traffic ran")
    equal(got, sent, "datagrams")


def add(count):
    """These pods send nothing, so a veth is all that each needs."""
    new = [cni.Pod(f"pod{n}", netns.Netns().path, f"veth{n}", [f"10.88.9.{n}/16"],
                   n * MBIT, (1000 + n) * MBIT)
           for n in range(len(crowd) + 3, len(crowd) + 3 + count)]
    ip(*(f"link add {pod.veth} up type veth peer eth0 netns {pod.netns}" for pod in new))
    crowd.extend(new)
    with nothing_is_lost():
        all_at_once("ADD", new)
    equal(shown_rates(), rates_of(sender, receiver, *crowd))
    hosts = hosts_of(FABRIC)
    for pod in crowd:
        equal(hosts[f"default/{pod.name}"]["address"] + "/16", pod.addresses[0], "its address")


def test_110_at_once():
    add(AT_ONCE)


def test_up_to_the_limit():
    add(MAX_PODS - AT_ONCE - 2)
    refused(node.pod(MAX_PODS + 1, 4, 6), "ADD", 101, f"the limit is {MAX_PODS} pods")


def test_most_collected_and_the_rest_deleted_at_once():
    del crowd[DELETED:]
    with nothing_is_lost():
        collect_garbage(sender, receiver, *crowd)
        equal(shown_rates(), rates_of(sender, receiver, *crowd))
        all_at_once("DEL", crowd)
    equal(shown_rates(), rates_of(sender, receiver))
    all_at_once("DEL", [sender, receiver])
    equal({name: left for name, left in traces().items() if left}, {}, "what is left")


if __name__ == "__main__":
    node = Node(bridged=False)
    sender, receiver, crowd = node.pod(1, 100, 100), node.pod(2, 100, 100), []
    all_at_once("ADD", [sender, receiver])
    wait_for_links()
    ktap.main(ktap.collect(globals()))
