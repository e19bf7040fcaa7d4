# SPDX-License-Identifier: GPL-2.0
"""Ask lhpf-sim, which is the one reader of files, model of traffic and plotter."""

import json
import re
import subprocess
from typing import Any, NamedTuple

from . import LabError
from .progress import warn

Record = dict[str, Any]


class Request(NamedTuple):
    """Options for lhpf-sim, and what it finds on standard input."""

    words: tuple[str, ...] = ()
    stdin: bytes = b""
    file: str = ""      # the operand, for a command that takes one

    def given(self, **values: object) -> "Request":
        """Add long options, but not those that are None."""
        return self._replace(words=(*self.words, *(
            f"--{name}={value}" for name, value in values.items() if value is not None)))


def ask(command: str, request: Request, warnings: bool = False) -> str:
    """A file's warnings are the same at each reading, so one call shows them."""
    operand = ["--", request.file] if request.file else []
    done = subprocess.run(["lhpf-sim", *command.split(), *request.words, *operand],
                          input=request.stdin, capture_output=True, check=False)
    said = [line.removeprefix("lhpf-sim: ")
            for line in done.stderr.decode(errors="replace").splitlines()]
    if done.returncode:
        raise LabError("\n".join(said) or "lhpf-sim ended without a word")
    for line in said if warnings else []:
        warn(line.removeprefix("warning: "))
    return done.stdout.decode(errors="replace")


def kernel_policies() -> list[str]:
    listed = ask("--help", Request()).partition("\nKernel policies: ")[2]
    return listed.partition("\n")[0].split(", ")


def reading_options() -> list[tuple[str, str, str]]:
    """The name, the value and the meaning of each option for reading a file."""
    section = ask("replay --help", Request()).partition("Reading a file:\n")[2]
    return re.findall(r"^  --(\S+) (\S+)\s+(.*)", section.partition("\n\n")[0], re.M)


def matrix(traffic: Request, warnings: bool = False) -> Record:
    found: Record = json.loads(ask("matrix --json", traffic, warnings))
    return found


def sweep(traffic: Request, slots: int) -> list[Record]:
    found: list[Record] = json.loads(
        ask("sweep --json --voqs --quiet", traffic.given(slots=slots)))
    return found


def run(traffic: Request, slots: int) -> Record:
    found: Record = json.loads(ask("run --json --quiet", traffic.given(slots=slots)))
    return found


def replay(flows: Request, warnings: bool = False) -> Record:
    found: Record = json.loads(ask("replay --flows --json --quiet", flows, warnings))
    return found


def arrivals(traffic: Request, slots: int) -> list[str]:
    """Lines of slot, input, output and bytes: what a run of this traffic sees."""
    return ask("arrivals", traffic.given(slots=slots)).splitlines()


def clear(policy: str, packets: list[list[int]]) -> Record:
    request = Request((), json.dumps(packets).encode(), "-").given(
        policy=policy, format="matrix", header="no", labels="no")
    found: Record = json.loads(ask("clear --json --quiet", request))
    return found


def plot(path: str, records: list[Record]) -> None:
    """With no records, this only checks that the file can be drawn."""
    ask("plot", Request((), json.dumps(records).encode(), "-").given(plot=path), True)
