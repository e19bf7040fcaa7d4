# SPDX-License-Identifier: GPL-2.0
"""A sender on each CPU, with every kind of packet, that counts what it offers."""
import mmap
import os
import random
import socket
import time

from lhpf_lib import packets
from lib import frames
from lib.vnet import gso, open_socket, plain, send


def random_packet(rng):
    src, dst = (rng.choice([0, 1, 2, rng.getrandbits(8), rng.getrandbits(32)]) for _ in "sd")
    if rng.random() < 0.1:
        return gso(rng.choice([2, 3, 20]), src, dst)
    frame = packets.frame(src, dst, rng.choice([70, 70, 200, 576, 1514, 1514, 9014]),
                          sport=rng.getrandbits(16), tos=rng.choice([0, 2]),
                          ipv6=rng.random() < 0.3)
    if rng.random() < 0.2:
        frame = packets.tcp_frame(src=src, dst=dst, ipv6=rng.random() < 0.3)
    frame = frames.with_macs(frame, f"0200{src:08x}", f"0200{dst:08x}")
    wrapped = rng.choice(list(frames.WRAPPINGS.values()))(frame)
    return plain(rng.choice([
        frame, frame, frame, wrapped, wrapped,
        frames.with_type(frame, 0x88B5),    # not IP
        wrapped[:rng.randrange(14, 60)],    # cut off within its headers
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
