#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""What the CNI plugin accepts, what it refuses and with which code, and names as text."""
import json
import re

from cni.node import FABRIC, MBIT, Node, attempt, check_error, node_call, refused, shown_rates, \
    traces
from lhpf_lib import qdisc
from lhpf_lib.shell import ip, run
from lib import ktap
from lib.ktap import check, contains, equal
from limit.router import hosts_of

VERSIONS = ["0.3.0", "0.3.1", "0.4.0", "1.0.0", "1.1.0"]

BAD_DOCUMENTS = [
    (b"{", "not JSON"), (b'{"name": "pods"} {}', "not JSON"), (b'{"name": "\xff"}', "not JSON"),
    (b'{"name": "pods"}\0x', "not JSON"), (b"[" * 10000, "not JSON"), (b"[]", "not a JSON object"),
    (b'{"x": "' + b"x" * (1 << 20) + b'"}', "longer than 1 MiB"),
]
BAD_KEYS = [
    (1, "from 0.3.0 to 1.1.0", {"cniVersion": "0.2.0"}),
    (1, "from 0.3.0 to 1.1.0", {"cniVersion": None}),
    (2, "unshapedSubnets", {"unshapedSubnets": ["10.0.0.0/8"]}),
    (6, "whole number", {"ingressRate": "4M"}),
    (6, "whole number", {"ingressRate": 4e6}),
    (6, "an object", {"runtimeConfig": {"bandwidth": [1]}}),
    (6, "NUL", {"options": "share 5\0"}),
    (6, "list of objects", {"prevResult": {"ips": [None]}}),
    (6, "for an address", {"prevResult": {"ips": [{"address": "10.88.0/16"}]}}),
    (7, "network's name", {"name": "../x"}),
    (7, "negative", {"egressRate": -1}),
    (7, "from 8Kbit to 1Tbit", {"egressRate": 7999}),
    (7, "from 8Kbit to 1Tbit", {"egressRate": 10**30}),
    (7, "egressBurst needs egressRate", {"egressBurst": 8000}),
    (7, 'did you mean "share"', {"options": "shar 5"}),
    (7, "plugin's own", {"options": "rate 5mbit"}),
    (7, "prevResult", {"prevResult": None}),
    (102, "mwm", {"options": "policy mwm"}),
]
BAD_VARIABLES = [
    (4, "CNI_COMMAND", "add"), (4, "CNI_CONTAINERID", ""), (4, "CNI_CONTAINERID", "a b"),
    (4, "CNI_IFNAME", "x" * 16), (4, "CNI_NETNS", ""), (4, "CNI_NETNS", "/dev/null"),
    (3, "CNI_NETNS", "/run/gone"),
]


def test_versions():
    pod = Node().pod(1)
    done = attempt({"CNI_COMMAND": "VERSION"}, {"cniVersion": "1.0.0"})
    equal(json.loads(done.stdout), {"cniVersion": "1.0.0", "supportedVersions": VERSIONS})
    previous = pod.configuration()["prevResult"] | {"dns": {"domain": "é/\""}}
    for version in VERSIONS:
        equal(json.loads(pod.call("ADD", cniVersion=version, prevResult=previous)),
              previous | {"cniVersion": version}, "the result")
    refused(pod, "CHECK", 1, "from 0.4.0", cniVersion="0.3.1")
    for command in "GC", "STATUS":
        check_error(node_call(command, cniVersion="1.0.0"), 1, "from 1.1.0")


def test_bad_input_changes_nothing():
    pod = Node().pod(1, 4, 6)
    before, environment = traces(), pod.environment("ADD")
    for document, cause in BAD_DOCUMENTS:
        check_error(attempt(environment, document), 6, cause)
    for code, cause, keys in BAD_KEYS:
        refused(pod, "ADD", code, cause, **keys)
    for code, name, value in BAD_VARIABLES:
        check_error(attempt(environment | {name: value}, pod.configuration()), code, name)
    equal(traces(), before, "the node")

    pod.call("ADD")
    for attachments, code in ([1], 6), ({}, 6), ([{"containerID": "other"}], 7):
        check_error(node_call("GC", **{"cni.dev/valid-attachments": attachments}), code, "valid-")
    pod.call("CHECK")
    pod.call("DEL", options="shar 5", ingressRate="4M")
    equal(traces(), before, "the node after a DEL whose rates are bad")


def test_only_a_veth_to_the_node():
    pod = Node().pod(1, 4, 6)
    ip(f"link add link cni0 name vlan0 netns {pod.netns} type macvlan")
    pod.inside.run("ip link add loop0 type veth peer loop1")
    for device in "vlan0", "loop0", "absent":
        check_error(attempt(pod.environment("ADD") | {"CNI_IFNAME": device}, pod.configuration()),
                    7, f"no veth named {device}")


def test_keys():
    pod = Node().pod(1, 4, 6)
    pod.call("ADD", RUNTIMEconfig={"BANDWIDTH": {"ingressrate": MBIT, "EGRESSRATE": 2 * MBIT}})
    equal(shown_rates(), {"default/pod1": (2 * MBIT, MBIT)}, "keys in any case")
    equal(qdisc.stats(FABRIC)["options"]["share"], 100, "the default share")
    pod.call("ADD", IngressRate=3 * MBIT, ingressBurst=80000, options="share 50\ttarget 10ms")
    equal(shown_rates(), {"default/pod1": (0, 3 * MBIT)}, "the configuration's keys win")
    options = qdisc.stats(FABRIC)["options"]
    equal((options["share"], options["target"]), (50, 10000), "options")
    contains(str(traces()), "burst 10000b")
    for endless in 2**31 - 1, 2**32 - 1, 8 * (2**32 - 1):
        pod.call("ADD", ingressRate=MBIT, ingressBurst=endless)
        check("burst" not in str(traces()), f"a burst of {endless} bits stands for none")


def test_a_name_stays_text():
    node = Node()
    names = {'a"\\{}$(x)%s': 'a"\\{}$(x)%s', "\x1b[2J\n\udcff": "\\x1b[2J\\x0a\\xff",
             '"' * 250 + "end": '"' * 96 + "..." + '"' * 95 + "end"}
    for number, name in enumerate(names, 1):
        pod = node.pod(number, 4, 6)
        done = attempt(pod.environment("ADD") | {
            "CNI_ARGS": f"K8S_POD_NAME={name};K8S_POD_NAMESPACE=n"}, pod.configuration())
        equal(done.returncode, 0, done.stdout)
    shown = {f"n/{name}" for name in names.values()}
    equal(set(hosts_of(FABRIC)), shown, "names in JSON")
    metrics = re.findall(r'^lhpf_host_drops_total{device="cni-lhpf",host=("(?:\\.|[^"\\])*"),add',
                         run(f"lhpfctl show --prometheus {FABRIC}"), re.M)
    equal(set(map(json.loads, metrics)), shown, "names in the metrics")
    contains(run(f"lhpfctl show {FABRIC}"), *shown)
    contains(run(f"lhpfctl top --once {FABRIC}"), "n/\\x1b[2J\\x0a\\xff", 'n/a"\\{}$(x)%s')
    check("\x1b" not in run("ip link"), "ip prints no escape")


if __name__ == "__main__":
    ktap.main(ktap.collect(globals()))
