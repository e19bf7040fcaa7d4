# SPDX-License-Identifier: GPL-2.0
"""Numbered frames, sent into a device's qdisc and captured behind it."""
from __future__ import annotations

import errno
import socket
import struct
from typing import NamedTuple

from .shell import patience

ETH_P_ALL = 3
ETH_P_IP = 0x0800
ETH_P_IPV6 = 0x86DD
FIN, SYN, RST, ACK = 1, 2, 4, 16

_SO_SNDBUFFORCE = 32
_SO_RCVBUFFORCE = 33
_SO_TIMESTAMPNS = 35
_BUFFER = 1 << 29  # queued packets count against their socket
_MACS = bytes.fromhex("020000000002" "020000000001")
_IPV4_UDP = struct.Struct("!HBBHHHBBHIIHHHH")
_IPV6_UDP = struct.Struct("!HIHBB12sI12sIHHHH")
_IPV6_PREFIX = bytes.fromhex("20010db8" + "00" * 8)
_TRAILER = struct.Struct("!I")


class Packet(NamedTuple):
    """A captured frame."""

    data: bytes
    time: float  # seconds

    @property
    def serial(self) -> int:
        return int.from_bytes(self.data[-_TRAILER.size:], "big")

    @property
    def queue(self) -> int:
        """The TX queue, from 0. Only the test device records it."""
        return int.from_bytes(self.data[10:12], "big")


def frame(src: int = 1, dst: int = 1, size: int = 100, serial: int = 0,
          sport: int = 9, tos: int = 0, ipv6: bool = False) -> bytes:
    """Build a frame of `size` bytes that ends in its serial number.

    src and dst are the low 32 bits of the addresses.
    """
    if ipv6:
        header = _IPV6_UDP.pack(ETH_P_IPV6, 6 << 28 | tos << 20, size - 54,
                                socket.IPPROTO_UDP, 64, _IPV6_PREFIX, src,
                                _IPV6_PREFIX, dst, sport, 9, size - 54, 0)
    else:
        # The one's complement sum of 16-bit words is their sum mod 0xffff.
        total = 0x4500 + tos + size - 14 + 0x4011 + src + dst
        header = _IPV4_UDP.pack(ETH_P_IP, 0x45, tos, size - 14, 0, 0, 64,
                                socket.IPPROTO_UDP, -total % 0xffff, src, dst,
                                sport, 9, size - 34, 0)
    body = (_MACS + header).ljust(size - _TRAILER.size, b"\0")
    return body + _TRAILER.pack(serial)


def tcp_frame(serial: int = 0, payload: int = 0, options: int = 0,
              ipv6: bool = False, src: int = 1, dst: int = 1) -> bytes:
    """Build an ACK without checksums, padded with its serial number."""
    segment = struct.pack("!HHIIBBHHH", 9, 9, 1, 1, (20 + options) // 4 << 4,
                          ACK, 1000, 0, 0) + bytes(options + payload)
    length, protocol = (54, 20) if ipv6 else (34, 23)
    header = bytearray(frame(src, dst, length + len(segment), ipv6=ipv6)[:length])
    header[protocol] = socket.IPPROTO_TCP
    return bytes(header) + segment + _TRAILER.pack(serial)


class Sender:
    """Hands frames to a device's qdisc."""

    def __init__(self, dev: str) -> None:
        self._dev = dev
        self._socket = socket.socket(socket.AF_PACKET, socket.SOCK_RAW, 0)
        self._socket.setsockopt(socket.SOL_SOCKET, _SO_SNDBUFFORCE, _BUFFER)
        self._options = {socket.SO_MARK: 0, socket.SO_PRIORITY: 0}

    def _set(self, option: int, value: int) -> None:
        if self._options[option] != value:
            self._options[option] = value
            self._socket.setsockopt(socket.SOL_SOCKET, option,
                                    struct.pack("I", value))

    def send(self, data: bytes, mark: int = 0, priority: int = 0) -> bool:
        """Return False if the qdisc said that it dropped this frame."""
        self._set(socket.SO_MARK, mark)
        self._set(socket.SO_PRIORITY, priority)
        try:
            self._socket.sendto(data, (self._dev, data[12] << 8 | data[13]))
        except OSError as error:
            if error.errno != errno.ENOBUFS:
                raise
            return False
        return True

    def close(self) -> None:
        self._socket.close()


class Capture:
    """Collects what a device sends or, with `incoming`, what it receives."""

    def __init__(self, dev: str, incoming: bool = False) -> None:
        self._incoming = incoming
        self._socket = socket.socket(socket.AF_PACKET, socket.SOCK_RAW, 0)
        self._socket.setsockopt(socket.SOL_SOCKET, _SO_RCVBUFFORCE, _BUFFER)
        self._socket.setsockopt(socket.SOL_SOCKET, _SO_TIMESTAMPNS, 1)
        self._socket.bind((dev, ETH_P_ALL))

    def read(self, count: int, timeout: float = 30) -> list[Packet]:
        """Wait for `count` packets; fewer come back only after the timeout."""
        packets: list[Packet] = []
        self._socket.settimeout(patience(timeout))
        while len(packets) < count:
            try:
                data, control, _, peer = self._socket.recvmsg(1 << 16, 64)
            except (TimeoutError, BlockingIOError):
                break
            except OSError as error:
                if error.errno != errno.ENETDOWN:  # reported once a link flap
                    raise
                continue
            if (peer[2] != socket.PACKET_OUTGOING) == self._incoming:
                seconds, nanoseconds = struct.unpack("ll", control[0][2])
                packets.append(Packet(data, seconds + nanoseconds / 1e9))
        return packets

    def pending(self) -> list[Packet]:
        """Return what has been captured so far, without waiting."""
        return self.read(1 << 30, timeout=0)

    def close(self) -> None:
        self._socket.close()
