# SPDX-License-Identifier: GPL-2.0
"""The few calls of the Container Runtime Interface that start and end a pod's sandbox.

A message is a list of (field number, value): an int, a string or another message.
"""
import json

import grpc


def _varint(number):
    return bytes([number]) if number < 128 else bytes([number & 127 | 128]) + _varint(number >> 7)


def _encode(message):
    wire = b""
    for field, value in message:
        if isinstance(value, int):
            wire += _varint(field << 3) + _varint(value)
        else:
            body = value.encode() if isinstance(value, str) else _encode(value)
            wire += _varint(field << 3 | 2) + _varint(len(body)) + body
    return wire


def _take_varint(wire):
    end = next(at for at, byte in enumerate(wire) if byte < 128) + 1
    return sum((byte & 127) << 7 * at for at, byte in enumerate(wire[:end])), wire[end:]


def _field(wire, *path):
    """The first string or message at a path of field numbers."""
    while path:
        tag, wire = _take_varint(wire)
        number, wire = _take_varint(wire)
        if tag == path[0] << 3 | 2:
            wire, path = wire[:number], path[1:]
        elif tag & 7 == 2:
            wire = wire[number:]
    return wire


class Runtime:
    def __init__(self, socket):
        self._channel = grpc.insecure_channel(f"unix://{socket}")

    def _call(self, method, *message):
        return self._channel.unary_unary(f"/runtime.v1.RuntimeService/{method}")(
            _encode(message), wait_for_ready=True)

    def is_ready(self):
        try:
            self._call("ListPodSandbox")
        except grpc.RpcError:
            return False
        return True

    def run(self, handler, namespace, name, annotations, ports=()):
        """Start a sandbox, and return its id. A port is (the host's, the pod's)."""
        config = [(1, [(1, name), (2, f"uid-{name}"), (3, namespace)]), (2, name),
                  *((5, [(2, inner), (3, outer)]) for outer, inner in ports),
                  *((7, [(1, key), (2, value)]) for key, value in annotations.items()),
                  (8, [])]
        return _field(self._call("RunPodSandbox", (1, config), (2, handler)), 1).decode()

    def locate(self, sandbox):
        """Return its address, and a process in it."""
        status = self._call("PodSandboxStatus", (1, sandbox), (2, 1))
        return _field(status, 1, 5, 1).decode(), json.loads(_field(status, 2, 2))["pid"]

    def remove(self, sandbox):
        self._call("StopPodSandbox", (1, sandbox))
        self._call("RemovePodSandbox", (1, sandbox))
