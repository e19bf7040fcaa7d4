# SPDX-License-Identifier: GPL-2.0
"""UDP streams from iperf3 between the hosts of a test bed."""

import subprocess
from typing import NamedTuple

from lhpf_lib.shell import CommandError, spawn, tc

from .testbed import Testbed, address
from .workload import UDP_HEADERS

DRAWS = 1 << 24     # the resolution of a chance


class Stream(NamedTuple):
    source: int
    sink: int
    mbit: float     # of frames, evenly paced
    frame: int

    @property
    def port(self) -> str:
        return str(5200 + self.source)


def _iperf3(bed: Testbed, host: int, *args: str) -> subprocess.Popen[str]:
    with bed.hosts[host].entered():
        return spawn(["stdbuf", "-oL", "iperf3", "--interval", "0", *args])


def await_line(iperf3: subprocess.Popen[str], word: str) -> None:
    assert iperf3.stdout
    line = ""
    for line in iperf3.stdout:
        if word in line:
            return
    raise CommandError("iperf3", line)


def start_server(bed: Testbed, stream: Stream) -> subprocess.Popen[str]:
    server = _iperf3(bed, stream.sink, "--server", "--one-off",
                     "--port", stream.port)
    await_line(server, "listening")
    return server


def start_client(bed: Testbed, stream: Stream, seconds: int,
                 *options: str) -> subprocess.Popen[str]:
    # iperf3 cannot ask for a buffer above the whole machine's wmem_max.
    bed.detach_sockets(stream.source)
    payload = stream.frame - UDP_HEADERS
    # To iperf3, a rate of 0 is no limit.
    bits = max(round(stream.mbit * 1e6 * payload / stream.frame), 1)
    return _iperf3(bed, stream.source, "--client", address(stream.sink),
                   "--port", stream.port, "--udp", "--bitrate", str(bits),
                   "--length", str(payload), "--time", str(seconds), *options)


def thin(bed: Testbed, stream: Stream, chance: float) -> None:
    """Let each datagram leave its host with this chance.

    iperf3 only paces evenly. A datagram a slot, thinned, is Bernoulli traffic.
    """
    with bed.hosts[stream.source].entered():
        tc("qdisc replace dev eth0 clsact",
           "filter add dev eth0 egress protocol ip basic match '"
           "cmp(u8 at 9 layer network eq 17) and "
           f"cmp(u8 at 19 layer network eq {stream.sink}) and "
           f"meta(pkt_len eq {stream.frame}) and "
           f"not meta(random mask {DRAWS - 1} lt {round(chance * DRAWS)})"
           "' action drop")
