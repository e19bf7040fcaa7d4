#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""lhpfctl lists all 255 x 255 busy VOQs."""
from lhpf_lib import netns
from lib import ktap
from lib.rig import Rig, ip
from network import in_guest, show

PORTS = range(1, 256)


def test_every_voq_is_listed_once():
    rig = Rig("limit 65025 memory_limit 1gb hold", queues=255)
    pairs = [(source, output) for source in PORTS for output in PORTS]
    rig.load(dict.fromkeys(pairs, 1))
    dump = show(rig.dev)
    ip(f"link del {rig.dev}")
    ktap.equal([(voq["input"], voq["output"]) for voq in dump["voqs"] if voq["qlen"] == 1], pairs)
    ktap.equal([port["qlen"] for port in dump["inputs"] + dump["outputs"]], [255] * 510)


if __name__ == "__main__":
    in_guest()
    netns.isolate()
    ktap.main(ktap.collect(globals()))
