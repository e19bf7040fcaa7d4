# SPDX-License-Identifier: GPL-2.0
"""Random things to do to a qdisc and its device."""
import collections
import itertools
import os

from lhpf_lib import netns, qdisc, shell
from lib import interface, testdev

DEV = "churn0"
IFINDEX = 77  # the same each time, since tc and ip remember it
RATES = ["8kbit", "1mbit", "1mbit", "10mbit", "100mbit", "1tbit"]
PORTS = [1, 2, 3, 4, 4, 5, 8, 8, 16, 32, 33, 64, 65, 255]
FLOWS = ["off", "auto", 1, 2, 7, 1024, 32768]

# With these, enqueue never both takes a packet and reports a drop, and never
# makes several of one. The kernel's own tracepoint then counts what went in.
COUNTABLE = "limit 16777216 memory_limit 1073741824 no-split-gso"

OPTIONS = [
    [f"input {key}" for key in interface.INPUT_KEYS],
    [f"output {key}" for key in interface.OUTPUT_KEYS],
    [f"policy {name}" for name in interface.POLICIES],
    [f"start {name}" for name in interface.STARTS],
    [f"rate {rate}" for rate in (*RATES, "unlimited")],
    *([f"{side}_rate {rate}" for rate in (*RATES, "unlimited", "default", "default")]
      for side in ("input", "output")),
    [f"share {share}" for share in (0, 1, 50, 100)],
    [f"flows {count}" for count in FLOWS],
    [f"quantum {size}" for size in ("auto", "auto", 64, 1514, 1 << 20)],
    [f"limit {count}" for count in (0, 1, 20, 200, 200, 10240, 1 << 24)],
    [f"memory_limit {size}" for size in (0, 1, 3000, 200000, 200000, 1 << 25, 1 << 30)],
    [f"piece {time}" for time in (0, "100us", "1ms", "1s")],
    [f"burst {size}" for size in (0, 0, 1, "100kb", "1gb")],
    ["noguard", "guard 0", "guard 1ms", "guard 1ms", "guard 60s"],
    ["target 2us", "target 5ms", "target 4s"],
    ["interval 2us", "interval 10ms", "interval 4s"],
    *([on, off] for on, off in interface.FLAGS.values()),
]

PORT_WORDS = ["", "zero", "parts 1", "parts 7", "parts 1000", "burst 1mb", "burst default"]

SIZE_TABLES = ["overhead 24", "overhead -100000", "overhead 1048000",
               "linklayer atm overhead 40 mpu 64 mtu 2047 tsize 512"]

HALF = "u32 match mark 1 1"
THIEVES = [f"{HALF} action trap", f"{HALF} action mirred egress redirect dev sink"]
FILTERS = [
    *THIEVES,
    f"{HALF} action drop",
    f"{HALF} action mirred egress mirror dev sink",
    f"{HALF} action skbedit queue_mapping 60000",
    f"{HALF} action skbedit priority 1:ffff",
    f"{HALF} classid 1:0102",
    "matchall classid 2:0300",
    "matchall classid 1:ffff",
    "matchall action police rate 100kbit burst 3000 conform-exceed drop/ok",
    "basic classid 1:0002",
    "fw",
]

# Random values meet these, and no other refusal is in order.
FAIR_REFUSALS = ("mwm is too slow",)


class Subject:
    """A device with lhpf on it."""

    def __init__(self, rng):
        self.rng = rng
        self.tc, self.ip = shell.Session("tc -s -j"), shell.Session("ip")
        self.away, self.ip_away = netns.Netns(), shell.Session("ip")
        with self.away.entered():
            self.ip_away("link set lo up")
        self.history = collections.deque(maxlen=20)
        self.done = collections.Counter()
        self.flow_changes = itertools.cycle(itertools.permutations(FLOWS, 2))
        self.ip("link add sink up type dummy")
        self.add_device()
        self.new_qdisc("add", 1)

    def close(self):
        self.ip(f"link del {DEV}")
        for session in self.tc, self.ip, self.ip_away:
            session.close()
        self.away.close()

    def stats(self):
        return qdisc.parse_root(self.tc(f"qdisc show dev {DEV}"))

    def run_tc(self, line):
        """Return whether tc accepted the command."""
        self.history.append(line)
        try:
            self.tc(line)
        except shell.CommandError as error:
            if not any(text in error.message for text in FAIR_REFUSALS):
                raise
            return False
        return True

    def do(self, operation):
        self.history.append(operation.__name__)
        if operation(self) is not False:
            self.done[operation.__name__] += 1

    def words(self, count):
        return " ".join(map(self.rng.choice, self.rng.sample(OPTIONS, count)))

    def change(self, words):
        return self.run_tc(f"qdisc change dev {DEV} root lhpf {words}")

    def add_device(self):
        self.max_queues = self.queues = self.rng.choice([2, 4, 4, 8, 8, 8, 16, 70, 70, 255])
        self.stopped = set()
        self.ip(f"link add {DEV} index {IFINDEX} up mtu 9000 "
                f"numtxqueues {self.queues} type lhpftest")

    def new_qdisc(self, verb, handle):
        self.handle, self.filters, self.slow_ports = handle, {}, set()
        while not self.run_tc(f"qdisc {verb} dev {DEV} root handle {handle}: lhpf "
                              f"{self.words(4)} {COUNTABLE}"):
            pass

    def ports(self, side):
        """The keys host and mac change the counts too, so ask."""
        return self.stats()["options"][("inputs", "outputs")[side]]

    def let_drain(self):
        """Undo whatever would rightly keep packets waiting for long."""
        for side, port in self.slow_ports:
            if port <= self.ports(side):
                self.set_port_rate(side, port, "default")
        self.slow_ports = set()
        while self.stopped:
            testdev.wake(DEV, self.stopped.pop())
        self.change("release input_rate default output_rate default "
                    f"rate {self.rng.choice(['1gbit', '1tbit', 'unlimited'])}")

    def remove_thieves(self):
        for pref in [pref for pref, words in self.filters.items() if words in THIEVES]:
            self.toggle_filter(pref)

    def set_port_rate(self, side, port, rate):
        name = qdisc.classid(*((0, port) if side else (port, 0)), self.handle)
        self.run_tc(f"class change dev {DEV} classid {name} lhpf rate {rate} "
                    + self.rng.choice(PORT_WORDS))

    # These leave the qdisc attached and running throughout.

    def change_options(self):
        return self.change(self.words(self.rng.randint(1, 6)))

    def change_ports(self):
        return self.change(f"inputs {self.rng.choice(PORTS)} outputs {self.rng.choice(PORTS)}")

    def change_flows(self):
        """Go round every change from one setting to another, with packets waiting."""
        for flows in next(self.flow_changes):
            self.change(f"flows {flows} rate 1mbit")

    def bind_hosts(self):
        """With few ports, hosts take them over and overflow."""
        return self.change(" ".join(
            f"{side} {self.rng.choice(['host', 'mac'])} {side}s {self.rng.choice([1, 3, 8, 32])}"
            for side in ("input", "output")))

    def replace_in_place(self):
        return self.run_tc(f"qdisc replace dev {DEV} root handle {self.handle}: "
                           f"lhpf {self.words(2)}")

    def change_port_rate(self):
        side = self.rng.randrange(2)
        port = self.rng.randint(1, min(self.ports(side), 3))
        self.set_port_rate(side, port, self.rng.choice([*RATES, "default"]))
        self.slow_ports.add((side, port))

    def set_size_table(self):
        self.run_tc(f"qdisc change dev {DEV} root estimator 250ms 1s "
                    f"stab {self.rng.choice(SIZE_TABLES)} lhpf")

    def toggle_filter(self, pref=None):
        pref = pref or self.rng.randint(1, 3)
        where = f"dev {DEV} parent {self.handle}: protocol all pref {pref}"
        if self.filters.pop(pref, None):
            self.run_tc(f"filter del {where}")
        else:
            self.filters[pref] = self.rng.choice(FILTERS)
            self.run_tc(f"filter add {where} {self.filters[pref]}")

    def toggle_tx_queue(self):
        queue = self.rng.randrange(min(self.queues, 4))
        testdev.allow(DEV, queue, self.rng.choice([0, 1, 5, -1, -1]))
        self.stopped.add(queue)

    def change_queue_count(self):
        self.queues = self.rng.choice([n for n in {1, 2, 3, self.max_queues - 1, self.max_queues}
                                       if n != self.queues and n <= self.max_queues])
        shell.run(f"ethtool -L {DEV} tx {self.queues}")

    def change_mtu(self):
        self.ip(f"link set {DEV} mtu {self.rng.choice([68, 1500, 1500, 9000, 65535])}")

    # These take it off the device for a moment, or for good.

    def flap_link(self):
        self.ip(f"link set {DEV} down")
        self.change(f"{self.words(2)} {COUNTABLE}")
        self.ip(f"link set {DEV} up")

    def replace_qdisc(self):
        self.new_qdisc("replace", 3 - self.handle)

    def delete_qdisc(self):
        self.run_tc(f"qdisc del dev {DEV} root")
        self.new_qdisc("add", 1)

    def move_device(self):
        self.ip(f"link set {DEV} netns {self.away.path}")
        self.ip_away(f"link set {DEV} netns {os.getpid()} up")
        self.new_qdisc("add", 1)

    def delete_device(self):
        self.ip(f"link del {DEV}")
        self.add_device()
        self.new_qdisc("add", 1)

    # Its tracepoints pin the module, so this one runs when none is counted.

    def reload_module(self):
        self.run_tc(f"qdisc del dev {DEV} root")
        shell.run("rmmod sch_lhpf")
        self.new_qdisc("add", 1)


# A run has five rounds or more, so nine of change_flows in each cover all 42.
GENTLE = [Subject.change_options] * 12 + [Subject.change_flows] * 9 + [
    Subject.change_ports, Subject.change_ports, Subject.bind_hosts] * 2 + [
    Subject.change_port_rate, Subject.toggle_filter, Subject.toggle_tx_queue] * 3 + [
    Subject.replace_in_place, Subject.set_size_table, Subject.change_queue_count,
    Subject.change_mtu]
DISRUPTIVE = [Subject.flap_link, Subject.replace_qdisc, Subject.delete_qdisc,
              Subject.move_device, Subject.delete_device]
