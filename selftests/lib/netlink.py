# SPDX-License-Identifier: GPL-2.0
"""Send the kernel qdisc options that tc would not."""
from __future__ import annotations

import socket
import struct

_RTM_NEWQDISC = 36
_RTM_NEWTCLASS = 40
_REQUEST_AND_ACK = 1 | 4
_TCA_KIND = 1
_TCA_OPTIONS = 2 | 0x8000  # nested
_ROOT = 0xFFFFFFFF


def attribute(kind: int, payload: bytes) -> bytes:
    header = struct.pack("HH", 4 + len(payload), kind)
    return header + payload + bytes(-len(payload) % 4)


def change(dev: str, options: bytes, classid: int = 0) -> int:
    """Change the root lhpf qdisc, or a class. Return 0 or the errno."""
    body = struct.pack("4xiIII", socket.if_nametoindex(dev), classid,
                       0 if classid else _ROOT, 0)
    body += attribute(_TCA_KIND, b"lhpf\0") + attribute(_TCA_OPTIONS, options)
    header = struct.pack("IHHII", 16 + len(body),
                         _RTM_NEWTCLASS if classid else _RTM_NEWQDISC,
                         _REQUEST_AND_ACK, 1, 0)
    with socket.socket(socket.AF_NETLINK, socket.SOCK_RAW,
                       socket.NETLINK_ROUTE) as route:
        route.send(header + body)
        error: int = struct.unpack_from("i", route.recv(1 << 16), 16)[0]
    return -error
