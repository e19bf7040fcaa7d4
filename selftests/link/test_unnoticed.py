#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""Nobody notices a limit or a switch, and nobody gets past one.

On seeded random stacks of devices, with NAT, chains at every hook, tc filters and
tcx programs, the same probes run bare, under a limit and under a switch. What
arrives, and what every rule counts, must be the same. SEEDS counts the stacks,
from FIRST_SEED.
"""
import os
import random
import re
import socket
import statistics
import struct
from functools import partial
from pathlib import Path

from ctl.network import HAS_TCX, TCX_EGRESS, TCX_INGRESS, attach_tcx, in_guest, show
from lhpf_lib import netns
from lhpf_lib.shell import patience, run, tc
from lib import ktap
from lib.ktap import between, check, equal
from limit.router import GATEWAY, SERVER, UPLINK
from stack import HOST, Stack, choose_layers

DEBUG = os.environ.get("LHPF_KERNEL") == "debug"    # it has no ematches, and no BPF
HOOKS = ("prerouting", "input", "forward", "output", "postrouting")
MARKS = (5, 6)
# The first two would name ports of the qdisc, whose handle is 1:.
PRIORITIES = ("1:202", "1:ff", "0:3")
OPEN, WALLED, PUBLISHED = 7000, 7001, 7002
SO_TIMESTAMPNS = 35
RATE = 100_000  # bytes a second


class Mix:
    """What a seed stands for."""

    def __init__(self, seed):
        self.random = random.Random(seed)
        self.layers = choose_layers(self.random)
        self.bridge_netfilter = "bridge" in self.layers and self.random.random() < 0.6
        self.masquerade = self.random.random() < 0.7
        self.limited, self.listed = (self.random.choice(self.layers) + "0" for _ in range(2))

    def features(self):
        return {*self.layers, "NAT" * self.masquerade,
                f"br_netfilter {self.bridge_netfilter}" * ("bridge" in self.layers)} - {""}

    def __str__(self):
        return ", ".join([" < ".join(self.layers), *sorted(self.features() - set(self.layers))])


class Bystanders:
    """Chains, filters and programs that count all that they see, and change some."""

    def __init__(self, mix, devices):
        self.random, self.devices = mix.random, devices
        self.ruleset = self._ruleset(mix)
        tc(*(line for device in devices for line in self._filters(device)))
        self.programs = [attach_tcx(device, where, self.random.choice((-1, -1, 0)))
                         for device in devices for where in (TCX_INGRESS, TCX_EGRESS)
                         if HAS_TCX and not DEBUG and self.random.random() < 0.5]

    def _chain(self, name, hook, tracked=False):
        change = self.random.choice([f"meta mark set {self.random.choice(MARKS)}",
                                     f"meta priority set {self.random.choice(PRIORITIES)}", "", ""])
        key = "ip saddr . ip daddr . meta mark . meta priority"
        return f"""
            set {name} {{ typeof {key}; flags dynamic; counter; }}
            chain {name} {{
                type filter hook {hook} priority {self.random.choice((-150, 0, 500))}
                counter
                add @{name} {{ {key} }}
                {"ct state new counter; ct state invalid counter" * tracked}
                {change}
            }}
        """

    def _ruleset(self, mix):
        wall = self.random.choice([f"ingress device {self.devices[-2]}", "egress device wan"])
        return f"""flush ruleset
            table inet t {{ {"".join(self._chain(f"at_{hook}", hook, True) for hook in HOOKS)} }}
            table bridge t {{ {"".join(self._chain(f"at_{hook}", hook) for hook in HOOKS)} }}
            table netdev t {{
                {"".join(self._chain(f"{device}_{hook}", f"{hook} device {device}")
                         for device in self.devices for hook in ("ingress", "egress"))}
                chain wall {{
                    type filter hook {wall} priority 1000; udp dport {WALLED} counter drop
                }}
            }}
            table ip nat {{
                chain in {{
                    type nat hook prerouting priority dstnat
                    udp dport {PUBLISHED} counter dnat to {HOST}:{OPEN}
                }}
                chain out {{
                    type nat hook postrouting priority srcnat
                    {"oifname wan counter masquerade" * mix.masquerade}
                }}
            }}
        """

    def _filters(self, device):
        yield f"qdisc add dev {device} clsact"
        matches = [f"handle {mark} fw" for mark in MARKS] + ["flower indev wan"]
        for priority in () if DEBUG else PRIORITIES:
            major, minor = (int(half, 16) for half in priority.split(":"))
            matches.append(f"basic match meta(priority eq {major << 16 | minor})")
        for where in "ingress", "egress":
            for pref, match in enumerate(matches, 1):
                yield f"filter add dev {device} {where} pref {pref} {match} action continue"
            yield (f"filter add dev {device} {where} pref 99 matchall action "
                   + self.random.choice(("pass", "continue")))

    def _totals(self):
        shown = run("tc -s -batch -", "".join(
            f"filter show dev {device} {where}\n"
            for device in self.devices for where in ("ingress", "egress")))
        counts = [int(count) for pair in re.findall(r"Sent (\d+) bytes (\d+) pkt", shown)
                  for count in pair]
        return counts + [int(re.search(r"run_cnt:\s*(\d+)",
                                       Path(f"/proc/self/fdinfo/{program}").read_text())[1])
                         for program in self.programs]

    def watch(self, action):
        """Return what the action returns, and what everyone saw meanwhile."""
        run("nft -f -", self.ruleset)
        before = self._totals()
        result = action()
        # A set lists its elements in no fixed order.
        chains = [sorted(re.findall(r"(?:[\w.:]+ \. )*[\w:]* ?counter packets \d+ bytes \d+", part))
                  if part.startswith("set") else part
                  for part in re.split(r"^\t(?=set|chain)", run("nft list ruleset"), flags=re.M)]
        return result, chains, [now - then for now, then in zip(self._totals(), before)]


def udp(namespace, port=0):
    with namespace.entered():
        end = socket.socket(type=socket.SOCK_DGRAM)
    for option in socket.SO_BROADCAST, SO_TIMESTAMPNS:
        end.setsockopt(socket.SOL_SOCKET, option, 1)
    end.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 1 << 20)
    end.bind(("", port))
    end.settimeout(patience(30))
    return end


class Probes:
    def __init__(self, mix, stack):
        self.stack, self.port = stack, 10000
        self.open = {end: udp(end, OPEN) for end in (stack.host, stack.own, stack.server)}
        self.walled = udp(stack.server, WALLED)
        self.paths = [(stack.host, stack.server, (SERVER, OPEN)),
                      (stack.host, stack.own, (GATEWAY, OPEN)),
                      (stack.own, stack.host, (HOST, OPEN)),
                      (stack.server, stack.host, (UPLINK, PUBLISHED))]
        if mix.layers != ["tunnel"]:
            self.paths.append((stack.host, stack.own, ("192.0.2.255", OPEN)))
        # The longest travels as fragments.
        self.sizes = [mix.random.randint(1, 200), mix.random.randint(600, 1300), 3000]

    def _new_flow(self, namespace):
        self.port += 1
        return udp(namespace, self.port)

    def _round(self, pause, resume):
        """Send on every path, and answer once. Return who got what from whom."""
        pause()
        self._new_flow(self.stack.host).sendto(b"walled", (SERVER, WALLED))
        senders = [self._new_flow(source) for source, _, _ in self.paths]
        for number, (sender, (_, _, target)) in enumerate(zip(senders, self.paths)):
            for size in self.sizes:
                sender.sendto(bytes([number]) * size, target)
        resume()

        # The host hears its own broadcasts.
        sinks = [sink for _, sink, _ in self.paths] + [self.stack.host] * (len(self.paths) == 5)
        arrived = [(sink, *self.open[sink].recvfrom(9999)) for sink in sinks for _ in self.sizes]
        for sink, source in dict.fromkeys((sink, source) for sink, data, source in arrived
                                          if data[0] < 4):
            self.open[sink].sendto(b"answer", source)
        answers = [sender.recvfrom(99) for sender in senders[:4]]
        return sorted((data, source[0]) for _, data, source in arrived), answers

    def run(self, fabric=None):
        """One round whose packets wait in the qdisc, and one whose packets need not."""
        def change(word):
            return lambda: fabric and tc(f"qdisc change dev {fabric} root lhpf {word}")

        return self._round(change("hold"), change("release")), self._round(bool, bool)

    def rate(self, source, sink, address):
        """Return the bytes a second at which a burst arrives, after its allowance."""
        sender, times = self._new_flow(source), []
        for _ in range(45):
            sender.sendto(bytes(1000), (address, OPEN))
        for _ in range(45):
            seconds, nanoseconds = struct.unpack("ll", self.open[sink].recvmsg(9999, 64)[1][0][2])
            times.append(seconds + nanoseconds / 1e9)
        # A line through all of them, since each leaves anywhere within a slot of 15 ms.
        gap = statistics.linear_regression(range(30), times[15:]).slope
        return 1035 / gap, times[-1] - times[0]


def rates_hold(probes, what):
    """A busy machine can only make a burst slower, so only a counted clock gives its rate."""
    stack = probes.stack
    for source, sink, address in (stack.host, stack.server, SERVER), (stack.own, stack.host, HOST):
        rate, seconds = probes.rate(source, sink, address)
        if os.environ.get("LHPF_ICOUNT"):
            between(rate, 0.95 * RATE, 1.05 * RATE, f"bytes a second to {address}, {what}")
        check(seconds > 0.15, f"a burst to {address} is held back {what}, not {seconds} s")


def compare(got, want, what):
    for part, (now, bare) in zip(("arrivals", "chains", "filters and programs"), zip(got, want)):
        equal([(one, other) for one, other in zip(now, bare, strict=True) if one != other], [],
              f"{part} that differ {what}")


def setups(mix, stack):
    """Yield each fabric, with the words that make it, slow the host down, and remove it."""
    rates = f"up {RATE}bps down {RATE}bps"
    limit = f"limit {mix.limited}"
    yield f"limit-{mix.limited}", f"{limit} noaqm", f"{limit} {rates}", f"{limit} off"
    switches = [("wan", mix.listed, mix.listed)]
    if "bridge" in mix.layers:
        switches.append(("bridge0", "host 1gbit", stack.devices[mix.layers.index("bridge") - 1]))
    for first, words, port in switches:
        yield (f"lhpf-{first}", f"switch up {first} {words} noaqm",
               f"switch rate {first} {port} {rates}", f"switch down {first}")


def nobody_notices(mix):
    stack = Stack(mix.layers)
    netns.sysctl("net.bridge.bridge-nf-call-iptables", int(mix.bridge_netfilter))
    bystanders, probes = Bystanders(mix, [*stack.devices, "wan"]), Probes(mix, stack)
    if mix.layers == ["tunnel"]:
        bystanders.watch(probes.run)    # for the handshake
    bare = bystanders.watch(probes.run)
    check(sum(map(bool, bare[2])) >= 4, "the filters saw the probes")

    todo = list(setups(mix, stack))
    for fabric, start, slow_down, stop in todo:
        run(f"lhpfctl {start}")
        compare(bystanders.watch(partial(probes.run, fabric)), bare, f"after {start}")
        check(show(fabric)["stats"]["packets"] >= 20, "the probes went through the qdisc")
        run(f"lhpfctl {slow_down}")
        rates_hold(probes, f"after {slow_down}")
        run("nft flush ruleset")
        if fabric == todo[-1][0]:
            tc(*(f"qdisc {change}" for device in bystanders.devices for change in (
                f"del dev {device} clsact", f"add dev {device} root pfifo",
                f"del dev {device} root")))
        rates_hold(probes, f"with no rules, after {slow_down}")
        run(f"lhpfctl {stop}")
    probes.walled.setblocking(False)
    try:
        check(not probes.walled.recv(99), "nothing passes the wall")
    except BlockingIOError:
        pass


def every_ingredient_was_tried(mixes):
    equal(set().union(*(mix.features() for mix in mixes)),
          {"veth", "bond", "bridge", "vlan", "macvlan", "tunnel", "NAT",
           "br_netfilter True", "br_netfilter False"})


if __name__ == "__main__":
    in_guest()
    first_seed = int(os.environ.get("FIRST_SEED", 135))
    chosen = {seed: Mix(seed)
              for seed in range(first_seed, first_seed + int(os.environ.get("SEEDS", 3)))}
    run("modprobe br_netfilter")
    if not DEBUG:
        netns.sysctl("kernel.bpf_stats_enabled", 1)
    try:
        ktap.main([*((f"seed {seed}: {mix}", partial(nobody_notices, mix))
                     for seed, mix in chosen.items()),
                   ("every ingredient", partial(every_ingredient_was_tried, chosen.values()))])
    finally:
        run("modprobe -r br_netfilter")
