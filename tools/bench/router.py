# SPDX-License-Identifier: GPL-2.0
"""In the guest: all the instructions that real TCP costs, a JSON line a case."""
import argparse
import functools
import json
import os
import socket
import struct
import subprocess
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any

import pktgen
import sampler
from lhpf_lib import netns, shell
from shapers import CASES, SHAPERS, Case, address

BULK = Path(os.environ.get("BUILD", "build"), "bench/bench-bulk")
OUTSIDE, GATEWAY = "198.51.100.2", "192.0.2.1"
TRIPS = 300
# Seconds to settle, and of a window. A full CPU takes the emulator longest.
TIMES = {"100mbit": (1.0, 1.0), "1gbit": (0.4, 0.4), "10gbit": (0.3, 0.1)}

Ends = tuple[socket.socket, socket.socket]


def attach(dev: str, own: str, gateway: str) -> netns.Netns:
    namespace = netns.Netns()
    shell.ip(f"link add {dev} up {'' if dev == 'wan' else 'master br0'} "
             f"type veth peer eth0 netns {namespace.path}")
    with namespace.entered():
        shell.ip(f"address add {own}/24 dev eth0", "link set eth0 up",
                 f"route add default via {gateway}")
        netns.sysctl("net.ipv4.tcp_no_metrics_save", 1)
    return namespace


class Router:
    """Moves this process to a namespace that holds the network of shapers.py."""

    def __init__(self, hosts: int) -> None:
        netns.isolate()
        netns.sysctl("net.ipv4.ip_forward", 1)
        shell.ip("link add br0 up type bridge mcast_snooping 0",
                 f"address add {GATEWAY}/24 dev br0",
                 *(f"link add in{port} up type ifb" for port in range(hosts + 1)))
        self.ports = [attach(f"p{port}", address(port), GATEWAY) for port in range(hosts + 1)]
        self.outside = attach("wan", OUTSIDE, "198.51.100.1")
        shell.ip("address add 198.51.100.1/24 dev wan")

    @contextmanager
    def shaped(self, case: Case) -> Iterator[None]:
        lines = SHAPERS[case.shaper](case)
        if lines[0].startswith("lhpfctl"):
            for line in lines:
                shell.run(line)
            yield
            shell.run(f"lhpfctl {'switch down br0' if case.bridged else 'limit br0 off'}")
            return
        shell.tc(*(line.removeprefix("tc ") for line in lines))
        yield
        shell.tc(*(f"qdisc del dev {words[4]} {words[5]}" for words in map(str.split, lines)
                   if words[1] == "qdisc" and words[5] in ("root", "ingress")))

    def sockets(self, case: Case, host: int, style: int) -> Ends:
        """The host's socket, and a bound one at the far end."""
        with self.ports[host].entered():
            near = socket.socket(type=style)
        with (self.ports[0] if case.bridged else self.outside).entered():
            far = socket.socket(type=style)
        far.bind((address(0) if case.bridged else OUTSIDE, 0))
        return near, far

    def connection(self, case: Case, host: int) -> Ends:
        """The sender's end, and the receiver's."""
        near, listener = self.sockets(case, host, socket.SOCK_STREAM)
        with listener:
            listener.listen()
            near.connect(listener.getsockname())
            far = listener.accept()[0]
        for end in near, far:
            # Unsent data must not trail into the next case.
            end.setsockopt(socket.SOL_SOCKET, socket.SO_LINGER, struct.pack("ii", 1, 0))
        return (far, near) if case.way == "down" else (near, far)


def received(receivers: list[socket.socket]) -> int:
    """The sum of tcpi_bytes_received."""
    return sum(struct.unpack_from("Q", end.getsockopt(socket.SOL_TCP, socket.TCP_INFO, 136), 128)[0]
               for end in receivers)


def bulk(router: Router, case: Case,
         wait: Callable[[float], None] = time.sleep) -> dict[str, Any]:
    settle, window = TIMES[case.rate]
    with ExitStack() as stack:
        ends = [stack.enter_context(end) for host in range(1, case.hosts + 1)
                for end in router.connection(case, host)]
        fds = [end.fileno() for end in ends]
        traffic = stack.enter_context(subprocess.Popen([BULK, *map(str, fds)], pass_fds=fds))
        stack.callback(traffic.kill)
        # Time leaps while the program waits for the host's files.
        while not received(ends[1::2]) and traffic.poll() is None:
            time.sleep(0.01)
        time.sleep(settle)
        first, start, began = received(ends[1::2]), pktgen.busy_instructions(), time.monotonic()
        wait(window)
        last, end, ended = received(ends[1::2]), pktgen.busy_instructions(), time.monotonic()
    return {"instructions": (end - start) * 1000 / (last - first),
            "mbit": (last - first) * 8e-6 / (ended - began)}


def trips(router: Router, case: Case) -> float:
    """Instructions for a small datagram and its answer, at a rate that no shaper delays."""
    near, far = router.sockets(case, 1, socket.SOCK_DGRAM)
    with near, far:
        near.connect(far.getsockname())
        for count in 1, TRIPS:
            start = pktgen.busy_instructions()
            for _ in range(count):
                near.send(bytes(56))
                far.sendto(*far.recvfrom(100))
                near.recv(100)
                time.sleep(0.001)
    return (pktgen.busy_instructions() - start) / TRIPS


def measure(router: Router, case: Case, profile: bool) -> dict[str, Any]:
    if case.way == "trip":
        # The least of several, since the kernel's housekeeping only ever adds.
        bare = min(trips(router, case) for _ in range(3))
        with router.shaped(case):
            return {"instructions": min(trips(router, case) for _ in range(3)) - bare}
    with router.shaped(case):
        result = bulk(router, case)
        if profile:
            with sampler.Sampler() as samples:
                bulk(router, case, samples.record)
                result["profile"] = samples.places()
    return result


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cases", nargs="+")
    parser.add_argument("--profile", action="store_true")
    args = parser.parse_args()

    router = functools.lru_cache(maxsize=1)(Router)
    for name in args.cases:
        case = CASES[name]
        bed = router(case.hosts)
        time.sleep(3)   # for what the last case frees after a delay
        print(json.dumps({"case": name, **measure(bed, case, args.profile)}), flush=True)


if __name__ == "__main__":
    main()
