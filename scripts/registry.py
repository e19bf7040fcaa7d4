# SPDX-License-Identifier: GPL-2.0
"""Read the tests.list files, whose lines are: WHERE NAME COMMAND..."""
from __future__ import annotations

import os
import re
from dataclasses import dataclass
from pathlib import Path

STOCK = "6.12"  # the one kernel of "make test"
# The kernel of each kind of guest, those with the longest batches first.
GUESTS = {"debug": "debug", STOCK: STOCK, "latest": "latest", "6.1": "6.1", "icount": STOCK}
PLACES = [*GUESTS, "host"]
# A host test that boots a kernel, or builds for one, names it.
_HOST_WORDS = [f"host:{kernel}" for kernel in (STOCK, "6.1", "latest", "debug", "i386", "arm64")]
# The quick subset runs a test in one guest only: the first of these that it names.
_QUICK_ORDER = [STOCK, "6.1", "icount", "latest", "debug"]
_CARDS = ["e1000e", "vmxnet3"]
_FLAGS = ["quick", "smp", "slow", *_CARDS]
# Every test is in "stock" or in "kernels".
SUITES = ["stock", "kernels", "quick"]


class ListError(Exception):
    """A tests.list file is malformed."""


@dataclass(frozen=True)
class Test:
    place: str
    name: str
    command: str
    kernel: str | None
    smp: bool
    cards: str  # the model of the guest's two cards, if it has any
    suites: frozenset[str]
    module_dir: str | None  # the Kbuild beside its tests.list


def _parse_line(line: str, module_dir: str | None) -> list[Test]:
    fields = line.split(None, 2)
    if len(fields) < 3:
        raise ListError("expected WHERE NAME COMMAND...")
    words, name, command = fields[0].split(","), fields[1], fields[2]
    known = PLACES + _HOST_WORDS + _FLAGS
    for word in words:
        if word not in known:
            raise ListError(f"unknown word {word!r}; choose from {', '.join(known)}")
    if not set(words) - set(_FLAGS):
        raise ListError(f"{name} names no place to run")
    if not re.fullmatch(r"\w[\w.-]*", name):
        raise ListError(f"{name!r} cannot name a log file")
    cards, *more = [word for word in words if word in _CARDS] or [""]
    if more:
        raise ListError(f"{name} names two models of card")
    quick = ["host", *[place for place in _QUICK_ORDER if place in words][:1]]
    tests = []
    for word in PLACES + _HOST_WORDS:
        if word in words:
            place, _, needed = word.partition(":")
            kernel = GUESTS.get(place, needed or None)
            suites = {"stock" if kernel in (None, STOCK) and "slow" not in words else "kernels"}
            if "quick" in words and place in quick:
                suites.add("quick")
            tests.append(Test(place, name, command, kernel, "smp" in words and place != "icount",
                              cards, frozenset(suites), module_dir))
    return tests


def _lists(top: Path) -> list[Path]:
    found = []
    for directory, subdirs, files in os.walk(top):
        subdirs[:] = sorted(d for d in subdirs if d != "build" and not d.startswith("."))
        if "tests.list" in files:
            found.append(Path(directory, "tests.list"))
    return found


def load(top: Path) -> list[Test]:
    """Return every registered test, once for each place where it runs."""
    tests: dict[tuple[str, str], Test] = {}
    for path in _lists(top):
        has_module = (path.parent / "Kbuild").exists()
        module_dir = str(path.parent.relative_to(top)) if has_module else None
        for number, line in enumerate(path.read_text().splitlines(), 1):
            if not line.strip() or line.lstrip().startswith("#"):
                continue
            try:
                for test in _parse_line(line, module_dir):
                    if tests.setdefault((test.place, test.name), test) is not test:
                        raise ListError(f"{test.name} is registered twice for {test.place}")
            except ListError as error:
                raise ListError(f"{path}:{number}: {error}") from None
    return list(tests.values())
