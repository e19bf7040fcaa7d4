# SPDX-License-Identifier: GPL-2.0
"""The schedule of real packets: matchings, clearance times, stopped queues."""
import json
import random
from collections import Counter, defaultdict

from lhpf_lib import shell
from lib import interface, ktap, testdev
from lib.rig import Rig
from lib.trace import Trace

CRITICAL_POLICIES = "mvm", "lhpf", "critical"


def paper_example(n):
    counts = {(1, output): 1 for output in range(1, n)}
    counts.update({(source, source - 1): n - 1 for source in range(2, n + 1)})
    return counts


def random_backlog(seed, inputs, outputs, packets):
    rng = random.Random(seed)
    return Counter((rng.randint(1, inputs), rng.randint(1, outputs))
                   for _ in range(packets))


def heaviest_port(counts):
    ports = Counter()
    for (source, output), count in counts.items():
        ports[source, 0] += count
        ports[0, output] += count
    return max(ports.values())


def is_matching(pairs):
    return all(len(set(side)) == len(pairs) for side in zip(*pairs))


def fewest_slots(pairs):
    """Cut a sequence into as few matchings as its order allows."""
    slots, used = 1, set()
    for source, output in pairs:
        ports = {(source, 0), (0, output)}
        if used & ports:
            slots, used = slots + 1, set()
        used |= ports
    return slots


def clear(rig, trace, options, counts):
    """Drain a backlog under textbook, and return the pairs of each slot.

    The pairs come from the captured packets. The tracepoint only says where
    one slot ends, and the capture alone has to allow for as many slots.
    """
    rig.renew(f"textbook hold {options}")
    rig.load(counts)
    got = rig.drain()
    ktap.equal(len(got), sum(counts.values()), "packets drained")
    rig.check_delivery(got)
    pairs = [rig.pairs[packet.serial] for packet in got]
    events = [event for event in trace.read() if event["dev"] == rig.dev]
    ktap.equal([(e["input"], e["output"]) for e in events], pairs, "traced")

    slots = defaultdict(list)
    for event, pair in zip(events, pairs):
        slots[event["slot"]].append(pair)
    for number, slot in slots.items():
        ktap.check(is_matching(slot), f"slot {number} is a matching: {slot}")
    ktap.check(fewest_slots(pairs) <= len(slots), "the capture fits the slots")
    rig.expect(slots=len(slots), matchings=len(slots), qlen=0, drops=0,
               matched_pairs=len(got), packets=len(got))
    return [sorted(slot) for slot in slots.values()]


def test_paper_example():
    rig = Rig(queues=8)
    with Trace("lhpf_send", dev=rig.dev) as trace:
        for policy in *CRITICAL_POLICIES, "gmm", "mwm":
            slots = len(clear(rig, trace, f"policy {policy}", paper_example(8)))
            ktap.note(f"{policy}: {slots} slots")
            if policy in CRITICAL_POLICIES:
                ktap.equal(slots, 8, f"slots of {policy}")
            else:
                ktap.between(slots, 13, 56, f"slots of {policy}")


def test_random_backlogs_clear_in_the_heaviest_ports_count():
    sizes = [(1, 5, 20), (8, 8, 120), (5, 12, 100), (12, 5, 100), (64, 65, 250),
             (130, 70, 300), (255, 255, 300)]
    cases = [(*size, policy) for size in sizes for policy in CRITICAL_POLICIES]
    rig = Rig(queues=255)
    with Trace("lhpf_send", dev=rig.dev) as trace:
        for inputs, outputs, packets, policy in cases:
            options = f"inputs {inputs} outputs {outputs} policy {policy}"
            counts = random_backlog(options, inputs, outputs, packets)
            ktap.equal(len(clear(rig, trace, options, counts)),
                       heaviest_port(counts), options)


def test_every_slot_is_full_when_every_port_is_critical():
    """A sum of permutations leaves no slack for a single mistake."""
    rng = random.Random(1)
    rig = Rig(queues=70)
    with Trace("lhpf_send", dev=rig.dev) as trace:
        for ports, options in [
                (70, "policy mvm"), (70, "guard 0us"), (9, "guard 0us"),
                (9, "rate 1gbit"),
                *((9, f"policy {policy} start {start} lazy")
                  for policy in ("lhpf", "critical")
                  for start in interface.STARTS)]:
            counts = Counter()
            for _ in range(5):
                counts.update(enumerate(rng.sample(range(1, ports + 1), ports), 1))
            slots = clear(rig, trace,
                          f"inputs {ports} outputs {ports} {options}", counts)
            ktap.equal([len(slot) for slot in slots], [ports] * 5, options)


def simulate(options, inputs, outputs, counts):
    matrix = "".join(
        " ".join(str(counts[source, output]) for output in range(1, outputs + 1))
        + "\n" for source in range(1, inputs + 1))
    result = shell.run(f"lhpf-sim clear {options} --schedule --json -", matrix)
    return [[tuple(pair) for pair in slot]
            for slot in json.loads(result)["schedule"]]


def test_same_schedule_as_the_simulator():
    rig = Rig(queues=70)
    cases = [(6, 7, 80, f"--policy {policy}") for policy in interface.POLICIES]
    cases += [(7, 6, 80, "--policy lhpf --start previous --lazy"),
              (7, 6, 80, "--policy critical --start islip"),
              (66, 70, 300, "--policy mvm")]
    with Trace("lhpf_send", dev=rig.dev) as trace:
        for inputs, outputs, packets, options in cases:
            counts = random_backlog(options, inputs, outputs, packets)
            words = options.replace("--", "")
            ktap.equal(clear(rig, trace,
                             f"inputs {inputs} outputs {outputs} {words}", counts),
                       simulate(options, inputs, outputs, counts), words)


def test_textbook_sends_one_packet_a_pair_whatever_its_size():
    rig = Rig("textbook hold")
    rig.send((1, 1), 10, size=60)
    rig.send((2, 2), 10, size=1514)
    ktap.equal(fewest_slots(rig.pairs[p.serial] for p in rig.drain()), 10)
    rig.expect(slots=10, matched_pairs=20)


def test_order_and_queues_with_mixed_sizes():
    rng = random.Random(2)
    rig = Rig()
    for options in "", "rate 20mbit noaqm", "quantum 64 policy islip":
        rig.renew(f"{options} hold")
        for number in range(200):
            rig.send((rng.randint(1, 4), rng.randint(1, 4)),
                     size=rng.choice([60, 576, 1514]))
            if number == 120:
                rig.change("release")
        rig.check_delivery(rig.receive(200))
        rig.check_accounts(200)


def test_a_stopped_queue_does_not_hold_up_the_others():
    rig = Rig()
    for options in "textbook", "noaqm", "noaqm rate 100mbit":
        rig.renew(f"{options} hold")
        testdev.stop(rig.dev, 1)
        # The stopped output is the heaviest port, and every input waits for it.
        rig.load({(source, output): 10 if output == 2 else 3
                  for source in (1, 2, 3, 4) for output in (1, 2, 3, 4)})
        rig.change("release")
        got = rig.receive(36)
        rig.send((1, 3))
        got += rig.receive(1)
        ktap.equal(rig.backlog(), {(source, 2): 10 for source in (1, 2, 3, 4)})
        ktap.check(rig.stats()["txq_stopped"], "txq_stopped counts")
        rig.check_accounts(37)

        testdev.wake(rig.dev, 1)
        rig.check_delivery(got + rig.receive(40))
        rig.check_accounts(77)


def test_outputs_beyond_the_tx_queues_share_them():
    for queues in 1, 3:
        rig = Rig("outputs 255 noaqm", queues=queues)
        testdev.stop(rig.dev, 0)
        for output in range(1, 256):
            rig.send((1, output))
        got = rig.receive(255 - 255 // queues)
        ktap.equal(set(rig.backlog()), {(1, output) for output in range(1, 256, queues)})
        testdev.wake(rig.dev, 0)
        got += rig.receive(255 // queues)
        ktap.equal({p.serial: p.queue for p in got}, {n: n % queues for n in range(255)})
        rig.expect(requeues=0)


def test_a_queue_that_fills_does_not_hold_up_the_others():
    """A real ring stops in mid-burst, with packets already dequeued for it."""
    for options in "textbook", "noaqm":
        rig = Rig(f"{options} hold")
        testdev.allow(rig.dev, 1, 3)
        rig.load({(1, 2): 30, (2, 1): 5, (2, 3): 5})
        rig.change("release")
        got = rig.capture.read(13, timeout=5)
        rig.send((3, 4))
        got += rig.capture.read(1, timeout=5)
        ktap.equal(Counter(packet.queue + 1 for packet in got),
                   {1: 5, 2: 3, 3: 5, 4: 1}, f"packets by output ({options})")
        testdev.wake(rig.dev, 1)
        rig.check_delivery(got + rig.receive(27))
        rig.check_accounts(41)
