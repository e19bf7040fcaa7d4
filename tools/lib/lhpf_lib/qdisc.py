# SPDX-License-Identifier: GPL-2.0
"""Read a qdisc and its classes through tc."""
from __future__ import annotations

import json
import re
from typing import Any

from .shell import run

DROP_CAUSES = ("drop_limit", "drop_memory", "drop_aqm", "drop_filter",
               "drop_gso", "drop_oversize", "drop_reset")

# tc 6.1 has no JSON for classes, and rounds the backlog's bytes.
_SENT = re.compile(r"Sent (\d+) bytes (\d+) pkt \(dropped (\d+),")
_BACKLOG = re.compile(r"backlog (\d+)([KM]?b) (\d+)p")
_OWN = re.compile(r"(delay_\w+|head_delay|weight|rate) ([\d.]+)(\w*)")
_SCALE = {"": 1, "us": 1, "ms": 1000, "s": 10**6,
          "b": 1, "Kb": 1 << 10, "Mb": 1 << 20, "Gb": 1 << 30,
          "bit": 1 / 8, "Kbit": 125, "Mbit": 125 * 10**3, "Gbit": 125 * 10**6,
          "Tbit": 125 * 10**9}


def classid(source: int, output: int, major: int = 1) -> str:
    """Name a VOQ, or with 0 for one side a port."""
    return f"{major:x}:{source << 8 | output:x}"


def parse_root(text: str) -> dict[str, Any]:
    """Pick the root qdisc from the output of `tc -s -j qdisc show dev X`."""
    root: dict[str, Any] = next(q for q in json.loads(text) if q.get("root"))
    return root


def stats(dev: str) -> dict[str, Any]:
    """Return the root qdisc's statistics, with its options under "options"."""
    return parse_root(run(["tc", "-s", "-j", "qdisc", "show", "dev", dev]))


def _parse_class(text: str) -> dict[str, int]:
    sent, backlog = _SENT.search(text), _BACKLOG.search(text)
    if not sent or not backlog:
        raise ValueError(f"no statistics in class {text!r}")
    found = {"bytes": int(sent[1]), "packets": int(sent[2]),
             "drops": int(sent[3]), "qlen": int(backlog[3]),
             "backlog": int(backlog[1]) * int(_SCALE[backlog[2]])}
    for key, number, unit in _OWN.findall(text, backlog.end()):
        found[key] = round(float(number) * _SCALE[unit])
    return found


def parse_classes(text: str) -> dict[tuple[int, int], dict[str, int]]:
    """Key the output of `tc -s class show` by (input, output).

    (i, 0) is an input and (0, o) an output. Times are in microseconds and
    rates in bytes a second; an unlimited port has no rate.
    """
    blocks = re.split(r"^class lhpf \w*:(\w+)", text, flags=re.M)[1:]
    return {divmod(int(minor, 16), 256): _parse_class(block)
            for minor, block in zip(blocks[::2], blocks[1::2])}


def classes(dev: str) -> dict[tuple[int, int], dict[str, int]]:
    return parse_classes(run(["tc", "-s", "class", "show", "dev", dev]))


def accounted(root: dict[str, Any]) -> int:
    """Return how many packets must have come in, going by the statistics.

    tc counts a GSO packet that was sent whole as its segments.
    """
    return int(root["packets"] + root["drops"] + root["stolen"] + root["qlen"]
               + root["gso_splits"] - root["gso_segments"])
