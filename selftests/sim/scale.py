#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""Benchmark: the time and the memory of replaying one and ten million packets."""
import os
import random
import resource
import subprocess
import tempfile
from pathlib import Path

import pcap
from sim import PROGRAM

PACKETS_A_SECOND = 100000
HOSTS, FLOWS = 16, 1000
RATE = "30mbit"     # a load of about 0.6


def one_second():
    draw = random.Random(1)
    frames = [pcap.frame(*(f"192.0.2.{host}" for host in draw.sample(range(HOSTS), 2)), port)
              for port in range(FLOWS)]
    return [(count / PACKETS_A_SECOND, draw.choice(frames),
             draw.choices((64, 576, 1500), (7, 4, 1))[0]) for count in range(PACKETS_A_SECOND)]


def measure(path):
    """CPU seconds, and the peak in MiB. A child's own ru_maxrss would include this process's."""
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    done = subprocess.run(["/usr/bin/time", "--format=%M", PROGRAM, "replay", "--quiet",
                           "--rate", RATE, path], capture_output=True, check=True)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return sum(after[:2]) - sum(before[:2]), int(done.stderr) / 1024


def main():
    second, rows = one_second(), []
    print("   packets  file, MiB  CPU, s  peak, MiB")
    with tempfile.TemporaryDirectory(dir=os.environ.get("TMPDIR", "/var/tmp")) as folder:
        path = Path(folder, "capture.pcap")
        for seconds in 10, 100:
            pcap.write_repeated(path, second, seconds)
            rows.append(min(measure(path) for _ in range(3)))
            print(f"{seconds * PACKETS_A_SECOND:10,}  {path.stat().st_size / 2**20:9.0f}  "
                  f"{rows[-1][0]:6.2f}  {rows[-1][1]:9.1f}")
    print(f"     ratio  {10:9.0f}  {rows[1][0] / rows[0][0]:6.2f}  {rows[1][1] / rows[0][1]:9.2f}")


main()
