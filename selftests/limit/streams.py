# SPDX-License-Identifier: GPL-2.0
"""A steady UDP stream to a host, such as a call or a TV channel."""
import contextlib
import ipaddress
import socket
import time

from limit.router import GATEWAY

PORT = 5004
PAYLOAD = 1200

_SO_RCVBUFFORCE = 33


def stream(origin, host, address, mbit, seconds, tos=0, source=GATEWAY):
    """Send payload at that rate, and return the Mbit/s of it that arrived in that time.

    The ports are always the same, so streams that follow each other are one flow.
    """
    with origin.entered():
        sender = socket.socket(type=socket.SOCK_DGRAM)
    with host.entered():
        receiver = socket.socket(type=socket.SOCK_DGRAM)
    with sender, receiver:
        receiver.setsockopt(socket.SOL_SOCKET, _SO_RCVBUFFORCE, 16 << 20)
        receiver.bind(("", PORT))
        if ipaddress.ip_address(address).is_multicast:
            receiver.setsockopt(socket.IPPROTO_IP, socket.IP_ADD_MEMBERSHIP,
                                socket.inet_aton(address) + bytes(4))
        sender.setsockopt(socket.IPPROTO_IP, socket.IP_TOS, tos)
        sender.bind((source, PORT))

        gap, started = PAYLOAD / (mbit * 125000), time.monotonic()
        for number in range(1, round(seconds / gap) + 1):
            with contextlib.suppress(BlockingIOError):
                sender.sendto(bytes(PAYLOAD), socket.MSG_DONTWAIT, (address, PORT))
            time.sleep(max(0, started + number * gap - time.monotonic()))
        seconds, arrived = time.monotonic() - started, 0
        with contextlib.suppress(BlockingIOError):
            while True:
                arrived += len(receiver.recv(PAYLOAD, socket.MSG_DONTWAIT))
    return arrived / seconds / 125000
