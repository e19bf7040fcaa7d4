# SPDX-License-Identifier: GPL-2.0
"""A bridge whose hosts are bare veth ends, and ways to look at it."""
import json
import os
import re

from lhpf_lib import netns, packets
from lhpf_lib.shell import ip, run, tc
from lib import ktap

IFB = "lhpf-br0"
BROADCAST = b"\xff" * 6


def mac(host):
    return bytes([2, 0, 0, 0, 0, host])


def port_lines(host, settings=""):
    """Host N is the device hN, behind the port pN."""
    return [f"link add p{host} up {settings} master br0 type veth "
            f"peer h{host} address {mac(host).hex(':')}", f"link set h{host} up"]


def bridge(*hosts, settings=""):
    """Move to a new namespace with br0 in it."""
    netns.isolate()
    ip("link add br0 up address 02:00:00:00:00:ff type bridge mcast_snooping 0",
       *(line for host in hosts for line in port_lines(host, settings)))
    settle()


def settle():
    """The kernel notices a carrier, and the bridge its ports, a little later."""
    ktap.wait_for(lambda: not re.search(r"<[^>]*,UP\b.*state (DOWN|LOWERLAYERDOWN)",
                                        run("ip link")), "links to come up")


def up(words="br0"):
    """Run switch up, and return the device at each port."""
    reply = json.loads(run(f"lhpfctl switch up --json {words}"))
    return {port["port"]: port["device"] for port in reply["ports"]}


def show(device="br0"):
    return json.loads(run(["lhpfctl", "show", "--json", "--", device]))


def voqs(device="br0"):
    """Return the packets that each VOQ has sent."""
    return {(voq["input"], voq["output"]): voq["packets"] for voq in show(device)["voqs"]}


def state():
    """All that ip and tc show, less what differs each time a thing is made."""
    links = run("ip link")
    lines = ["qdisc show"]
    for dev in re.findall(r"^\d+: (p\d+|lhpf-\w+)", links, re.M):
        lines += [f"filter show dev {dev} {where}" for where in ("ingress", "egress", "")]
    shown = tc(*lines)
    if IFB in links:
        shown += "".join(re.findall(r"class .*rate.*\n", run(f"tc class show dev {IFB}")))
        links = re.sub(rf"\d+(: {IFB}:.*\n).*\n", r"\1", links)
        shown = re.sub(r"(index|refcnt) \d+", r"\1", shown)
    return links + shown


def same_state(want, what):
    got = state()
    if got != want:
        import difflib
        ktap.note("\n".join(difflib.unified_diff(want.splitlines(), got.splitlines())))
    ktap.check(got == want, f"the same state {what}")


def frame(source, destination):
    return destination + mac(source) + packets.frame()[12:]


def send(source, *sinks, to=None, mark=0, dev=None):
    """Send one frame, and see it arrive unchanged at each sink."""
    data = frame(source, to or mac(sinks[0]))
    captures = [packets.Capture(f"h{sink}", incoming=True) for sink in sinks]
    packets.Sender(dev or f"h{source}").send(data, mark=mark)
    for sink, capture in zip(sinks, captures):
        ktap.equal([packet.data for packet in capture.read(1)], [data], f"at host {sink}")


def learn(*hosts):
    """Tell the bridge where the hosts are, so that it need not flood."""
    run("bridge -batch -", "".join(f"fdb add {mac(host).hex(':')} dev p{host} master static\n"
                                   for host in hosts))


def action_packets(where):
    """Return the packets that the first action of the first filter has seen."""
    return int(re.search(r"Sent \d+ bytes (\d+) pkt", run(f"tc -s filter show {where}"))[1])


def in_guest():
    ktap.check(os.environ.get("LHPF_KERNEL"), "this test runs in a guest only")
