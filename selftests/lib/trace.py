# SPDX-License-Identifier: GPL-2.0
"""Record a tracepoint in a trace buffer of their own."""
from __future__ import annotations

import os
import re
from pathlib import Path

from lhpf_lib.shell import run

_TRACEFS = "/sys/kernel/tracing"
_FIELD = re.compile(r"(\w+)(?:=|(?<=reason): )(\S+)")

Event = dict[str, int | str]


def describe(event: str, system: str) -> str:
    """Return an event's format, which names its symbols; "" if there is no such event."""
    path = Path(_TRACEFS, "events", system, event, "format")
    return path.read_text() if path.exists() else ""


class Trace:
    """Records one event, such as lhpf_send, until the `with` block ends."""

    def __init__(self, event: str, system: str = "lhpf", dev: str = "") -> None:
        if not os.path.isdir(f"{_TRACEFS}/instances"):
            run(["mount", "-t", "tracefs", "tracefs", _TRACEFS])
        # An earlier test's qdisc may still be draining.
        self._dev = dev
        self._event = f"{system}/{event}"
        self._instance = f"{_TRACEFS}/instances/{event}-{os.getpid()}"

    def _write(self, name: str, value: str) -> None:
        with open(f"{self._instance}/{name}", "w", encoding="ascii") as file:
            file.write(value)

    def __enter__(self) -> Trace:
        os.mkdir(self._instance)
        # The global clock keeps the order of events across CPUs.
        self._write("trace_clock", "global")
        self._write("options/context-info", "0")
        if self._dev:
            self._write(f"events/{self._event}/filter", f'dev == "{self._dev}"')
        self._write(f"events/{self._event}/enable", "1")
        return self

    def __exit__(self, *_: object) -> None:
        os.rmdir(self._instance)

    def read(self) -> list[Event]:
        """Return the fields of each event since the previous call."""
        pipe = os.open(f"{self._instance}/trace_pipe",
                       os.O_RDONLY | os.O_NONBLOCK)
        chunks = []
        try:
            while chunk := os.read(pipe, 1 << 16):
                chunks.append(chunk)
        except BlockingIOError:
            pass
        finally:
            os.close(pipe)
        return [{key: int(value) if value.isdigit() else value
                 for key, value in _FIELD.findall(line)}
                for line in b"".join(chunks).decode().splitlines()]
