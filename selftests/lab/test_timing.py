# SPDX-License-Identifier: GPL-2.0
"""Rates and delays, one mechanism at a time.

Needs an instruction-counted guest, where the host's load cannot change them.
Most tests also turn their mechanism off, to show that it is the cause.
"""

import time
from functools import partial
from pathlib import Path

from lhpf_lab.experiments.metrics import rates
from lhpf_lab.experiments.scenarios import SCENARIOS
from lhpf_lab.experiments.scenarios.common import goodput
from lhpf_lab.testbed import Testbed, measure
from lhpf_lab.workload import FULL_FRAME, Port, Workload, ping, tcp, udp
from lhpf_lib import netns, packets, qdisc
from lhpf_lib.shell import ip, tc
from lib import ktap
from lib.ktap import between, check, equal

RATE = 10
FRAME_MS = FULL_FRAME * 8 / (RATE * 1000)
SATURATED = ("input-50m-1514", "output-50m-1514", "input-1m-64",
             "output-1m-jumbo", "output-1000m-jumbo", "mixed")


def meets_targets(name):
    scenario = SCENARIOS[name]
    outcome = measure(scenario.workload)
    for metric in scenario.metrics:
        value = metric.value(outcome)
        check(metric.met(value, {}),
              f"{metric.name}: got {value}, want {metric.target()}")
    return outcome


def test_meter_sees_an_unlimited_port():
    scenario = SCENARIOS["rate-output-50m-1514"]
    with Testbed(3) as bed:
        bed.settle()
        outcome = bed.carry(scenario.workload)
    carried, burst = (metric.value(outcome) for metric in scenario.metrics)
    between(carried, 109, 111, "% of the rate")
    check(burst > 500, f"a burst far over the bound, not {burst} %")


def test_idle_time_earns_no_more_than_the_burst():
    port = Port("output", 2)
    flows = [udp(1, 2, 5 * RATE, start=start, stop=start + 0.02)
             for start in (0, 1, 5)]
    workload = Workload(flows, 0, 6, RATE, metered=[port])
    outcome = measure(workload, ["noaqm"])
    for flow in outcome.flows:
        equal(flow["received"], flow["due"], "packets")
    between(outcome.meters[0]["burst"], FULL_FRAME,
            workload.burst_bound(port, FULL_FRAME), "burst")


def test_idle_ports_send_at_once():
    workload = Workload([udp(1, 2, 0.1)], 0, 2, rate=1)
    between(measure(workload).flows[0]["max_ms"], 0, 0.2, "delay, ms")


def light_beside_flood(*options):
    flows = [udp(1, 3, 1, start=0.1, stop=0.8), udp(2, 3, 2 * RATE)]
    outcome = measure(Workload(flows, 0, 1, RATE), options)
    return outcome.flows[0], outcome.qdisc["guard_pins"]


def test_a_light_flow_gets_its_turn_before_it_is_owed():
    light, pins = light_beside_flood()
    equal((light["received"], pins), (light["due"], 0), "packets, pins")
    between(light["max_ms"], 0, 2 * FRAME_MS, "delay, ms")


def test_guard_waits_for_its_time():
    """Between two floods, where no matching would take the light flow."""
    flows = [udp(1, 3, 1, start=0.1, stop=0.8), udp(2, 3, 2 * RATE), udp(1, 4, 2 * RATE)]
    for guard in (1, 50):
        outcome = measure(Workload(flows, 0, 1, RATE), ["guard", f"{guard}ms", "noaqm"])
        light = outcome.flows[0]
        equal(light["received"], light["due"], "packets")
        between(light["max_ms"], guard, guard + 4 * FRAME_MS, "delay, ms")
        check(outcome.qdisc["guard_pins"] > 0, "overdue packets are counted")


def test_light_flow_starves_without_guard():
    for option in ("noguard", "textbook"):
        light, pins = light_beside_flood(option)
        check(light["sent"] > 50, "the light flow was sent")
        equal((light["received"], pins), (0, 0), f"packets, pins ({option})")


def late_tcp(*options):
    flows = [tcp(1, 3), tcp(2, 3, start=1)]
    return measure(Workload(flows, 2, 3.5, RATE), options)


def test_late_tcp_flow_gets_its_half():
    outcome = late_tcp()
    for flow in outcome.flows:
        between(flow["mbit"] / goodput(rate=RATE), 0.45, 0.55, "share")
        between(flow["median_ms"], FRAME_MS, 25, "round trip, ms")
    check(outcome.qdisc["drop_aqm"] > 0, "CoDel's drops keep that delay down")


def test_textbook_starves_a_late_tcp_flow():
    first, late = rates(late_tcp("textbook"))
    between(first / goodput(rate=RATE), 0.95, 1.01, "first flow's share")
    between(late / goodput(rate=RATE), 0, 0.02, "late flow's share")


def overload(*options, ect=False):
    """120 % for half a second, then time to drain: 100 ms of queue at most."""
    workload = Workload([udp(1, 2, 1.2 * RATE, stop=0.5, ect=ect)], 0, 1, RATE)
    outcome = measure(workload, options)
    flow, stats = outcome.flows[0], outcome.qdisc
    equal(flow["sent"] - flow["received"], stats["drop_aqm"], "packets lost")
    equal(flow["marked"], stats["ecn_marks"], "packets marked")
    return stats["drop_aqm"], stats["ecn_marks"]


# CoDel's signals come 100 ms / sqrt(n) apart, from 100 ms after the delay
# passes the target: about nine of them before this queue has drained.
def test_codel_drops():
    drops, marks = overload()
    between(drops, 6, 13, "drops")
    equal(marks, 0, "marks")


def test_codel_marks_ecn_capable_packets():
    drops, marks = overload(ect=True)
    between(marks, 6, 13, "marks")
    equal(drops, 0, "drops")


def test_noecn_drops_ecn_capable_packets():
    drops, marks = overload("noecn", ect=True)
    between(drops, 6, 13, "drops")
    equal(marks, 0, "marks")


def test_codel_follows_its_options():
    for options in ("noaqm", "target 150ms", "interval 1s"):
        equal(overload(*options.split()), (0, 0), f"signals with {options}")


def shaped_dummy(options):
    netns.isolate()
    ip("link add d0 up type dummy")
    tc(f"qdisc add dev d0 root handle 1: lhpf {options}")
    return packets.Sender("d0")


def test_backlog_drains_at_high_packet_rates():
    """Preloaded, since the guest cannot also make packets this fast. A timer for each slot
    is the harder case, and keeps the bursts short against this window."""
    for mbit, frame in ((100, 64), (1000, FULL_FRAME)):
        sender = shaped_dummy(f"rate {mbit}mbit piece 0 hold")
        capture = packets.Capture("d0")
        data = packets.frame(size=frame)
        for _ in range(4000):
            sender.send(data)
        tc("qdisc change dev d0 root lhpf release")
        time.sleep(1)
        sent = capture.pending()
        equal(len(sent), 4000, "packets")
        carried = 3000 * frame * 8 / (sent[-1].time - sent[999].time) / 1e6
        between(carried / mbit, 0.98, 1.02, f"share of {mbit} Mbit/s")


def test_release_after_a_long_hold():
    count = 500     # 0.6 s of queue, which CoDel would otherwise cut
    sender = shaped_dummy(f"rate {RATE}mbit hold")
    capture = packets.Capture("d0")
    for _ in range(count):
        sender.send(packets.frame(size=FULL_FRAME))
    time.sleep(30)
    equal(capture.pending(), [], "sent under hold")

    tc("qdisc change dev d0 root lhpf release")
    time.sleep(2)
    sent = capture.pending()
    equal((len(sent), qdisc.stats("d0")["drops"]), (count, 0), "sent, dropped")
    between((sent[-1].time - sent[0].time) * 1000 / FRAME_MS,
            count - 12, count + 2, "frame times to drain")


def sparse_between_floods(sparse, *options):
    """A long guard, between floods, leaves priority as the only quick way through."""
    workload = Workload([sparse, udp(2, 3, 2 * RATE), udp(1, 4, 2 * RATE)], 0, 1, RATE)
    outcome = measure(workload, ["guard", "15ms", *options])
    flow = outcome.flows[0]
    equal(flow["received"], flow["sent"], "packets")
    return flow, outcome.qdisc["express"]


def test_express_lane_carries_pings():
    pings = ping(1, 3, start=0.1, stop=0.8)
    flow, express = sparse_between_floods(pings)
    between(flow["max_ms"], 0, 0.3, "round trip, ms")
    between(express, flow["sent"], 2 * flow["sent"], "express packets")

    flow, express = sparse_between_floods(pings, "noexpress")
    between(flow["max_ms"], 15, 25, "round trip with noexpress, ms")
    equal(express, 0, "express packets with noexpress")


def test_express_lane_ends_at_256_bytes():
    def flow_of(frame):
        return udp(1, 3, 0.05, start=0.1, stop=0.8, frame=frame)

    flow, express = sparse_between_floods(flow_of(256))
    equal(express, flow["sent"], "express packets of 256 bytes")
    flow, express = sparse_between_floods(flow_of(257))
    equal(express, 0, "express packets of 257 bytes")


def test_express_lane_is_capped_and_charged():
    frame, port = 256, Port("output", 6)
    flows = [udp(host, 6, 0.05 * RATE, frame=frame, every=0)
             for host in range(1, 5)]
    workload = Workload([*flows, udp(5, 6, RATE)], 0, 2, RATE, metered=[port])
    outcome = measure(workload)
    sparse = outcome.qdisc["express"] * frame * 8 / (2 * RATE * 1e6)
    between(sparse, 0.9 / 16, 1.05 / 16, "sparse flows' share")
    between(outcome.meters[0]["burst"], 0,
            workload.burst_bound(port, FULL_FRAME), "burst")


def test_acks_do_not_wait_behind_data():
    """Without priority a round trip crosses two standing queues."""
    workload = Workload([tcp(1, 2), tcp(2, 1)], 1, 2.5, RATE)
    outcome, without = measure(workload), measure(workload, ["noexpress"])
    for rate in rates(outcome):
        between(rate / goodput(rate=RATE), 0.95, 1, "share of the port")
    check(outcome.qdisc["express_acks"] > 1000, "ACKs are counted")
    for flow, slow in zip(outcome.flows, without.flows):
        between(flow["median_ms"], FRAME_MS, 0.8 * slow["median_ms"],
                "round trip, ms")


def test_gso_is_cut_under_a_rate():
    outcome = meets_targets("rate-output-50m-gso")
    sent = sum(flow["sent"] for flow in outcome.flows)
    equal(outcome.qdisc["gso_segments"], sent // 40 * 7, "pieces of six segments at most")
    equal(outcome.qdisc["gso_splits"], sent // 40, "splits")


def test_whole_gso_packets_keep_to_the_rate():
    port, whole = Port("output", 2), 40 * FULL_FRAME
    workload = Workload([udp(1, 2, 1.2 * RATE, segments=40)], 0, 4, RATE,
                        metered=[port])
    outcome = measure(workload, ["no-split-gso", "noaqm"])
    equal(outcome.qdisc["gso_splits"], 0, "splits")
    between(outcome.meters[0]["mbit"], 0.98 * RATE, 1.02 * RATE, "Mbit/s")
    between(outcome.meters[0]["burst"], 0.95 * whole,
            workload.burst_bound(port, whole), "burst")


def timer_armed():
    return "qdisc_watchdog" in Path("/proc/timer_list").read_text()


def test_a_standing_queue_shares_its_timers():
    """A frame takes a slot, and the ports make up three."""
    count = 400
    for options, frames in ("", 4), ("piece 500us", 2.1), ("piece 0", 1), ("textbook", 1):
        sender = shaped_dummy(f"rate 50mbit {options} hold")
        capture = packets.Capture("d0")
        for _ in range(count):
            sender.send(packets.frame(size=FULL_FRAME))
        tc("qdisc change dev d0 root lhpf release")
        time.sleep(0.5)
        times = [packet.time for packet in capture.pending()]
        pauses = sum(later - earlier > 100e-6 for earlier, later in zip(times, times[1:]))
        between(count / pauses, 0.95 * frames, 1.1 * frames, f"frames a timer with '{options}'")
        between((times[-1] - times[0]) * 50e6 / 8 / FULL_FRAME, count - 8, count + 4,
                "frame times to drain")


def test_a_packet_at_an_idle_flow_gets_a_punctual_timer():
    flows = [udp(1, 3, 1.3, start=0.1, stop=0.8), udp(2, 3, 60)]
    light = measure(Workload(flows, 0, 1, 50)).flows[0]
    equal(light["received"], light["due"], "packets")
    between(light["max_ms"], 0, 2 * FRAME_MS * RATE / 50, "delay, ms")


def test_idle_qdisc_arms_no_timer():
    time.sleep(3)   # for the qdiscs of earlier tests to go
    sender = shaped_dummy("rate 100kbit noaqm")
    check(not timer_armed(), "no timer in a new qdisc")
    for _ in range(20):
        sender.send(packets.frame(size=FULL_FRAME))
    check(timer_armed(), "a timer while packets wait")

    tc("qdisc change dev d0 root lhpf hold")
    time.sleep(1)
    check(not timer_armed(), "no timer under hold")

    tc("qdisc change dev d0 root lhpf release")
    time.sleep(4)
    equal(qdisc.stats("d0")["packets"], 20, "packets sent")
    for _ in range(10):
        check(not timer_armed(), "no timer once the backlog has drained")
        time.sleep(0.037)


if __name__ == "__main__":
    ktap.main([*((f"rate_{name}", partial(meets_targets, f"rate-{name}"))
                 for name in SATURATED), *ktap.collect(globals())])
