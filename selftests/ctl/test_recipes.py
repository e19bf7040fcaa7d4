#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""Run each recipe as the manual prints it, and check what the manual claims.

Needs an instruction-counted guest.
"""
import re
import tempfile
from functools import partial

from lhpf_lib import netns
from lhpf_lib.shell import ip, run
from lib import ktap
from lib.ktap import between, check, contains, equal
from lib.topology import Joined, configure
from limit.manual import recipes, type_in
from limit.router import Router, hosts_of, open_tunnel, wiring
from limit.sites import containers, two_lans, vm_host
from limit.streams import stream
from limit.transfers import Transfer, expect, expect_each, measure, use_ecn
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
    use_ecn([host, *guests])
    type_in(set_totals)
    expect_each([host], router.server, "up", [4])
    expect_each([host, guests[0]], router.server, "down", [8, 8], window=0.3)
    type_in(cap_hosts)
    own, *shared = measure([Transfer(each, router.server, "down") for each in (host, *guests)], 10)
    expect([own, sum(shared)], [10, 2], "a host, and the guests together")
    type_in(count_cells)
    expect_each([host], router.server, "up", [4 * 1514 / (33 * 53)])


def guests(set_limit):
    server, hosts = vm_host("eth0")
    type_in(set_limit)
    expect_each(hosts, server, "down", [5, 5])
    own, = measure([Transfer(Joined(), server, "down")], 30, settle=0.1, window=0.1)
    check(own > 30, f"{own} Mbit/s for the machine itself")


def macvlans(set_limit):
    server, hosts = containers("eth0", "macvlan mode bridge")
    type_in(set_limit)
    expect_each(hosts, server, "up", [2, 2])


def one_line(set_totals, name_lans):
    server, (office, visitors) = two_lans("wan")
    configure(visitors, "address add 10.0.2.3/24 dev eth0")
    use_ecn([office, visitors])

    def downloads():
        return measure([Transfer(office, server, "down"),
                        *(Transfer(visitors, server, "down", source=f"10.0.2.{number}")
                          for number in (2, 3))], 10)

    type_in(set_totals)
    expect(downloads(), [10 / 3] * 3, "hosts")
    type_in(name_lans)
    first, *second = downloads()
    expect([first, sum(second)], [7.5, 2.5], "LANs")


def plans(set_plans):
    router = Router("br-lan")
    hosts = router.join(2, 3)
    use_ecn(hosts)
    type_in(set_plans)
    expect_each(hosts, router.server, "down", [8, 2], settle=0.5)
    expect_each(hosts[1:], router.server, "down", [5])


def quota(script):
    def rate_after(downloads):
        for _ in range(downloads):
            measure([Transfer(host, router.server, "down")], 5, settle=0, window=0.4)
        type_in(f"STATE={folder} QUOTA=700000\n", script)
        return hosts_of("br-lan")["basic"]["down"]["rate"] / 125000

    router = Router("br-lan")
    host, = router.join(3)
    set_plans = recipes()["Plans with a guaranteed rate"]
    with tempfile.TemporaryDirectory(dir="/run") as folder:
        type_in(*set_plans)
        equal([rate_after(2), rate_after(0)], [5, 5], "Mbit/s after 0.55 MB")
        type_in("lhpfctl limit br-lan off\n", *set_plans)
        equal(rate_after(1), 1, "Mbit/s after 0.8 MB, across a restart")
        type_in(f"rm {folder}/quota/2*\n")
        equal(rate_after(0), 5, "Mbit/s in a new month")


def television(set_limit):
    router = Router("br-lan")
    host, = router.join(2)
    type_in(set_limit)
    expect([stream(router.own, host, "239.1.1.1", 8, 0.3)], [8], "the channel")
    check(hosts_of("br-lan")["tv"]["group"], "it is shown as a group")
    expect_each([host], router.server, "down", [5])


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
    "A VM host": guests,
    "macvlan containers": macvlans,
    "Two LANs on one line": one_line,
    "Plans with a guaranteed rate": plans,
    "A monthly quota": quota,
    "Multicast TV": television,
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
