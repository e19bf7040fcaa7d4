# SPDX-License-Identifier: GPL-2.0
"""A node whose pods are made by hand, and what its fabric says of them."""
import json
import subprocess

from lhpf_lib import cni, netns
from lhpf_lib.shell import ip, run
from lib.ktap import contains, equal
from lib.topology import Joined, cable, configure
from limit.router import MASQUERADE, hosts_of, open_uplink

FABRIC = "cni-lhpf"
GATEWAY, GATEWAY6 = "10.88.0.1", "2001:db8:88::1"
MBIT = 10**6


class Node:
    """Pods are on the bridge cni0, or else routed as by the plugin ptp."""

    def __init__(self, bridged=True, ipv6=False):
        self.bridged, self.ipv6 = bridged, ipv6
        self.server = open_uplink(ipv6)
        self.own = Joined()
        ip("link add cni0 up address 02:00:00:00:00:01 type bridge",
           f"address add {GATEWAY}/{16 if bridged else 32} dev cni0",
           *[f"address add {GATEWAY6}/64 dev cni0 nodad"] * ipv6)

    def masquerade(self):
        run("nft -f -", MASQUERADE)

    def pod(self, number, egress=0, ingress=0):
        """Return a pod that the plugin has yet to see. Its rates are in Mbit/s."""
        inside, veth = netns.Netns(self.ipv6), f"veth{number}"
        own, own6 = f"10.88.{number // 250}.{number % 250 + 2}", f"2001:db8:88::1:{number}"
        ip(cable(veth, inside, "cni0" if self.bridged else None),
           *[f"route add {own} dev {veth}"] * (not self.bridged))
        configure(inside, "link set eth0 up",
                  f"address add {own}/{16 if self.bridged else 32} dev eth0",
                  f"route add default via {GATEWAY} dev eth0 onlink",
                  *[f"address add {own6}/64 dev eth0 nodad"] * self.ipv6)
        pod = cni.Pod(f"pod{number}", inside.path, veth,
                      [f"{own}/16", *[f"{own6}/64"] * self.ipv6], egress * MBIT, ingress * MBIT)
        pod.inside, pod.address, pod.address6 = inside, own, own6
        return pod


def attempt(environment, document):
    """Run the plugin on bytes, or on anything else as JSON."""
    text = document if isinstance(document, bytes) else json.dumps(document).encode()
    return subprocess.run([cni.path_of("lhpf")], env=environment, input=text,
                          capture_output=True, check=False)


def check_error(done, code, *parts):
    error = json.loads(done.stdout)
    equal((done.returncode, error.get("code")), (1, code), f"status and code of {error}")
    equal(sorted(error), ["cniVersion", "code", "msg"], "the error's keys")
    contains(error["msg"], *parts)


def refused(pod, command, code, *parts, **keys):
    check_error(attempt(pod.environment(command), pod.configuration() | keys), code, *parts)


def node_call(command, **keys):
    """GC and STATUS name no container."""
    return attempt({"CNI_COMMAND": command},
                   {"cniVersion": "1.1.0", "name": "pods", "type": "lhpf"} | keys)


def collect_garbage(*valid, **keys):
    attachments = [{"containerID": pod.name, "ifname": "eth0"} for pod in valid]
    done = node_call("GC", **{"cni.dev/valid-attachments": attachments}, **keys)
    equal((done.returncode, done.stdout), (0, b""), "GC")


def shown_rates():
    """Each pod's egress and ingress rate in bit/s, as lhpfctl shows them."""
    return {name: (8 * host["up"]["rate"], 8 * host["down"]["rate"])
            for name, host in hosts_of(FABRIC).items()}


def rates_of(*pods):
    return {f"default/{pod.name}": (pod.egress, pod.ingress) for pod in pods}


def traces():
    """All that the plugin can leave on a node: devices, aliases, members and ports' options."""
    links = json.loads(run("ip -d -j link"))
    found = {link["ifname"]: link.get("ifalias") for link in links}
    for link in links:
        if link["ifname"] == FABRIC:
            classes = run(f"tc class show dev {FABRIC}").splitlines()
            found[FABRIC] = (link["flags"], link["mtu"], link["qdisc"],
                             link.get("inet6_addr_gen_mode"), link["linkinfo"],
                             [line for line in classes if "rate" in line or "burst" in line])
    return found
