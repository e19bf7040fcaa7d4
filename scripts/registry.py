# SPDX-License-Identifier: GPL-2.0
"""Read the tests.list files, whose lines are: WHERE NAME COMMAND..."""
from __future__ import annotations

import os
import re
from dataclasses import dataclass
from pathlib import Path

# The options of tools/vm/run for each place, slowest place first.
GUESTS = {
    "debug": ["--kernel", "debug"],
    "icount": ["--kernel", "6.12", "--icount"],
    "6.12": ["--kernel", "6.12"],
    "6.1": ["--kernel", "6.1"],
}
PLACES = [*GUESTS, "host"]
# The quick subset runs a test in one guest only: the first of these that it names.
_QUICK_ORDER = ["6.12", "6.1", "icount", "debug"]
_FLAGS = ["quick", "smp"]


class ListError(Exception):
    """A tests.list file is malformed."""


@dataclass(frozen=True)
class Test:
    place: str
    name: str
    command: str
    smp: bool
    quick: bool
    module_dir: str | None  # the Kbuild beside its tests.list


def _parse_line(line: str, module_dir: str | None) -> list[Test]:
    fields = line.split(None, 2)
    if len(fields) < 3:
        raise ListError("expected WHERE NAME COMMAND...")
    words, name, command = fields[0].split(","), fields[1], fields[2]
    for word in words:
        if word not in PLACES + _FLAGS:
            raise ListError(f"unknown word {word!r}; choose from {', '.join(PLACES + _FLAGS)}")
    if not set(words) & set(PLACES):
        raise ListError(f"{name} names no place to run")
    if not re.fullmatch(r"\w[\w.-]*", name):
        raise ListError(f"{name!r} cannot name a log file")
    quick = ["host", *[place for place in _QUICK_ORDER if place in words][:1]]
    return [Test(place, name, command, "smp" in words and place != "icount",
                 "quick" in words and place in quick, module_dir)
            for place in PLACES if place in words]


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
