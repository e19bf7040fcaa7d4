# SPDX-License-Identifier: GPL-2.0
"""Ask lhpf-sim, which is the one reader of files, model of traffic and plotter."""

import json
import subprocess
from typing import Any

from . import LabError
from .progress import warn

Record = dict[str, Any]


def flags(**values: object) -> list[str]:
    """Long options, without those that are None."""
    return [f"--{name}={value}" for name, value in values.items()
            if value is not None]


def ask(*words: str, stdin: str = "", warnings: bool = False) -> str:
    """A file's warnings are the same at each reading, so one call shows them."""
    done = subprocess.run(["lhpf-sim", *words], input=stdin, capture_output=True,
                          text=True, errors="replace", check=False)
    said = [line.removeprefix("lhpf-sim: ") for line in done.stderr.splitlines()]
    if done.returncode:
        raise LabError("\n".join(said) or "lhpf-sim ended without a word")
    for line in said if warnings else []:
        warn(line.removeprefix("warning: "))
    return done.stdout


def matrix(words: list[str], warnings: bool = False) -> Record:
    found: Record = json.loads(ask("matrix", "--json", *words, warnings=warnings))
    return found


def sweep(words: list[str], slots: int) -> list[Record]:
    found: list[Record] = json.loads(
        ask("sweep", "--json", "--voqs", "--quiet", f"--slots={slots}", *words))
    return found


def arrivals(words: list[str], slots: int) -> list[str]:
    """Lines of slot, input, output and bytes: what a run of these words sees."""
    return ask("arrivals", f"--slots={slots}", *words).splitlines()


def clear(policy: str, packets: list[list[int]]) -> Record:
    found: Record = json.loads(ask(
        "clear", "--json", "--quiet", f"--policy={policy}", "--format=matrix",
        "--header=no", "--labels=no", "-", stdin=json.dumps(packets)))
    return found


def plot(path: str, records: list[Record]) -> None:
    """With no records, this only checks that the file can be drawn."""
    ask("plot", f"--plot={path}", "-", stdin=json.dumps(records), warnings=True)
