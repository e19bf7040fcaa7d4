#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""lhpfctl apply --watch, through WATCH_EVENTS events, picked by WATCH_SEED.

Needs an instruction-counted guest, where a second is the guest's own.
"""
import os
import random
import re
import signal
import socket
import statistics
import subprocess
import time
from pathlib import Path

from lhpf_lib import netns, packets
from lhpf_lib.shell import ip, run, tc
from lib import ktap
from lib.ktap import check, contains, equal
from network import FABRIC, bridge, in_guest, learn, mac, rates, show

EVENTS = int(os.environ.get("WATCH_EVENTS", 500))
# The last of them are seen by one process, whose memory is measured.
STEADY = EVENTS * 2 // 5
FILE, LOG = Path("/run/watched.conf"), Path("/run/watch.log")
# The names that ports may have, and what the file gives each on br0.
NAMES = {"a": 2, "b": 3, "c": None, "d": None, "e": None}
TEXT = """\
switch up br0 rate 1mbit host 5mbit noaqm
switch rate br0 a up 2mbit down 2mbit
switch rate br0 b up 3mbit down 3mbit
switch up br1 rate 4mbit
limit br1 up 6mbit
limit br1 host 10.0.0.1 name one down 7mbit
"""
BURST = 30


class Watcher:
    def __init__(self, text):
        FILE.write_text(text)
        self.start()

    def start(self):
        with LOG.open("w") as log:
            self.process = subprocess.Popen(["lhpfctl", "apply", "--watch", FILE], stdout=log,
                                            stderr=log)
        # Guest time leaps while a program is opened on a busy host.
        ktap.wait_for(lambda: self.status("SigBlk", 16), "the watcher to start")

    def stop(self, how=signal.SIGTERM):
        self.process.send_signal(how)
        return self.process.wait()

    def status(self, key, base=10):
        text = Path(f"/proc/{self.process.pid}/status").read_text()
        return int(re.search(rf"^{key}:\s+(\w+)", text, re.M)[1], base)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.stop(signal.SIGKILL)


def is_settled_after_a_second(what):
    """Looking makes events too, so it happens just once, and is then let pass."""
    time.sleep(1)
    done = subprocess.run(["lhpfctl", "apply", "--dry-run", FILE], capture_output=True, text=True)
    equal(done.stdout, "", f"steps left after {what}; the log has {LOG.read_text()[-600:]!r}")
    time.sleep(0.1)


def steady_growth(samples):
    """From one quarter to the next. A leak shows in each; the heap's new peak in only one.

    The least sample is what it keeps: others may catch it in the middle of a pass.
    """
    quarter = len(samples) // 4
    kept = [min(samples[at * quarter:(at + 1) * quarter]) for at in range(4)]
    return statistics.median(after - before for before, after in zip(kept, kept[1:]))


class World:
    """p1 and p2 stay on br0. Other ports come and go, there and on br1."""

    def __init__(self, watcher, seed):
        self.watcher, self.random = watcher, random.Random(seed)
        self.masters = {}
        self.elsewhere = netns.Netns()
        self.serial = 0

    def free(self):
        return self.random.choice([name for name in NAMES if name not in self.masters])

    def some(self):
        return self.random.choice(sorted(self.masters))

    def create(self):
        name, master = self.free(), self.random.choice(("br0", "br1"))
        self.masters[name] = master
        ip(f"link add name {name} up master {master} type dummy")

    def delete(self):
        name = self.some()
        del self.masters[name]
        self.serial += 1
        ip(self.random.choice((f"link del dev {name}", f"link set dev {name} netns "
                               f"{self.elsewhere.path} name away{self.serial}")))

    def rename(self):
        old, new = self.some(), self.free()
        self.masters[new] = self.masters.pop(old)
        ip(f"link set dev {old} down", f"link set dev {old} name {new} up")

    def move(self):
        name, master = self.some(), self.random.choice(("br0", "br1", None))
        self.masters[name] = master
        ip(f"link set dev {name} {f'master {master}' if master else 'nomaster'}")

    def recreate_bridge(self):
        ip("link del br1")
        time.sleep(self.random.choice((0, 0.012, 0.1)))
        ip("link add br1 up type bridge", *(f"link set dev {name} master br1" for name, master
                                            in self.masters.items() if master == "br1"))

    def remove_hook(self):
        fabric, name = self.random.choice([("limit-br1", "br1"), *(
            (f"lhpf-{master}", name) for name, master in sorted(self.masters.items()) if master)])
        run(self.random.choice((
            f"ip link set {fabric} type lhpf nomember {name}", "ip link del lhpf-br1",
            f"ip link set {fabric} type lhpf member {name}", "ip link set lhpf-br1 down",
            "tc qdisc del dev limit-br1 root", "tc filter del dev limit-br1",
            "tc qdisc change dev limit-br1 root lhpf input_rate 9mbit")))

    def restart(self):
        """Kill it somewhere in a repair, and change more while it is dead."""
        self.recreate_bridge()
        time.sleep(self.random.uniform(0.009, 0.02))
        self.watcher.stop(signal.SIGKILL)
        if self.masters:
            self.move()
        self.watcher.start()

    def event(self, restarts):
        choices = [self.recreate_bridge, self.remove_hook, self.remove_hook]
        choices += [self.restart] * restarts
        if self.masters:
            choices += [self.delete, self.move, self.move]
        if len(self.masters) < len(NAMES):
            choices += [self.create] * 2 + [self.rename] * bool(self.masters)
        event = self.random.choice(choices)
        event()
        return event.__name__

    def check_rates(self):
        """What the file means, worked out here and not by lhpfctl."""
        def on(master):
            return [name for name in self.masters if self.masters[name] == master]

        equal(rates(), {"p1": (1, 1), "p2": (1, 1), "this host": (5, 5), "all multicast": (0, 0),
                        **{name: (NAMES[name] or 1,) * 2 for name in on("br0")}})
        equal(rates("lhpf-br1"), {"this host": (4, None), **dict.fromkeys(on("br1"), (4, 4))})
        equal([(host["name"], host["up"]["rate"], host["down"]["rate"])
               for host in show("limit-br1")["hosts"] if host["name"]], [("one", 750000, 875000)])
        equal(sorted(re.findall(r" member (\w+) \w", run("ip -d link"))),
              sorted(["p1", "p2", "br0", "br1", *on("br0"), *on("br1")]), "members")


def test_seeded_events():
    bridge(1, 2)
    learn(1, 2)
    ip("link add br1 up type bridge")
    # Guest time leaps while a program or a module is first read.
    FILE.write_text(TEXT)
    run(["sh", "-ec", f"ip link add warm type dummy; ip link del warm; lhpfctl apply {FILE};"
         "ip -d link; tc filter show dev limit-br1"])
    sender, capture = packets.Sender("h1"), packets.Capture("h2", incoming=True)
    frame = mac(2) + mac(1) + packets.frame(size=500)[12:]
    kinds, memory = set(), []

    with Watcher(TEXT) as watcher:
        world = World(watcher, int(os.environ.get("WATCH_SEED", 1)))
        for number in range(EVENTS):
            kind = world.event(restarts=number < EVENTS - STEADY)
            kinds.add(kind)
            # A backlog that outlasts the repair.
            for _ in range(BURST):
                sender.send(frame)
            is_settled_after_a_second(f"event {number}, {kind}")
            equal(len([got for got in capture.pending() if got.data == frame]), BURST,
                  f"frames from p1 to p2 across event {number}, {kind}")
            memory.append(watcher.status("RssAnon"))
            if number % 25 == 24:
                world.check_rates()
                ktap.note(f"{number + 1} events; the watcher has {memory[-1]} KiB")
        equal(len(kinds), 7, "kinds of event")
        ktap.between(steady_growth(memory[-STEADY:]), -32, 32, "KiB of growth in a quarter")

        time.sleep(60)  # a bridge announces its new ports again as their timers run out
        wakeups = watcher.status("voluntary_ctxt_switches")
        time.sleep(600)
        equal(watcher.status("voluntary_ctxt_switches"), wakeups, "wake-ups in ten idle minutes")
        watched = sorted(run("lhpfctl show --config").splitlines())
        equal(watcher.stop(), 0, "the exit status")
    world.check_rates()
    run("lhpfctl apply /dev/null")
    check(not run("ip link show type lhpf"), "nothing is left")
    run(f"lhpfctl apply {FILE}")
    equal(sorted(run("lhpfctl show --config").splitlines()), watched, "a fresh apply")


def test_it_waits_for_devices_and_reads_the_file_again():
    netns.isolate()
    with Watcher("limit br0 up 1mbit\n") as watcher:
        time.sleep(1)
        ip("link add other type dummy")
        time.sleep(1)
        equal(LOG.read_text().count("waiting for br0"), 1, "mentions of the wait")
        ip("link add br0 type bridge")
        for text, rate in (("limit br0 up 1mbit", 1), ("limit br0 up 2mbit", 2),
                           ("\nlimit br0 up 3mbti", 2)):
            FILE.write_text(text)
            watcher.process.send_signal(signal.SIGHUP)
            time.sleep(1)
            equal(run("lhpfctl show --config"), f"limit br0 by mac up {rate}Mbit\n")
        contains(LOG.read_text(), "line 2: ", "as it was read before")


def test_it_tells_systemd_once_the_limits_hold():
    bridge()
    FILE.write_text("limit br0 up 1mbit\n")
    with socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as systemd:
        systemd.bind("\0notify")
        with subprocess.Popen(["lhpfctl", "apply", "--watch", FILE], stdout=subprocess.DEVNULL,
                              env={**os.environ, "NOTIFY_SOCKET": "@notify"}) as watcher:
            message = systemd.recv(99)
            watcher.kill()
    equal((message, run("lhpfctl show --config")), (b"READY=1", "limit br0 by mac up 1Mbit\n"))


def test_it_recovers_from_an_overflow():
    bridge(1, 2)
    with Watcher("switch up br0 rate 1mbit\n") as watcher:
        is_settled_after_a_second("the start")
        watcher.process.send_signal(signal.SIGSTOP)
        # News that is no reason to look fills the socket, and the rest is lost.
        tc("qdisc add dev h1 root handle 1: pfifo",
           *(f"qdisc change dev h1 root pfifo limit {limit}" for limit in range(1, 600)))
        ip(f"link set {FABRIC} type lhpf nomember p1")
        check(any(line.split()[8] != "0" for line in
                  Path("/proc/net/netlink").read_text().splitlines()[1:]), "events were dropped")
        watcher.process.send_signal(signal.SIGCONT)
        is_settled_after_a_second("an overflow")


def test_a_step_that_always_fails_is_tried_ever_less():
    bridge(1)
    with Watcher("limit br0 up 1mbit policy mwm\nswitch up br0\n") as watcher:
        time.sleep(300)
        wakeups = watcher.status("voluntary_ctxt_switches")
        time.sleep(5)
        check(watcher.status("voluntary_ctxt_switches") - wakeups < 100, "it is not spinning")
        equal(LOG.read_text().count("mwm is too slow"), 1, "complaints")
        equal(run("lhpfctl show --config br0"), "switch up br0\n")


if __name__ == "__main__":
    in_guest()
    ktap.main(ktap.collect(globals()))
