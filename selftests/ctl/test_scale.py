#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""A switch among hundreds of devices: its size, and dumps that a change tears."""
import json
import os
import re
import time

from lhpf_lib import netns
from lhpf_lib.memory import kernel_bytes
from lhpf_lib.shell import ip, run
from lib import ktap
from lib.ktap import check, equal
from network import FABRIC, in_guest, up

PORTS = 254
SPARES = 6
SHIM = os.environ.get("BUILD", "") + "/testbin/fail_step.so"


def used_mib():
    time.sleep(1)
    return kernel_bytes("Percpu") / 2**20


def set_up():
    netns.isolate()
    ip("link add br0 up type bridge", "link add p1 master br0 type dummy")
    # The modules are loaded once for all switches.
    up()
    run("lhpfctl switch down br0")
    ip(*(f"link add spare{number} type dummy" for number in range(1, 3 * SPARES + 1)),
       *(f"link add p{port} master br0 type dummy" for port in range(2, PORTS)))


def grow(words, settings):
    """Make a switch of p1, p2..., and add the last port."""
    bare = used_mib()
    up(f"{words(PORTS - 1)} rate 10mbit")
    ip(f"link add p{PORTS} {settings} type dummy")
    steps = run(f"lhpfctl switch up --dry-run {words(PORTS)}")
    equal(re.findall(r"member (\w+)", steps), [f"p{PORTS}"], "members touched")
    equal(len(up(words(PORTS))), PORTS, "ports")
    used = used_mib() - bare
    ktap.note(f"{used:.1f} MiB for {PORTS} ports")
    ktap.between(used, 0.1, 24, "MiB")


def test_a_new_port_changes_no_other_and_254_take_24_mib():
    grow(lambda _: "br0", "master br0")


def meddled(words, tens):
    """Run lhpfctl, and delete a device in the midst of each of its first dumps."""
    ip(*(f"link set spare{tens * SPARES + n} name gone{n}" for n in range(1, SPARES + 1)))
    output = run(["env", f"LD_PRELOAD={SHIM}", "MEDDLE=ip link del gone",
                  f"MEDDLE_TIMES={SPARES}", "lhpfctl", *words.split()])
    check("gone" not in run("ip -br link"), "every deletion fell inside a dump")
    return output


def test_show_and_top_miss_no_port():
    ports = json.loads(meddled("show --json br0", 0))["outputs"]
    equal([port.get("device") for port in ports], [f"p{n}" for n in range(1, PORTS + 1)])
    ktap.contains(meddled("top --interval 0.1 p254", 1), f"{FABRIC}  mvm  255 x 254")


def test_down_removes_every_hook():
    meddled("switch down br0", 2)
    equal(run("ip link show type lhpf"), "", "fabrics left")


def test_routed_ports_take_no_more():
    ip(f"link del p{PORTS}", "link del br0")
    grow(lambda count: " ".join(f"p{n}" for n in range(1, count + 1)), "")


if __name__ == "__main__":
    in_guest()
    set_up()
    ktap.main(ktap.collect(globals()))
