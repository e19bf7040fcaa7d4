#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""The simulator against known values, and the core's throughput under load.

With --full the runs have their whole length; without, they are short and the
costliest points are left out. Every run is seeded.
"""
import sys

from lib import ktap
from sim import near, result

FULL = "--full" in sys.argv
if FULL:
    sys.argv.remove("--full")

# Meng, Gong and Xu, "Sliding-Window QPS", table 1: 64 ports at load 0.9999.
ISLIP_PERCENT = {"uniform": 99.56, "quasi-diagonal": 80.43,
                 "log-diagonal": 83.16, "diagonal": 82.96}

# Mean delay at 8 x 8 over 1M to 4M slots, from an independent simulator.
POLICIES = "oq", "mvm", "mwm", "mwm-0+", "islip"
UNSTABLE = "unstable"
DELAYS = {
    ("bernoulli", 0.5): (0.44, 0.77, 0.80, 0.79),
    ("bernoulli", 0.9): (3.97, 5.14, 6.20, 5.22),
    ("bernoulli", 0.95): (8.40, 10.4, 13.7, 10.5),
    ("uniform", 0.8): (1.75, 1.90, 1.97, 1.94, 3.58),
    ("uniform", 0.9): (3.93, 4.06, 4.14, 4.02, 9.93),
    ("diagonal", 0.8): (0.89, 1.22, 1.31, 1.25),
    ("diagonal", 0.9): (2.00, 2.72, 3.15, 2.68, UNSTABLE),
    ("log-diagonal", 0.9): (2.99, 3.37, 3.46, 3.21, UNSTABLE),
    ("zipf", 0.8): (70, 92, 121, 92, 166),
    ("zipf", 0.9): (155, 193, 275, 195, 456),
}
TOLERANCE = 0.03
BURSTY_TOLERANCE = 0.06
# Here exact matchers that differ only in ties give from 3.0 to 3.8 slots.
TIE_SENSITIVE = {("mwm", "diagonal", 0.9): 0.04}


def length(quick, full):
    return f"--quiet --slots {full if FULL else quick}"


def test_islip_throughput():
    for run in result(f"sweep --policy islip --ports 64 --load 0.9999 "
                      f"--traffic {','.join(ISLIP_PERCENT)} "
                      f"{length('100k', '500k')}"):
        got, want = 100 * run["throughput"], ISLIP_PERCENT[run["traffic"]]
        ktap.note(f"{run['traffic']}: {got:.2f} % against {want}")
        ktap.between(got, want - 0.5, want + 0.5, run["traffic"])


def test_sw_qps_throughput():
    run = result("run --policy sw-qps --ports 64 --load 0.9999 "
                 f"--traffic diagonal {length('20k', '500k')}")
    ktap.note(f"diagonal: {100 * run['throughput']:.2f} %")
    ktap.between(run["throughput"], 0.875, 0.885, "the same table's 88 %")


def test_serena_is_stable():
    for run in result(f"sweep --policy serena --ports {'8,64' if FULL else 8} "
                      f"--traffic {','.join(ISLIP_PERCENT)},zipf --load 0.95 "
                      f"{length('200k', '1M')}"):
        what = f"{run['traffic']}, {run['inputs']} ports"
        carried = run["throughput"] / run["offered"]
        ktap.note(f"{what}: carried {carried:.5f}, "
                  f"mean delay {run['mean_delay']:.1f}")
        ktap.check(not run["growing"], f"stable queues: {what}")
        ktap.between(carried, 0.997, 1.003, what)


def test_output_queued_formula():
    loads = "0.5,0.8,0.9" if FULL else "0.5,0.7"
    for run in result(f"sweep --policy oq --ports 4,8,32 --load {loads} "
                      f"{length('400k', '8M')}"):
        ports, load = run["inputs"], run["load"]
        want = (ports - 1) / ports * load / (2 * (1 - load))
        ktap.note(f"{ports} ports at {load}: "
                  f"{run['mean_delay'] / want - 1:+.2%}")
        near(run["mean_delay"], want, 0.01, f"{ports} ports at {load}")


def test_delay_table():
    for (traffic, load), delays in DELAYS.items():
        bursty = traffic == "zipf"
        if load > (0.8 if bursty else 0.9) and not FULL:
            continue
        runs = result(f"sweep --policy {','.join(POLICIES[:len(delays)])} "
                      f"--traffic {traffic} --load {load} "
                      f"{length('600k' if bursty else '200k', '4M')}")
        for run, want in zip(runs, delays, strict=True):
            what = f"{run['policy']}, {traffic} at {load}"
            ktap.equal(run["growing"], want == UNSTABLE, f"growth of {what}")
            if want == UNSTABLE:
                continue
            ktap.note(f"{what}: {run['mean_delay']:.2f} against {want} "
                      f"({run['mean_delay'] / want - 1:+.1%})")
            near(run["mean_delay"], want,
                 TIE_SENSITIVE.get((run["policy"], traffic, load),
                                   BURSTY_TOLERANCE if bursty else TOLERANCE),
                 what)


def check_carried(options):
    for run in result("sweep --policy mvm --ports 3,8,32 "
                      f"--traffic {','.join(ISLIP_PERCENT)} {options}"):
        what = f"{run['traffic']}, {run['inputs']} ports, {options}"
        carried = run["throughput"] / run["offered"]
        ktap.note(f"{what}: carried {carried:.5f}, "
                  f"mean delay {run['mean_delay']:.1f}")
        ktap.check(not run["growing"], f"stable queues: {what}")
        ktap.between(carried, 0.9998 if FULL else 0.998, 1.002, what)


def test_share_carries_one_size():
    guards = (0, 4, 64) if FULL else (4,)
    for guard in guards:
        for pacing in "", "--quantum 1500":
            check_carried(f"--load 0.99 --guard {guard} {pacing} "
                          f"{length('50k', '1M')}")


def test_pins_cost_skewed_traffic_little_delay():
    """Too many pins show only after some 500,000 slots."""
    options = "run --policy mvm --ports 32 --traffic log-diagonal --load 0.99 --slots 1M"
    ktap.between(result(f"{options} --share 50")["mean_delay"], 30, 55,
                 "mean delay, which is 35 slots without a share")


def test_share_carries_imix():
    check_carried(f"--load 0.99 --share 50 --size imix {length('40k', '1M')}")


ktap.main(ktap.collect(globals()))
