#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""More addresses than ports: in turns, all at once, and forged.

Needs an instruction-counted guest. ADDRESSES says how many take turns.
"""
import os
import subprocess
import time

from lhpf_lib.memory import kernel_bytes
from lhpf_lib.shell import run
from lib import ktap
from lib.ktap import between, check, contains, equal
from limit.crowd import DEVICE, FRAME, WAYS, Crowd, address, mbit
from limit.router import hosts_of, show
from limit.transfers import expect

ADDRESSES = int(os.environ.get("ADDRESSES", 600))
PORTS = 255
BUSY = 200
# Slow enough for the guest's processor to serve all the busy hosts in time.
MBIT = 0.2
FRAME_TIME = FRAME / 125000 / MBIT
BURST = 14  # frames: the manual's bound


def limited(words=""):
    crowd = Crowd()
    run(f"lhpfctl limit {DEVICE} by address up {MBIT}mbit down {MBIT}mbit {words}")
    return crowd


def overflows():
    return show(DEVICE)["stats"]["host_overflows"]


def sleep_until(moment):
    time.sleep(max(0, moment - time.monotonic()))


def take_turns(way):
    """Each group starts as soon as the one before has had its time."""
    crowd, frames = limited(), BURST + 4
    for first in range(1, ADDRESSES + 1, BUSY):
        group, started = range(first, first + BUSY), {}
        crowd.listen(way)
        for host in group:
            started[host] = time.time()
            crowd.send(host, way, frames)
        crowd.wait(way, BUSY * frames)
        times = crowd.arrivals(way)
        for host in group:
            what = f"{address(host)}, {way}"
            equal(len(times[host]), frames, f"frames of {what}")
            between((times[host][-1] - started[host]) / FRAME_TIME, frames - BURST, frames,
                    f"frame times taken by {what}")
            between(mbit(times[host][BURST - 2:]), 0.95 * MBIT, 1.05 * MBIT, f"Mbit/s of {what}")
    stats = show(DEVICE)["stats"]
    equal((stats["host_bindings"], stats["host_overflows"]), (ADDRESSES, 0),
          "hosts that got a port, and packets that did not")


def test_addresses_take_turns_up():
    take_turns("up")


def test_addresses_take_turns_down():
    take_turns("down")


def doctor():
    return subprocess.Popen(["lhpfctl", "doctor", DEVICE], stdout=subprocess.PIPE, text=True)


def test_totals_hold_past_the_last_port():
    crowd, hosts = limited("total-up 12mbit total-down 15mbit"), range(1, 301)
    healthy = doctor()
    check("busy hosts" not in healthy.communicate()[0], "no word of a crowd before there is one")
    equal(healthy.returncode, 0, "doctor's status")
    for way, total in zip(WAYS, (12, 15)):
        before = overflows()
        crowd.listen(way)
        for _ in range(3):
            for host in hosts:
                crowd.send(host, way)
        crowd.wait(way, 3 * len(hosts))
        times = crowd.arrivals(way)
        equal(sorted(times), list(hosts), "hosts that were served")
        expect([mbit(sorted(sum(times.values(), []))[100:600])], [total], f"all together, {way}")
        check(overflows() > before, "host_overflows rises")

    run(f"lhpfctl limit {DEVICE} total-up 1mbit")
    for host in 2 * list(hosts):
        crowd.send(host, "up")
    worried, host = doctor(), hosts[-1]
    while worried.poll() is None:
        host += 1
        crowd.send(host, "up")
        time.sleep(0.01)
    contains(worried.stdout.read(), "FAIL", "has more busy hosts than ports", "host_overflows")
    equal(worried.returncode, 1, "doctor's status")
    run(f"lhpfctl limit {DEVICE} off")


def kernel_memory():
    """Bytes that the kernel cannot reclaim, once freed packets have gone back."""
    time.sleep(1)
    return kernel_bytes("Percpu")


def forge(crowd, addresses, size, per_second):
    started = time.monotonic()
    for number, host in enumerate(addresses):
        if number % 20 == 0:
            sleep_until(started + number / per_second)
        crowd.send(host, "up", size=size)


def test_forged_addresses_take_no_memory():
    crowd, count = limited(), 5000
    forge(crowd, range(1000, 1600), 100, 5000)
    before = kernel_memory()
    forge(crowd, range(2000, 2000 + count), 100, 5000)
    grown = kernel_memory() - before
    ktap.note(f"{grown} bytes more after {count} addresses")
    equal(show(DEVICE)["stats"]["host_bindings"], 600 + count, "addresses that the qdisc saw")
    check(grown < 16 * count, "less than an IPv6 address each")


def test_forged_addresses_take_nobodys_port():
    """The named host is idle at first, which is when a stranger would lose its port."""
    crowd, named, busy = limited(), 1, 2
    run(f"lhpfctl limit {DEVICE} host {address(named)} name printer")

    def ports():
        hosts = hosts_of(DEVICE)
        return [hosts[name]["up"]["port"] for name in ("printer", address(busy))]

    crowd.listen("up")
    crowd.send(busy, "up", 80)
    before = ports()
    forge(crowd, range(1000, 1600), FRAME, 1000)
    crowd.send(named, "up", 60)
    forge(crowd, range(2000, 3000), FRAME, 1000)
    equal(overflows(), 0, "overflows while idle ports are left")
    times = crowd.arrivals("up")
    expect([mbit(times[host][BURST:]) for host in (named, busy)], [MBIT] * 2, "beside a forger")

    # The ports' rates carry a third of this, and their bursts half, so none is left.
    crowd.listen("up")
    forge(crowd, range(4000, 4000 + 2 * PORTS * BURST), FRAME, 3 * PORTS / FRAME_TIME)
    check(overflows(), "the ports run out")
    equal(ports(), before, "ports")
    time.sleep(0.5)
    times = crowd.arrivals("up")
    between(len(times[busy]), len(times[named]) // 2 - 1, len(times[named]) + 1,
            "frames of the busy host, which shares its port with all the strays as one flow")
    expect([mbit(times[named])], [MBIT], "the named host")
    run(f"lhpfctl limit {DEVICE} off")


if __name__ == "__main__":
    ktap.main(ktap.collect(globals()))
