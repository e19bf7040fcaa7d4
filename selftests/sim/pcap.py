# SPDX-License-Identifier: GPL-2.0
"""Writing captures, for tests and benchmarks. A packet is (seconds, frame, length)."""
import ipaddress
import struct

ETHERNET, RAW, LOOPBACK, COOKED, COOKED2 = 1, 101, 0, 113, 276
EPOCH = 1_700_000_000


def datagram(source, target, port=9):
    """The IP and UDP headers, which is all that a short snapshot keeps."""
    source, target = map(ipaddress.ip_address, (source, target))
    header = (struct.pack("!BBHHHBBH", 0x45, 0, 0, 0, 0, 64, 17, 0) if source.version == 4
              else struct.pack("!IHBB", 6 << 28, 0, 17, 64))
    return header + source.packed + target.packed + struct.pack("!HHHH", port, 9, 0, 0)


def kind_of(packet):
    return b"\x08\x00" if packet[0] >> 4 == 4 else b"\x86\xdd"


def ethernet(packet, tags=b""):
    return bytes(12) + tags + kind_of(packet) + packet


def frame(source, target, port=9):
    return ethernet(datagram(source, target, port))


def pcap(packets, link=ETHERNET, order="<", ticks=10**6):
    magic = 0xa1b2c3d4 if ticks == 10**6 else 0xa1b23c4d
    return struct.pack(order + "IHHiIII", magic, 2, 4, 0, 0, 65535, link) + b"".join(
        struct.pack(order + "IIII", *divmod(EPOCH * ticks + round(time * ticks), ticks),
                    len(data), length) + data
        for time, data, length in packets)


class Section:
    """The blocks of a pcapng section, as `data`."""

    def __init__(self, order="<"):
        self.order, self.data, self.ticks = order, b"", []
        self.block(0x0a0d0d0a, "IHHq", 0x1a2b3c4d, 1, 0, -1)

    def block(self, kind, layout, *fields, rest=b""):
        body = struct.pack(self.order + layout, *fields) + rest + bytes(-len(rest) % 4)
        length = struct.pack(self.order + "I", len(body) + 12)
        self.data += struct.pack(self.order + "I", kind) + length + body + length

    def interface(self, link=ETHERNET, snapshot=65535, resolution=6, offset=0):
        self.ticks.append((2**(resolution - 128) if resolution > 127 else 10**resolution, offset))
        self.block(1, "HHI HHB3x HHq", link, 0, snapshot, 9, 1, resolution, 14, 8, offset)

    def packet(self, time, data, length):
        """From the last interface."""
        ticks, offset = self.ticks[-1]
        stamp = divmod((EPOCH - offset) * ticks + round(time * ticks), 2**32)
        self.block(6, "IIIII", len(self.ticks) - 1, *stamp, len(data), length, rest=data)


def pcapng(packets):
    section = Section()
    section.interface()
    for packet in packets:
        section.packet(*packet)
    return section.data


def write_repeated(path, second, seconds):
    """The packets of one second, whose frames are equally long, again and again."""
    data = bytearray(pcap(second))
    header, body = data[:24], data[24:]
    with open(path, "wb") as file:
        file.write(header)
        for count in range(seconds):
            for index, byte in enumerate(struct.pack("<I", EPOCH + count)):
                body[index::len(body) // len(second)] = bytes([byte]) * len(second)
            file.write(body)
