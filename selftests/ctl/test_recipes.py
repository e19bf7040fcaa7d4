#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""Run each recipe as the manual prints it, and check what the manual claims.

Needs an instruction-counted guest.
"""
import re
from functools import partial

from lhpf_lib import netns
from lhpf_lib.shell import ip, run
from lib import ktap
from lib.ktap import between, check, contains, equal
from limit.manual import recipes, type_in
from limit.router import Joined, Router, open_tunnel, wiring
from limit.transfers import Transfer, expect, expect_each, measure
from network import in_guest


def goodputs(output, *ranges):
    rates = [float(rate) for rate in re.findall(r"([\d.]+) Mbits/sec.*receiver", output)]
    equal(len(rates), len(ranges), "flows")
    for rate, (low, high) in zip(rates, ranges):
        between(rate, low, high, "Mbit/s")


def islip_alone_drops(output):
    drops = dict(re.findall(r"^(\w+): sent .* dropped (\d+)", output, re.M))
    equal(drops["mvm"], "0", "drops under mvm")
    check(int(drops["islip"]) > 0, "islip drops")


def tenant_rates(output):
    equal(re.findall(r"(\w+bit)$", output, re.M), ["1Gbit", "200Mbit"] + ["1Gbit"] * 10)


def prints(claim, *more):
    """Check the output of a recipe that makes its own devices."""
    def check_output(*blocks):
        with workshop.entered():
            output = type_in(*blocks)
        ktap.note("\n".join(re.findall(r".*(?:receiver|: sent ).*", output)))
        claim(output, *more)
    return check_output


def docker(set_limit, name_one, turn_off):
    router = Router("docker0")
    usual, backup = router.join(2, 0x10)
    before = wiring("docker0")
    type_in(set_limit)
    expect_each([backup], router.server, "down", [50], settle=0.1, window=0.15)
    contains(type_in(name_one), "backup")
    expect_each([usual, backup], router.server, "up", [10, 2])
    type_in(turn_off)
    equal(wiring("docker0"), before, "what is left")


def vpn(set_limit, name_one, turn_off):
    peers = open_tunnel("wg0")
    before = wiring("wg0")
    type_in(set_limit, name_one)
    for way, wanted in ("up", [5, 5]), ("down", [20, 5]):
        transfers = [Transfer(peers, Joined(), way, "10.8.0.1", source=f"10.8.0.{peer}")
                     for peer in (2, 3)]
        expect(measure(transfers, max(wanted), window=0.3, link_header=0), wanted, way)
    type_in(turn_off)
    equal(wiring("wg0"), before, "what is left")


def lan(set_totals, cap_hosts, count_cells):
    router = Router("br-lan")
    host, *guests = router.join(2, 130, 131)
    type_in(set_totals)
    expect_each([host], router.server, "up", [4])
    expect_each([host, guests[0]], router.server, "down", [8, 8], window=0.3)
    type_in(cap_hosts)
    own, *shared = measure([Transfer(each, router.server, "down") for each in (host, *guests)], 10)
    expect([own, sum(shared)], [10, 2], "a host, and the guests together")
    type_in(count_cells)
    expect_each([host], router.server, "up", [4 * 1514 / (33 * 53)])


def keeping(save):
    """The guest's /etc is in its own memory."""
    Router("br-lan")
    type_in(*recipes()["A router's LAN"], save)
    before = run("lhpfctl limit br-lan")
    router = Router("br-lan")
    run("lhpfctl apply")
    equal(run("lhpfctl limit br-lan"), before, "the limit, on a new router")
    expect_each(router.join(130), router.server, "down", [2 * 1514 / (33 * 53)])
    run("rm /etc/lhpf.conf")


# A recipe that is missing here fails.
CHECKS = {
    "See it work": prints(goodputs, (1.6, 2), (9.1, 10)),
    "Docker": docker,
    "A VPN": vpn,
    "A router's LAN": lan,
    "Keeping limits": keeping,
    "A bridge as a switch": prints(goodputs, (4, 5.7), (4, 5.7)),
    "Comparing policies with iperf3": prints(islip_alone_drops),
    "A device for each host": prints(goodputs, (4.3, 5), (4.3, 5)),
    "The qdisc alone": prints(goodputs, (18, 20)),
    "A multi-queue NIC": prints(tenant_rates),
}


def follow(title, blocks):
    CHECKS[title](*blocks)


def all_were_run_and_cleaned_up():
    equal(list(recipes()), list(CHECKS))
    # The tunnel's module puts tunl0 into every namespace.
    devices = set(re.findall(r"^\d+: (\w+)", workshop.run("ip link"), re.M)) - {"tunl0"}
    equal(devices, {"lo", "nic"})


if __name__ == "__main__":
    in_guest()
    workshop = netns.Netns(ipv6=True)
    with workshop.entered():
        ip("link add nic up numtxqueues 4 type dummy")
    # Guest time leaps while a program is first read, which would pass for sleep.
    run(["sh", "-c", "iperf3 -v; grep -V; sleep 0"])
    ktap.main([*((title, partial(follow, title, blocks)) for title, blocks in recipes().items()),
               ("cleaned up", all_were_run_and_cleaned_up)])
