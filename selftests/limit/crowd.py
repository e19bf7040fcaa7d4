# SPDX-License-Identifier: GPL-2.0
"""Any number of hosts behind one device, as frames with their addresses."""
import ipaddress
import struct
import time
from collections import defaultdict

from lhpf_lib import netns, packets
from lhpf_lib.shell import ip
from lib.topology import wait_for_links

DEVICE = "lan"
FRAME = 1514
WAYS = ("up", "down")
ETH_P_ARP = 0x0806

_ARP = struct.Struct("!HHHBBH6sI6xI")
_ETH_P_PPP_SES = 0x8864
_PPPOE = struct.Struct("!HBBHHH")
_PPP_IP = 0x21
_ROUTER_MAC = bytes.fromhex("020000000001")
_SERVER = int(ipaddress.IPv4Address("198.51.100.2"))
_FIRST = int(ipaddress.IPv4Address("10.0.0.0"))
_ECN_CAPABLE = 2    # so that CoDel marks a long queue, and every frame arrives


def address(host):
    return str(ipaddress.IPv4Address(_FIRST + host))


def _mac(host):
    return b"\2\1" + host.to_bytes(4, "big")


def arp_request(station, host, target):
    """From the station's MAC address, the host asks for the target."""
    return (b"\xff" * 6 + _mac(station) +
            _ARP.pack(ETH_P_ARP, 1, packets.ETH_P_IP, 6, 4, 1, _mac(station), _FIRST + host,
                      _FIRST + target)).ljust(60, b"\0")


class Arrivals(packets.Capture):
    """Bound to one protocol, a socket sees frames after the ingress hooks, not before."""

    def __init__(self, device, protocol):
        super().__init__(device, incoming=True)
        self._socket.bind((device, protocol))
        self.seen = []


class Crowd:
    """Moves to a new namespace, whose DEVICE has the hosts 1, 2... behind it."""

    def __init__(self, pppoe=False):
        netns.isolate()
        ip(f"link add {DEVICE} up address {_ROUTER_MAC.hex(':')} type veth peer far",
           "link set far up")
        wait_for_links()
        self._pppoe = pppoe
        self._protocol = _ETH_P_PPP_SES if pppoe else packets.ETH_P_IP
        self._senders = {"up": packets.Sender("far"), "down": packets.Sender(DEVICE)}
        self._arrivals = {}

    def _frame(self, host, way, size):
        ends = [(_ROUTER_MAC, _SERVER), (_mac(host), _FIRST + host)]
        (to_mac, to), (from_mac, source) = ends if way == "up" else reversed(ends)
        wrapping = _PPPOE.size - 2 if self._pppoe else 0
        body = packets.frame(source, to, size - wrapping, serial=host, tos=_ECN_CAPABLE)[12:]
        if self._pppoe:
            body = _PPPOE.pack(_ETH_P_PPP_SES, 0x11, 0, host, len(body), _PPP_IP) + body[2:]
        return to_mac + from_mac + body

    def send(self, host, way, count=1, size=FRAME):
        frame, send = self._frame(host, way, size), self._senders[way].send
        for _ in range(count):
            send(frame)

    def listen(self, way):
        self._arrivals[way] = Arrivals(DEVICE if way == "up" else "far", self._protocol)

    def wait(self, way, count):
        """Return once so many frames have arrived, or none has for a second."""
        capture, quiet = self._arrivals[way], 0
        while len(capture.seen) < count and quiet < 100:
            time.sleep(0.01)
            fresh = capture.pending()
            capture.seen += fresh
            quiet = 0 if fresh else quiet + 1

    def arrivals(self, way):
        """Stop listening, and return the times at which each host's frames arrived."""
        times = defaultdict(list)
        capture = self._arrivals.pop(way)
        for packet in capture.seen + capture.pending():
            times[packet.serial].append(packet.time)
        capture.close()
        return times


def mbit(times):
    """The rate of full frames that arrived at these times."""
    return (len(times) - 1) * FRAME / (times[-1] - times[0]) / 125000
