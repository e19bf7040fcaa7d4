# SPDX-License-Identifier: GPL-2.0
"""Flows and hosts get their shares: short forms of the experiments.

Needs an instruction-counted guest. Figures of cake stand in for its runs.
"""

from dataclasses import replace

from lhpf_lab.experiments.metrics import rates
from lhpf_lab.experiments.scenarios import SCENARIOS
from lhpf_lab.experiments.shares import frame_rates, of_guarantee, of_max_min
from lhpf_lab.testbed import Testbed, measure
from lhpf_lab.workload import Workload, ping, tcp, udp
from lib import ktap
from lib.ktap import between, check, equal

RATE = 10


def shortened(name, settle, end):
    return replace(SCENARIOS[name].workload, settle=settle, end=end)


def ping_beside(load, *options):
    flows = [*load, ping(1, 2, start=0.4, stop=0.9, frame=214)]
    return measure(Workload(flows, 0, 1, RATE), options).flows[-1]


def test_a_ping_passes_its_own_hosts_traffic():
    for load in ([tcp(1, 2)], [tcp(1, 2)] * 8, [udp(1, 2, 15)]):
        pings = ping_beside(load)
        equal(pings["received"], pings["sent"], "pings")
        between(pings["mean_ms"], 0, 1, "round trip, ms")
    between(ping_beside([udp(1, 2, 15)], "flows", "off")["mean_ms"], 100, 500,
            "round trip without flow queues, ms")


def test_tcp_gets_half_beside_its_own_hosts_flood():
    workload = Workload([tcp(1, 2), udp(1, 2, 1.2 * RATE)], 0.5, 1.5, RATE)
    between(frame_rates(workload, measure(workload))[0] / RATE, 0.45, 0.55, "share")


def test_an_upload_does_not_slow_the_download():
    download, upload = rates(measure(shortened("asymmetric", 2, 3.5)))
    between(download, 0.95 * 18.2, 19.2, "Mbit/s, where cake has 18.2")
    check(upload > 0.3, f"the upload goes on, but has {upload} Mbit/s")


def test_tcp_between_floods_gets_the_share():
    workload = Workload([tcp(1, 4), udp(1, 3, RATE), udp(2, 4, RATE)], 0.5, 2, RATE)
    for options in ([], ["share", "100"]):
        between(of_guarantee(workload, measure(workload, options))[0], 95, 120,
                f"% of the guarantee with {options}")


def test_share_100_is_max_min_fair():
    workload = replace(shortened("fabric-tcp-1", 1, 2.5), rate=RATE)
    between(min(of_max_min(workload, measure(workload, ["share", "100"]))), 95, 101,
            "the worst flow's % of its max-min share")


def tcp_counter(bed, name):
    tables = (host.run("cat /proc/net/netstat").splitlines() for host in bed.hosts.values())
    return sum(int(values.split()[names.split().index(name)]) for names, values, *_ in tables)


def test_a_local_sender_repairs_a_lost_piece_without_a_timeout():
    workload = SCENARIOS["fabric-tcp-3-share100"].workload
    with Testbed(workload.hosts()) as bed:
        bed.use_lhpf(workload, ["share", "100"])
        bed.carry(workload)
        check(tcp_counter(bed, "TCPFastRetrans") > 200, "CoDel dropped pieces")
        equal(tcp_counter(bed, "TCPTimeouts"), 0, "timeouts")


def test_a_flood_gains_nothing_from_a_capped_host():
    workload = shortened("one-output-capped-share50", 0.7, 1.7)
    capped, *others = frame_rates(workload, measure(workload))
    between(capped, 1.4, 1.6, "the capped host's Mbit/s")
    between(max(others) / min(others), 1, 1.03, "most over least")


def test_pings_beside_whole_gso_packets():
    """The longer ones are held to what they take under HTB with fq_codel."""
    for name, most in ("small-100m", 0.1), ("1200-100m", 1), ("1200-1000m", 0.25):
        workload = shortened(f"piece-ping-{name}", 0.5, 0.9)
        between(measure(workload).flows[-1]["mean_ms"], 0, most, "round trip, ms")


def test_unsplit_packets_gain_no_share():
    workload = shortened("piece-lengths-no-split-gso", 0.5, 3)
    shares = frame_rates(workload, measure(workload, ["no-split-gso"]))
    between(max(shares) / min(shares), 1, 1.03, "most over least")


if __name__ == "__main__":
    ktap.main(ktap.collect(globals()))
