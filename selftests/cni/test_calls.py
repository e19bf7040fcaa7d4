#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""The CNI plugin's commands without a runtime: repeated, killed, refused, and at the limit."""
import itertools
import os
import signal
import socket
import subprocess

from cni.node import FABRIC, Node, attempt, check_error, collect_garbage, node_call, rates_of, \
    refused, shown_rates, traces
from lhpf_lib import qdisc
from lhpf_lib.shell import ip, run, tc
from lib import ktap
from lib.ktap import check, contains, equal

MAX_PODS = 254
FLOWTABLE = ("add table inet t; "
             "add flowtable inet t fast { hook ingress priority 0; devices = { %s }; }")


def shim(name, **settings):
    return {"LD_PRELOAD": f"{os.environ['BUILD']}/testbin/{name}.so", **settings}


def test_without_the_module():
    """This comes first, since the other tests' fabrics hold the module."""
    node = Node()
    pod, free = node.pod(1, 4, 6), node.pod(2)
    bare = traces()
    check_error(node_call("STATUS", options="share 101"), 7, "share")
    module = run("modinfo -n sch_lhpf").strip()
    ktap.wait_for(lambda: not subprocess.call(["modprobe", "-qr", "sch_lhpf"]), "the module to go")
    os.rename(module, module + ".away")
    try:
        refused(pod, "ADD", 100, "install sch-lhpf-dkms")
        equal(node_call("STATUS").returncode, 0, "STATUS while pods without rates start")
        free.call("ADD")
        pod.call("DEL")
    finally:
        os.rename(module + ".away", module)
    equal(traces(), bare, "the node")
    pod.call("ADD")
    pod.call("CHECK")


def test_one_pod():
    node = Node(ipv6=True)
    pod, free = node.pod(1, 4, 6), node.pod(2)
    ip("link set veth1 alias theirs")
    bare = traces()
    free.call("ADD")
    free.call("CHECK")
    equal(traces(), bare, "the node with a pod without rates")
    pod.call("ADD")
    added = traces()
    contains(str(added[FABRIC]), pod.address, pod.address6)
    pod.call("ADD")
    pod.call("CHECK")
    free.call("DEL")
    equal(traces(), added, "the node after a second ADD, and another pod's DEL")
    equal(shown_rates(), rates_of(pod))
    for _ in range(2):
        equal(pod.call("DEL"), "", "DEL's output")
        equal(traces(), bare, "the node after DEL")


def test_check_sees_what_lifts_a_limit():
    pod = Node().pod(1, 4, 6)
    refused(pod, "CHECK", 103, "not hooked")
    for damage, cause in ((f"tc class change dev {FABRIC} classid 1:2 lhpf rate 9mbit", "9Mbit"),
                          (f"ip link set {FABRIC} down", "is down"),
                          (f"tc qdisc del dev {FABRIC} root", "lost its qdisc")):
        pod.call("ADD")
        pod.call("CHECK")
        run(damage)
        refused(pod, "CHECK", 103, cause)


def test_doctor_sees_what_lifts_a_limit():
    def doctor(*device):
        done = subprocess.run(["lhpfctl", "doctor", *device], capture_output=True, text=True)
        return done.returncode, done.stdout

    pod = Node().pod(1, 4, 6)
    pod.call("ADD")
    for damage, cause, repair in (
            (["nft", FLOWTABLE % "veth1"], "veth1 is in the flowtable",
             "nft delete table inet t"),
            (f"ip link set {FABRIC} down", "is down", f"ip link set {FABRIC} up"),
            (f"tc qdisc del dev {FABRIC} root", "lost its qdisc", "true")):
        status, said = doctor()
        equal(status, 0, said)
        contains(said, "every limited pod's traffic")
        run(damage)
        for device in (), [FABRIC], ["veth1"]:
            status, said = doctor(*device)
            equal(status, 1, said)
            contains(said, cause)
        equal(doctor("wan")[0], 0, "the status for another device")
        run(repair)


def test_a_shortcut_is_warned_of():
    pod = Node().pod(1, 4, 6)
    equal(attempt(pod.environment("ADD"), pod.configuration()).stderr, b"", "warnings")
    tc("qdisc add dev veth1 ingress")
    contains(attempt(pod.environment("ADD"), pod.configuration()).stderr.decode(), "not limited")


def test_a_flowtable_is_warned_of_and_fails_check():
    node = Node()
    sender, receiver = node.pod(1, 4, 6), node.pod(2, 0, 6)
    run(["nft", FLOWTABLE % "veth1, veth2"])
    parts = "veth1 is in the flowtable fast", "take veth1 out"
    contains(attempt(sender.environment("ADD"), sender.configuration()).stderr.decode(), *parts)
    refused(sender, "CHECK", 103, *parts)
    # What a flowtable sends to a pod still passes the veth's egress hook.
    equal(attempt(receiver.environment("ADD"), receiver.configuration()).stderr, b"", "warnings")
    receiver.call("CHECK")
    run("nft delete table inet t")
    sender.call("CHECK")


def test_del_without_the_namespace():
    node = Node()
    bare = traces()
    stays, goes = node.pod(1, 4, 6), node.pod(2, 8, 10)
    stays.call("ADD")
    goes.call("ADD")
    for pod in goes, stays:
        pod.inside.close()
        ktap.wait_for(lambda: pod.veth not in dict(socket.if_nameindex()).values(), "its end")
        pod.netns = ""
        pod.call("DEL", prevResult=None)
        if pod is goes:
            equal(len(traces()[FABRIC][-1]), 2, "ports with rates")
    equal(traces(), bare, "the node")


def test_gc():
    node = Node()
    kept, lost, foreign = (node.pod(number, 4, 6) for number in (1, 2, 3))
    bare = traces()
    kept.call("ADD")
    lost.call("ADD")
    foreign.call("ADD", name="other")
    equal(node_call("GC").returncode, 0, "GC without a list")
    equal(shown_rates(), rates_of(kept, lost, foreign))
    collect_garbage(kept)
    equal(shown_rates(), rates_of(kept, foreign))
    collect_garbage()
    collect_garbage(name="other")
    equal(traces(), bare, "the node")


def killed(pod, command, step):
    done = attempt(pod.environment(command) | shim("kill_step", KILL_STEP=str(step)),
                   pod.configuration())
    check(done.returncode in (0, -signal.SIGKILL), f"it ends or is killed: {done}")
    return done.returncode


def test_the_first_pod_killed_at_each_step():
    pod = Node().pod(1, 4, 6)
    bare = traces()
    pod.call("ADD")
    added = traces()
    pod.call("DEL")
    for step in itertools.count(1):
        if not killed(pod, "ADD", step):
            break
        collect_garbage(pod)
        equal(traces(), bare, f"GC after step {step}")
        killed(pod, "ADD", step)
        pod.call("ADD")
        equal(traces(), added, f"ADD after step {step}")
        # DEL has fewer steps, so this tries them all.
        if killed(pod, "DEL", step):
            pod.call("DEL")
    equal(step, 9, "the first step that does not exist")


def test_a_second_pod_killed_or_refused_at_each_step():
    node = Node()
    first, pod = node.pod(1, 4, 6), node.pod(2, 8, 10)
    first.call("ADD")
    before = traces()
    for step in range(1, 5):
        check(killed(pod, "ADD", step), f"ADD has a step {step}")
        pod.call("DEL")
        equal(traces(), before, f"DEL after step {step} of ADD")
        check_error(attempt(pod.environment("ADD") | shim("fail_step", FAIL_STEP=str(step)),
                            pod.configuration()), 102, "cannot")
        equal(traces(), before, f"the node after step {step} was refused")
        pod.call("ADD")
        check(killed(pod, "DEL", step), f"DEL has a step {step}")
        collect_garbage(first)
        equal(traces(), before, f"GC after step {step} of DEL")


def test_a_full_node():
    node = Node()
    first, last = node.pod(1, 4, 6), node.pod(2, 4, 6)
    first.call("ADD")
    # Any device can hold a port, and these are the quickest to make.
    ports = range(3, MAX_PODS + 2)
    ip(*(f"link add d{port} group 1 type dummy" for port in ports),
       *(f"link set {FABRIC} type lhpf member d{port} input {port}" for port in ports))
    refused(last, "ADD", 101, f"the limit is {MAX_PODS} pods")
    # The C library reads the list of devices a page at a time.
    contains([name for _, name in socket.if_nameindex()], FABRIC, "d255")
    equal(len(traces()[FABRIC][4]["info_data"]["members"]), MAX_PODS, "members that ip lists")
    ip("link del d100")
    last.call("ADD")
    ip("link del group 1")


def test_a_receipt_is_for_one_output():
    """NAT sends elsewhere what has paid for one pod, and a pod forges a receipt."""
    node = Node(bridged=False)
    sender, decoy, receiver = (node.pod(number, 10, 10) for number in (1, 2, 3))
    for pod in sender, decoy, receiver:
        pod.call("ADD")
    run("nft -f -", f"""table ip nat {{ chain in {{ type nat hook prerouting priority -100
        udp dport 1 dnat to {receiver.address}; }}; }}""")
    with sender.inside.entered():
        tc("qdisc add dev eth0 clsact",
           "filter add dev eth0 egress matchall classid :5004 action ok")
        near = socket.socket(type=socket.SOCK_DGRAM)
    for address, port in (receiver.address, 2), (decoy.address, 1), ("10.96.0.1", 1):
        with receiver.inside.entered(), socket.socket(type=socket.SOCK_DGRAM) as far:
            far.bind(("", port))
            far.settimeout(30)
            near.sendto(bytes(1000), (address, port))
            far.recv(1000)
    near.close()
    equal({voq: counts["bytes"] // 1000 for voq, counts in qdisc.classes(FABRIC).items()
           if all(voq) and counts["bytes"] >= 1000},
          {(2, 4): 1, (2, 3): 1, (2, 1): 1, (1, 4): 2}, "datagrams in each VOQ")


if __name__ == "__main__":
    ktap.main(ktap.collect(globals()))
