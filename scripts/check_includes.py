#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""Check that C files include only what the table allows their folder, and never in a circle.

Usage: check_includes.py TABLE

A circle can close in any file, so this always reads all that the table covers.
"""
from __future__ import annotations

import graphlib
import os
import re
import sys
from collections.abc import Iterator
from pathlib import Path

INCLUDE = re.compile(r'\s*#\s*include\s*["<]([^">]+)[">]')
# Where the builds look for a header, after the folder of the file that names it.
SEARCH_PATH = [Path("include"), Path("tools/ctl"), Path("src"), Path(".")]

Table = dict[Path, list[Path]]


def read_table(path: Path) -> Table:
    """Map each folder, or file, to those that it may use."""
    table: Table = {}
    text = re.sub(r"#.*", "", path.read_text())
    for row in re.sub(r"\n[ \t]+", " ", text).splitlines():
        if not row.strip():
            continue
        name, *used = map(Path, row.split())
        if name in table:
            sys.exit(f"{path}: {name} has two rows")
        if not name.exists():
            sys.exit(f"{path}: {name} does not exist")
        for other in used:
            if other not in table:
                sys.exit(f"{path}: {name} may use only rows above it, which {other} is not")
        table[name] = used
    return table


def row_of(file: Path, table: Table) -> Path | None:
    return next((place for place in (file, *file.parents) if place in table), None)


def includes(file: Path) -> Iterator[tuple[int, Path]]:
    """Yield the line and the path of each include that is the project's own."""
    for number, line in enumerate(file.read_text(errors="replace").splitlines(), 1):
        match = INCLUDE.match(line)
        if not match:
            continue
        folders = [file.parent, *SEARCH_PATH] if '"' in match[0] else SEARCH_PATH
        places = (Path(os.path.normpath(folder / match[1])) for folder in folders)
        found = next((place for place in places if place.is_file()), None)
        if found:
            yield number, found


def unit_of(file: Path, units: dict[Path, Path]) -> Path:
    """x.c and x.h count as one."""
    return units.get(file, file.with_suffix(""))


def distant_headers(files: list[Path]) -> dict[Path, Path]:
    """Map each header to x.c's unit, if it is x.c's own though in another folder."""
    return {header: file.with_suffix("") for file in files
            if file.suffix == ".c" and not file.with_suffix(".h").exists()
            for _, header in includes(file)
            if header.stem == file.stem and not header.with_suffix(".c").exists()}


def complaints(table: Table) -> Iterator[str]:
    files = sorted({file for row in table for file in (row, *row.rglob("*"))
                    if file.suffix in (".c", ".h") and not file.name.endswith(".mod.c")})
    units = distant_headers(files)
    uses: dict[Path, list[Path]] = {}
    for file in files:
        row = row_of(file, table)
        assert row
        unit = unit_of(file, units)
        for number, header in includes(file):
            if row_of(header, table) not in (row, *table[row]):
                yield f"{file}:{number}: {row} may not use {header}"
            if unit_of(header, units) != unit:
                uses.setdefault(unit, []).append(unit_of(header, units))
    try:
        graphlib.TopologicalSorter(uses).prepare()
    except graphlib.CycleError as error:
        yield "a circle of includes: " + " -> ".join(map(str, reversed(error.args[1])))


def main() -> int:
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    found = list(complaints(read_table(Path(sys.argv[1]))))
    for text in found:
        print(text)
    return 1 if found else 0


if __name__ == "__main__":
    sys.exit(main())
