# SPDX-License-Identifier: GPL-2.0
"""Running lhpf-sim from tests."""
import json
import os
import subprocess
from pathlib import Path

from lib import ktap

HERE = Path(__file__).resolve().parent
TOP = HERE.parents[1]
SAMPLES = HERE / "samples"
PROGRAM = (TOP / os.environ.get("BUILD", "build") / "bin/lhpf-sim").resolve()


def execute(words, data=b"", **options):
    """Run the program. `words` is a list, or a string to split at blanks."""
    words = words.split() if isinstance(words, str) else words
    done = subprocess.run(
        [PROGRAM, *map(str, words)], capture_output=True, check=False,
        input=data.encode() if isinstance(data, str) else data, **options)
    done.stdout = done.stdout.decode()
    done.stderr = done.stderr.decode(errors="replace")
    return done


def output(words, data=b"", **options):
    done = execute(words, data, **options)
    ktap.equal(done.returncode, 0, f"status of {words} ({done.stderr})")
    return done.stdout


def result(words, data=b""):
    return json.loads(output(words + " --json", data))


def refused(words, data, *message, **options):
    """Check for a clean failure whose message holds each part."""
    done = execute(words, data, **options)
    ktap.check(done.returncode in (1, 2) and not done.stdout,
               f"{words} on {data!r:.200} gave {done!r:.600}")
    ktap.contains(done.stderr, *message)


def as_text(matrix):
    return "".join(" ".join(map(str, row)) + "\n" for row in matrix)


def near(got, want, share, what):
    ktap.between(got, want * (1 - share), want * (1 + share), what)
