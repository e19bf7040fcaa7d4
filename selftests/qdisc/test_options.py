# SPDX-License-Identifier: GPL-2.0
"""Options through tc and netlink: defaults, printing, and refusals."""
import errno
import os
import random
import re
import struct

from lhpf_lib import packets, shell
from lib import frames, interface, ktap, netlink
from lib.rig import INPUT, OUTPUT, Rig, ip, new_device, root_of, tc

# Typed, as JSON, and as printed.
VALUES = [
    ("rate 8kbit", 1000, "8Kbit"), ("rate 1tbit", 125 * 10**9, "1Tbit"),
    ("rate 2.5GBIT", 312500000, "2.5Gbit"), ("rate 1e9", 125000000, "1Gbit"),
    ("rate 123456789bps", 123456789, "987654.312Kbit"),
    ("rate 1mibit", 131072, "1048.576Kbit"), ("rate 8007", 1000, "8Kbit"),
    ("rate 34359738368bit", 1 << 32, "34359738.368Kbit"),
    ("rate unlimited", 0, "unlimited"),
    ("quantum 64", 64, "64b"), ("quantum 1.5k", 1536, "1536b"),
    ("quantum 1025", 1025, "1025b"), ("quantum 8kbit", 1024, "1Kb"),
    ("quantum auto", 0, "auto"), ("limit 100p", 100, "100"),
    ("memory_limit 1g", 1 << 30, "1Gb"), ("memory_limit 0", 0, "0b"),
    ("memory_limit 1048577", 1048577, "1048577b"),
    ("guard 0", 0, "0us"), ("guard 1.001ms", 1001, "1.001ms"),
    ("guard 59.999999s", 59999999, "59999.999ms"), ("target 2", 2, "2us"),
    ("interval .29sec", 290000, "290ms"), ("interval 4s", 4000000, "4s"),
    ("share 0", 0, "0%"), ("share 100%", 100, "100%"),
    ("flows 1", 1, "1"), ("flows off", 0, "off"), ("flows auto", None, "auto"),
    ("input_rate 1tbit", 125 * 10**9, "1Tbit"), ("input_rate default", None, "default"),
    ("output_rate unlimited", 0, "unlimited"), ("output_rate 8kbit", 1000, "8Kbit"),
]

# Typed, the cause, and the remedy.
MISTAKES = [
    ("inputs 0", "too small", "1 to 255"),
    ("inputs 4294967297", "too large", "1 to 255"),
    ("inputs 0x10", "unknown unit", "whole number"),
    ("outputs -1", "negative", "1 to 255"),
    ("outputs 256", "too large", "1 to 255"),
    ("inputs 33 policy mwm", "above 32 ports", "use mvm"),
    ("output host policy mwm", "above 32 ports", "use mvm"),
    ("input dst", "unknown", "src, mark, priority, iif, rxqueue, hash, host or mac"),
    ("share 101", "too large", "0% to 100%"),
    ("share 0.5", "not a whole number", "percentage"),
    ("flows 0", "too small", '"flows off"'),
    ("flows 32769", "too large", "1 to 32768"),
    ("input_rate 0", "too small", '"input_rate unlimited"'),
    ("output_rate", "needs a value", '"output_rate default"'),
    ("input-rate 1mbit", "unknown option", 'did you mean "input_rate"'),
    ("rate default", "not a number", '"rate unlimited"'),
    ("output", "needs a value", "queue, dst"),
    ("policy bvn", "only in lhpf-sim", "use mvm"),
    ("start full", "unknown", "empty, previous"),
    ("rate 0", "too small", '"rate unlimited"'),
    ("rate -5mbit", "negative", "8Kbit to 1Tbit"),
    ("rate 5mb", "unknown unit", "Mbit"),
    ("rate 1,5mbit", "not a number", "Mbit"),
    ("rate nan", "not a number", "Mbit"),
    ("rate 18446744073709651616", "too large", "1Tbit"),
    ("rate 18446744073709551615bps", "too large", "1Tbit"),
    ("quantum 0", "too small", '"quantum auto"'),
    ("limit 1.5", "not a whole number", "0 to 16777216"),
    ("limit 4294967296", "too large", "0 to 16777216"),
    ("memory_limit 4gb", "too large", "0b to 1Gb"),
    ("guard 4294967295", "too large", '"noguard"'),
    ("guard off", "not a number", '"noguard"'),
    ("target 4294972296us", "too large", "2us to 4s"),
    ("interval 5min", "unknown unit", "us, ms or s"),
    ("limt 5", "unknown option", 'did you mean "limit"'),
    ("split_gso", "unknown option", 'did you mean "split-gso"'),
    ("islip", "unknown option", 'did you mean "policy islip"'),
    ("bandwidth 1mbit", "unknown option", "lhpf help"),
]

# The least and the greatest value of each attribute.
RANGES = {
    "input_key": (0, 7), "output_key": (0, 6), "inputs": (1, 255),
    "outputs": (1, 255), "policy": (0, 7), "start": (0, 3),
    "rate64": (1000, 125 * 10**9), "quantum": (64, 1 << 20),
    "limit": (0, 1 << 24), "memory_limit": (0, 1 << 30),
    "guard": (0, 60 * 10**6), "target": (2, 4 * 10**6),
    "interval": (2, 4 * 10**6), **dict.fromkeys(interface.FLAGS, (0, 1)),
    "share": (0, 100), "flows": (0, 32768),
    "input_rate64": (1000, 125 * 10**9), "output_rate64": (1000, 125 * 10**9),
}


def printed(dev):
    """Return the words that tc prints after "refcnt N"."""
    words = tc(f"qdisc show dev {dev}").splitlines()[0].split()
    return " ".join(words[words.index("refcnt") + 2:])


def test_autoloading():
    if os.path.exists("/sys/module/sch_lhpf"):
        shell.run("rmmod sch_lhpf")
    ktap.check(not os.path.exists("/sys/module/sch_lhpf"), "not yet loaded")
    tc(f"qdisc add dev {new_device()} root lhpf")
    ktap.check(os.path.exists("/sys/module/sch_lhpf"), "loaded on demand")


def test_bare_add_on_veth_dummy_and_ifb():
    for kind, queues in ("veth", 1), ("dummy", 1), ("ifb", 1), ("dummy", 300):
        dev = new_device(kind, queues)
        tc(f"qdisc add dev {dev} root lhpf")
        if kind == "veth":
            ip("link set veth0 up")
        ip(f"link set {dev} up")
        capture = packets.Capture(dev)
        packets.Sender(dev).send(packets.frame(serial=7))
        ktap.equal([p.serial for p in capture.read(1)], [7], f"out of {kind}")
        root = root_of(dev)
        ktap.equal((root["options"]["inputs"], root["options"]["outputs"],
                    root["slots"]), (min(queues, 255), min(queues, 255), 1))


def test_defaults_in_text_and_json():
    rig = Rig()
    ktap.equal(printed(rig.dev), interface.DEFAULT_TEXT)
    ktap.equal(rig.stats()["options"], interface.DEFAULT_JSON)


def test_each_word_changes_its_option_alone():
    steps = [(f"{key} {name}", key, name) for key, names in (
        ("input", interface.INPUT_KEYS), ("output", interface.OUTPUT_KEYS),
        ("policy", interface.POLICIES), ("start", interface.STARTS))
        for name in names]
    steps.append(("noguard", "guard", None))
    for key, (on, off) in interface.FLAGS.items():
        steps += [(on, key, True), (off, key, False)]
    steps.pop()  # leaving textbook restores other options, by design
    rig = Rig()
    wanted = dict(interface.DEFAULT_JSON)
    for words, key, wanted[key] in steps:
        rig.change(f"{words} inputs 4 outputs 4")  # or host would bring 255
        ktap.equal(rig.stats()["options"], wanted, words)
        ktap.contains(f" {printed(rig.dev)} ", f" {words} ")


def test_numbers_are_read_and_printed_exactly():
    rig = Rig()
    for typed, value, text in VALUES:
        key = typed.split()[0]
        rig.change(typed)
        ktap.equal(rig.stats()["options"][key], value, typed)
        ktap.contains(f"{printed(rig.dev)} ", f" {key} {text} ")


def test_what_is_printed_can_be_typed_back():
    rng = random.Random(1)
    first, second = Rig(), Rig()
    for _ in range(20):
        words = [rng.choice(pair) for pair in interface.FLAGS.values()
                 if rng.random() < 0.7]
        words += [f"{key} {rng.randint(*RANGES[key])}"
                  for key in ("inputs", "outputs", "quantum", "limit",
                              "memory_limit", "target", "interval", "share")]
        words += [f"{side}rate {rng.randint(*RANGES['rate64'])}bps"
                  for side in ("", rng.choice(["input_", "output_"]))]
        words += [f"flows {rng.choice(['auto', 'off', 77])}",
                  rng.choice(["", "noguard", f"guard {rng.randrange(10**7)}"])]
        first.change(" ".join(words))
        second.change(printed(first.dev))
        ktap.equal(second.stats()["options"], first.stats()["options"])
    second.renew(printed(first.dev))
    ktap.equal(second.stats()["options"], first.stats()["options"])


def test_textbook_is_a_preset():
    rig = Rig()
    for words, wanted in (("textbook", (None, False, False)),
                          ("notextbook", (1000, True, True)),
                          ("guard 7ms textbook aqm", (7000, True, False)),
                          ("notextbook noaqm", (1000, False, True)),
                          ("notextbook", (1000, False, True))):
        rig.change(words)
        options = rig.stats()["options"]
        ktap.equal((options["guard"], options["aqm"], options["express"]),
                   wanted, words)


def test_mistakes_are_explained_and_change_nothing():
    rig = Rig("hold")
    rig.load({(1, 2): 3, (4, 4): 2})
    before = rig.stats()
    for typed, cause, remedy in MISTAKES:
        message = tc.refusal(f"qdisc change dev {rig.dev} root lhpf limit 1"
                             f" release {typed}")
        ktap.contains(message, "lhpf:", cause, remedy)
    ktap.equal(rig.stats(), before)
    rig.check_delivery(rig.drain())


def test_refused_add_leaves_the_old_qdisc():
    dev = new_device()
    tc(f"qdisc add dev {dev} root handle 5: prio")
    before = tc(f"qdisc show dev {dev}")
    ktap.contains(tc.refusal(f"qdisc add dev {dev} parent 5:1 lhpf"),
                  "cannot be a child", "at root")
    ktap.contains(tc.refusal(f"qdisc replace dev {dev} root lhpf outputs 33 policy mwm"),
                  "above 32 ports", "lower inputs and outputs")
    ktap.equal(tc(f"qdisc show dev {dev}"), before)


def test_class_mistakes_are_explained():
    rig = Rig()
    before = rig.classes()
    for line, cause, remedy in (
            ("class change {} classid 1:500 lhpf rate 1mbit",
             "no such port", "raise inputs"),
            ("class add {} parent 1: classid 1:100 lhpf rate 1mbit",
             "cannot be added", "tc class change"),
            ("class change {} classid 1:101 lhpf rate 1mbit",
             "VOQ has no rate", "H:II00"),
            ("class change {} classid 1:100 lhpf ceil 1mbit",
             'no option "ceil"', "rate RATE"),
            ("class change {} classid 1:100 lhpf", "needs a value", "default"),
            ("class change {} classid 1:1 lhpf rate 1", "too small", "8Kbit"),
            ("class del {} classid 1:100", "cannot be deleted", "default"),
            ("qdisc add {} parent 1:1 pfifo", "no child", "another device")):
        ktap.contains(tc.refusal(line.format(f"dev {rig.dev}")), cause, remedy)
    ktap.equal(rig.classes(), before)


def test_kernel_checks_bounds_itself():
    rig = Rig()
    names = {"input": interface.INPUT_KEYS, "output": interface.OUTPUT_KEYS,
             "policy": interface.POLICIES, "start": interface.STARTS}

    def change(name, value, classid=0):
        payload = struct.pack("Q" if name.endswith("64") else "I", value)
        return netlink.change(rig.dev, netlink.attribute(
            interface.ATTRIBUTES.index(name), payload), classid)

    for name, (low, high) in RANGES.items():
        key = name.removesuffix("_key").removesuffix("64")
        for value in high, low:
            ktap.equal(change(name, value), 0, f"errno of {name} {value}")
            options = rig.stats()["options"]
            ktap.equal(options[key],
                       names[key][value] if key in names else value, name)
        for value in [high + 1] + [low - 1] * (low > 0):
            ktap.check(change(name, value) in (errno.ERANGE, errno.EINVAL),
                       f"{name} {value} is refused")
        ktap.equal(rig.stats()["options"], options)
    ktap.equal(change("rate64", 999, 0x10100), errno.ERANGE, "a port's rate")
    ktap.equal(change("limit", 5, 0x10100), errno.EINVAL, "a port's limit")


def test_help_names_every_word():
    usage = tc.refusal("qdisc add lhpf help")
    ktap.contains(usage, *(f" {word}" for word in interface.WORDS))
    ktap.contains(tc.refusal("class change lhpf help"), "H:II00", *interface.CLASS_WORDS)


def test_examples_of_the_man_page():
    path = os.path.dirname(__file__) + "/../../Documentation/man/tc-lhpf.8"
    with open(path, encoding="utf-8") as page:
        commands = re.findall(r"^tc (.* dev .*)", page.read().replace("\\e\n", ""), re.M)
    rig, uplink = Rig(queues=1), new_device()
    tc(f"qdisc del dev {rig.dev} root")
    for command in commands:
        tc(command.replace("eth0", rig.dev).replace("wan0", uplink))
    for source in "192.0.2.1", "198.51.100.1":
        rig.sender.send(frames.between(source, "192.0.2.3"))
    rig.receive(2)
    classes = rig.classes()
    source, output = rig.addresses(INPUT)["192.0.2.1"], rig.addresses(OUTPUT)["192.0.2.3"]
    ktap.equal({pair for pair in classes if all(pair)}, {(source, output), (8, output)}, "VOQs")
    ktap.equal([classes[port]["rate"] * 8 for port in ((source, 0), (8, 0), (0, output))],
               [10**8, 10**9, 5 * 10**7], "rates")
    ktap.equal(root_of(uplink)["options"]["output_rate"] * 8, 10**7, "the uplink's rate")
