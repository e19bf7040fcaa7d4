#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""A switch keeps limiting beside other people's hooks, or doctor says where not."""
import os
import re
import socket
import time

from lhpf_lib import netns, packets
from lhpf_lib.shell import ip, refusal, run, tc
from lib import ktap
from lib.ktap import check, contains, equal
from lib.topology import settle, station
from network import (BROADCAST, FABRIC, HAS_TCX, TCX_EGRESS, TCX_INGRESS, action_packets,
                     attach_tcx, attach_xdp, bridge, in_guest, learn, mac, port_lines, rates,
                     routed, said, same_state, send, senders, show, state, talk, type_in, up, voqs)


def doctor_blames(*ports):
    report = refusal("lhpfctl doctor br0")
    equal(re.findall(r"^FAIL  hooks: (\S+)", report, re.M), list(ports), report)
    contains(report, "run: lhpfctl switch up br0\n")
    return report


def repair_and_see(pair):
    up()
    run("lhpfctl doctor br0")
    before = voqs().get(pair, 0)
    send(*pair)
    equal(voqs()[pair], before + 1, f"packets of {pair}")


def test_no_rate_moves_when_ports_come_and_go():
    bridge(1, 2)
    up("br0 rate 10mbit")
    tc(f"class change dev {FABRIC} classid 1:300 lhpf rate unlimited")
    run("lhpfctl switch rate br0 p2 up 2mbit down unlimited")
    ip(*port_lines(3))
    up()
    equal(rates(), {"p1": (10, 10), "p2": (2, 0), "p3": (10, 10), "this host": (0, None)})

    run("lhpfctl switch rate br0 p3 up 3mbit")
    up("br0 host 100mbit")
    run("lhpfctl switch rate br0 host down 40mbit")
    ip("link del p2", "link del p3", *port_lines(4))
    up()
    equal(rates(), {"p1": (10, 10), "p4": (10, 10), "this host": (100, 40),
                    "all multicast": (0, 0)})
    ip(*port_lines(5), *port_lines(6))
    up("br0 host off")
    equal(rates(), {**dict.fromkeys(("p1", "p4", "p5", "p6"), (10, 10)), "this host": (10, None)})
    contains(refusal("lhpfctl switch rate br0 h1 up 1mbit"), "h1 is not a port")
    contains(refusal("lhpfctl switch rate br0 host down 1mbit"), '"host RATE"')


def test_doctor_names_each_port_that_is_not_limited():
    bridge(1, 2)
    learn(1, 2)
    up("br0 rate 10mbit")
    contains(run("lhpfctl doctor"), f"every port's traffic reaches {FABRIC}")
    ip(*port_lines(3))
    doctor_blames("p3")
    ip(f"link set {FABRIC} type lhpf nomember p2")
    doctor_blames("p2", "p3")
    repair_and_see((1, 2))
    for command, fault in ((f"ip link set {FABRIC} down", "is down, so nothing is limited"),
                           (f"tc qdisc del dev {FABRIC} root", "has lost its qdisc")):
        run(command)
        contains(refusal("lhpfctl doctor br0"), fault)
        repair_and_see((1, 2))


def test_no_filter_qdisc_program_or_priority_moves_a_packet():
    bridge(1, 2)
    learn(1, 2)
    up("br0 rate 10mbit")
    tc("qdisc add dev p1 ingress", "qdisc add dev p2 clsact",
       *(f"qdisc add dev p{port} root netem delay 1ms" for port in (1, 2)),
       "filter add dev p1 ingress matchall action skbedit priority 1:201 pass",
       "filter add dev p2 egress matchall action pass")
    run("nft -f -", "table netdev manager { chain out { type filter hook egress device p1"
        " priority 0; meta priority set 1:102 ; }; }\n")
    if HAS_TCX:
        attach_tcx("p2", TCX_EGRESS)
    send(1, 2)
    send(2, 1)
    equal(voqs(), {(1, 2): 1, (2, 1): 1})
    run("lhpfctl doctor br0")


def test_a_filter_on_the_fabric_picks_the_class():
    bridge(1, 2, 3)
    learn(1, 2, 3)
    up()
    tc(f"filter add dev {FABRIC} parent 1: flower indev p2 classid 1:300",
       f"filter add dev {FABRIC} parent 1: flower indev p1 action skbedit priority 1:3")
    up()
    send(1, 2)
    send(2, 1)
    equal(voqs(), {(3, 2): 1, (2, 3): 1})


def test_what_comes_before_the_hooks_is_named():
    def is_named(cause, remedy, fails=True):
        contains(said("lhpfctl limit br0 up 1mbit"), cause, remedy)
        contains((refusal if fails else run)("lhpfctl doctor br0"),
                 f"{'FAIL ' if fails else 'note '} hooks: {cause}", remedy)

    def is_content():
        equal(said("lhpfctl limit br0 up 1mbit"), "", "warnings")

    bridge(1)
    ip("link add wan up type dummy")
    flowtable = ("flush ruleset\ntable inet t { flowtable fast { hook ingress priority 0; "
                 "devices = { %s }; }; }\n")
    for device in "br0", "p1":
        run("nft -f -", flowtable % f"wan, {device}")
        is_named(f"{device} is in the flowtable fast", f"take {device} out of the flowtable")
    run("nft -f -", "flush ruleset\ntable netdev t { chain in { type filter hook ingress device p1"
        " priority 0; udp dport 9 fwd to wan; }; }\n")
    is_named("p1 has an ingress chain in the nftables table t", "remove the fwd rule")
    run("nft -f -", flowtable % "wan")
    is_content()

    for device, target in ("br0", "wan"), ("p1", "wan"), ("wan", "br0"):
        tc(f"qdisc add dev {device} ingress", f"filter add dev {device} ingress pref 3 matchall "
           f"action mirred egress redirect dev {target}")
        remedy = f"tc filter del dev {device} ingress chain 0 pref 3"
        is_named(f"{device} has an ingress filter that redirects", remedy)
        run(remedy)
    is_content()

    link = attach_xdp("p1")
    is_named("p1 has an XDP program", "detach it", fails=False)
    os.close(link)
    if HAS_TCX:
        attach_tcx("br0", TCX_INGRESS)
        is_named("br0 has a BPF program at ingress", "detach it", fails=False)


def test_the_sender_pays_for_what_goes_through_the_host():
    bridge()
    netns.sysctl("net.ipv4.ip_forward", 1)
    for scope in ("all", "br0"):
        netns.sysctl(f"net.ipv4.conf.{scope}.send_redirects", 0)
    one, two = (station(f"10.0.{n}.2", f"10.0.{n}.1", f"p{n}", "br0") for n in (1, 2))
    check("unlimited" not in said("lhpfctl switch up br0"), "no warning where nothing is routed")
    ip("address add 10.0.1.1/24 dev br0", "address add 10.0.2.1/24 dev br0")
    run("nft -f -", "table ip nat { chain in { type nat hook prerouting priority -100;"
        " tcp dport 80 dnat to 10.0.2.2:9; }; }\n")
    settle()
    warning, = said("lhpfctl switch up br0 rate 10mbit").splitlines()
    contains(warning, "br0 routes", "stays unlimited", '"host RATE"')
    equal(said("lhpfctl switch up br0 host 1gbit"), "", "warnings")

    for times, target in enumerate((("10.0.2.2", 9), ("10.0.1.1", 80)), 1):
        talk(one, two, *target)
        sent = {(voq["input"], voq["output"]): voq["bytes"] for voq in show()["voqs"]}
        for pair in ((1, 3), (3, 2), (2, 3), (3, 1)):
            check(sent[pair] > 1000 * times, f"{pair} is charged via {target}, in {sent}")


def test_the_sender_of_multicast_pays_once():
    bridge(1, 2, 3)
    up("br0 rate 10mbit host 100mbit")
    send(1, 2, 3, to=BROADCAST)
    equal(voqs(), {(1, 5): 1, (5, 2): 1, (5, 3): 1, (5, 4): 1})


def test_a_stamp_means_nothing_from_a_stranger():
    one, two, stranger = routed(1, 2, 3)
    up("p1 p2")
    tc("qdisc add dev p3 ingress", "filter add dev p3 ingress matchall classid :4c01")
    equal(senders(stranger, two, "10.0.2.2"), {(3, 2)})


def test_routed_senders_are_known():
    one, two, stranger = routed(1, 2, 3)
    bare = state()
    type_in(run("lhpfctl switch up --dry-run p1 p2").splitlines())
    equal(len(run("lhpfctl switch up --dry-run p1 p2").splitlines()), 1, "steps left to take")
    run("nft -f -", "table ip mangle { chain out { type filter hook postrouting priority 0;"
        " meta priority set 7:1 ; }; }\n")
    equal(senders(one, two, "10.0.2.2"), {(1, 2), (2, 1)})
    equal(senders(stranger, two, "10.0.2.2"), {(3, 2)}, "one that is no port is the host")
    run("nft flush ruleset")
    run("lhpfctl doctor p1")
    run("lhpfctl switch down p1")
    same_state(bare, "after down")


def test_routed_senders_are_known_behind_a_vlan():
    one, two = routed(1, 2)
    ip("link add name v up link p1 type vlan id 5", "address flush dev p1",
       "address add 10.0.1.1/24 dev v")
    one.run("ip -batch -", "link add name v up link eth0 type vlan id 5\naddress flush dev eth0\n"
            "address add 10.0.1.2/24 dev v\nroute add default via 10.0.1.1\n")
    up("p1 p2")
    equal(senders(one, two, "10.0.2.2"), {(1, 2), (2, 1)})
    tc("qdisc add dev v ingress", "filter add dev v ingress matchall action pass")
    equal(senders(one, two, "10.0.2.2"), {(1, 2), (2, 1)}, "beside a filter that accepts")


def test_a_size_table_stays():
    def table():
        return re.search(r"linklayer.*|$", run(f"tc -d qdisc show dev {FABRIC}"))[0].split()

    bridge(1, 2)
    learn(1, 2)
    up("br0 rate 10mbit")
    tc(f"qdisc change dev {FABRIC} root stab linklayer atm overhead 40 mpu 64 lhpf")
    by_tc = table()
    ip("link del p2", *port_lines(3))
    for words in ("br0", "br0 nostab stab linklayer adsl overhead 40 mpu 64"):
        up(words)
        equal(table(), by_tc, f"the table after {words}")
    settle()
    send(1, 3)
    equal(show()["stats"]["bytes"], 3 * 53, "100 bytes and the overhead, in cells")
    ip("link del p3")
    up("br0 overhead 4")
    contains(" ".join(table()), "linklayer atm overhead 4 mpu 64")
    up("br0 nostab")
    equal(table(), [])


def test_flows_spread_over_tx_queues():
    def spread():
        return [int(count) for count in re.findall(
            r"qdisc pfifo .*\n Sent \d+ bytes (\d+) pkt", run("tc -s qdisc show dev p2"))]

    def carry():
        before, capture = spread(), packets.Capture("h2", incoming=True)
        sender = packets.Sender("h1")
        for flow in range(200):
            sender.send(mac(2) + mac(1) + packets.frame(sport=flow)[12:])
        equal(len(capture.read(200)), 200, "frames")
        return [now - then for now, then in zip(spread(), before)]

    bridge(1)
    ip(*port_lines(2, "numtxqueues 4"))
    tc("qdisc add dev p2 root handle 1: mq",
       *(f"qdisc add dev p2 parent 1:{queue} pfifo" for queue in range(1, 5)))
    settle()
    learn(1, 2)
    bare = carry()
    up()
    equal(carry(), bare, "packets on each TX queue")
    check(len(bare) == 4 and min(bare) > 20, f"{bare} is a spread")


def test_timestamps_arrive_and_actions_run_once():
    def timestamps():
        software, want_software, only_stamps = 1 << 1, 1 << 4, 1 << 11
        with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as sender:
            sender.setsockopt(socket.SOL_SOCKET, 37, software | want_software | only_stamps)
            capture = packets.Capture("h1", incoming=True)
            sender.sendto(b"x", ("10.0.0.2", 9))
            capture.read(1)
            time.sleep(0.1)
            try:
                return len(sender.recvmsg(64, 512, socket.MSG_ERRQUEUE | socket.MSG_DONTWAIT)[1])
            except BlockingIOError:
                return 0

    bridge(1, 2)
    learn(1, 2)
    ip("address add 10.0.0.1/24 dev br0",
       f"neighbour add 10.0.0.2 lladdr {mac(1).hex(':')} dev br0")
    tc("qdisc add dev p2 clsact", "filter add dev p2 egress matchall action pass")
    up()
    check(timestamps(), "a TX timestamp arrives")
    send(1, 2)
    equal(action_packets("dev p2 egress"), 1, "packets that the action ran on")


if __name__ == "__main__":
    in_guest()
    ktap.main(ktap.collect(globals()))
