# SPDX-License-Identifier: GPL-2.0
"""Network namespaces that vanish with the process that made them."""
from __future__ import annotations

import ctypes
import os
from collections.abc import Iterator
from contextlib import contextmanager

from .shell import Command, run

_CLONE_NEWNET = 0x40000000
_CURRENT = "/proc/thread-self/ns/net"
_libc = ctypes.CDLL(None, use_errno=True)


def _call(function: str, *args: int) -> None:
    if getattr(_libc, function)(*args):
        errno = ctypes.get_errno()
        raise OSError(errno, f"{function}: {os.strerror(errno)}")


@contextmanager
def _returning() -> Iterator[None]:
    """Come back to the present namespace afterwards."""
    home = os.open(_CURRENT, os.O_RDONLY)
    try:
        yield
    finally:
        _call("setns", home, _CLONE_NEWNET)
        os.close(home)


def sysctl(name: str, value: object) -> None:
    """Set a sysctl such as net.ipv4.ip_forward in the present namespace."""
    with open("/proc/sys/" + name.replace(".", "/"), "w",
              encoding="ascii") as file:
        file.write(str(value))


def isolate(ipv6: bool = False) -> None:
    """Move to a new namespace.

    Without IPv6 its devices send nothing unasked, so packet counts are exact.
    """
    _call("unshare", _CLONE_NEWNET)
    if not ipv6 and os.path.exists("/proc/sys/net/ipv6"):
        sysctl("net.ipv6.conf.default.disable_ipv6", 1)


class Netns:
    """A new namespace. `path` names it in `ip link set DEV netns PATH`."""

    def __init__(self, ipv6: bool = False) -> None:
        with _returning():
            isolate(ipv6)
            self._fd = os.open(_CURRENT, os.O_RDONLY)
        self.path = f"/proc/{os.getpid()}/fd/{self._fd}"

    @contextmanager
    def entered(self) -> Iterator[None]:
        """Sockets and processes made in this block belong to the namespace."""
        with _returning():
            _call("setns", self._fd, _CLONE_NEWNET)
            yield

    def run(self, command: Command, stdin: str = "") -> str:
        with self.entered():
            return run(command, stdin)

    def close(self) -> None:
        os.close(self._fd)
