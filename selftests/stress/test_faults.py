# SPDX-License-Identifier: GPL-2.0
"""Fail each allocation of one system call in turn: the first, the second, and so on."""
import itertools
import os

import rtnl
from lhpf_lib import packets
from lib import interface, ktap, vnet
from lib import rig as rigs
from lib.rig import Rig

NO_MEMORY = "lhpf: no memory"
HOST = interface.OUTPUT_KEYS.index("host")
# The nth allocation is not the same one in every call, so one sweep of a GSO
# packet makes about ten splits fail, but at times under five.
SWEEPS = 4
# By default the kernel spares allocations that may sleep, and logs each failure.
SETTINGS = {"failslab": ["verbose", "ignore-gfp-wait"],
            "fail_page_alloc": ["verbose", "ignore-gfp-wait", "ignore-gfp-highmem", "min-order"]}


def failing_calls(call):
    """Make the call with its nth allocation failing, until it makes fewer than n.

    Yields after each call, and last of all after one that was left alone.
    """
    for kind, names in SETTINGS.items():
        for name in names:
            with open(f"/sys/kernel/debug/{kind}/{name}", "w", encoding="ascii") as file:
                file.write("0")
    control = os.open("/proc/thread-self/fail-nth", os.O_RDWR)
    for nth in itertools.count(1):
        os.write(control, b"%d" % nth)
        try:
            result = call()
        except OSError as error:
            result = error
        finally:
            to_go = int(os.pread(control, 16, 0))
            os.write(control, b"0")
        yield result
        if to_go:
            break
    os.close(control)
    ktap.note(f"{nth - 1} allocations failed in turn")


def failing_requests(request):
    """Yield the errno and message of each attempt. With None, the answer was lost."""
    with rtnl.Rtnl() as link:
        for sent in failing_calls(lambda: link.send(request)):
            yield (sent.errno, "") if isinstance(sent, OSError) else link.answer()


def test_init():
    rig = Rig()
    rigs.tc(f"qdisc replace dev {rig.dev} root handle 2: pfifo")
    messages = []
    request = rtnl.message(rig.dev, rtnl.options(inputs=3, flows=64, output_key=HOST), create=True)
    for error, text in failing_requests(request):
        messages.append(text)
        root = rig.stats()
        if error is not None:
            ktap.equal(root["kind"], "pfifo" if error else "lhpf", f"the root after error {error}")
        if root["kind"] == "lhpf":
            rig.send((3, 2))
            rig.receive(1)
            rigs.tc(f"qdisc replace dev {rig.dev} root handle 2: pfifo")
    ktap.equal(error, 0, "the error without a fault")
    ktap.contains(" ".join(messages), NO_MEMORY)


def check_change(options, back, **values):
    """A change takes effect whole or not at all, and loses no packet either way."""
    rig = Rig(f"{options} hold")
    rtnl.preload(rig)
    messages = []
    before = rtnl.state(rig)
    for error, text in failing_requests(rtnl.message(rig.dev, rtnl.options(limit=50, **values))):
        messages.append(text)
        changed = rig.stats()["options"]["limit"] == 50
        ktap.check(error is None or changed != bool(error), f"error {error}, changed {changed}")
        if changed:
            rig.expect(qlen=len(rig.pairs))
            rig.change(f"{back} limit 10240")
            before = rtnl.state(rig)
        ktap.equal(rtnl.state(rig), before, "the state")
    ktap.equal(error, 0, "the error without a fault")
    ktap.contains(" ".join(messages), NO_MEMORY)
    rtnl.check_backlog_intact(rig)


def test_change_of_ports():
    check_change("", "inputs 4", inputs=9)


def test_change_of_flows():
    check_change("flows off", "flows off", flows=64)
    check_change("flows 3", "flows 3", flows=64)
    check_change("flows 3", "flows 3 inputs 4", flows=2**32 - 1, inputs=9)


def test_change_to_hosts():
    check_change("", "output queue outputs 4", output_key=HOST, outputs=5)


def test_port_rate():
    """The first rate also turns flows on."""
    rig = Rig("hold")
    rtnl.preload(rig)
    rig.set_rate((2, 0), "default")
    before = rtnl.state(rig)
    for error, _ in failing_requests(rtnl.message(rig.dev, rtnl.option("rate64", 10**6), 0x200)):
        if error:
            ktap.equal(rtnl.state(rig), before, f"the state after error {error}")
        elif error == 0:
            ktap.equal(rig.classes()[2, 0]["rate"], 10**6, "the port's rate")
            ktap.check(rig.stats()["flow_queues"], "flows are on")
        rig.set_rate((2, 0), "default")
        before = rtnl.state(rig)
    ktap.equal(error, 0, "the error without a fault")
    rtnl.check_backlog_intact(rig)


def test_zero():
    """The first one allocates, and takes the rate beside it along if that fails."""
    rig = Rig("hold")
    rtnl.preload(rig)
    messages = []
    before = rtnl.state(rig)
    words = rtnl.option("rate64", 10**6) + rtnl.option("zero", 1)
    for error, text in failing_requests(rtnl.message(rig.dev, words, 0x200)):
        messages.append(text)
        if error:
            ktap.equal(rtnl.state(rig), before, f"the state after error {error}")
        elif error == 0:
            ktap.equal(rig.classes()[2, 0]["rate"], 10**6, "the port's rate")
        rig.set_rate((2, 0), "default")
        for inputs in 5, 4:     # a new fabric, which has to allocate again
            rig.change(f"inputs {inputs}")
        before = rtnl.state(rig)
    ktap.equal(error, 0, "the error without a fault")
    ktap.contains(" ".join(messages), NO_MEMORY)
    rtnl.check_backlog_intact(rig)


def test_enqueue():
    """A GSO packet is queued as all of its segments, or dropped and counted."""
    rig = Rig("input host inputs 4 flows 64 hold")
    segments, last = 5, {"qlen": 0, "drop_gso": 0}
    address, data = (rig.dev, packets.ETH_P_IP), vnet.gso(segments)
    with vnet.open_socket() as sock:
        sweeps = (failing_calls(lambda: sock.sendto(data, address)) for _ in range(SWEEPS))
        for sent in itertools.chain.from_iterable(sweeps):
            stats = rig.stats()
            queued, dropped = (stats[key] - last[key] for key in ("qlen", "drop_gso"))
            # A failure ahead of the qdisc leaves no trace in it.
            allowed = [(0, 0), (0, 1)] if isinstance(sent, OSError) else [(segments, 0)]
            ktap.check((queued, dropped) in allowed,
                       f"sendto gave {sent!r}; {queued} queued, {dropped} dropped")
            last = stats
    ktap.check(last["drop_gso"] >= SWEEPS * segments, f"only {last['drop_gso']} splits failed")
    rig.check_accounts(len(rig.drain()), last["gso_splits"] + last["drop_gso"])
