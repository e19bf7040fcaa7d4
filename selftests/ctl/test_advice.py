#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""A limit that would not hold, or not as meant, is refused or told of, with a remedy that works."""
import os
import re
import tempfile

from lhpf_lib import netns, packets
from lhpf_lib.shell import ip, refusal, run
from lib import ktap
from lib.ktap import check, contains, equal
from network import attach_xdp, bridge, in_guest, learn, mac, rates, said, send, show, type_in

ROUTER = 9  # no device here has its MAC address
AS_OPEN_VSWITCH = f"env LD_PRELOAD={os.environ['BUILD']}/testbin/ovs_kind.so "
# What "lhpfctl limit --dry-run red up 1mbit" of version 0.3.0 prints.
OLD_LIMIT = """\
ip link add name limit-red type lhpf owner red host_input 0 multicast 0
ip link set dev limit-red addrgenmode none
ip link set dev limit-red alias 'lhpfctl limit of red'
ip link set dev limit-red mtu 65575 up
tc qdisc add dev limit-red root handle 1: lhpf inputs 255 outputs 255 input mac output mac \
share 100% input_rate 1Mbit
tc class change dev limit-red classid 1:0100 lhpf rate unlimited burst 0b
tc class change dev limit-red classid 1:0001 lhpf rate unlimited burst 0b
ip link set dev limit-red type lhpf member red entry 0001 exit 0100
"""


def refusal_of_file(line, prefix=""):
    with tempfile.NamedTemporaryFile("w") as file:
        print(line, file=file, flush=True)
        return refusal(f"{prefix}lhpfctl apply {file.name}")


def is_refused(device, *parts, prefix=""):
    for line in f"limit {device} up 1mbit", f"switch up {device} rate 1mbit":
        contains(refusal(f"{prefix}lhpfctl {line}"), *parts)
    contains(refusal_of_file(f"limit {device} up 1mbit", prefix), *parts)
    equal(run("ip link show type lhpf").strip(), "", "fabrics after the refusals")
    contains(run(f"{prefix}lhpfctl doctor {device}"), *parts)


def dummies(*lines, master=""):
    """Move to a new namespace, run the lines, and add p1 and p2."""
    netns.isolate()
    ip(*lines, *(f"link add p{port} up {master and 'master'} {master} type dummy"
                 for port in (1, 2)))


def vrf():
    dummies("link add red up type vrf table 10", master="red")


def test_a_vrf_is_refused():
    vrf()
    is_refused("red", "red is a VRF", "(p1, p2)")
    run("lhpfctl limit p1 up 1mbit")


def test_an_old_limit_on_a_vrf_fails_and_comes_off():
    vrf()
    type_in(OLD_LIMIT.splitlines())
    contains(said("lhpfctl show red"), "red is a VRF")
    contains(refusal_of_file("limit red up 1mbit"), "red is a VRF")
    report = refusal("lhpfctl doctor")
    contains(report, "FAIL  hooks: red is a VRF", "(p1, p2)")
    run(re.search("run: (.*)", report)[1])
    equal(run("ip link show type lhpf").strip(), "", "fabrics after the remedy")


def test_an_open_vswitch_bridge_is_refused():
    dummies("link add ovs-system type bridge", "link add ovs-br up type dummy",
            "link add br0 type bridge", master="ovs-system")
    is_refused("ovs-br", "ovs-br is an Open vSwitch bridge", "(p1, p2)", "limit PORT uplink",
               prefix=AS_OPEN_VSWITCH)
    contains(run(AS_OPEN_VSWITCH + "lhpfctl limit p1 uplink up 1mbit"), "by mac")
    ip("link set ovs-br master br0")
    contains(run(AS_OPEN_VSWITCH + "lhpfctl switch up br0"), "ovs-br")


def test_an_ipvlan_is_refused_in_mode_l3s_alone():
    dummies()
    ip("link add name v up link p1 type ipvlan mode l3s")
    is_refused("v", "v is an ipvlan in mode l3s", "lhpfctl limit p1 uplink by address")
    ip("link set v type ipvlan mode l3")
    run("lhpfctl limit v up 1mbit")


def uplink_is_missed(words, uplink):
    warning = said(f"lhpfctl switch up {words} rate 1mbit")
    contains(warning, f"{uplink} is no port of", "shares one allowance", "is not limited")
    contains(run("lhpfctl doctor p1"), f"note  hooks: {uplink} is no port of")
    type_in([re.search("run: (.*)", warning)[1]])
    now = rates("p1")
    equal((now["p1"], now[uplink]), ((1, 1), (0, 0)), "the rates of a guest and the uplink")
    check("no port" not in run("lhpfctl doctor p1"), "doctor is content after the remedy")


def test_a_list_of_a_bridges_ports_needs_the_uplink():
    bridge(1, 2)
    equal(said("lhpfctl switch up p* rate 1mbit"), "", "warnings with every port listed")
    ip("link add wan up master br0 type veth peer far")
    uplink_is_missed("p*", "wan")


def test_a_list_of_routed_ports_needs_the_uplink():
    dummies("link add wan up type dummy", "route add default dev wan")
    equal(said("lhpfctl switch up --dry-run p1 p2 rate 1mbit"), "", "warnings without forwarding")
    netns.sysctl("net.ipv4.ip_forward", 1)
    equal(said("lhpfctl switch up p1 p2"), "", "warnings without rates")
    uplink_is_missed("p1 p2", "wan")


def advice_is(device, wanted):
    for text in said(f"lhpfctl show {device}"), run(f"lhpfctl doctor {device}"):
        equal(f"lhpfctl limit {device} by address" in text, wanted, f"advice in {text!r}")
        equal(mac(ROUTER).hex(":") in text, wanted, f"the router in {text!r}")


def test_a_transparent_bridge_is_advised_to_go_by_address():
    bridge(1, 2)
    learn(1, 2)
    run("lhpfctl limit p1 uplink down 1mbit")
    equal(said("lhpfctl show p1"), "", "advice before any traffic")
    send(ROUTER, 1, dev="h2")
    advice_is("p1", True)
    run("lhpfctl limit p1 by address")
    send(ROUTER, 1, dev="h2")
    advice_is("p1", False)

    run("lhpfctl limit p1 by mac")
    send(ROUTER, 1, dev="h2")
    send(3, 1, dev="h2")
    advice_is("p1", False)


def test_a_router_among_the_hosts_is_known_by_its_route():
    bridge(2)
    ip("address add 10.0.0.1/24 dev br0",
       f"neighbour add 10.0.0.2 lladdr {mac(ROUTER).hex(':')} dev br0")
    run("lhpfctl limit br0 down 1mbit")
    packets.Sender("h2").send(mac(255) + mac(ROUTER) + packets.frame()[12:])
    ktap.wait_for(lambda: show()["stats"]["packets"], "the packet to pass")
    advice_is("br0", False)
    ip("route add 10.9.0.0/16 via 10.0.0.2")
    advice_is("br0", True)


def test_generic_xdp_on_a_member_and_above_it():
    fault = "p1 has a generic XDP program, as has br0 above it"
    bridge(1)
    # The kernel takes a program below another only if it comes first.
    for generic in True, False:
        lower = attach_xdp("p1", generic)
        check(fault not in said("lhpfctl limit p1 up 1mbit"), "no fault with one program")
        upper = attach_xdp("br0", generic=True)
        equal(fault in said("lhpfctl limit p1 up 1mbit"), generic, "a warning")
        if generic:
            contains(refusal("lhpfctl doctor p1"), f"FAIL  hooks: {fault}", "in native mode")
        else:
            run("lhpfctl doctor p1")
        os.close(upper)
        os.close(lower)
        ktap.wait_for(lambda: "xdp" not in run("ip link"), "the programs to go")


if __name__ == "__main__":
    in_guest()
    netns.isolate()
    ktap.main(ktap.collect(globals()))
