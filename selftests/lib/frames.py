# SPDX-License-Identifier: GPL-2.0
"""Frames between whole addresses, and the wrappings that links put round them."""
from ipaddress import ip_address

from lhpf_lib.packets import frame

_PPP_PROTOCOLS = {b"\x08\x00": b"\x00\x21", b"\x86\xdd": b"\x00\x57"}


def between(src, dst, **fields):
    """Build a UDP frame from one IPv4 or IPv6 address to another."""
    src, dst = ip_address(src), ip_address(dst)
    if src.version == 4:
        return frame(int(src), int(dst), **fields)
    data = frame(ipv6=True, **fields)
    return data[:22] + src.packed + dst.packed + data[54:]


def with_macs(data, src, dst):
    return bytes.fromhex((dst + src).replace(":", "")) + data[12:]


def with_type(data, ethertype):
    return data[:12] + ethertype.to_bytes(2, "big") + data[14:]


def vlan(data, ethertype=0x8100):
    return data[:12] + ethertype.to_bytes(2, "big") + b"\x00\x05" + data[12:]


def qinq(data):
    return vlan(vlan(data), 0x88A8)


def pppoe(data):
    payload = _PPP_PROTOCOLS[data[12:14]] + data[14:]
    return data[:12] + b"\x88\x64\x11\x00\x00\x07" + len(payload).to_bytes(2, "big") + payload


WRAPPINGS = {"plain": bytes, "VLAN": vlan, "QinQ": qinq, "PPPoE": pppoe,
             "PPPoE in a VLAN": lambda data: vlan(pppoe(data))}
