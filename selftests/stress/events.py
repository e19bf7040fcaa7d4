# SPDX-License-Identifier: GPL-2.0
"""Count a tracepoint's events, which outlive the qdisc that caused them."""
import ctypes
import fcntl
import os
import re
import struct

EVENTS = "/sys/kernel/tracing/events"
SYS_PERF_EVENT_OPEN = 298
PERF_TYPE_TRACEPOINT = 2
PERF_FLAG_FD_CLOEXEC = 8
PERF_EVENT_IOC_SET_FILTER = 0x40082406

libc = ctypes.CDLL(None, use_errno=True)


def describe(event, part):
    with open(f"{EVENTS}/{event}/{part}", encoding="ascii") as file:
        return file.read()


class Counter:
    """Counts, on all CPUs, the events that pass a trace filter."""

    def __init__(self, event, condition=None):
        attr = struct.pack("IIQ48x", PERF_TYPE_TRACEPOINT, 64, int(describe(event, "id")))
        self.fds = []
        for cpu in range(os.cpu_count()):
            fd = libc.syscall(SYS_PERF_EVENT_OPEN, attr, -1, cpu, -1, PERF_FLAG_FD_CLOEXEC)
            if fd < 0:
                raise OSError(ctypes.get_errno(), f"cannot count {event}")
            self.fds.append(fd)
            if condition:
                fcntl.ioctl(fd, PERF_EVENT_IOC_SET_FILTER, condition.encode() + b"\0")

    def __enter__(self):
        return self

    def __exit__(self, *_):
        for fd in self.fds:
            os.close(fd)

    def read(self):
        return sum(struct.unpack("Q", os.read(fd, 8))[0] for fd in self.fds)


def purge_condition():
    """Match the kfree_skb events of packets that the core parked, then purged.

    The core frees those behind the qdisc's back, and no statistic counts them.
    """
    with open("/proc/kallsyms", encoding="ascii") as file:
        symbols = file.read()
    reason = re.search(r'\{ (\d+), "QUEUE_PURGE" \}', describe("skb/kfree_skb", "format"))
    if reason:
        # A reset of lhpf gives the same reason, from a module's addresses.
        end = symbols.index(" T _etext\n")
        return f"protocol != 0 && reason == {reason[1]} && location < 0x{symbols[end - 16:end]}"
    start = symbols.index(" T qdisc_reset\n") - 16
    first, following = symbols[start:start + 200].splitlines()[:2]
    return f"location >= 0x{first[:16]} && location < 0x{following[:16]}"
