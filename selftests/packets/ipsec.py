# SPDX-License-Identifier: GPL-2.0
"""Have a card encrypt what goes to the peer. The ip of Debian 12 lacks packet offload."""
import socket
import struct
from contextlib import contextmanager

from bed import OWN, PEER, address, request
from lhpf_lib import shell
from lib.netlink import attribute

NEW_STATE, NEW_POLICY = 0x10, 0x13
XFRMA_TMPL, XFRMA_ALG_AEAD, XFRMA_OFFLOAD_DEV = 5, 18, 28
OFFLOAD_PACKET, POLICY_OUT, REQID = 4, 1, 1
FOR_EVER = b"\xff" * 32 + bytes(64)     # a lifetime's limits, and how much of it is used
KEY = struct.pack("64sII20s", b"rfc4106(gcm(aes))", 160, 128, b"Z" * 20)


@contextmanager
def offloaded(dev, whole_packets=False):
    source, target = (socket.inet_aton(address(dev, end)).ljust(16, b"\0") for end in (OWN, PEER))
    selector = target + source + struct.pack("8xHBB12x", socket.AF_INET, 32, 32)
    identity = target + struct.pack("!IB3x", 256, socket.IPPROTO_ESP)
    card = attribute(XFRMA_OFFLOAD_DEV, struct.pack("iB3x", socket.if_nametoindex(dev),
                                                    OFFLOAD_PACKET * whole_packets))
    template = identity + struct.pack("H2x16sI4x3i", socket.AF_INET, source, REQID, -1, -1, -1)
    shell.run("modprobe esp4_offload")
    try:
        request(socket.NETLINK_XFRM, NEW_STATE,
                selector + identity + source + FOR_EVER +
                struct.pack("16xIH10x", REQID, socket.AF_INET) +
                attribute(XFRMA_ALG_AEAD, KEY) + card)
        request(socket.NETLINK_XFRM, NEW_POLICY,
                selector + FOR_EVER + struct.pack("8xB7x", POLICY_OUT) +
                attribute(XFRMA_TMPL, template) + card * whole_packets)
        yield
    finally:
        shell.ip("xfrm policy flush", "xfrm state flush")
