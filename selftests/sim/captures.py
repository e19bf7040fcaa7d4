#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""Captures, as a matrix and replayed."""
import bz2
import gzip
import json
import lzma
import resource
import struct
import tempfile
from pathlib import Path

import pcap
from lib import ktap
from pcap import datagram, ethernet, frame
from sim import execute, near, output, refused, result

A, B, C = "192.0.2.1", "192.0.2.2", "192.0.2.10"
TALK = [(0, A, B, 1000), (0.001, C, B, 200), (0.002, A, B, 500), (0.5, B, A, 60)]
BYTES = [[0, 1500, 0], [60, 0, 0], [0, 200, 0]]
REPLAY = "replay --rate 8mbit"      # a byte takes a microsecond


def talk(wrap=ethernet):
    return [(time, wrap(datagram(source, target)), length)
            for time, source, target, length in TALK]


def merged():
    """Each packet has an interface of its own kind, in two sections."""
    little, big = pcap.Section(), pcap.Section(">")
    for index, (section, wrap, *interface) in enumerate((
            (little, ethernet, pcap.ETHERNET, 96), (little, ethernet, pcap.ETHERNET, 262144, 9),
            (big, lambda ip: b"\0\0\0\2" + ip, pcap.LOOPBACK), (big, bytes, pcap.RAW, 0, 138, 99))):
        section.interface(*interface)
        section.packet(*talk(wrap)[index])
        section.block(5, "III", 0, 0, 0)    # statistics
    return little.data + big.data


def said(words, data):
    done = execute(words + " --json -", data)
    ktap.equal(done.returncode, 0, done.stderr)
    return json.loads(done.stdout), done.stderr


def test_every_form_gives_one_matrix():
    kind = pcap.kind_of
    for name, data in {
            "pcap": pcap.pcap(talk()), "pcapng": pcap.pcapng(talk()),
            "big-endian nanoseconds": pcap.pcap(talk(), order=">", ticks=10**9),
            "two tags": pcap.pcap(talk(lambda ip: ethernet(ip, b"\x88\xa8\0\1\x81\0\0\2"))),
            "PPPoE": pcap.pcap(talk(lambda ip: bytes(12) + b"\x88\x64" + bytes(8) + ip)),
            "MPLS": pcap.pcap(talk(lambda ip: bytes(12) + b"\x88\x47\0\1\1\x40" + ip)),
            "two labels in a VLAN": pcap.pcap(talk(
                lambda ip: bytes(12) + b"\x81\0\0\2\x88\x47\0\1\0\x40\0\2\1\x40" + ip)),
            "merged": merged(),
            "raw": pcap.pcap(talk(bytes), pcap.RAW),
            "loopback": pcap.pcap(talk(lambda ip: b"\2\0\0\0" + ip), pcap.LOOPBACK),
            "any": pcap.pcap(talk(lambda ip: bytes(14) + kind(ip) + ip), pcap.COOKED),
            "any, 2": pcap.pcap(talk(lambda ip: kind(ip) + bytes(18) + ip), pcap.COOKED2)}.items():
        seen, warnings = said("matrix", data)
        ktap.equal((seen["format"], seen["input_names"], seen["matrix"], warnings),
                   ("capture", [A, B, C], BYTES, ""), name)
        ktap.equal([flow["start"] for flow in said(REPLAY, data)[0]["flows"]],
                   [0, 0.001, 0.5], name)


def test_a_merged_capture_is_filtered_and_accounted_for():
    picked = output(["matrix", "--json", "--filter", f"host {A}", "-"], merged())
    ktap.equal(json.loads(picked)["matrix"], [[0, 1500], [60, 0]])
    refused("matrix --filter tcp -", merged(), "passes --filter")
    refused("matrix --filter nonsense -", merged(), "--filter", "syntax")
    more = pcap.Section()
    more.interface()
    more.block(3, "I", 42, rest=frame(A, B))    # a simple packet
    more.interface(105)
    more.packet(1, bytes(40), 40)
    seen, warnings = said("matrix", merged() + more.data)
    ktap.equal(seen["matrix"][0][1], 1542)
    ktap.contains(warnings, "802.11 are left out")


def test_a_compressed_file_is_called_so():
    for tool, pack in ("gzip", gzip.compress), ("xz", lzma.compress), ("bzip2", bz2.compress):
        for words in "matrix -", "matrix --format capture -":
            refused(words, pack(pcap.pcap(talk())), "compressed", f'"{tool} -dc FILE"')
    refused("matrix -", gzip.compress(b"") + bytes(65 << 20), "compressed")


def test_alone_a_packet_waits_for_no_slot():
    seen = result(f"{REPLAY} -", pcap.pcap([(0, frame(A, B), 1000), (0.00025, frame(B, C), 1000)]))
    ktap.equal([(flow["alone"], flow["slowdown"]) for flow in seen["flows"]],
               [(0.001, 1), (0.001, 1.75)])


def test_a_capture_serves_as_a_matrix():
    data = pcap.pcap(talk())
    ktap.equal(result("clear -", data)["slots"], 3, "packets into B")
    ktap.equal(result("clear --unit 100 -", data)["slots"], 17)
    ktap.equal(result("match -", data)["critical"], ["out2"])
    run = result("run --traffic - --load 0.85 --slots 20k --voqs", data)
    near(run["voqs"][0]["offered"], 0.75, 0.03, "A to B")


def test_flows_go_by_addresses_and_ports():
    six = "2001:db8::1", "2001:db8::2"
    seen, warnings = said(REPLAY, pcap.pcap([
        (0, frame(A, B, 1), 1000), (0.01, frame(A, B, 2), 1000), (0.02, frame(*six), 1000),
        (0.03, frame(A, B, 1), 1000)]))
    ktap.equal([(flow["input_name"], flow["bytes"], flow["finish"], flow["slowdown"])
                for flow in seen["flows"]],
               [(A, 2000, 0.031, 1), (A, 1000, 0.011, 1), (six[0], 1000, 0.021, 1)])
    ktap.equal(warnings, "")


def test_a_burst_waits_or_is_lost():
    data = pcap.pcap([(0, frame(source, B), 1000) for source in (A, C) for _ in range(50)])
    for policy in "mvm", "oq", "serena":
        whole = result(f"{REPLAY} --policy {policy} -", data)
        ktap.equal((whole["packets"], whole["drops"], whole["max_backlog"]), (100, 0, 99), policy)
        if policy != "serena":
            ktap.equal((whole["seconds"], whole["mean_delay"]), (0.1, 49.5), policy)
        cut = result(f"{REPLAY} --policy {policy} --limit 19 -", data)
        ktap.equal((cut["packets"], cut["loss_percent"], cut["max_backlog"]), (20, 80, 19), policy)
        ktap.equal(sum(flow["drops"] for flow in cut["flows"]), 80, policy)


def test_no_flow_outruns_its_link():
    """Token buckets let a rested port send several slots' worth at once."""
    sizes = [64, 1500, 9000, 70000, 64]
    seen = result(f"{REPLAY} -", pcap.pcap([(0, frame(A, B), size) for size in sizes]))
    ktap.equal((seen["textbook"], seen["quantum"], seen["packets"]), (False, 1514, 5))
    ktap.between(round(seen["flows"][0]["finish"] * 1e6) - sum(sizes), 0, 1514, "late, in us")
    data = pcap.pcap(talk())
    refused(f"{REPLAY} --policy serena -", data, "one size", "--flows")
    ktap.equal([flow["bytes"] for flow in
                result(f"{REPLAY} --policy serena --flows -", data)["flows"]], [1500, 200, 60])


def test_an_idle_year_costs_nothing():
    seen = result("replay --rate 10gbit -",
                  pcap.pcap([(0, frame(A, B), 1250), (4 * 10**7, frame(B, A), 1250)]))
    ktap.equal([flow["start"] for flow in seen["flows"]], [0, 4 * 10**7])


def test_a_cut_off_capture_gives_what_is_whole():
    for write in pcap.pcap, pcap.pcapng:
        whole = len(write(talk()[:3]))
        for length in whole + 1, whole + 20, len(write(talk())) - 1:
            seen, warnings = said(REPLAY, write(talk())[:length])
            ktap.equal((seen["packets"], len(seen["flows"])), (3, 2))
            ktap.contains(warnings, "cut off", "3 whole packets")
    refused("matrix -", pcap.pcap(talk())[:10], "truncated")
    refused("matrix -", pcap.pcap([]), "no IP packet")


def test_what_is_left_out_is_said():
    arp = (0.6, bytes(12) + b"\x08\x06" + bytes(28), 42)
    seen, warnings = said("matrix", pcap.pcap([*talk(), arp, arp]))
    ktap.equal(seen["matrix"], BYTES)
    ktap.contains(warnings, "no IP header is found are left out: 2")
    seen, warnings = said(REPLAY, pcap.pcap([*talk(), (0.1, frame(C, A), 100)]))
    ktap.equal(seen["flows"][-1]["start"], 0.5)
    ktap.contains(warnings, "back in time", "reordercap")
    damage = struct.pack("<IIII", 0, 0, 2**30, 2**30) * 9
    seen, warnings = said("matrix", pcap.pcap(talk()) + damage)
    ktap.equal(seen["matrix"], BYTES)
    ktap.contains(warnings, "only the first 4 packets")
    refused("matrix -", pcap.pcap(talk(), link=105), "802.11", "tshark")


def test_too_many_hosts_have_a_remedy():
    data = pcap.pcap([(host / 1000, frame(f"10.0.{host // 200}.{host % 200}", A), 100 + host)
                      for host in range(300)])
    refused(f"{REPLAY} -", data, "there are 301", "255 ports", "--hosts 255")
    seen = result(f"{REPLAY} --hosts 255 -", data)
    ktap.equal((seen["inputs"], seen["packets"], seen["flows"][0]["input_name"],
                seen["flows"][-1]["input_name"]), (255, 300, "others", "10.0.1.99"))
    seen = result("matrix --hosts 3 -", data)
    ktap.equal((seen["input_names"], [row[1] for row in seen["matrix"]]),
               (["10.0.1.99", A, "others"], [399, 0, sum(range(100, 399))]))
    picked = output(["matrix", "--json", "--filter", "src net 10.0.1.0/24", "-"], data)
    ktap.equal(json.loads(picked)["inputs"], 101)
    refused("matrix --filter nonsense -", data, "--filter", "syntax")
    refused("matrix --filter udp -", "1 2\n3 4\n", "only to a capture")


def test_joined_hosts_may_be_a_false_bottleneck():
    ring = "src,dst,bytes\n" + "".join(f"{n},{(n + 1) % 600},1000\n" for n in range(600))
    seen, warnings = said("matrix --hosts 255", ring)
    ktap.equal(seen["heaviest_port"], 346000)
    ktap.contains(warnings, '"others" carries 346000', "real one 1000,")
    ktap.equal(said("matrix --hosts 255", ring + "0,1,345000\n")[1], "")


def test_memory_does_not_follow_the_file():
    def limit():
        resource.setrlimit(resource.RLIMIT_DATA, (6 << 20, 6 << 20))

    second = [(count / 10000, frame(A, B, count % 50), 100) for count in range(10000)]
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "long.pcap")
        pcap.write_repeated(path, second, 120)
        ktap.check(path.stat().st_size > 64 << 20, "it is longer than any text may be")
        for name, data in (path, b""), ("-", path.read_bytes()):
            printed = output(f"replay --json --jobs 1 --rate 10mbit {name}", data, preexec_fn=limit)
            ktap.equal(json.loads(printed)["packets"], 1200000)
        refused(f"replay --quiet --rate 1mbit {path}", "", "out of memory", preexec_fn=limit)


ktap.main(ktap.collect(globals()))
