# SPDX-License-Identifier: GPL-2.0
"""Take a frame apart, as a receiver with no offloads would, and check each layer."""
import socket
from typing import NamedTuple

from lib import ktap

VXLAN_PORTS = (4789, 4790, 4791)
VLANS = (0x8100, 0x88A8)
ETHERTYPES = {socket.IPPROTO_IPIP: 0x0800, socket.IPPROTO_IPV6: 0x86DD}


class Frame(NamedTuple):
    ids: tuple      # of each IPv4 header, from the outermost
    payload: bytes  # of the innermost TCP or UDP


def number(data, at):
    return int.from_bytes(data[at:at + 2], "big")


def check_sum(what, data):
    """The one's complement sum of 16-bit words is their sum mod 0xffff."""
    ktap.equal(int.from_bytes(data + bytes(len(data) % 2), "big") % 0xffff, 0, f"{what} checksum")


def ethernet(data, ids=()):
    at = 12
    while number(data, at) in VLANS:
        at += 4
    return network(number(data, at), data[at + 2:], ids)


def network(ethertype, data, ids):
    if ethertype == 0x0800:
        check_sum("IPv4", data[:20])
        ktap.equal(number(data, 2), len(data), "IPv4 length")
        return transport(data[9], data[12:20], data[20:], (*ids, number(data, 4)))
    if ethertype == 0x86DD:
        ktap.equal(number(data, 4), len(data) - 40, "IPv6 length")
        return transport(data[6], data[8:40], data[40:], ids)
    return Frame(ids, b"")


def transport(protocol, addresses, data, ids):
    pseudo = addresses + bytes((0, protocol)) + len(data).to_bytes(2, "big")
    if protocol == socket.IPPROTO_TCP:
        check_sum("TCP", pseudo + data)
        return Frame(ids, data[data[12] // 16 * 4:])
    if protocol == socket.IPPROTO_UDP:
        ktap.equal(number(data, 4), len(data), "UDP length")
        if number(data, 6):
            check_sum("UDP", pseudo + data)
        if number(data, 2) in VXLAN_PORTS:
            return ethernet(data[16:], ids)
        return Frame(ids, data[8:])
    if protocol == socket.IPPROTO_GRE:
        check_sum("GRE", data)
        return network(number(data, 2), data[8:], ids)
    return network(ETHERTYPES.get(protocol), data, ids)
