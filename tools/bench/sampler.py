# SPDX-License-Identifier: GPL-2.0
"""Sample where the guest's kernel is, by a timer: the guest has no PMU.

A timer cannot interrupt code that has interrupts off. Such code counts for the
function that turns them on again, or for nothing if that is the idle loop.
"""
from __future__ import annotations

import bisect
import ctypes
import fcntl
import mmap
import os
import re
import struct
import time
from collections import Counter
from pathlib import Path

_SYS_PERF_EVENT_OPEN = 298
_TYPE_SOFTWARE, _CPU_CLOCK, _SAMPLE_IP, _DISABLED = 1, 0, 1, 1
_ENABLE, _DISABLE = 0x2400, 0x2401
_RECORD_SAMPLE = 9
_DATA_HEAD = 1024       # its offset in the ring's first page
_RING_BYTES = 16 << 20  # 20 s of samples; later ones are left out
_PERIOD_NS = 20011      # a prime, to stay out of step with the traffic
_IDLE = re.compile(r"safe_halt|default_idle|mwait_idle|amd_e400_idle")


class Sampler:
    def __enter__(self) -> Sampler:
        attr = struct.pack("IIQQQQQ16x", _TYPE_SOFTWARE, 64, _CPU_CLOCK,
                           _PERIOD_NS, _SAMPLE_IP, 0, _DISABLED)
        # The kernel would slow the sampling down for taking too long.
        Path("/proc/sys/kernel/perf_cpu_time_max_percent").write_text("0")
        libc = ctypes.CDLL(None, use_errno=True)
        self._event: int = libc.syscall(_SYS_PERF_EVENT_OPEN, attr, -1, 0, -1, 0)
        if self._event < 0:
            raise OSError(ctypes.get_errno(), "cannot sample the CPU clock")
        self._ring = mmap.mmap(self._event, mmap.PAGESIZE + _RING_BYTES)
        return self

    def __exit__(self, *_: object) -> None:
        self._ring.close()
        os.close(self._event)

    def record(self, seconds: float) -> None:
        fcntl.ioctl(self._event, _ENABLE)
        time.sleep(seconds)
        fcntl.ioctl(self._event, _DISABLE)

    def _addresses(self) -> Counter[int]:
        head, = struct.unpack_from("Q", self._ring, _DATA_HEAD)
        found = Counter[int]()
        at = mmap.PAGESIZE
        while at < mmap.PAGESIZE + head:
            kind, _, size, address = struct.unpack_from("IHHQ", self._ring, at)
            if kind == _RECORD_SAMPLE:
                found[address] += 1
            at += size
        return found

    def places(self) -> Counter[str]:
        """Count the samples by function; lhpf's by "function+offset"."""
        # Addresses have a fixed width, so the lines sort as numbers would.
        symbols = sorted(Path("/proc/kallsyms").read_text().splitlines())
        found = Counter[str]()
        for address, count in self._addresses().items():
            line = symbols[bisect.bisect(symbols, f"{address:016x}~") - 1]
            start, _, name, *module = line.split()
            if address >> 63 == 0:
                name = "(user space)"
            elif module == ["[sch_lhpf]"]:
                name += f"+{address - int(start, 16):#x}"
            if not _IDLE.search(name):
                found[name] += count
        return found
