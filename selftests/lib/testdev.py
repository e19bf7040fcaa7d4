# SPDX-License-Identifier: GPL-2.0
"""Control the TX queues of a device made by `ip link add ... type lhpftest`.

The device is kmod/lhpftest.c. Queues count from 0.
"""
from __future__ import annotations

import fcntl
import socket
import struct

_SIOCDEVPRIVATE = 0x89F0
_NO_LIMIT = -1


def allow(dev: str, queue: int, packets: int) -> None:
    """Let a TX queue take so many packets and then stop, as a ring does."""
    request = struct.pack("16sIi16x", dev.encode(), queue, packets)
    with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as control:
        fcntl.ioctl(control, _SIOCDEVPRIVATE, request)


def stop(dev: str, queue: int) -> None:
    allow(dev, queue, 0)


def wake(dev: str, queue: int) -> None:
    allow(dev, queue, _NO_LIMIT)
