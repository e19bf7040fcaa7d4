#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""Benchmark: time and memory, as a replay's packets or flows grow tenfold."""
import os
import random
import resource
import subprocess
import sys
import tempfile
from pathlib import Path

import pcap
from sim import PROGRAM, SAMPLES

PACKETS_A_SECOND = 100000
HOSTS, FLOWS = 16, 1000
RATE = "30mbit"     # a load of about 0.6
FLOWS_A_SECOND = 1020   # of the sample's sizes, at that load


def one_second():
    draw = random.Random(1)
    frames = [pcap.frame(*(f"192.0.2.{host}" for host in draw.sample(range(HOSTS), 2)), port)
              for port in range(FLOWS)]
    return [(count / PACKETS_A_SECOND, draw.choice(frames),
             draw.choices((64, 576, 1500), (7, 4, 1))[0]) for count in range(PACKETS_A_SECOND)]


def measure(words, into=os.devnull):
    """CPU seconds, and the peak in MiB. A child's own ru_maxrss would include this process's."""
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    with open(into, "wb") as file:
        done = subprocess.run(["/usr/bin/time", "--format=%M", PROGRAM, *words, "--rate", RATE],
                              stdout=file, stderr=subprocess.PIPE, check=True)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return sum(after[:2]) - sum(before[:2]), int(done.stderr.split()[-1]) / 1024


def packets(path, count):
    pcap.write_repeated(path, one_second(), count // PACKETS_A_SECOND)
    return measure(["replay", "--quiet", path])


def flows(path, count):
    return measure(["flows", "--sizes", SAMPLES / "sizes.txt", "--ports", str(HOSTS),
                    "--load", "0.6", "--seconds", str(count / FLOWS_A_SECOND)], path)


def replayed_flows(path, count):
    flows(path, count)
    return measure(["replay", "--quiet", "--summary", path])


def main():
    """Arguments name the cases to run."""
    print("case                 count  CPU, s  peak, MiB")
    with tempfile.TemporaryDirectory(dir=os.environ.get("TMPDIR", "/var/tmp")) as folder:
        for case, most in (packets, 10**7), (flows, 10**6), (replayed_flows, 10**6):
            if case.__name__ not in (sys.argv[1:] or [case.__name__]):
                continue
            rows = {f"{count:,}": min(case(Path(folder, "traffic"), count) for _ in range(3))
                    for count in (most // 10, most)}
            small, large = rows.values()
            rows["ratio"] = large[0] / small[0], large[1] / small[1]
            for count, (seconds, peak) in rows.items():
                print(f"{case.__name__:14}  {count:>10}  {seconds:6.2f}  {peak:9.1f}")


main()
