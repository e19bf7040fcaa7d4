# SPDX-License-Identifier: GPL-2.0
"""The module's deepest stack, from the call graph that GCC writes."""
import re
from collections import defaultdict

_FRAME = re.compile(r'node: \{ title: "([^"]+)" label: "[^"]*\\n'
                    r'(\d+) bytes \(([a-z,]+)\)')
_CALL = re.compile(r'edge: \{ sourcename: "([^"]+)" targetname: "([^"]+)"')


def depths(call_graph: str) -> dict[str, int]:
    """Bytes that each function needs with its callees inside the module.

    Calls through a pointer are not followed, and nor are the kernel's own.
    """
    frames = {}
    for name, size, kind in _FRAME.findall(call_graph):
        if kind == "dynamic":
            raise ValueError(f"{name} has a frame of unbounded size")
        frames[name] = int(size)
    callees = defaultdict(set)
    for caller, callee in _CALL.findall(call_graph):
        callees[caller].add(callee)

    def depth(name: str, callers: tuple[str, ...]) -> int:
        if name in callers:
            raise ValueError(f"{name} is recursive")
        return frames.get(name, 0) + max(
            (depth(callee, (*callers, name)) for callee in callees[name]),
            default=0)

    return {name.rpartition(":")[2]: depth(name, ()) for name in frames}
