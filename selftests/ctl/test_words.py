#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""parts, burst, diffserv, hosts and patterns: what is kept, shown and counted."""
import re
import subprocess

from lhpf_lib import netns, packets
from lhpf_lib.shell import ip, refusal, run
from lib import ktap
from lib.ktap import check, contains, equal
from network import bridge, frame, in_guest, mac, same_state, said, show, state, up

ROUTER = 255


def hosts():
    return {host["name"] or host["address"]: host for host in show()["hosts"]}


def own(entry):
    return entry["parts"], entry["burst"]


def apply(text):
    return run("lhpfctl apply /dev/stdin", text)


def test_a_limit_keeps_shows_and_saves_its_words():
    bridge()
    run("lhpfctl limit br0 hosts 8 down 2mbit total-down 10mbit burst 1mb diffserv")
    run("lhpfctl limit br0 host 10.0.0.1 name gold parts 8 burst 2mb")
    contains(run("lhpfctl limit br0 host gold up 1mbit"), "(each) burst 1Mb",
             "gold 10.0.0.1 parts 8 burst 2Mb")
    now = show()
    equal([own(now["hosts"][0][way]) for way in ("up", "down")], [(8, 2 << 20)] * 2)
    equal([own(port) for port in now["outputs"][:2]], [(1, 0), (1, 1 << 20)], "totals, a host")
    contains(run("lhpfctl show br0"), "gold 10.0.0.1 parts 8 burst 2Mb")
    contains(run("lhpfctl top --interval 0.1 br0"), "gold x8", "burst 1Mb  diffserv")
    metrics = run("lhpfctl show --prometheus br0")
    equal(re.findall(r'^lhpf_host_(parts|burst_bytes)\{.*"up"\} (\d+)', metrics, re.M),
          [("parts", "8"), ("burst_bytes", str(2 << 20))])

    saved = run("lhpfctl show --config")
    equal(saved, "limit br0 by mac hosts 8 down 2Mbit total-down 10Mbit burst 1Mb diffserv\n"
          "limit br0 host 10.0.0.1 name gold up 1Mbit parts 8 burst 2Mb\n")
    run("lhpfctl limit br0 off")
    apply(saved)
    equal(run("lhpfctl show --config"), saved)
    equal(apply(saved), "", "a second pass")
    plain = "limit br0 by mac down 2Mbit\nlimit br0 host 10.0.0.1 name gold\n"
    apply(plain)
    equal(run("lhpfctl show --config"), plain, "what the file no longer says is gone")


def test_a_switch_keeps_shows_and_saves_its_words():
    bridge(1, 2)
    up("br0 rate 10mbit burst 64kb")
    run("lhpfctl switch rate br0 p2 parts 3 burst 1mb")
    run("lhpfctl switch rate br0 host parts 2")
    run("lhpfctl switch rate br0 p2 up 5mbit")
    equal([own(port) for port in show()["inputs"]], [(1, 64 << 10), (3, 1 << 20), (2, 64 << 10)])
    contains(run("lhpfctl show br0"), "p2 parts 3 burst 1Mb")
    saved = run("lhpfctl show --config")
    equal(saved, "switch up br0 rate 10Mbit burst 64Kb\n"
          "switch rate br0 p2 up 5Mbit parts 3 burst 1Mb\nswitch rate br0 host parts 2\n")
    run("lhpfctl switch down br0")
    apply(saved)
    equal(run("lhpfctl show --config"), saved)


def test_what_cannot_work_is_said():
    bridge()
    contains(said("lhpfctl limit br0 hosts 2 up 10Mbps"), "10Mbps is 80Mbit", "write 10Mbit")
    equal(show()["options"]["input_rate"], 10_000_000)
    contains(said("lhpfctl limit br0 host 10.0.0.1 parts 2"), "no total for parts")
    equal(said("lhpfctl limit br0 total-up 1mbit"), "")
    before = state()
    for words, cause in (("host 10.0.0.2", '"hosts 2" has room for 1'), ("hosts 1", "raise it"),
                         ("host 10.0.0.1 up 1mbit parts 0", "too small")):
        contains(refusal(f"lhpfctl limit br0 {words}"), cause)
    same_state(before, "after refusals")
    contains(said("lhpfctl limit br0 textbook flows off burst 1mb diffserv"),
             "ignores parts", "ignores burst", "ignores diffserv")
    equal(said("lhpfctl limit br0 notextbook flows auto"), "")


def test_a_named_hosts_counters_are_its_own():
    def upload(host, count):
        before = show()["stats"]["packets"]
        for _ in range(count):
            packets.Sender(f"h{host}").send(frame(host, mac(ROUTER)))
        ktap.wait_for(lambda: show()["stats"]["packets"] == before + count, "the packets")

    def counted(name):
        return hosts()[name]["up"]["bytes"]

    bridge(1, 2)
    one, two = mac(1).hex(":"), mac(2).hex(":")
    run("lhpfctl limit br0 hosts 4 up 10mbit")
    run(f"lhpfctl limit br0 host {one} name first")
    upload(1, 5)
    equal(counted("first"), 500)
    port = hosts()["first"]["up"]["port"]
    run("lhpfctl limit br0 host first off")
    run(f"lhpfctl limit br0 host {two} name second")
    equal((hosts()["second"]["up"]["port"], counted("second")), (port, 0), "the port's heir")
    upload(2, 3)
    for words in ("up 5mbit total-up 8mbit burst 1mb diffserv", "host second up 1mbit parts 2",
                  f"host {one} name first", "host first off", "by address"):
        run(f"lhpfctl limit br0 {words}")
    apply(f"limit br0 hosts 4 up 2mbit\nlimit br0 host {two} name second")
    equal(counted("second"), 300, "after all those changes")
    apply(f"limit br0 hosts 4 up 2mbit\nlimit br0 host {one} name first")
    equal(counted("first"), 0, "a host that takes another's place in one pass")

    contains(said("lhpfctl limit br0 hosts 2"), "restarts every host's counters")
    upload(1, 2)
    equal((hosts()["first"]["up"]["port"], counted("first")), (3, 200), "on the port it moved to")


def test_patterns_are_kept_and_followed():
    def ports():
        return [port["device"] for port in show("lan")["outputs"] if "device" in port]

    netns.isolate()
    ip(*(f"link add {name} type dummy" for name in ("lan", "veth10", "veth2", "other")))
    equal(up("veth* lan v* rate 1mbit"), {1: "veth2", 2: "veth10", 3: "lan"})
    ip("link add veth3 type dummy")
    doctor = subprocess.run(["lhpfctl", "doctor", "lan"], capture_output=True, text=True)
    contains(doctor.stdout, "veth3 is not hooked", "switch up 'veth*' lan 'v*'")
    run("lhpfctl switch rate lan veth3 parts 2")
    equal(run("lhpfctl show --config"),
          "switch up 'veth*' lan 'v*' rate 1Mbit\nswitch rate 'veth*' veth3 parts 2\n")
    run("lhpfctl switch down veth*")
    equal(run("ip link show type lhpf"), "", "fabrics left")

    with subprocess.Popen(["lhpfctl", "apply", "--watch", "/dev/stdin"], text=True,
                          stdin=subprocess.PIPE, stdout=subprocess.PIPE) as watcher:
        try:
            watcher.stdin.write("switch up tap* lan rate 1mbit\n")
            watcher.stdin.close()
            contains(watcher.stdout.readline(), "lhpf-tap+: set up")
            ip("link add tap0 type dummy")
            ktap.wait_for(lambda: ports() == ["lan", "tap0"], "a new match to become a port")
            ip("link set tap0 name gone")
            ktap.wait_for(lambda: ports() == ["lan"], "one that no longer matches to go")
        finally:
            watcher.terminate()


def test_a_device_with_a_wildcard_in_its_name_is_no_pattern():
    netns.isolate()
    ip("link add a* type dummy", "link add ab type dummy")
    equal(up("a*"), {1: "a*"})
    check("lhpf-a*" in run("ip link"), "the fabric has the device's name")


if __name__ == "__main__":
    in_guest()
    ktap.main(ktap.collect(globals()))
