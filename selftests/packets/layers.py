# SPDX-License-Identifier: GPL-2.0
"""Split a packet into the header bytes that all its pieces share, and its payload."""
import socket

from lhpf_lib.packets import ETH_P_IP, ETH_P_IPV6

ETHERNET, TAGS = 0x6558, (0x8100, 0x88A8)
VXLAN_PORT = 4789
FIN_PSH_CWR = 0x89
_CARRIED = {socket.IPPROTO_IPIP: ETH_P_IP, socket.IPPROTO_IPV6: ETH_P_IPV6}


def _number(data):
    return int.from_bytes(data[:2], "big")


def _step(layer, data, with_ttl):
    """Return a header without lengths, ids and sums, its length, and the next layer.

    A layer is an ethertype, or below 256 an IP protocol.
    """
    layer = _CARRIED.get(layer, layer)
    if layer == ETHERNET:
        return data[:14], 14, _number(data[12:])
    if layer in TAGS:
        return data[:4], 4, _number(data[2:])
    if layer == ETH_P_IP:
        return data[:2] + data[6:8 + with_ttl] + data[9:10] + data[12:20], 20, data[9]
    if layer == ETH_P_IPV6:     # BIG TCP's length may be in a header of its own
        jumbo = data[6] == socket.IPPROTO_HOPOPTS
        return data[:4] + data[7:40], 40 + 8 * jumbo, data[40 if jumbo else 6]
    if layer == socket.IPPROTO_GRE:
        return data[:4], 4 + 4 * (data[0] & 0xb0).bit_count(), _number(data[2:])
    if layer == socket.IPPROTO_UDP and _number(data[2:]) == VXLAN_PORT:
        return data[:4] + data[8:16], 16, ETHERNET
    if layer == socket.IPPROTO_UDP:
        return data[:4], 8, None
    if layer == socket.IPPROTO_TCP:
        length, flags = data[12] // 16 * 4, bytes([data[13] & ~FIN_PSH_CWR])
        return data[:4] + data[8:13] + flags + data[14:16] + data[18:length], length, None
    return b"", 0, None


def split(ethertype, data, with_ttl):
    shared, at, layer = b"", 0, ethertype
    while layer is not None:
        header, length, layer = _step(layer, data[at:at + 64], with_ttl)
        shared, at = shared + header, at + length
    return shared, data[at:]
