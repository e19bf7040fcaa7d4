# SPDX-License-Identifier: GPL-2.0
"""Statistics of the qdisc and its classes, and the tracepoints."""
import re
import time

from lhpf_lib import shell
from lhpf_lib.packets import frame
from lib import interface, ktap
from lib.rig import Rig, ip, tc
from lib.trace import Trace

TC_OWN_KEYS = {"kind", "handle", "root", "refcnt", "options", "bytes", "packets",
               "drops", "overlimits", "requeues", "backlog", "qlen"}


def own_stats(text):
    """Return the plugin's pairs, which follow tc's own line on the backlog."""
    words = re.split(r"backlog .*\n", text)[1].split()
    return dict(zip(words[::2], words[1::2]))


def test_keys_in_text_and_json():
    rig = Rig("hold limit 5")
    rig.load({(1, 1): 4, (1, 2): 2, (2, 1): 1})
    rig.drain()
    stats = rig.stats()
    ktap.equal(set(stats) - TC_OWN_KEYS, set(interface.STATS), "JSON keys")
    text = own_stats(tc(f"qdisc show dev {rig.dev}"))
    ktap.equal({key: value.removesuffix("b") for key, value in text.items()},
               {key: str(stats[key]) for key in interface.STATS})

    for classid, keys in (("1:100", interface.CLASS_STATS),
                          ("1:101", interface.CLASS_STATS[:4])):
        text = tc(f"class show dev {rig.dev} classid {classid}")
        ktap.equal(set(own_stats(text)), set(keys), f"keys of {classid}")
    lines = shell.run(f"tc -s -oneline qdisc show dev {rig.dev}").splitlines()
    ktap.equal(len([line for line in lines if "slots" in line
                    and "quantum 1514b" in line]), 1, "-oneline")


def test_matching_counters():
    rig = Rig("textbook hold")
    rig.load({(1, 1): 3, (2, 2): 2, (3, 3): 1})
    rig.drain()
    rig.expect(slots=3, matchings=3, matched_pairs=6, last_matching=1,
               max_matching=3, augmenting=6, absorbing=0, threshold=1)


def test_threshold_and_absorbing_paths():
    # gmm starts from the longest VOQ, (1, 1), and leaves out output 2, which is
    # heavier than output 1. No path adds a pair, so output 1 has to yield.
    rig = Rig("textbook hold policy lhpf start gmm")
    rig.load({(1, 1): 5, (1, 2): 4, (2, 2): 3, (2, 3): 4})
    with Trace("lhpf_slot", dev=rig.dev) as trace:
        rig.drain()
        first = trace.read()[0]
    ktap.check(rig.stats()["absorbing"], "an absorbing path is counted")
    # Outputs 1 and 2 are served in the end, and output 3 has 400 bytes.
    ktap.equal(first, {"dev": rig.dev, "slot": 1, "size": 2, "threshold": 401})


def test_classes_add_up():
    rig = Rig("inputs 2 outputs 3 limit 9 hold")
    rig.send((1, 1), 8, size=100)
    rig.send((1, 3), 2, size=200)
    rig.send((2, 3), 1, size=300)
    voqs = {(1, 1): (6, 600, 2), (1, 3): (2, 400, 0), (2, 3): (1, 300, 0)}
    ports = {(1, 0): (8, 1000, 2), (2, 0): (1, 300, 0), (0, 1): (6, 600, 2),
             (0, 2): (0, 0, 0), (0, 3): (3, 700, 0)}

    def view(*keys):
        return {pair: tuple(stats[key] for key in keys)
                for pair, stats in rig.classes().items()}

    ktap.equal(view("qlen", "backlog", "drops"), {**voqs, **ports}, "held")
    classes = rig.classes()
    for port, (_, size, _) in ports.items():
        ktap.equal(classes[port]["weight"], size, f"weight of {port}")
    rig.drain()
    ktap.equal(view("packets", "bytes", "drops"), {**voqs, **ports}, "sent")
    ktap.equal(set(view("qlen", "backlog", "head_delay").values()), {(0, 0, 0)})

    rig.change("inputs 3")
    ktap.equal(set(view("packets", "drops").values()), {(0, 0)}, "restarted")
    rig.expect(packets=9, drops=2)


def test_delays():
    rig = Rig("hold")
    started = time.monotonic()
    rig.send((1, 1))
    time.sleep(0.05)
    waited = rig.classes()[1, 0]["head_delay"]
    rig.send((1, 1))
    with Trace("lhpf_send", dev=rig.dev) as trace:
        rig.drain()
        first, second = (event["delay_us"] for event in trace.read())
    ktap.between(waited, 50000, first, "head_delay")
    ktap.between(first, second + 50000, (time.monotonic() - started) * 1e6)
    for pair in (1, 1), (1, 0), (0, 1):
        stats = rig.classes()[pair]
        for key, wanted in (("delay_max", first), ("delay_sum", first + second),
                            ("delay_mean", (first + second) / 2)):
            ktap.between(stats[key], wanted - 4, wanted + 4, key)


def test_send_tracepoint():
    rig = Rig("rate 100mbit")
    with Trace("lhpf_send", dev=rig.dev) as trace:
        for pair, size in ((2, 3), 100), ((4, 1), 1000):
            rig.send(pair, size=size)
            rig.receive(1)
        events = trace.read()
    ktap.equal([list(event) for event in events],
               [["dev", "slot", "input", "output", "len", "delay_us",
                 "express"]] * 2, "fields")
    ktap.equal([(e["dev"], e["input"], e["output"], e["len"], e["express"])
                for e in events],
               [(rig.dev, 2, 3, 100, 1), (rig.dev, 4, 1, 1000, 0)])


def test_drop_tracepoint():
    rig = Rig("limit 1 hold")
    rig.add_filter("prio 1 handle 1 fw action drop")
    with Trace("lhpf_drop", dev=rig.dev) as trace:
        rig.send((1, 2), size=101)
        rig.send((1, 2), size=102)
        rig.sender.send(frame(size=103), mark=1)
        rig.change("memory_limit 0")
        rig.change("memory_limit 1m")
        rig.send((3, 4), size=104)
        ip(f"link set {rig.dev} down")
        events = [event for event in trace.read() if event["dev"] == rig.dev]
    ktap.equal(events, [
        {"dev": rig.dev, "input": source, "output": output, "len": size,
         "cause": cause} for source, output, size, cause in (
            (1, 2, 101, "limit"), (0, 0, 103, "filter"), (1, 2, 102, "memory"),
            (3, 4, 104, "reset"))])
