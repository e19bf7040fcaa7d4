#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""lhpfctl apply --check, which needs neither devices nor the module."""
import os
import re
import subprocess
import tempfile
from pathlib import Path

from lib import ktap
from lib.ktap import contains, equal

LHPFCTL = os.environ.get("BUILD", "build") + "/bin/lhpfctl"


def checked(text):
    with tempfile.NamedTemporaryFile() as file:
        file.write(text if isinstance(text, bytes) else text.encode())
        file.flush()
        done = subprocess.run([LHPFCTL, "apply", "--check", file.name], capture_output=True,
                              text=True)
    equal(done.returncode, int(bool(done.stderr)), f"the status after {done.stderr!r}")
    return done.stderr


def test_good_files_need_no_devices():
    manual = Path("Documentation/man/lhpf.conf.5").read_text()
    example = re.search(r"\.SH EXAMPLES?\n\.nf\n(.*?)\.fi", manual, re.S)[1].replace("\\-", "-")
    for text in ("", "# nothing yet", example, "switch up dev rate dev nat1 lan0 hold",
                 "switch up lan 'veth*'\nswitch rate lan veth7 parts 2 burst 1mb",
                 "limit br0 up 1mbit\nswitch up br0\nlimit br0 down 1mbit"):
        equal(checked(text), "", text)


def test_a_bad_line_is_named():
    good = "limit a host 10.0.0.0/24 name lan\n\n# two \\\nswitch up b \\\n c\r\n"
    for line, cause in (
            ("limt a up 1mbit", 'starts with limit or switch, not "limt"'),
            ("limit a", "needs words after the device"),
            ("limit a up 1 mbit", "is too small"),
            ("limit a up fast", "is not a number"),
            ("limit a off", "remove its line"),
            ("limit a host 10.0.0.300", "is not a MAC address"),
            ("limit a host web", "is not a MAC address"),
            ("limit a host 10.0.0.0/24", "named twice"),
            ("limit a host 10.0.0.7", "overlaps 10.0.0.0/24, which belongs to the host lan"),
            ("limit a host 10.0.1.1 name lan", "the name lan is used twice"),
            ("limit a host 10.0.1.1 name 'half", "a quote is not closed"),
            ("limit b up 1mbit", "be a port of a switch (line 4)"),
            ("limit sixteen-letters! up 1mbit", "1 to 15 bytes"),
            ("limit a host 10.0.1.1 parts 0", "too small"),
            ("limit a host 10.0.1.1 parts 1001", "from 1 to 1000"),
            ("limit a host 10.0.1.1 parts", "parts needs a value"),
            ("limit a host 10.0.1.1 burst 2gb", "too large"),
            ("limit a parts 2", "parts is for one host or port"),
            ("limit a burst much", "is not a number"),
            ("limit a hosts 0", "from 1 to 254"),
            ("limit a hosts 255", "from 1 to 254"),
            ("limit a hosts", "from 1 to 254"),
            ("switch rate b c parts 1.5", "not a whole number"),
            ("switch up e up 2mbit", '"input_rate RATE"'),
            ("switch up e down 2mbit", '"output_rate RATE"'),
            ("switch down b", "remove its lines"),
            ("switch up c d", "c is in the switch of line 4 already"),
            ("switch up a host 1mbit", "a cannot have a limit (line 1)"),
            ("switch up e rat 1mbit", 'did you mean "rate"'),
            ("switch up e speed 1mbit", 'unknown option "speed"'),
            ("switch up e texbook", 'did you mean "textbook"'),
            ("switch rate e p1 up 1mbit", 'no "switch up" line'),
            ("switch rate b d up 1mbit", "d is not among the devices of line 4")):
        complaint = checked(f"{good}{line}\nlimit z up 1mbit\n")
        equal(set(re.findall(r", line (\d+): ", complaint)), {"6"}, f"lines blamed for {line}")
        contains(complaint, cause)


def test_every_bad_line_is_named():
    equal(re.findall(r"line (\d+)", checked("a\nlimit a up 1mbit\n'\nb")), ["1", "3", "4"])


def test_what_is_not_a_file_of_lines():
    contains(checked(b"limit\0\0a"), "is not text")
    contains(checked("limit a host ::1 name café".encode("cp1252")), "line 1: ", "UTF-8")
    contains(checked("\x1b[2J"), "\\x1b[2J")
    for path, cause in (("/nowhere", "No such file"), ("/", "Is a directory"),
                        ("/dev/zero", "larger than")):
        done = subprocess.run([LHPFCTL, "apply", "--check", path], capture_output=True, text=True)
        equal(done.returncode, 1, path)
        contains(done.stderr, cause)


if __name__ == "__main__":
    ktap.main(ktap.collect(globals()))
