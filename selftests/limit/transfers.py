# SPDX-License-Identifier: GPL-2.0
"""Bulk TCP between any two namespaces, and the rates at which it arrives.

lab-traffic knows one subnet, and only its senders connect. A download through
NAT, or a published port, needs more. Each sender is handed all its data at the
start, so no process runs while the rates are measured.
"""
import math
import socket
import struct
import time

from lhpf_lib import netns
from lib import ktap
from limit.router import SERVER

PORT = 5001
TOLERANCE = 0.05

_SO_SNDBUFFORCE = 32
_SO_RCVBUFFORCE = 33
_BUFFER = 64 << 20
_TCP_INFO = struct.Struct("128xQ16xI")  # tcpi_bytes_received and tcpi_data_segs_in
_HEADERS = {socket.AF_INET: 52, socket.AF_INET6: 72}    # IP, and TCP with timestamps


def _open(namespace, family):
    with namespace.entered():
        end = socket.socket(family)
    end.setsockopt(socket.SOL_SOCKET, _SO_SNDBUFFORCE, _BUFFER)
    end.setsockopt(socket.SOL_SOCKET, _SO_RCVBUFFORCE, _BUFFER)
    # Nobody reads, and TCP delays its ACKs once more than this lies unread.
    end.setsockopt(socket.SOL_SOCKET, socket.SO_RCVLOWAT, _BUFFER)
    end.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
    # A reset on closing, so that no data trails into the next measurement.
    end.setsockopt(socket.SOL_SOCKET, socket.SO_LINGER, struct.pack("ii", 1, 0))
    return end


def use_ecn(clients):
    """A total-down also counts what is dropped. With marks in its place, all of it arrives."""
    for client in clients:
        with client.entered():
            netns.sysctl("net.ipv4.tcp_ecn", 1)


class Transfer:
    """A connection that the client opens, and that carries data "up" to the server or "down".

    The server listens on PORT, even if the client is to dial another.
    """

    def __init__(self, client, server, way, address=SERVER, port=PORT, source=""):
        family = socket.AF_INET6 if ":" in address else socket.AF_INET
        with _open(server, family) as listener:
            listener.bind(("", PORT))
            listener.listen()
            near = _open(client, family)
            near.bind((source, 0))
            near.connect((address, port))
            far, (self.seen_as, *_) = listener.accept()
        self._sender, self._receiver = {"up": (near, far), "down": (far, near)}[way]

    def send(self, size):
        self._sender.sendall(bytes(size))

    def _info(self):
        return _TCP_INFO.unpack(
            self._receiver.getsockopt(socket.IPPROTO_TCP, socket.TCP_INFO, _TCP_INFO.size))

    def received(self):
        """Bytes of payload that have arrived in order."""
        return self._info()[0]

    def carried(self, link_header=14):
        """Bytes of frames that have arrived. Unlike received(), a loss does not stall it."""
        segment = self._sender.getsockopt(socket.IPPROTO_TCP, socket.TCP_MAXSEG)
        return self._info()[1] * (segment + _HEADERS[self._sender.family] + link_header)

    def close(self):
        self._sender.close()
        self._receiver.close()


def measure(transfers, most, settle=0.3, window=0.6, link_header=14):
    """Run the transfers together, close them, and return each one's Mbit/s of frames.

    One that is so far above `most` Mbit/s that its data runs out gets infinity.
    """
    size = int(1.25 * most * 125000 * (settle + window))
    for transfer in transfers:
        transfer.send(size)
    time.sleep(settle)
    started, before = time.monotonic(), [transfer.carried(link_header) for transfer in transfers]
    time.sleep(window)
    seconds = time.monotonic() - started
    rates = [math.inf if transfer.received() >= size else
             (transfer.carried(link_header) - first) / seconds / 125000
             for transfer, first in zip(transfers, before)]
    for transfer in transfers:
        transfer.close()
    time.sleep(0.5)     # for the queues to drain
    return rates


def expect(rates, wanted, what):
    ktap.note(f"{what}: {' '.join(f'{rate:.2f}' for rate in rates)} Mbit/s")
    ktap.equal(len(rates), len(wanted), "rates")
    for rate, want in zip(rates, wanted):
        ktap.between(rate, want * (1 - TOLERANCE), want * (1 + TOLERANCE), what)


def expect_each(hosts, server, way, wanted, address=SERVER, **how):
    """All the hosts transfer at once, and each gets its Mbit/s."""
    transfers = [Transfer(host, server, way, address) for host in hosts]
    expect(measure(transfers, max(wanted), **how), wanted, way)
