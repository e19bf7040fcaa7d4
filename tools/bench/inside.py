# SPDX-License-Identifier: GPL-2.0
"""The instructions inside lhpf's enqueue and dequeue, by the function tracer.

This leaves out allocating and freeing packets, whose cost depends on how many
are queued and on the order in which they leave. It takes in a fixed share of
the tracer's own work for each call, so compare only one such count to another.
"""
import re
import time
from pathlib import Path

_TRACEFS = Path("/sys/kernel/tracing")
_CALL = re.compile(r"([\d.]+) us +\| +(lhpf_\w+)")


def _set(**settings: str) -> None:
    for name, value in settings.items():
        (_TRACEFS / name).write_text(value + "\n")


def per_packet(trace: str) -> float:
    """Nanoseconds in all calls, for each packet that was enqueued."""
    calls: list[tuple[str, str]] = _CALL.findall(trace)
    packets = sum(name == "lhpf_enqueue" for _, name in calls)
    if not packets:
        raise ValueError("the trace holds no call of lhpf_enqueue")
    return 1000 * sum(float(us) for us, _ in calls) / packets


def prepare() -> None:
    """Patch the functions now, since that would stall the traffic."""
    _set(tracing_on="0", buffer_size_kb="16384",
         set_ftrace_filter="lhpf_enqueue lhpf_dequeue",
         current_tracer="function_graph")


def record(seconds: float) -> None:
    _set(tracing_on="1")
    time.sleep(seconds)
    _set(tracing_on="0")


def finish() -> float:
    """Remove the tracer, and return the instructions a packet."""
    trace = (_TRACEFS / "trace").read_text()
    _set(current_tracer="nop")
    return per_packet(trace)
