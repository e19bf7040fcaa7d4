# SPDX-License-Identifier: GPL-2.0
"""Frames between whole addresses, and the wrappings that links put round them."""
from ipaddress import ip_address

from lhpf_lib.packets import frame

_PPP_PROTOCOLS = {b"\x08\x00": b"\x00\x21", b"\x86\xdd": b"\x00\x57"}


def between(src: str, dst: str, size: int = 100) -> bytes:
    """Build a UDP frame from one IPv4 or IPv6 address to another."""
    sender, receiver = ip_address(src), ip_address(dst)
    if sender.version == 4:
        return frame(int(sender), int(receiver), size)
    data = frame(size=size, ipv6=True)
    return data[:22] + sender.packed + receiver.packed + data[54:]


def with_macs(data: bytes, src: str, dst: str) -> bytes:
    return bytes.fromhex((dst + src).replace(":", "")) + data[12:]


def with_type(data: bytes, ethertype: int) -> bytes:
    return data[:12] + ethertype.to_bytes(2, "big") + data[14:]


def vlan(data: bytes, ethertype: int = 0x8100) -> bytes:
    return data[:12] + ethertype.to_bytes(2, "big") + b"\x00\x05" + data[12:]


def qinq(data: bytes) -> bytes:
    return vlan(vlan(data), 0x88A8)


def pppoe(data: bytes) -> bytes:
    payload = _PPP_PROTOCOLS[data[12:14]] + data[14:]
    return data[:12] + b"\x88\x64\x11\x00\x00\x07" + len(payload).to_bytes(2, "big") + payload


WRAPPINGS = {"plain": bytes, "VLAN": vlan, "QinQ": qinq, "PPPoE": pppoe,
             "PPPoE in a VLAN": lambda data: vlan(pppoe(data))}
