#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""lhpfctl switch: where packets go, what it leaves alone, what it puts back."""
import socket
import subprocess

from lhpf_lib import packets
from lhpf_lib.shell import ip, refusal, run, tc
from lib import ktap
from lib.ktap import check, contains, equal
from lib.topology import settle
from network import (BROADCAST, FABRIC, action_packets, bridge, frame, hooks, in_guest, learn, mac,
                     port_lines, routed, said, same_state, send, show, state, up, voqs)


def test_each_pair_has_its_voq_and_down_restores():
    bridge(10, 2, 1, settings="txqueuelen 0")
    learn(1, 2, 10)
    before = state()
    equal(up(), {1: "p1", 2: "p2", 3: "p10"})
    send(1, 2)
    send(10, 1)
    send(2, 1, 10, to=BROADCAST)
    send(255, 1, 2, 10, to=BROADCAST, dev="br0")
    equal(voqs(), dict.fromkeys([(1, 2), (3, 1), (2, 1), (2, 3), (4, 1), (4, 2), (4, 3)], 1))

    run("lhpfctl switch down br0")
    same_state(before, "after down")
    send(1, 2)
    contains(refusal("lhpfctl switch down br0"), "not part of a switch")


def test_foreign_filters_marks_and_qdiscs_keep_working():
    bridge(1, 2, 3)
    learn(1, 2, 3)
    tc("qdisc add dev p1 ingress",
       "filter add dev p1 ingress matchall action skbedit mark 0xdeadbeef",
       "qdisc add dev p2 clsact",
       "filter add dev p2 egress pref 1 handle 0xdeadbeef fw action pass",
       "filter add dev p2 egress pref 2 handle 7 fw action drop",
       # A priority that leaked would name the second class.
       "qdisc add dev p3 root handle 1: htb default 1",
       "class add dev p3 classid 1:1 htb rate 1mbit",
       "class add dev p3 classid 1:103 htb rate 1mbit",
       "qdisc add dev h3 ingress",
       "filter add dev h3 ingress handle 0xdeadbeef fw action pass")
    before = state()
    up()
    packets.Sender("h3").send(frame(3, mac(2)), mark=7)
    send(1, 2)
    send(1, 3)
    send(2, 1)
    equal(voqs(), {(1, 2): 1, (1, 3): 1, (2, 1): 1, (3, 2): 1})
    equal(action_packets("dev p2 egress pref 1"), 1, "accepted by the foreign filter")
    equal(action_packets("dev p2 egress pref 2"), 1, "dropped by the foreign filter")
    equal(action_packets("dev h3 ingress"), 1, "still marked past the crossbar")
    contains(run("tc -s class show dev p3 classid 1:103"), "Sent 0 bytes")
    run("lhpfctl switch down br0")
    same_state(before, "after down")


def test_no_name_of_a_bridge_is_special():
    """The hash of this one's fabric is the handle of the qdisc below."""
    bridge(1, 2)
    ip("link set br0 down", "link set br0 name br28115 up")
    settle()
    tc("qdisc add dev p2 ingress", "qdisc add dev p2 root handle 4c48: prio")
    up("br28115")
    send(1, 2)
    equal(voqs("br28115"), {(1, 2): 1})


def test_ports_come_and_go():
    bridge(2, 3, 4)
    up("br0 rate 50mbit policy islip")
    tc(*(f"class change dev {FABRIC} classid 1:{minor} lhpf rate {rate}mbit"
         for minor, rate in (("100", 8), ("2", 16), ("300", 24), ("400", 32))))
    ip("link del p2", "link set p3 nomaster", *port_lines(1), *port_lines(5), *port_lines(6))
    settle()
    learn(1, 4, 5, 6)
    equal(up("br0 limit 99"), {1: "p1", 2: "p5", 3: "p4", 4: "p6"})
    check("p3" not in hooks(FABRIC), "the port that left is no member")

    now = show()
    equal([now["options"][key] for key in ("policy", "limit")], ["islip", 99])
    equal([[port["rate"] // 125000 for port in now[side]] for side in ("inputs", "outputs")],
          [[50, 50, 24, 50, 32], [50] * 4], "rates follow their devices")
    send(6, 4)
    send(4, 1)
    send(255, 4, dev="br0")
    equal(voqs(), {(4, 3): 1, (3, 1): 1, (5, 3): 1})
    equal(len(run("lhpfctl switch up --dry-run br0").splitlines()), 1, "steps left to take")


def test_router():
    hosts = dict(enumerate(routed(1, 2), 1))
    equal(up("p2 p1"), {1: "p2", 2: "p1"})
    with hosts[2].entered():
        server = socket.create_server(("", 9))
    with hosts[1].entered():
        socket.create_connection(("10.0.2.2", 9), 30).sendall(b"routed")
    equal(server.accept()[0].recv(9), b"routed")
    socket.create_connection(("10.0.2.2", 9), 30).sendall(b"local")
    equal(server.accept()[0].recv(9), b"local")
    equal(set(voqs("p1")), {(2, 1), (1, 2), (3, 1), (3, 2)})

    equal(up("p1"), {2: "p1"}, "the list without its first device")
    run("lhpfctl switch down p1")
    check("lhpf" not in state(), "the switch is gone")


def test_deleted_fabric_or_bridge():
    bridge(1, 2)
    before = state()
    up()
    ip(f"link del {FABRIC}")
    same_state(before, "once the fabric is gone")
    send(1, 2)
    up()
    ip("link del br0")
    check("lhpf" not in state(), "the switch is gone")
    contains(said("lhpfctl switch down br0"), "ends with its bridge")


def test_refusals_change_nothing():
    bridge(1, 2)
    ip("link add lhpf-p1 type dummy")
    run("nft -f -", "table netdev t { chain last { type filter hook ingress device h1 "
        "priority 2147483647; }; }\n")
    up()
    before = state()
    for words, cause in (("br9", "no device named br9"),
                         ("br0 rat 1mbit", 'did you mean "rate"'),
                         ("br0 outputs 2", "leave those options out"),
                         ("h2 h2", "named twice"),
                         ("h2 p2", f"still a port of {FABRIC}"),
                         ("p1", "name lhpf-p1 is taken"),
                         ("h2 host 1mbit", "host is for a bridge"),
                         ("h2 h1", "lower its priority"),
                         (FABRIC, "cannot be hooked")):
        contains(refusal(f"lhpfctl switch up {words}"), cause)
    contains(refusal("setpriv --bounding-set -net_admin lhpfctl switch up h2"), "as root")
    same_state(before, "after refusals")


def test_runs_at_once_take_turns():
    bridge(1, 2)
    runs = [subprocess.Popen(["lhpfctl", "switch", "up", "br0"], stdout=subprocess.DEVNULL)
            for _ in range(3)]
    equal([process.wait() for process in runs], [0, 0, 0])
    send(1, 2)
    equal(voqs(), {(1, 2): 1})


if __name__ == "__main__":
    in_guest()
    ktap.main(ktap.collect(globals()))
