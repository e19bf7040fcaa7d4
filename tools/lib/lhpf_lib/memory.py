# SPDX-License-Identifier: GPL-2.0
"""What the kernel itself has allocated. Free pages would not tell: they wander between lists."""
import re
from pathlib import Path


def kernel_bytes(*also: str) -> int:
    """Add up unreclaimable slab, vmalloc, and the fields of /proc/meminfo in `also`."""
    Path("/proc/sys/vm/stat_refresh").write_text("1")
    kib = dict(re.findall(r"^(\w+): +(\d+) kB", Path("/proc/meminfo").read_text(), re.M))
    return 1024 * sum(int(kib[field]) for field in ("SUnreclaim", "VmallocUsed", *also))
