# SPDX-License-Identifier: GPL-2.0
"""A sender on each CPU, with every kind of packet, that counts what it offers."""
import errno
import mmap
import os
import random
import socket
import struct
import time

from lhpf_lib import packets

SOL_PACKET, PACKET_VNET_HDR = 263, 15
SO_SNDBUFFORCE = 32
VNET_HEADER = struct.Struct("BBHHHH")
NEEDS_CSUM, GSO_TCPV4 = 1, 1
SOCKET_BUFFER = 2 << 20  # bounds the backlog when the qdisc's limits do not

# With these errors a packet never reached the device: it is down or gone, or
# the packet exceeds its MTU, or the socket's buffer is full.
NOT_OFFERED = {errno.ENETDOWN, errno.ENXIO, errno.ENODEV, errno.EMSGSIZE, errno.EAGAIN}


def plain(frame):
    return bytes(VNET_HEADER.size) + frame


def gso(segments, src=1, dst=1, mss=500):
    """Return a TCP packet that is yet to be segmented, behind its vnet header."""
    frame = packets.tcp_frame(payload=segments * mss, src=src, dst=dst)[:54 + segments * mss]
    return VNET_HEADER.pack(NEEDS_CSUM, GSO_TCPV4, 54, mss, 34, 16) + frame


def open_socket():
    """Return a packet socket that takes what plain() and gso() make."""
    sock = socket.socket(socket.AF_PACKET, socket.SOCK_RAW | socket.SOCK_NONBLOCK, 0)
    sock.setsockopt(SOL_PACKET, PACKET_VNET_HDR, 1)
    sock.setsockopt(socket.SOL_SOCKET, SO_SNDBUFFORCE, SOCKET_BUFFER)
    return sock


def send(sock, dev, data):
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


def random_packet(rng):
    src, dst = (rng.choice([0, 1, 2, rng.getrandbits(8), rng.getrandbits(32)]) for _ in "sd")
    if rng.random() < 0.1:
        return gso(rng.choice([2, 3, 20]), src, dst)
    frame = packets.frame(src, dst, rng.choice([70, 70, 200, 576, 1514, 1514, 9014]),
                          sport=rng.getrandbits(16), tos=rng.choice([0, 2]),
                          ipv6=rng.random() < 0.3)
    if rng.random() < 0.2:
        frame = packets.tcp_frame(src=src, dst=dst, ipv6=rng.random() < 0.3)
    return plain(rng.choice([
        frame, frame, frame, frame,
        frame[:12] + b"\x81\x00\x00\x05" + frame[12:],  # in a VLAN
        frame[:12] + b"\x88\xb5" + frame[14:],          # not IP
        frame[:rng.randrange(14, 40)],                  # cut off within its header
    ]))


class Traffic:
    """The senders run within `with traffic:`; `offered` is exact outside it."""

    def __init__(self, dev, seed):
        cpus = sorted(os.sched_getaffinity(0))
        # Word 0 says whether to send; then comes each sender's count.
        self.shared = memoryview(mmap.mmap(-1, 8 * (1 + len(cpus)))).cast("Q")
        self.senders = []
        for number, cpu in enumerate(cpus, 1):
            ours, theirs = socket.socketpair()
            pid = os.fork()
            if not pid:
                try:
                    for link in ours, *(link for _, link in self.senders):
                        link.close()
                    os.sched_setaffinity(0, {cpu})
                    os.nice(5)
                    self.serve(theirs, dev, number, random.Random(seed + number))
                except BaseException as error:
                    print(f"# sender {number}: {error!r}", flush=True)
                os._exit(0)
            theirs.close()
            ours.settimeout(120)
            self.senders.append((pid, ours))

    def serve(self, link, dev, number, rng):
        parent, sock = os.getppid(), open_socket()
        pool = [random_packet(rng) for _ in range(300)]
        while link.recv(1):
            link.send(b"s")
            while self.shared[0] and os.getppid() == parent:
                priority = rng.choice([0, 0, 3, rng.choice([1, 2]) << 16 | rng.getrandbits(10)])
                sock.setsockopt(socket.SOL_SOCKET, socket.SO_PRIORITY, priority)
                sock.setsockopt(socket.SOL_SOCKET, socket.SO_MARK, rng.randrange(300))
                offered = sum(send(sock, dev, data) for data in rng.choices(pool, k=8))
                self.shared[number] += offered
                if not offered:
                    time.sleep(0.005)
            link.send(b"p")

    def await_senders(self):
        for _, link in self.senders:
            if not link.recv(1):
                raise AssertionError("a sender died")

    def __enter__(self):
        self.shared[0] = 1
        for _, link in self.senders:
            link.send(b"g")
        self.await_senders()

    def __exit__(self, *_):
        self.shared[0] = 0
        self.await_senders()

    @property
    def by_cpu(self):
        return list(self.shared[1:])

    @property
    def offered(self):
        return sum(self.by_cpu)

    def close(self):
        for pid, link in self.senders:
            link.close()
            os.waitpid(pid, 0)
