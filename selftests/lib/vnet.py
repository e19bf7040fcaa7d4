# SPDX-License-Identifier: GPL-2.0
"""A packet socket with vnet headers, which can hand a qdisc GSO packets."""
import errno
import socket
import struct

from lhpf_lib import packets

SOL_PACKET, PACKET_VNET_HDR = 263, 15
SO_SNDBUFFORCE = 32
VNET_HEADER = struct.Struct("BBHHHH")
NEEDS_CSUM, GSO_TCPV4 = 1, 1
SOCKET_BUFFER = 2 << 20  # bounds the backlog when the qdisc's limits do not

# With these errors a packet never reached the device: it is down or gone, or
# the packet exceeds its MTU, or the socket's buffer is full.
NOT_OFFERED = {errno.ENETDOWN, errno.ENXIO, errno.ENODEV, errno.EMSGSIZE, errno.EAGAIN}


def plain(frame: bytes) -> bytes:
    return bytes(VNET_HEADER.size) + frame


def gso(segments: int, src: int = 1, dst: int = 1, mss: int = 500) -> bytes:
    """Return a TCP packet that is yet to be segmented, behind its vnet header."""
    frame = packets.tcp_frame(payload=segments * mss, src=src, dst=dst)[:54 + segments * mss]
    return VNET_HEADER.pack(NEEDS_CSUM, GSO_TCPV4, 54, mss, 34, 16) + frame


def open_socket() -> socket.socket:
    """Return a packet socket that takes what plain() and gso() make."""
    sock = socket.socket(socket.AF_PACKET, socket.SOCK_RAW | socket.SOCK_NONBLOCK, 0)
    sock.setsockopt(SOL_PACKET, PACKET_VNET_HDR, 1)
    sock.setsockopt(socket.SOL_SOCKET, SO_SNDBUFFORCE, SOCKET_BUFFER)
    return sock


def send(sock: socket.socket, dev: str, data: bytes) -> bool:
    """Return whether the packet reached the device's qdisc."""
    ethertype = data[VNET_HEADER.size + 12] << 8 | data[VNET_HEADER.size + 13]
    try:
        sock.sendto(data, (dev, ethertype))
    except OSError as error:
        if error.errno in NOT_OFFERED:
            return False
        if error.errno != errno.ENOBUFS:  # the qdisc dropped it
            raise
    return True
