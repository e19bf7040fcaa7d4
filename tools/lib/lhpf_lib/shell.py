# SPDX-License-Identifier: GPL-2.0
"""Run commands. No shell is involved: a string is split at white space."""
from __future__ import annotations

import os
import subprocess
from collections.abc import Sequence
from typing import IO

Command = str | Sequence[str]


class CommandError(Exception):
    """A command failed; `message` is what it printed."""

    def __init__(self, command: str, message: str) -> None:
        super().__init__(f"{command}: {message.strip()}")
        self.message = message


def patience(seconds: float) -> float | None:
    """Return a timeout, or None in an instruction-counted guest.

    There the clock leaps to the next timer whenever the guest waits for the
    host, so any timeout could fire. The VM runner has one of its own.
    """
    return None if seconds and os.environ.get("LHPF_ICOUNT") else seconds


def words(command: Command) -> list[str]:
    return command.split() if isinstance(command, str) else list(command)


def run(command: Command, stdin: str = "", timeout: float = 300) -> str:
    """Return a command's output, or raise CommandError."""
    done = subprocess.run(words(command), input=stdin, capture_output=True,
                          text=True, timeout=patience(timeout), check=False)
    if done.returncode:
        raise CommandError(" ".join(words(command)),
                           done.stderr + done.stdout)
    return done.stdout


def spawn(command: Command, stdin: IO[str] | int = subprocess.DEVNULL,
          stderr: int | None = subprocess.STDOUT,
          own_group: bool = False) -> subprocess.Popen[str]:
    """Start a child, its output on a pipe, that ends when this process does."""
    return subprocess.Popen(["setpriv", "--pdeathsig", "TERM", *words(command)],
                            stdin=stdin, stdout=subprocess.PIPE, stderr=stderr,
                            text=True, start_new_session=own_group)


def refusal(command: Command) -> str:
    """Return the message of a command that has to fail."""
    try:
        run(command)
    except CommandError as error:
        return error.message
    raise AssertionError(f"accepted: {command}")


def ip(*lines: str) -> str:
    """Run ip commands in one process, stopping at the first that fails."""
    return run("ip -batch -", "\n".join(lines) + "\n")


def tc(*lines: str) -> str:
    """Run tc commands in one process, stopping at the first that fails."""
    return run("tc -batch -", "\n".join(lines) + "\n")


class Session:
    """One long-lived tc or ip, since a process is dear under emulation.

    It stays in the namespace of its first command. Both tools remember
    interface indexes, so never give two devices the same name.
    """

    # An unknown object, whose error message marks the end of an answer.
    _MARK = "end-of-answer"

    def __init__(self, command: Command) -> None:
        self._argv = [*words(command), "-force", "-batch", "-"]
        self._process: subprocess.Popen[str] | None = None

    def __call__(self, line: str) -> str:
        """Return one command's output, or raise CommandError."""
        if self._process is None:
            self._process = subprocess.Popen(
                self._argv, stdin=subprocess.PIPE, stdout=subprocess.PIPE,
                stderr=subprocess.STDOUT, text=True)
        requests, answers = self._process.stdin, self._process.stdout
        assert requests and answers
        requests.write(f"{line}\n{self._MARK}\n")
        requests.flush()

        output = []
        failed = False
        for text in answers:
            if self._MARK in text:
                answers.readline()  # the mark's own "Command failed"
                break
            if text.startswith("Command failed"):
                failed = True
            else:
                output.append(text)
        else:
            # Some syntax errors end the tool in spite of -force.
            self.close()
            failed = True
        if failed:
            raise CommandError(f"{self._argv[0]} {line}", "".join(output))
        return "".join(output)

    def refusal(self, line: str) -> str:
        """Return the message of a command that has to fail."""
        try:
            self(line)
        except CommandError as error:
            return error.message
        raise AssertionError(f"accepted: {line}")

    def close(self) -> None:
        if self._process:
            self._process.communicate()
            self._process = None
