#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""Limits on the device that faces the outside, and the warning without the word.

Needs an instruction-counted guest.
"""
import subprocess

from lhpf_lib.shell import ip, run
from lib import ktap
from lib.ktap import contains, equal
from lib.topology import Joined
from limit.router import SERVER, hosts_of, show
from limit.sites import containers, two_lans, vm_host
from limit.transfers import Transfer, expect_each, measure, use_ecn


def warnings(words):
    return subprocess.run(["lhpfctl", "limit", *words.split()], capture_output=True, text=True,
                          check=True).stderr


def test_guests_and_the_uplink_on_one_bridge():
    server, guests = vm_host("wan")
    Transfer(Joined(), server, "up").close()    # so that the gateway is known
    contains(warnings("br0 up 2mbit"), "br0 has the default route", "lhpfctl limit wan uplink")
    equal(warnings("br0 nouplink"), "")
    run("lhpfctl limit br0 off")
    contains(warnings("wan up 2mbit down 5mbit"), "lhpfctl limit wan uplink")
    equal(warnings("wan uplink"), "")
    equal(run("lhpfctl show --config"), "limit wan uplink by mac up 2Mbit down 5Mbit\n")
    expect_each(guests, server, "up", [2, 2])
    expect_each(guests, server, "down", [5, 5])


def held_on_their_parent(kind, key):
    server, pods = containers("wan", kind)
    contains(warnings("wan up 2mbit down 5mbit"), "lhpfctl limit wan uplink")
    contains(run("lhpfctl limit wan uplink"), f"an uplink, hosts by {key}")
    expect_each(pods, server, "down", [5, 5])
    run("lhpfctl limit wan host 198.51.100.11 name web up 3mbit")
    expect_each(pods, server, "up", [3, 2])


def test_macvlan_containers():
    held_on_their_parent("macvlan mode bridge", "mac")


def test_ipvlan_containers():
    held_on_their_parent("ipvlan mode l2", "address")


def test_two_lans_share_one_line_and_are_free_between_them():
    server, hosts = two_lans("wan")
    use_ecn(hosts)
    equal(warnings("wan uplink total-up 10mbit total-down 10mbit"), "")
    equal(run("lhpfctl show --config"),
          "limit wan uplink by address total-up 10Mbit total-down 10Mbit\n")
    for way in "up", "down":
        expect_each(hosts, server, way, [5, 5])
    ktap.check({"10.0.1.2", "10.0.2.2"} <= set(hosts_of("wan")), "hosts go by their own address")
    before = show("wan")["stats"]["bytes"]
    rate, = measure([Transfer(*hosts, "up", "10.0.2.2")], 30, settle=0.1, window=0.1)
    ktap.check(rate > 30, f"{rate} Mbit/s between the LANs")
    ktap.between(show("wan")["stats"]["bytes"] - before, 0, 1000, "bytes that the limit saw")


def test_hosts_are_named_by_their_address_before_nat():
    server, hosts = two_lans("wan")
    run("lhpfctl limit wan uplink up 2mbit down 2mbit")
    run("lhpfctl limit wan host 10.0.1.0/24 name office up 4mbit down 6mbit")
    expect_each(hosts, server, "up", [4, 2])
    expect_each(hosts, server, "down", [6, 2])
    contains(warnings("wan host 02:00:00:00:00:07"), "no host has a MAC address there")

    ip("link set limit-wan type lhpf nomember wan")
    run("lhpfctl limit wan")
    expect_each(hosts[:1], server, "up", [4], SERVER)
    contains(warnings("wan nouplink") + run("lhpfctl show --config"), "limit wan by mac up 2Mbit "
             "down 2Mbit\n")


if __name__ == "__main__":
    ktap.main(ktap.collect(globals()))
