# SPDX-License-Identifier: GPL-2.0
"""Read lhpfwitness's snapshots, and pair each packet that came back with what went in."""
import socket
from dataclasses import dataclass, field

import layers
from lib import ktap
from lib.rig import tc

ENTRY, EXIT = SIDES = "entry", "exit"
BARE, NOTES, UNREADABLE, DECRYPTED = range(4)     # enum costume
# Bits of gso_type.
TCPV4, TCPV6, GRE_CSUM, IPXIP4, UDP_TUNNEL_CSUM, ESP, UDP_L4, FRAGLIST = (
    1 << bit for bit in (0, 4, 7, 8, 11, 15, 17, 18))


class Snapshot:
    """`packet["mark"]` is a field. Words are parsed on demand, which is dear under emulation."""

    def __init__(self, words, data):
        self.words, self.data = f" {words} ", data

    def text(self, name):
        return self.words.partition(f" {name}=")[2].partition(" ")[0]

    def __getitem__(self, name):
        return int(self.text(name), 16)

    def differences(self, other):
        return {word.partition("=")[0]
                for word in set(self.words.split()).symmetric_difference(other.words.split())}

    def split(self, with_ttl):
        protocol, network = socket.ntohs(self["protocol"]), self["network_header"]
        if protocol in layers.TAGS and network:     # which may point past the tag
            return layers.split(layers.ETHERNET, self.data, with_ttl)
        shared, payload = layers.split(protocol, self.data[network:], with_ttl)
        return self.data[:network] + shared, payload


@dataclass
class Passage:
    """A packet, and what came back: itself, or its pieces."""

    side: str
    before: Snapshot
    after: list = field(default_factory=list)
    cut: bool = False
    waited: bool = False    # it had not come back when the next one went in
    returned: int = 0       # bytes of its payload, in pieces

    def take_piece(self, piece):
        """Return how many bytes are yet to come, or None if this is not its next piece."""
        # The members of a frag list still have the TTL with which they were received.
        with_ttl = self.side == ENTRY or not self.before["gso_type"] & FRAGLIST
        (headers, whole), (its_headers, part) = self.before.split(with_ttl), piece.split(with_ttl)
        if headers != its_headers or not whole.startswith(part, self.returned):
            return None
        self.cut = True
        self.returned += len(part)
        return len(whole) - self.returned


class Witness:
    def __init__(self, dev, costume=BARE):
        self._dev, self._done = dev, []
        self._away = {side: [] for side in SIDES}
        self._file = open("/sys/kernel/debug/lhpfwitness", "r+b", buffering=0)
        tc(f"qdisc add dev {dev} clsact")
        tc(f"filter add dev {dev} egress prio 1 witness")
        self._file.write(f"{socket.if_nametoindex(dev)} {costume}".encode())

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self._file.close()
        tc(f"qdisc del dev {self._dev} clsact")

    def _came_back(self, side, packet):
        away = self._away[side]
        passage, missing = next((each for each in away if each.before.data == packet.data), None), 0
        if not passage:
            for passage in away:
                missing = passage.take_piece(packet) if passage.before["gso_size"] else None
                if missing is not None:
                    break
            else:
                raise AssertionError(
                    f"at {side}, bytes came back that had not gone in: {packet.data[:128].hex()}"
                    f"\nof {[each.before.data[:128].hex() for each in away[:3]]}")
        passage.after.append(packet)
        if not missing:
            away.remove(passage)
            self._done.append(passage)

    def _all_are_back(self):
        log, at = self._file.read(), 0
        while at < len(log):
            end = log.index(b"\n", at)
            side, point, length, words = log[at:end].decode().split(" ", 3)
            at = end + 1 + int(length)
            packet = Snapshot(words, log[end + 1:at])
            if point == "after":
                self._came_back(side, packet)
                continue
            for earlier in self._away[side]:
                earlier.waited = True
            self._away[side].append(Passage(side, packet))
        return not any(self._away.values())

    def passages(self):
        """Wait until all that went in has come back. Return what did since the last call."""
        ktap.wait_for(self._all_are_back, "every packet to come back")
        done, self._done = self._done, []
        return done
