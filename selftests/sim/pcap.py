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


def pcapng(packets):
    def block(kind, body):
        body += bytes(-len(body) % 4)
        return struct.pack("<II", kind, len(body) + 12) + body + struct.pack("<I", len(body) + 12)

    return (block(0x0a0d0d0a, struct.pack("<IHHq", 0x1a2b3c4d, 1, 0, -1))
            + block(1, struct.pack("<HHI", ETHERNET, 0, 65535))
            + b"".join(block(6, struct.pack("<IIIII", 0, *divmod(
                EPOCH * 10**6 + round(time * 10**6), 2**32), len(data), length) + data)
                for time, data, length in packets))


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
