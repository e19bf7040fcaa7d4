# SPDX-License-Identifier: GPL-2.0
"""Raw rtnetlink requests, each one system call, and the state that they may change."""
import errno
import socket
import struct

from lib import interface
from lib.netlink import attribute

NEWQDISC, NEWTCLASS = 36, 40
REQUEST, ACK, CREATE_OR_REPLACE = 1, 4, 0x500
KIND, OPTIONS, NESTED = 1, 2, 0x8000
SOL_NETLINK, CAP_ACK, EXT_ACK = 270, 10, 11
ROOT, HANDLE = 0xFFFFFFFF, 0x10000


def option(name, value):
    return attribute(interface.ATTRIBUTES.index(name),
                     struct.pack("Q" if name.endswith("64") else "I", value))


def options(**values):
    return b"".join(option(name, value) for name, value in values.items())


def message(dev, payload, minor=0, create=False, nest=OPTIONS | NESTED):
    """Change or create the root qdisc 1:, or change one of its classes."""
    body = struct.pack("4xiIII", socket.if_nametoindex(dev), HANDLE | minor,
                       0 if minor else ROOT, 0)
    body += attribute(KIND, b"lhpf\0") + (b"" if payload is None else attribute(nest, payload))
    return struct.pack("IHHII", 16 + len(body), NEWTCLASS if minor else NEWQDISC,
                       REQUEST | ACK | CREATE_OR_REPLACE * create, 1, 0) + body


class Rtnl(socket.socket):
    def __init__(self):
        super().__init__(socket.AF_NETLINK, socket.SOCK_RAW | socket.SOCK_NONBLOCK,
                         socket.NETLINK_ROUTE)
        self.setsockopt(SOL_NETLINK, CAP_ACK, 1)
        self.setsockopt(SOL_NETLINK, EXT_ACK, 1)
        self.bind((0, 0))

    def answer(self):
        """Return the errno and its explanation; None if the answer found no memory."""
        try:
            reply = self.recv(1 << 16)
        except OSError as error:
            if error.errno != errno.ENOBUFS:
                raise
            return None, ""
        text = reply[40:].split(b"\0")[0].decode() if reply[38:40] == b"\1\0" else ""
        return -struct.unpack_from("i", reply, 16)[0], text

    def ask(self, request):
        self.send(request)
        return self.answer()


def preload(rig):
    """Give a held 4 x 4 qdisc something to lose: packets, a port rate, a filter."""
    rig.set_rate((2, 0), "1gbit")
    rig.add_filter("protocol all pref 1 fw")
    rig.load({(1, 1): 3, (2, 4): 2, (4, 3): 5})
    for flow in range(4):
        rig.send((2, 4), 2, flow=flow)


def state(rig):
    """Return all that a refused change must leave alone."""
    classes = rig.classes()
    for stats in classes.values():
        del stats["head_delay"]
    return rig.stats(), classes


def check_backlog_intact(rig):
    got = rig.drain()
    rig.check_delivery(got)
    rig.check_accounts(len(rig.pairs))
