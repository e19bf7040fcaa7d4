# SPDX-License-Identifier: GPL-2.0
"""What "make demo" runs. Needs an instruction-counted guest."""

import subprocess
import sys

from lib import ktap


def test_the_demo_shows_what_the_paper_predicts():
    done = subprocess.run([sys.executable, "-m", "lhpf_lab.demo"], capture_output=True, text=True)
    ktap.equal(done.returncode, 0, done.stdout + done.stderr)
    offered = next(line.split() for line in done.stdout.splitlines() if line.startswith("all "))
    for policy, mbit in ("mvm", offered[1]), ("islip", offered[4]):
        ktap.between(float(mbit), 37.9, 38.1, f"Mbit/s offered under {policy}")


if __name__ == "__main__":
    ktap.main(ktap.collect(globals()))
