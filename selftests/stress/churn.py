#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""Reconfigure a qdisc at random under traffic and dumps; account for every packet.

Each round has two halves. In the first the qdisc stays attached, so all that
the senders offer must reach the device or be counted as dropped or stolen. In
the second it is torn off the device. The core then drops what it never sees,
so the sum starts from what the kernel's tracepoint says that it accepted.
"""
import argparse
import collections
import os
import random
import subprocess
import sys
import time

from events import Counter, purge_condition
from lhpf_lib import netns, qdisc
from lib import ktap
from operations import COUNTABLE, DEV, DISRUPTIVE, GENTLE, Subject
from traffic import Traffic

STALL = 120  # seconds; only a failing test waits this long
RARE = ["flow_collisions", "host_bindings", "host_overflows", "express", "guard_pins"]
COUNTERS = ["drops", "stolen", "gso_splits", "gso_segments", *qdisc.DROP_CAUSES, *RARE]
# The drops of packets that count as accepted, given COUNTABLE options.
LATE_DROPS = " || ".join(f"cause == {qdisc.DROP_CAUSES.index(cause)}"
                         for cause in ("drop_aqm", "drop_filter", "drop_reset"))


class Dumper:
    """Keeps asking for the qdisc, its classes and its filters."""

    def __enter__(self):
        lines = "\n".join(f"{what} show dev {DEV}" for what in ("qdisc", "class", "filter"))
        self.requests = subprocess.Popen(["yes", lines], stdout=subprocess.PIPE)
        self.tc = subprocess.Popen("nice -n 10 tc -s -force -batch -".split(),
                                   stdin=self.requests.stdout, stdout=subprocess.DEVNULL,
                                   stderr=subprocess.DEVNULL)
        self.requests.stdout.close()

    def __exit__(self, error, *_):
        status = self.tc.poll()
        self.tc.terminate()
        self.tc.wait()
        self.requests.wait()
        ktap.check(error or status is None, f"tc stopped dumping, with status {status}")


class Churn:
    def __init__(self, seed):
        self.rng = random.Random(seed)
        self.traffic = Traffic(DEV, seed)  # first, so that it inherits no descriptor
        self.subject = Subject(self.rng)
        self.attached = collections.Counter()
        self.torn_off = collections.Counter()

    def offer(self, count):
        target = self.traffic.offered + count
        deadline = time.monotonic() + count / 100  # a full socket buffer stops the senders
        while self.traffic.offered < target and time.monotonic() < deadline:
            time.sleep(0.002)

    def await_empty(self):
        """Nothing may nudge the qdisc here, or a lost wake-up would not show."""
        ktap.wait_for(lambda: not self.subject.stats()["qlen"], "the backlog to drain", STALL)
        stats = self.subject.stats()
        for gauge in "backlog", "memory_used", "busy_voqs":
            ktap.equal(stats[gauge], 0, f"{gauge} of an empty qdisc")
        return stats

    @staticmethod
    def balance(measure, left, right):
        """Return the counts once they add up; the last packet may be in flight."""
        deadline = time.monotonic() + 10
        while True:
            counts = measure()
            if sum(counts[key] for key in left) == sum(counts[key] for key in right):
                return counts
            ktap.check(time.monotonic() < deadline, f"{left} and {right} differ: {counts}")
            time.sleep(0.05)

    def while_attached(self, operations, delivered, purged):
        def totals():
            stats = self.await_empty()
            return dict({key: stats[key] for key in COUNTERS}, offered=self.traffic.offered,
                        delivered=delivered.read(), purged=purged.read())

        before = totals()
        with self.traffic:
            self.subject.change("limit 300 split-gso")
            for operation in self.rng.sample(operations, len(operations)):
                self.offer(8)
                self.subject.do(operation)
            self.subject.let_drain()
            self.offer(16)
        counts = self.balance(
            lambda: {key: value - before[key] for key, value in totals().items()},
            ["offered", "gso_segments"], ["delivered", "drops", "stolen", "purged", "gso_splits"])
        ktap.equal(sum(counts[cause] for cause in qdisc.DROP_CAUSES), counts["drops"],
                   "the sum of drops by cause")
        self.attached.update(counts)

    def while_torn_off(self, operation):
        self.subject.remove_thieves()  # no tracepoint counts what they take
        self.subject.change(f"{self.rng.choice(['hold', 'rate 100kbit'])} {COUNTABLE}")
        with Counter("qdisc/qdisc_enqueue", "handle != 0") as accepted, \
                Counter("lhpf/lhpf_send") as sent, \
                Counter("lhpf/lhpf_drop", LATE_DROPS) as dropped:
            with self.traffic:
                self.offer(40)
                self.subject.do(operation)
                self.offer(16)
                self.subject.let_drain()
            self.await_empty()
            self.torn_off.update(self.balance(
                lambda: dict(accepted=accepted.read(), sent=sent.read(), dropped=dropped.read()),
                ["accepted"], ["sent", "dropped"]))

    def reload(self):
        with self.traffic:
            self.subject.do(Subject.reload_module)
            self.subject.let_drain()

    def run(self, seconds, reconfigurations):
        started = reported = time.monotonic()
        gentle = GENTLE * (4 if seconds else 1)  # a soak has time for longer rounds
        with Dumper(), Counter("net/net_dev_xmit", f'name == "{DEV}"') as delivered, \
                Counter("skb/kfree_skb", purge_condition()) as purged:
            self.subject.let_drain()
            while True:
                for operation in self.rng.sample(DISRUPTIVE, len(DISRUPTIVE)):
                    self.while_attached(gentle, delivered, purged)
                    self.while_torn_off(operation)
                self.reload()
                now, done = time.monotonic(), self.subject.done.total()
                finished = now - started >= seconds and done >= reconfigurations
                if finished or now - reported >= 60:
                    reported = now
                    ktap.note(f"{now - started:.0f} s: {done} reconfigurations, "
                              f"packets by CPU {self.traffic.by_cpu}")
                if finished:
                    return


def test_churn(args):
    ktap.note(f"seed {args.seed}")
    ktap.check(len(os.sched_getaffinity(0)) >= 2, "this test needs two CPUs")
    netns.isolate()
    churn = Churn(args.seed)
    try:
        churn.run(args.seconds, args.reconfigurations)
    except Exception:
        ktap.note("the last operations:\n" + "\n".join(churn.subject.history))
        ktap.note(churn.subject.stats())
        raise
    finally:
        churn.traffic.close()
        churn.subject.close()
    for title, counts in (("operations", churn.subject.done), ("attached", churn.attached),
                          ("torn off", churn.torn_off)):
        ktap.note(f"{title}: " + ", ".join(f"{key} {n}" for key, n in counts.items()))

    # A sum of zeros would balance too.
    ktap.equal(set(churn.subject.done),
               {op.__name__ for op in (*GENTLE, *DISRUPTIVE, Subject.reload_module)}, "operations")
    ktap.check(all(churn.traffic.by_cpu), "every CPU should have sent packets")
    for counts, keys in ((churn.attached, ["delivered", "drops", "gso_splits", *RARE]),
                         (churn.torn_off, ["sent", "dropped"])):
        ktap.check(all(counts[key] for key in keys), f"none of {keys} should be 0")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--seconds", type=int, default=0, help="go on for at least this long")
    parser.add_argument("--reconfigurations", type=int, default=0, metavar="N",
                        help="and until there have been this many")
    arguments = parser.parse_args()
    sys.exit(ktap.run([("churn", lambda: test_churn(arguments))]))
