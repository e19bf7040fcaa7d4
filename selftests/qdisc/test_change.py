# SPDX-License-Identifier: GPL-2.0
"""Changing a qdisc that holds packets."""
from collections import Counter

from lhpf_lib import shell
from lib import interface, ktap, testdev
from lib.rig import Rig, ip, tc

MESH = {(source, output): 3 for source in (1, 2, 3, 4) for output in (1, 2, 3, 4)}


def rates(rig):
    return {pair: stats["rate"] for pair, stats in rig.classes().items()
            if "rate" in stats}


def test_hold_and_release():
    rig = Rig("hold")
    rig.load(MESH)
    rig.expect(qlen=48, backlog=4800, packets=0, slots=0, busy_voqs=16)
    ktap.equal(rig.capture.pending(), [], "sent under hold")
    rig.check_delivery(rig.drain())  # with no new packet to prompt it
    rig.change("hold")
    rig.send((1, 1))
    rig.expect(qlen=1, packets=48)


def test_changes_in_mid_flow_lose_nothing():
    rig = Rig("noaqm")
    for queue in range(4):
        testdev.stop(rig.dev, queue)
    got = []
    for options in (*(f"policy {name}" for name in interface.POLICIES),
                    "rate 1gbit", "quantum 200", "textbook", "inputs 9",
                    "notextbook noaqm", "rate unlimited", "input mark"):
        rig.load(dict.fromkeys(MESH, 1))
        rig.change(options)
        for queue in range(4):
            testdev.allow(rig.dev, queue, 2)
        got += rig.receive(1)
    for queue in range(4):
        testdev.wake(rig.dev, queue)
    rig.check_delivery(got + rig.receive(len(rig.pairs) - len(got)))
    rig.check_accounts(len(rig.pairs))


def test_a_higher_rate_takes_effect_at_once():
    rig = Rig("rate 8kbit noaqm")
    rig.send((1, 1), 100, size=1500)  # 150 s at that rate
    ktap.between(rig.stats()["qlen"], 50, 100, "backlog")
    rig.change("rate 1gbit")
    rig.check_delivery(rig.receive(100))


def test_more_ports_keep_the_backlog():
    rig = Rig("inputs 4 outputs 4 hold", queues=100)
    rig.load(MESH)
    rig.change("inputs 200 outputs 100")
    rig.send((200, 100))
    ktap.equal(rig.backlog(), {**MESH, (200, 100): 1})
    rig.check_delivery(rig.drain())
    rig.check_accounts(49)


def test_fewer_ports_fold_the_backlog():
    rig = Rig("hold")
    rig.load(MESH)
    rig.change("inputs 3 outputs 2")
    folded = [((source - 1) % 3 + 1, (output - 1) % 2 + 1)
              for source, output in rig.pairs]
    ktap.equal(rig.backlog(), Counter(folded))
    got = rig.drain()
    for pair in MESH:
        order = [p.serial for p in got if rig.pairs[p.serial] == pair]
        ktap.equal(order, sorted(order), f"order of the former VOQ {pair}")
    ktap.equal([p.queue + 1 for p in got], [folded[p.serial][1] for p in got])
    rig.check_accounts(48)


def test_outputs_share_the_queues_that_ethtool_leaves():
    rig = Rig("hold")
    rig.load(MESH)
    shell.run(f"ethtool -L {rig.dev} tx 3")
    rig.expect(drop_reset=48, qlen=0)
    rig.change("release")
    for queues, wanted in (3, [0, 1, 2, 0]), (4, [0, 1, 2, 3]):
        if queues == 4:
            shell.run(f"ethtool -L {rig.dev} tx 4")
        for output, queue in enumerate(wanted, 1):
            rig.send((1, output))
            ktap.equal(rig.receive(1)[0].queue, queue, f"queue of {output}")
    rig.check_accounts(8)


def test_auto_quantum_follows_rate_and_mtu():
    rig = Rig()
    rig.expect(quantum=1514)
    rig.change("rate 1gbit")  # 31250 bytes in 250 us
    rig.expect(quantum=20 * 1514)
    ip(f"link set {rig.dev} mtu 9000")
    rig.send((1, 1))
    rig.expect(quantum=3 * 9014)
    rig.change("quantum 3000")
    rig.expect(quantum=3000)


def test_port_rates():
    rig = Rig("inputs 2 outputs 2 rate 8mbit")
    rig.set_rate((1, 0), "123457bps")
    rig.set_rate((0, 2), "unlimited")
    rig.change("rate 16mbit")
    wanted = {(1, 0): 123457, (2, 0): 2000000, (0, 1): 2000000}
    ktap.equal(rates(rig), wanted)

    # Only a port's own rate is printed as an option, and it can be typed back.
    own = [line.split() for line in tc(f"class show dev {rig.dev}").splitlines()
           if line.startswith("class") and "rate" in line]
    ktap.equal({words[2]: words[-1] for words in own},
               {"1:100": "987.656Kbit", "1:2": "unlimited"})

    rig.change("inputs 3 outputs 1")
    rig.change("inputs 2 outputs 2")
    ktap.equal(rates(rig), {**wanted, (0, 2): 2000000}, "surviving ports")
    rig.set_rate((1, 0), "default")
    ktap.equal(set(rates(rig).values()), {2000000})


def test_a_sides_rate_stands_between_the_qdiscs_and_a_ports():
    rig = Rig("inputs 2 outputs 1 rate 8mbit")
    rig.set_rate((2, 0), "32mbit")
    for options, source, output in (("input_rate 16mbit", 2, 1), ("rate 24mbit", 2, 3),
                                    ("output_rate unlimited", 2, 0),
                                    ("input_rate default", 3, 0),
                                    ("rate unlimited output_rate 8mbit", 0, 1)):
        rig.change(options)
        wanted = {(1, 0): source, (2, 0): 4, (0, 1): output}
        ktap.equal(rates(rig), {port: 10**6 * rate for port, rate in wanted.items() if rate},
                   options)


def test_a_sides_rate_limits_that_side_alone():
    for option, shared, apart in ("input_rate", (1, 2), (2, 1)), ("output_rate", (2, 1), (1, 2)):
        # One packet takes 100 s to pay for.
        rig = Rig(f"{option} 8kbit noaqm noguard", stab="stab overhead 100000")
        for pair in (1, 1), shared, apart:
            rig.send(pair)
        ktap.equal([packet.serial for packet in rig.receive(2)], [0, 2], option)
        ktap.equal(rig.backlog(), {shared: 1})


def test_a_slow_port_delays_only_its_own_packets():
    for port, pair in ((0, 2), (1, 2)), ((2, 0), (2, 1)):
        rig = Rig("noaqm hold")
        rig.set_rate(port, "8kbit")
        rig.send(pair, 100, size=1500)  # 150 s at that rate
        rig.send((1, 1), 100, size=1500)
        rig.change("release")
        ktap.wait_for(lambda: rig.classes()[1, 1]["packets"] == 100,
                      "the unlimited pair")
        ktap.between(rig.backlog()[pair], 50, 100, "backlog of the slow port")
        rig.set_rate(port, "default")
        rig.check_delivery(rig.receive(200))
