# SPDX-License-Identifier: GPL-2.0
"""The instructions inside some of the module's functions, by the function tracer."""
import re
from collections.abc import Callable
from pathlib import Path

_TRACEFS = Path("/sys/kernel/tracing")
_CALL = re.compile(r"([\d.]+) us +\| +lhpf_")


def _set(**settings: str) -> None:
    for name, value in settings.items():
        (_TRACEFS / name).write_text(value + "\n")


def total(trace: str) -> float:
    """Nanoseconds in all calls."""
    calls: list[str] = _CALL.findall(trace)
    if not calls:
        raise ValueError("the trace holds no call")
    return 1000 * sum(map(float, calls))


def instructions(functions: str, action: Callable[[], object]) -> float:
    """What `functions`, which may not call each other, run during the action."""
    _set(set_ftrace_filter=functions, current_tracer="function_graph", tracing_on="1")
    action()
    _set(tracing_on="0")
    trace = (_TRACEFS / "trace").read_text()
    _set(current_tracer="nop")
    return total(trace)
