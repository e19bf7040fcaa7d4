#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""Fuzz lhpfctl's reply parsers: test_fuzz.py [SECONDS].

Without a time, the run is short and seeded.
"""
import os
import struct
import subprocess
import sys
import tempfile
from pathlib import Path

from lib import ktap

BUILD = os.environ.get("BUILD", "build")
NEWLINK, NEWQDISC, NEWTCLASS, NEWTFILTER = 16, 36, 40, 44
KIND, OPTIONS, STATS2 = 1, 2, 7
BY_MAC, ADDRESS = 7, 27


def attr(kind, *payloads):
    payload = b"".join(payloads)
    return struct.pack("HH", 4 + len(payload), kind) + payload + bytes(-len(payload) % 4)


def message(kind, body, flags=0):
    return struct.pack("IHHII", 16 + len(body), kind, flags, 0, 0) + body


def tc_reply(kind, name, handle, *attrs):
    header = struct.pack("IiIII", 0, 2, handle, 0xffffffff, 0xffff0000)
    return message(kind, header + attr(KIND, name + b"\0") + b"".join(attrs))


def statistics(count):
    return attr(STATS2, attr(1, struct.pack("QI", 1500, 1)),
                attr(3, struct.pack("5I", 1, 1500, 2, 0, 0)),
                attr(4, *(attr(number, struct.pack("Q", number)) for number in range(2, count))))


def seeds():
    name = b'a"\\\x1b\xc3\xa9\xff'.ljust(16, b"\0")
    for inputs, outputs, key in ((2, 2, 0), (4, 4, BY_MAC), (100, 3, 0), (2, 150, 0)):
        options = [attr(number, struct.pack("I", value))
                   for number, value in ((2, inputs), (3, outputs), (4, key), (6, 1), (13, 1000))]
        bound = attr(ADDRESS, b"\2\0\0\0\0\7") if key else b""
        yield (name + tc_reply(NEWQDISC, b"lhpf", 1 << 16, attr(OPTIONS, *options), statistics(8))
               + b"".join(tc_reply(NEWTCLASS, b"lhpf", 1 << 16 | minor, statistics(8),
                                   attr(OPTIONS, attr(9, struct.pack("Q", 1000)), bound))
                          for minor in (0x100, 0x2, 0x102, 0x300, 0x4)))
    for action in (b"mirred", b"skbedit"):
        body = attr(1, attr(KIND, action + b"\0"), attr(OPTIONS, attr(2, bytes(28))),
                    attr(6, b"lhpf\1\1"))
        yield name + tc_reply(NEWTFILTER, b"matchall", 1, attr(OPTIONS, attr(2, body)))
    yield name + tc_reply(NEWTFILTER, b"flower", 1, attr(OPTIONS, attr(2, b"eth0\0")))
    yield name + tc_reply(NEWTFILTER, b"flower", 1,
                          attr(OPTIONS, attr(10, bytes(4)), attr(11, b"\xff" * 4)))
    ematch = attr(1, struct.pack("4H", 0, 4, 4, 0), attr(2, bytes(4)), attr(3, bytes(4)))
    yield name + tc_reply(NEWTFILTER, b"basic", 1, attr(OPTIONS, attr(2, attr(2, ematch))))
    member = attr(4, attr(1, bytes(4)), attr(2, b"\1"), attr(3, bytes(2)), attr(5))
    yield name + message(NEWLINK, bytes(16) + attr(43, attr(2, b"\1")) + attr(
        18, attr(1, b"lhpf\0"), attr(2, attr(1, bytes(4)), member, member)))
    yield name + message(2, struct.pack("i16x", -22) + attr(1, b"refused\0"), 0x300)


def fuzz():
    length = ([f"-max_total_time={sys.argv[1]}"] if sys.argv[1:] else ["-seed=1", "-runs=4000"])
    with tempfile.TemporaryDirectory() as corpus:
        for number, seed in enumerate(seeds()):
            Path(corpus, str(number)).write_bytes(seed)
        done = subprocess.run([f"{BUILD}/testbin/fuzz-lhpfctl", f"-artifact_prefix={BUILD}/",
                               "-max_len=2048", *length, corpus],
                              capture_output=True, text=True, errors="replace")
    ktap.note("\n".join(done.stderr.splitlines()[-60 if done.returncode else -1:]))
    ktap.equal(done.returncode, 0, "the fuzzer's exit status")


if __name__ == "__main__":
    sys.exit(ktap.run([("netlink replies", fuzz)]))
