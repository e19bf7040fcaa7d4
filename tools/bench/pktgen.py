# SPDX-License-Identifier: GPL-2.0
"""Paced traffic from pktgen, and the instructions that the guest spends.

pktgen spins through any gap below 100 us, and would count as idle whatever the
qdisc's timer does meanwhile. So several generators fall due together and then
sleep, and the kernel's own idle time is left out instead.
"""
import os
import re
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from ipaddress import IPv4Address
from pathlib import Path

PACKET_BYTES = 1514
GENERATORS = 32
# Multiples of 64 and of 255, so that host k is port k in every fabric.
_SOURCES = IPv4Address("10.0.245.0")
_DESTINATIONS = IPv4Address("10.1.244.0")
_PKTGEN = Path("/proc/net/pktgen")


def _write(name: str, *commands: str) -> None:
    with open(_PKTGEN / name, "wb", buffering=0) as file:
        for command in commands:
            file.write(command.encode() + b"\n")


def take_priority() -> None:
    """Keep the pace even while tc or Python is running."""
    for comm in Path("/proc").glob("[0-9]*/comm"):
        if comm.read_text().startswith("kpktgend"):
            os.sched_setscheduler(int(comm.parent.name), os.SCHED_FIFO,
                                  os.sched_param(1))


def _add(name: str, senders: range, receivers: range, count: int,
         gap_ns: int) -> None:
    _write("kpktgend_0", f"add_device {name}")
    # The upper bounds are exclusive. CoDel marks an ECN-capable packet where
    # it would drop another, so a long backlog stands.
    _write(name, "xmit_mode queue_xmit", "flag !SHARED", "flag NO_TIMESTAMP",
           f"pkt_size {PACKET_BYTES}", "tos 02", f"count {count}",
           f"delay {gap_ns}", "flag IPSRC_RND", "flag IPDST_RND",
           f"src_min {_SOURCES + senders.start}",
           f"src_max {_SOURCES + senders.stop}",
           f"dst_min {_DESTINATIONS + receivers.start}",
           f"dst_max {_DESTINATIONS + receivers.stop}")


@contextmanager
def sending(dev: str, senders: range, receivers: range, pps: float,
            preload: int, most: int) -> Iterator[None]:
    """Send `preload` packets at once, and up to `most` more at `pps`.

    Each has a random sender and a random receiver.
    """
    for number in range(GENERATORS):
        _add(f"{dev}@{number}", senders, receivers, most // GENERATORS,
             round(GENERATORS * 1e9 / pps))
    if preload:
        _add(f"{dev}@preload", senders, receivers, preload, 0)
    runner = threading.Thread(target=_write, args=("pgctrl", "start"))
    runner.start()
    try:
        yield
    finally:
        _write("pgctrl", "stop")
        runner.join()
        _write("kpktgend_0", "rem_device_all")


def timers() -> str:
    return Path("/proc/timer_list").read_text()


def busy_instructions() -> int:
    """All that the guest's one CPU has run, in interrupts too."""
    now, idle = re.findall(r"(?:now at|idle_sleeptime *:) (\d+)", timers())
    return int(now) - int(idle)
