# SPDX-License-Identifier: GPL-2.0
"""What the kernel says of a socket."""
import socket
import struct

SO_MEMINFO = 55


def charged(sock: socket.socket) -> int:
    """Return the bytes of sent packets that still count against it."""
    return int(struct.unpack("3I", sock.getsockopt(socket.SOL_SOCKET, SO_MEMINFO, 12))[2])
