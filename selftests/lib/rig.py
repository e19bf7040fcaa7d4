# SPDX-License-Identifier: GPL-2.0
"""What the functional tests work on: a device with lhpf, fed and watched."""
import itertools
import re
from collections import defaultdict

from lhpf_lib import packets, qdisc, shell
from lib import ktap

ip = shell.Session("ip")
tc = shell.Session("tc -s")
tc_json = shell.Session("tc -s -j")

INPUT, OUTPUT = 0, 1

_numbers = itertools.count(1)


def new_device(kind="lhpftest", queues=4, settings=""):
    """Return the name of a new device, which goes with the namespace."""
    dev = f"d{next(_numbers)}"
    ip(f"link add {dev} numtxqueues {queues} numrxqueues {queues} {settings}"
       f" type {kind}")
    return dev


def root_of(dev):
    return qdisc.parse_root(tc_json(f"qdisc show dev {dev}"))


def addresses_of(dev, side):
    """Return the port that each address is bound to."""
    found = re.findall(r"^class lhpf \w+:(\w+) .*address (\S+)", tc(f"class show dev {dev}"), re.M)
    ports = [(address, divmod(int(minor, 16), 256)[side]) for minor, address in found]
    ports = [(address, port) for address, port in ports if port]
    ktap.equal(len(dict(ports)), len(ports), "addresses on as many ports")
    return dict(ports)


class Rig:
    """A test device under lhpf with handle 1:.

    `pairs` holds the VOQ that each packet was meant for, by serial number.
    """

    def __init__(self, options="", queues=4, stab=""):
        self.dev = new_device(queues=queues)
        tc(f"qdisc add dev {self.dev} root handle 1: {stab} lhpf {options}")
        ip(f"link set {self.dev} up")
        self.sender = packets.Sender(self.dev)
        self.capture = packets.Capture(self.dev, incoming=True)
        self.pairs = []

    def change(self, options):
        tc(f"qdisc change dev {self.dev} root lhpf {options}")

    def renew(self, options):
        """Start again with a fresh qdisc, which is cheaper than a device."""
        # Deleting the root would make a default qdisc for every TX queue.
        tc(f"qdisc replace dev {self.dev} root handle 2: pfifo")
        tc(f"qdisc replace dev {self.dev} root handle 1: lhpf {options}")
        self.pairs = []

    def set_rate(self, pair, rate):
        tc(f"class change dev {self.dev} classid {qdisc.classid(*pair)}"
           f" lhpf rate {rate}")

    def add_filter(self, words):
        tc(f"filter add dev {self.dev} parent 1: {words}")

    def stats(self):
        return root_of(self.dev)

    def expect(self, **wanted):
        stats = self.stats()
        ktap.equal({key: stats[key] for key in wanted}, wanted, "statistics")

    def classes(self):
        return qdisc.parse_classes(tc(f"class show dev {self.dev}"))

    def addresses(self, side):
        return addresses_of(self.dev, side)

    def backlog(self):
        """Return the packets in each VOQ that has any."""
        return {pair: stats["qlen"] for pair, stats in self.classes().items()
                if all(pair) and stats["qlen"]}

    def send_frame(self, pair, data):
        """Send to a VOQ, whatever the keys, by naming it in the priority."""
        self.sender.send(data, priority=1 << 16 | pair[0] << 8 | pair[1])
        self.pairs.append(pair)

    def send(self, pair, count=1, size=100, tos=0, flow=9):
        for _ in range(count):
            self.send_frame(pair, packets.frame(size=size, serial=len(self.pairs), tos=tos,
                                                sport=flow))

    def load(self, counts, size=100):
        for pair, count in sorted(counts.items()):
            self.send(pair, count, size)

    def receive(self, count):
        got = self.capture.read(count)
        ktap.equal(len(got), count, "packets captured")
        return got

    def drain(self):
        """Release the backlog, and return it as it left."""
        count = self.stats()["qlen"]
        self.change("release")
        return self.receive(count)

    def check_delivery(self, got):
        """Each packet left once, on its output's queue, in its flow's order."""
        for packet in got:
            pair = self.pairs[packet.serial]
            ktap.equal(packet.queue + 1, pair[1], f"TX queue + 1 of {pair}")
        self.check_order(got)

    def check_order(self, got):
        serials = defaultdict(list)
        for packet in got:
            addresses_and_ports = packet.data[26:38].hex(" ", 4)
            serials[self.pairs[packet.serial], addresses_and_ports].append(packet.serial)
        for flow, order in serials.items():
            ktap.equal(order, sorted(set(order)), f"order of flow {flow}")

    def check_accounts(self, captured, packets_in=None):
        """Packets in are packets out, drops and backlog, in every view."""
        stats = self.stats()
        ktap.equal(stats["packets"], captured, "packets sent")
        ktap.equal(qdisc.accounted(stats), packets_in or len(self.pairs),
                   "packets accounted for")
        ktap.equal(sum(stats[cause] for cause in qdisc.DROP_CAUSES),
                   stats["drops"], "drops by cause")
