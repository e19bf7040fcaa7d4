# SPDX-License-Identifier: GPL-2.0
"""A bridge whose hosts are bare veth ends, and ways to look at it."""
import ctypes
import json
import os
import re
import socket
import struct
import subprocess

from lhpf_lib import netns, packets
from lhpf_lib.shell import ip, run, tc
from lib import ktap
from lib.topology import lans, new_router, settle

FABRIC = "lhpf-br0"
BROADCAST = b"\xff" * 6
TCX_INGRESS, TCX_EGRESS = 46, 47
XDP_FLAGS_SKB_MODE = 2
HAS_TCX = tuple(map(int, re.findall(r"\d+", os.uname().release)[:2])) >= (6, 6)


def mac(host):
    return bytes([2, 0, 0, 0, 0, host])


def port_lines(host, settings=""):
    """Host N is the device hN, behind the port pN."""
    return [f"link add p{host} up {settings} master br0 type veth "
            f"peer h{host} address {mac(host).hex(':')}", f"link set h{host} up"]


def bridge(*hosts, settings=""):
    """Move to a new namespace with br0 in it."""
    netns.isolate()
    ip("link add br0 up address 02:00:00:00:00:ff type bridge mcast_snooping 0",
       *(line for host in hosts for line in port_lines(host, settings)))
    if hosts:
        settle()


def up(words="br0"):
    """Run switch up, and return the device at each port."""
    reply = json.loads(run(f"lhpfctl switch up --json {words}"))
    return {port["port"]: port["device"] for port in reply["ports"]}


def show(device="br0"):
    return json.loads(run(["lhpfctl", "show", "--json", "--", device]))


def voqs(device="br0"):
    """Return the packets that each VOQ has sent."""
    return {(voq["input"], voq["output"]): voq["packets"] for voq in show(device)["voqs"]}


def _filters(shown):
    """Each filter on a line, in order: the kernel lists them as they were made."""
    shown = re.sub(r"(index|refcnt) \d+", r"\1", shown)
    return "".join(sorted(" ".join(entry.split()) + "\n"
                          for entry in re.split(r"^(?=filter )", shown, flags=re.M)))


def hooks(fabric):
    """The settings and the members of a link, as ip shows them."""
    return "".join(re.findall(r"^ +(?:lhpf|member) .*\n", run(f"ip -d link show {fabric}"), re.M))


def state():
    """All that ip, tc and nft show, less what differs each time a thing is made."""
    # The operational state follows the carrier (LOWER_UP) up to a second late.
    links = re.sub(r"NO-CARRIER,| state \w+", "", run("ip link"))
    ours = r"(?:lhpf|limit)-\w+"
    shown = "".join(sorted(re.sub(r"refcnt \d+", "", line) for line in
                           run("tc -d qdisc").replace("\n ", " ").splitlines(True)))
    lines = []
    for dev in re.findall(rf"^\d+: (p\d+|br\d|{ours})", links, re.M):
        lines += [f"filter show dev {dev} {where}" for where in ("ingress", "egress", "")]
        lines.append("qdisc show dev lo")  # to part one device from the next
    shown += "".join(map(_filters, re.split(r"^qdisc .*\n", tc(*lines), flags=re.M)))
    for fabric in sorted(re.findall(rf"^\d+: ({ours})", links, re.M)):
        shown += "".join(re.findall(r"class .*rate.*\n", run(f"tc class show dev {fabric}")))
        shown += hooks(fabric)
    return re.sub(rf"\d+(: {ours}:.*\n).*\n", r"\1", links) + shown + run("nft list ruleset")


def same_state(want, what):
    got = state()
    if got != want:
        import difflib
        ktap.note("\n".join(difflib.unified_diff(want.splitlines(), got.splitlines())))
    ktap.check(got == want, f"the same state {what}")


def frame(source, destination):
    return destination + mac(source) + packets.frame()[12:]


def send(source, *sinks, to=None, mark=0, dev=None):
    """Send one frame, and see it arrive unchanged at each sink."""
    data = frame(source, to or mac(sinks[0]))
    captures = [packets.Capture(f"h{sink}", incoming=True) for sink in sinks]
    packets.Sender(dev or f"h{source}").send(data, mark=mark)
    for sink, capture in zip(sinks, captures):
        ktap.equal([packet.data for packet in capture.read(1)], [data], f"at host {sink}")


def learn(*hosts):
    """Tell the bridge where the hosts are, so that it need not flood."""
    run("bridge -batch -", "".join(f"fdb add {mac(host).hex(':')} dev p{host} master static\n"
                                   for host in hosts))


def action_packets(where):
    """Return the packets that the first action of the first filter has seen."""
    return int(re.search(r"Sent \d+ bytes (\d+) pkt", run(f"tc -s filter show {where}"))[1])


def rates(device="br0"):
    """Return each named port's rates in Mbit/s, as (in, out); None for no such side."""
    now = show(device)
    sides = [{port["device"]: port["rate"] / 125000 for port in now[side] if "device" in port}
             for side in ("inputs", "outputs")]
    return {name: (rate, sides[1].get(name)) for name, rate in sides[0].items()}


def said(command):
    """Run a command that has to succeed, and return its warnings."""
    done = subprocess.run(command.split(), capture_output=True, text=True)
    ktap.equal(done.returncode, 0, f"the status of {command} ({done.stderr})")
    return done.stderr


def type_in(commands):
    """Run the commands, those of tc in batches: a process is dear here."""
    batch = []
    for command in [*commands, ""]:
        # A batch knows less of quoting than a shell does.
        if command.startswith("tc ") and "'" not in command:
            batch.append(command[3:])
            continue
        if batch:
            tc(*batch)
        batch = []
        if command:
            run(["sh", "-c", command])


def talk(client, server, address, port=9):
    """Send bytes both ways over TCP, and return the address that the server saw."""
    with server.entered():
        listener = socket.create_server(("", 9))
    with client.entered():
        near = socket.create_connection((address, port), 30)
    far, peer = listener.accept()
    with listener, near, far:
        for source, sink in ((near, far), (far, near)):
            source.sendall(b"x" * 1000)
            ktap.equal(len(sink.recv(1000, socket.MSG_WAITALL)), 1000, "bytes received")
    return peer[0]


def routed(*numbers):
    """Return hosts behind the routed ports pN, in a new namespace."""
    new_router()
    return lans("p", *numbers)


def senders(client, server, address):
    """Return the inputs that a talk's data is charged to, each with its output."""
    def sent():
        return {(voq["input"], voq["output"]): voq["bytes"] for voq in show("p1")["voqs"]}

    before = sent()
    talk(client, server, address)
    return {pair for pair, size in sent().items() if size - before.get(pair, 0) > 1000}


def _bpf(command, attr):
    result = ctypes.CDLL(None).syscall(321, command, attr.ljust(144, b"\0"), 144)
    ktap.check(result >= 0, f"bpf command {command} succeeds")
    return result


def _program(kind, verdict):
    code = ctypes.create_string_buffer(struct.pack("B3xiB7x", 0xb7, verdict, 0x95))
    licence = ctypes.create_string_buffer(b"GPL")
    return _bpf(5, struct.pack("IIQQ", kind, 2, ctypes.addressof(code), ctypes.addressof(licence)))


def attach_tcx(device, where, verdict=0):
    """Attach a program that only passes packets, or with -1 goes on, and return its file."""
    program = _program(3, verdict)
    _bpf(8, struct.pack("III", socket.if_nametoindex(device), program, where))
    return program


def attach_xdp(device, generic=False):
    """Attach a program that passes every packet, until the file returned is closed."""
    return _bpf(28, struct.pack("IIII", _program(6, 2), socket.if_nametoindex(device), 37,
                                XDP_FLAGS_SKB_MODE * generic))


def in_guest():
    ktap.check(os.environ.get("LHPF_KERNEL"), "this test runs in a guest only")
