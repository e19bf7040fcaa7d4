#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""Check that each FILE opens with its job, and lies where its kind belongs."""
from __future__ import annotations

import ast
import re
import sys
from collections.abc import Iterator
from pathlib import Path

# Lines that may come before the job, or stand in its comment without being it.
PREAMBLE = re.compile(r"#!|.*SPDX-License-Identifier|# shellcheck |\s*$")
NOT_PROSE = re.compile(r"Usage:|Copyright")
OPENING_COMMENT = re.compile(r'/\*.*?\*/|r?""".*?"""|(?:(?://|#(?![a-z]))[^\n]*\n)+', re.S)


def states_job(path: Path) -> bool:
    lines = path.read_text(errors="replace").splitlines(keepends=True)
    while lines and PREAMBLE.match(lines[0]):
        del lines[0]
    comment = OPENING_COMMENT.match("".join(lines))
    return comment is not None and any(
        re.search(r"[A-Za-z]\S* +\S", line) and not NOT_PROSE.search(line)
        for line in comment[0].replace("*/", "").splitlines())


def imported_names(path: Path) -> Iterator[tuple[int, str]]:
    """Yield the line and first name of each absolute import, if this is Python."""
    try:
        tree = ast.parse(path.read_bytes())
    except (SyntaxError, ValueError):
        return
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            yield from ((node.lineno, alias.name.split(".")[0]) for alias in node.names)
        elif isinstance(node, ast.ImportFrom) and node.module and not node.level:
            yield node.lineno, node.module.split(".")[0]


def uses_of_selftests(path: Path) -> Iterator[int]:
    # Tests have selftests/ on their path, so each folder there is a package.
    packages = {"selftests", *(entry.name for entry in Path("selftests").iterdir())}
    for number, name in imported_names(path):
        if name in packages and not path.with_name(f"{name}.py").exists():
            yield number
    for number, line in enumerate(path.read_text(errors="replace").splitlines(), 1):
        if re.match(r"\s*(#\s*include|\.|source|sys\.path\S*)\s.*selftests", line):
            yield number


def complaints(path: Path) -> Iterator[str]:
    header = path.with_suffix(".h") if path.suffix in (".c", ".cc") else path
    if not states_job(path) and not (header.exists() and states_job(header)):
        yield f"{path}:1: does not open with a comment that says its job"
    if path.parent == Path("selftests"):
        yield f"{path}:1: belongs in the folder of its subject"
    if path.parts[0] == "tools":
        for number in uses_of_selftests(path):
            yield f"{path}:{number}: a tool imports from selftests/; share it in tools/lib/"


def main() -> int:
    found = [text for name in sys.argv[1:] for text in complaints(Path(name))]
    for text in found:
        print(text)
    return 1 if found else 0


if __name__ == "__main__":
    sys.exit(main())
