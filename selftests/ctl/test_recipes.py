#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""Run each recipe as the manual prints it, and check what the manual claims.

Needs an instruction-counted guest.
"""
import re
import textwrap
from functools import partial

from lhpf_lib import netns
from lhpf_lib.shell import ip, run
from lib import ktap
from lib.ktap import between, check, equal
from network import in_guest


def recipes():
    with open("Documentation/recipes.rst") as page:
        parts = re.split(r"\n\n(.+)\n=+\n", page.read())[1:]
    for title, body in zip(parts[::2], parts[1::2]):
        blocks = re.findall(r"code-block:: sh\n((?:\n|   .*\n)+)", body + "\n")
        yield title, textwrap.dedent("".join(blocks))


def goodputs(output, count, low, high):
    rates = [float(rate) for rate in re.findall(r"([\d.]+) Mbits/sec.*receiver", output)]
    equal(len(rates), count, "flows")
    for rate in rates:
        between(rate, low, high, "Mbit/s")


def islip_alone_drops(output):
    drops = dict(re.findall(r"^(\w+): sent .* dropped (\d+)", output, re.M))
    equal(drops["mvm"], "0", "drops under mvm")
    check(int(drops["islip"]) > 0, "islip drops")


def tenant_rates(output):
    equal(re.findall(r"(\w+bit)$", output, re.M), ["1Gbit", "200Mbit"] + ["1Gbit"] * 10)


# A recipe that is missing here fails.
CLAIMS = {
    "One veth pair": partial(goodputs, count=1, low=18, high=20),
    "A bridge as a switch": partial(goodputs, count=2, low=4, high=5.7),
    "Comparing policies with iperf3": islip_alone_drops,
    "Limits for containers": partial(goodputs, count=2, low=4.3, high=5),
    "A multi-queue NIC": tenant_rates,
}


def follow(title, script):
    # Waiting for the host's files makes time leap, so iperf3's own go to memory.
    output = run(["env", "DEV=nic", "TMPDIR=/run", "sh", "-ec", script], timeout=None)
    ktap.note("\n".join(re.findall(r".*(?:receiver|: sent ).*", output)))
    CLAIMS[title](output)


def all_were_run_and_cleaned_up():
    equal([title for title, _ in recipes()], list(CLAIMS))
    equal(re.findall(r"^\d+: (\w+)", run("ip link"), re.M), ["lo", "nic"])


if __name__ == "__main__":
    in_guest()
    netns.isolate(ipv6=True)
    ip("link add nic up numtxqueues 4 type dummy")
    # Guest time leaps while a program is first read, which would pass for sleep.
    run(["sh", "-c", "iperf3 -v; grep -V; sleep 0"])
    ktap.main([*((title, partial(follow, title, script)) for title, script in recipes()),
               ("cleaned up", all_were_run_and_cleaned_up)])
