#!/usr/bin/env python3
# SPDX-License-Identifier: GPL-2.0
"""tc lists all 255 x 255 busy VOQs, over thousands of netlink messages."""
import re

from lhpf_lib import netns, shell
from lib import ktap
from lib.rig import Rig, ip

PORTS = range(1, 256)


def test_every_class_is_listed_once():
    rig = Rig("limit 65025 memory_limit 1gb hold", queues=255)
    rig.load({(source, output): 1 for source in PORTS for output in PORTS})
    rig.expect(qlen=65025, busy_voqs=65025, drops=0)
    text = shell.run(f"tc -s class show dev {rig.dev}")
    ip(f"link del {rig.dev}")

    listed = re.findall(r"^class lhpf 1:(\w+).*\n.*\n backlog \w+ (\d+)p", text,
                        re.M)
    # Every minor number but 0 is a class. A port holds 255 packets.
    ktap.equal(listed, [(f"{minor:x}", "1" if minor > 255 and minor & 255 else "255")
                        for minor in range(1, 1 << 16)])


netns.isolate()
ktap.main(ktap.collect(globals()))
