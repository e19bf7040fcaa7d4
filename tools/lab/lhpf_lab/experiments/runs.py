# SPDX-License-Identifier: GPL-2.0
"""Work out which measurements the scenarios need, and take them in guests."""

import hashlib
import json
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import NamedTuple, Sequence

from lhpf_lib import cni

from ..guest import VM_RUN, in_guest
from ..workload import Outcome
from . import scenarios
from .pods import POD_SCENARIOS

SCENARIOS = scenarios.SCENARIOS | POD_SCENARIOS
SECONDS_A_RUN = 600     # only ends a guest that hangs

Outcomes = dict[str, Outcome]   # by the key of the run


class Run(NamedTuple):
    """One system under one scenario's traffic. Runs with one key are alike."""

    key: str
    system: str
    scenario: str
    options: Sequence[str]


def run_of(system: str, scenario: str, kernel: str,
           options: Sequence[str] = ()) -> Run:
    """A scenario's own options come last, so that its name stays true."""
    options = ([*options, *SCENARIOS[scenario].options] if system == "lhpf"
               else [])
    what = repr((kernel, SCENARIOS[scenario].workload, options))
    return Run(f"{system}-{hashlib.sha256(what.encode()).hexdigest()[:16]}",
               system, scenario, options)


def _take_hand(runs: list[Run], kernel: str) -> tuple[Outcomes, bool]:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "plan").write_text(json.dumps(runs))
        peers = (["--env", cni.unpack_plugins(VM_RUN.parents[2])]
                 if any(run.system == "bandwidth" for run in runs) else [])
        guest = subprocess.run(
            in_guest(f"{__package__}.measure", folder,
                     ["--kernel", kernel, "--icount", *peers,
                      "--timeout", str(SECONDS_A_RUN * len(runs))]),
            stdin=subprocess.DEVNULL, stdout=sys.stderr, check=False)
        return ({path.stem: Outcome(**json.loads(path.read_text()))
                 for path in folder.glob("*.json")}, guest.returncode == 0)


def take(runs: list[Run], kernel: str, jobs: int) -> tuple[Outcomes, bool]:
    """Return the outcomes of the runs that finished, and whether all was well."""
    # Sorted by system, each guest is dealt a like part of the work.
    runs = sorted({run.key: run for run in runs}.values(),
                  key=lambda run: run.system)
    hands = [runs[job::jobs] for job in range(min(jobs, len(runs)))]
    with ThreadPoolExecutor(jobs) as pool:
        guests = list(pool.map(lambda hand: _take_hand(hand, kernel), hands))
    return ({key: outcome for outcomes, _ in guests
             for key, outcome in outcomes.items()},
            all(well for _, well in guests))
