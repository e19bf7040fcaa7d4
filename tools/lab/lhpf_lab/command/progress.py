# SPDX-License-Identifier: GPL-2.0
"""Standard error: a line of progress, and warnings that do not run into it."""

import shutil
import sys

_ERASE = "\r\033[K" if sys.stderr.isatty() else ""


def printable(text: str) -> str:
    """Names come from files, and must not steer the terminal."""
    return "".join(char if char.isprintable() else "?" for char in text)


def erase() -> None:
    print(_ERASE, end="", file=sys.stderr, flush=True)


def say(text: str) -> None:
    print(f"{_ERASE}lhpf-lab: {text}", file=sys.stderr, flush=True)


def warn(text: str) -> None:
    say(f"warning: {text}")


class Progress:
    """A terminal has one line, rewritten; a log gets a line for each step."""

    def __init__(self, quiet: bool) -> None:
        self._quiet = quiet
        self._step = ""

    def show(self, step: str, done: float | None = None) -> None:
        if self._quiet:
            return
        if _ERASE:
            text = printable(step) + ("" if done is None else f": {done:.0%}")
            print(_ERASE + text[:shutil.get_terminal_size().columns - 1],
                  end="", file=sys.stderr, flush=True)
        elif step != self._step:
            print(printable(step), file=sys.stderr, flush=True)
        self._step = step
