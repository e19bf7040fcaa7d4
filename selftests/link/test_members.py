#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""The link type, set up with ip: its members, their ends, and what it refuses."""
import json
import os
import socket
import struct

from ctl.network import frame, in_guest, mac
from lhpf_lib import netns, packets
from lhpf_lib.qdisc import stats
from lhpf_lib.shell import ip, refusal, run, tc
from lib import ktap
from lib.ktap import check, contains, equal
from lib.netlink import attribute
from lib.topology import settle

ENTRY, EXIT = (1, 2), (2, 1)


def hooked_pair(options=""):
    """Move to a new namespace, where the link f has p1, whose peer is h1."""
    netns.isolate()
    ip("link add p1 up type veth peer h1", "link set h1 up",
       "link add name f up type lhpf member p1 entry 0102 exit 0201")
    tc(f"qdisc add dev f root handle 1: lhpf inputs 2 outputs 2 {options}")
    settle()


def link(name="f"):
    return json.loads(run(f"ip -j -s -d link show dev {name}"))[0]


def members(name="f"):
    return [member["member"] for member in link(name)["linkinfo"]["info_data"]["members"]]


def dropped(name="f"):
    return link(name)["stats64"]["tx"]["dropped"]


def sent():
    return {(voq["input"], voq["output"]): voq["packets"]
            for voq in json.loads(run("lhpfctl show --json f"))["voqs"]}


def release():
    tc("qdisc change dev f root lhpf release")


def both_ways(near="p1"):
    """A frame goes out by the member, and another comes in and up to its protocol."""
    data = frame(1, mac(2))
    with socket.socket(socket.AF_PACKET, socket.SOCK_RAW, 0) as above:
        above.bind((near, packets.ETH_P_IP))
        above.settimeout(30)
        far = packets.Capture("h1", incoming=True)
        packets.Sender(near).send(data)
        equal([got.data for got in far.read(1)], [data], "what went out")
        packets.Sender("h1").send(data)
        equal(above.recv(2000), data, "what came in")


def test_settings_are_shown_and_changed():
    hooked_pair()
    both_ways()
    equal(sent(), {ENTRY: 1, EXIT: 1})
    ip("link set dev f type lhpf owner p1 host_input 2 multicast 9 member p1 input 1 exit 2 stamp")
    equal(link()["linkinfo"]["info_data"], {
        "owner": "p1", "host_input": 2, "multicast": 9,
        "members": [{"member": "p1", "input": 1, "exit": "0002", "stamp": True}]})
    contains(run("ip -d link show dev f"), "owner p1 host_input 2",
             "member p1 input 1 exit 0002 stamp")
    both_ways()
    ip("link set dev f type lhpf noowner nomember p1")
    both_ways()
    equal(sent(), {ENTRY: 1, EXIT: 1, (2, 2): 1})


def raw_change(data):
    """Return the errno of a change to f that ip would not send."""
    body = struct.pack("4xi8x", socket.if_nametoindex("f")) + attribute(
        18, attribute(1, b"lhpf\0") + attribute(2, data))
    with socket.socket(socket.AF_NETLINK, socket.SOCK_RAW, socket.NETLINK_ROUTE) as route:
        route.send(struct.pack("IHHII", 16 + len(body), 16, 5, 1, 0) + body)
        return -struct.unpack_from("i", route.recv(1 << 16), 16)[0]


def test_refusals_change_nothing():
    hooked_pair()
    ip("link add name g type lhpf member h1", "link add name d type dummy",
       "link set dev f type lhpf member p1 input 1 exit 1")
    before = link()["linkinfo"]
    for words, cause in (("member h1", "member of another link"), ("member g", "cannot be a"),
                         ("member d input 1", "has that input"), ("member d stamp", "needs an in"),
                         ("nomember d", "not a member"), ("nomember p1 member d", "one member at"),
                         ("member nothing", "not a device"), ("member d input 256", "not a port"),
                         ("member d exit 1:1", "not a class"), ("input 1", "out of place")):
        contains(refusal(f"ip link set dev f type lhpf host_input 7 {words}"), cause)
    contains(refusal("ip link add name other type lhpf member p1"), "member of another link")
    refusal(f"ip link set dev f netns {netns.Netns().path}")
    run("nft -f -", "table netdev t { chain last { type filter hook egress device d "
        "priority 2147483647; }; }\n")
    contains(refusal("ip link set dev f type lhpf member d"), "lower its priority")
    member, gone = 4 | 0x8000, struct.pack("I", 9999)
    for data in (attribute(member, b""), attribute(member, attribute(1, gone)), attribute(1, gone),
                 attribute(member, attribute(1, b"\1")), attribute(member, attribute(99, gone)),
                 attribute(2, gone)):
        check(raw_change(data), f"{data} is refused")
    equal(link()["linkinfo"], before)


def test_a_member_is_followed_through_a_new_name_and_a_flap():
    hooked_pair("hold")
    packets.Sender("h1").send(frame(1, mac(2)))
    ip("link set p1 down", "link set p1 name q")
    release()
    equal(dropped(), 1, "packets dropped for a member that is down")
    ip("link set dev q up")
    settle()
    both_ways("q")
    equal((members(), sent()), (["q"], {ENTRY: 2, EXIT: 1}))


def test_packets_of_a_member_that_is_gone_reach_nobody():
    for end in "del p1", f"set p1 netns {netns.Netns().path}":
        hooked_pair("hold")
        for device in "p1", "h1":
            packets.Sender(device).send(frame(1, mac(2)))
        ip(f"link {end}", "link add p1 up type dummy")
        equal(members(), [], f"members after {end}")
        ip("link set dev f type lhpf member p1 entry 0102 exit 0201")
        heir = packets.Capture("p1")
        release()
        equal((dropped(), heir.pending()), (2, []), f"after {end}")


def test_a_device_that_stops_being_a_member_loses_nothing():
    hooked_pair("hold")
    far = packets.Capture("h1", incoming=True)
    packets.Sender("p1").send(frame(1, mac(2)))
    ip("link set dev f type lhpf nomember p1")
    release()
    equal(len(far.read(1)), 1, "frames")


def test_nothing_is_left_dropping_packets():
    hooked_pair("hold")
    for command in ("ip link set dev f down", "tc qdisc del dev f root", "ip link set dev f up",
                    "ip link del dev f"):
        run(command)
        both_ways()


def test_a_link_ends_with_its_owner():
    for end in "del p1", "del h1", f"set p1 netns {netns.Netns().path}":
        hooked_pair("hold")
        ip("link set dev f type lhpf owner p1")
        packets.Sender("p1").send(frame(1, mac(2)))
        ip(f"link {end}")
        equal(run("ip link show type lhpf"), "", f"links after {end}")


def test_a_long_chain_of_owners_ends():
    netns.isolate()
    ip("link add v0 type dummy", *(line for n in range(30) for line in (
        f"link add name f{n} type lhpf owner v{n}", f"link add v{n + 1} link f{n} type vlan id 1")))
    ip("link del v0")
    check("lhpf" not in run("ip -d link"), "no link is left")


def test_what_others_send_to_the_link_is_a_counted_drop():
    hooked_pair()
    ip("link add name d up type dummy")
    tc("qdisc add dev d clsact",
       "filter add dev d egress matchall action mirred egress redirect dev f")
    tc("filter add dev f parent 1: matchall action mirred egress mirror dev p1")
    far = packets.Capture("h1", incoming=True)
    for device in "f", "d":
        packets.Sender(device).send(frame(1, mac(2)))
    equal((dropped(), far.pending()), (2, []))


def test_another_qdisc_serves_the_members_too():
    hooked_pair()
    tc("qdisc replace dev f root handle 2: pfifo")
    both_ways()
    equal(stats("f")["packets"], 2, "packets through it")


def test_a_filter_that_sends_to_the_link_itself_ends():
    hooked_pair()
    tc("filter add dev f parent 1: matchall action mirred egress mirror dev f")
    both_ways()


def test_a_filter_that_sends_to_a_member_does_not_come_back():
    hooked_pair()
    tc("filter add dev f parent 1: matchall action mirred egress mirror dev p1")
    far = packets.Capture("h1", incoming=True)
    packets.Sender("p1").send(frame(1, mac(2)))
    equal((len(far.read(2)), sent()), (2, {EXIT: 1}))


def test_a_loop_of_links_ends_in_a_counted_drop():
    """Each tunnel's packets are routed into the other, and wait at each."""
    netns.isolate()
    run("modprobe ipip")
    ip("link set lo up", "address add 192.0.2.1/32 dev lo", *(line for n in (1, 2) for line in (
        f"link add t{n} up type ipip local 192.0.2.1 remote 198.51.100.{n}",
        f"route add 198.51.100.{3 - n} dev t{n}",
        f"link add name f{n} up type lhpf member t{n} exit 0101")))
    tc("qdisc add dev f1 root lhpf hold", "qdisc add dev f2 root lhpf hold")
    with socket.socket(type=socket.SOCK_DGRAM) as sender:
        sender.sendto(b"round and round", ("198.51.100.1", 9))
    for name in ("f2", "f1") * 4:
        tc(f"qdisc change dev {name} root lhpf release")
        ktap.wait_for(lambda: not stats(name)["qlen"], "the packet to go on")
        tc(f"qdisc change dev {name} root lhpf hold")
    counts = [link(f"f{n}")["stats64"]["tx"] for n in (1, 2)]
    equal([sum(count[key] for count in counts) for key in ("packets", "dropped")], [7, 1])


def test_the_root_of_a_user_namespace_hooks_only_its_own_devices():
    hooked_pair()
    ip("link add outside index 77 type dummy")
    # That user may be unable to reach the build directory.
    run(["sh", "-ec", 'mkdir -p -m 755 /run/own; cp "$IP_LIB_DIR/link_lhpf.so" '
         '"$BUILD/bin/lhpfctl" /run/own/'])
    nobody = ["env", "-C", "/", "IP_LIB_DIR=/run/own", "setpriv", "--reuid=65534", "--regid=65534",
              "--clear-groups", "unshare", "-Ur"]
    contains(run([*nobody, "-n", "sh", "-ec", "ip link add outside type dummy; "
                  "/run/own/lhpfctl limit outside up 1mbit; ip -d link"]), "member outside")
    contains(refusal([*nobody, *"ip link set dev f type lhpf member outside".split()]),
             "not permitted")
    contains(refusal([*nobody, "-n", "sh", "-ec", "ip link add twin index 77 type dummy; "
                      f"ip link add name g netns {os.getpid()} type lhpf member twin"]),
             "not permitted")
    equal(members(), ["p1"])
    ip("link set dev f type lhpf member outside")


if __name__ == "__main__":
    in_guest()
    ktap.main(ktap.collect(globals()))
