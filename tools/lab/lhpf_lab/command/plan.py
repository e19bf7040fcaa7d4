# SPDX-License-Identifier: GPL-2.0
"""Turn the arguments into points: a trial each, with the simulator's prediction."""

import itertools
import math
import os
import shutil
import sys
from argparse import Namespace
from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path
from typing import Iterator, NamedTuple

from ..testbed import MAX_HOSTS
from ..workload import FULL_FRAME, TCP_PAYLOAD
from . import LabError, simulator
from .progress import say
from .simulator import Record, Request
from .trial import WARM_UP, Trial

SECONDS = 5
SHUFFLE_SECONDS = 4     # of a pattern, which has no size of its own
TAIL = 0.5      # seconds that a replay goes on, while the counters are read
IPERF_FLOWS = 16        # each takes two processes, which wake in every slot
FRAMES = (64, 9014)
FEWEST_SLOTS = 100
STEADY_SLOTS = 100000
MOST_PACKETS = 10**7    # in a replay, which is held in memory
DRIFT_SLOTS = 64        # in which an input's packets move through a slot and back
SIMULATED_PACKETS = 2000    # at a shuffle's busiest port


class Pair(NamedTuple):
    input: int      # from 1, as the simulator counts
    output: int
    source: int     # hosts
    sink: int
    cell: float


@dataclass
class Point:
    policy: str
    matrix: Record      # as `lhpf-sim matrix` gives it
    pairs: list[Pair]
    trial: Trial
    why_not_iperf3: str
    prediction: Record | None
    seed: int | None = None
    burst: float | None = None
    offered: float = 0  # ports' worth of traffic that the sender is to offer
    bound: float = 0    # seconds that a shuffle's busiest port needs
    replayed: Request | None = None     # flows with starts, one for each of the pairs

    def __str__(self) -> str:
        load = "" if self.trial.kind == "tcp" else f", load {self.matrix['load']:g}"
        return (f"{self.policy} on {self.matrix['inputs']} x "
                f"{self.matrix['outputs']}, {self.matrix['traffic']}{load}")


def place_on_hosts(matrix: Record) -> list[Pair]:
    """An input and an output of one name are one host, so ACKs use its ports.

    Traffic to itself would never leave it: such a name gets a second host, which
    receives. Hosts keep the ports' order, which round-robin policies go by.
    """
    def unique(names: list[str]) -> list[tuple[str, int]]:
        return [(name, names[:index].count(name)) for index, name in enumerate(names)]

    inputs, outputs = unique(matrix["input_names"]), unique(matrix["output_names"])
    cells = [(row, column, cell) for row, line in enumerate(matrix["matrix"])
             for column, cell in enumerate(line) if cell > 0]
    twins = {inputs[row] for row, column, _ in cells if inputs[row] == outputs[column]}
    place = {name: index for index, name in enumerate(dict.fromkeys(inputs + outputs))}
    ends = [((place[inputs[row]], False), (place[outputs[column]], outputs[column] in twins))
            for row, column, _ in cells]
    hosts = {end: host for host, end in enumerate(sorted({*itertools.chain(*ends)}), 1)}
    if not hosts:
        raise LabError(f"{matrix['traffic']} has no traffic")
    if len(hosts) > MAX_HOSTS:
        raise LabError(f"{matrix['traffic']} needs {len(hosts)} hosts, and {MAX_HOSTS} is "
                       "the most; a port that sends to itself takes two")
    return [Pair(row + 1, column + 1, hosts[source], hosts[sink], cell)
            for (row, column, cell), (source, sink) in zip(cells, ends)]


def qdisc_options(args: Namespace, policy: str) -> list[str]:
    name, _, start = policy.partition(":")
    return ["policy", name, *(["start", start] if start else []), *args.options,
            *(["limit", str(args.limit)] if args.limit else [])]


def why_not_iperf3(args: Namespace, flows: int, bursty: bool, mixed: bool) -> str:
    """Empty if iperf3 is to send."""
    if args.sender == "lab-traffic":
        return "as asked"
    reasons = {
        "iperf3 cannot start transfers together": args.tcp,
        "iperf3 sends no bursts": bursty,
        "iperf3 sends packets of one size": mixed,
        "iperf3 is not installed": not shutil.which("iperf3"),
        f"{flows} flows are too many for iperf3": flows > IPERF_FLOWS and not args.sender}
    reason = next((reason for reason, holds in reasons.items() if holds), "")
    if reason and args.sender:
        raise LabError(f"{reason}; leave out --sender")
    return reason


def paced_arrivals(pairs: list[Pair], slots: int,
                   frame: int) -> list[tuple[float, int, int, int]]:
    """The flows are staggered, or those of one rate would all send at once."""
    return sorted(((count + index / len(pairs)) / pair.cell, pair.source, pair.sink, frame)
                  for index, pair in enumerate(pairs)
                  for count in range(math.ceil(slots * pair.cell)))


def random_arrivals(pairs: list[Pair], slots: int,
                    traffic: Request) -> Iterator[tuple[float, int, int, int]]:
    """The simulator's arrivals, each somewhere within its slot.

    Were all at a slot's start, they would wait for the qdisc's next slot for anything up to
    a whole one, by how its slots happen to lie. Spread out, they wait half of one.
    """
    hosts = {(pair.input, pair.output): (pair.source, pair.sink) for pair in pairs}
    inputs = max(pair.input for pair in pairs)
    for line in simulator.arrivals(traffic, slots):
        slot, row, column, frame = map(int, line.split())
        if not FRAMES[0] <= frame:
            raise LabError(f"--size: frames have {FRAMES[0]} to {FRAMES[1]} bytes")
        drift = (slot / DRIFT_SLOTS + row / inputs) % 1
        yield slot + 0.99 * abs(2 * drift - 1), *hosts[row, column], frame


def write_replay(args: Namespace, path: Path, pairs: list[Pair], frame: int,
                 slots: int, traffic: Request) -> float:
    """Return the ports' worth of traffic that it offers after the warm-up."""
    if slots * sum(pair.cell for pair in pairs) > MOST_PACKETS:
        raise LabError(f"a run would have over {MOST_PACKETS:,} packets; "
                       "lower --rate or --seconds")
    sent = slots + round(TAIL * args.rate * 1e6 / 8 / frame)
    arrivals = (paced_arrivals(pairs, sent, frame) if args.arrivals == "paced"
                else sorted(random_arrivals(pairs, sent, traffic)))
    measured = 0
    with open(path, "w", encoding="ascii") as file:
        for slot, source, sink, size in arrivals:
            file.write(f"{round(slot * frame * 8 / args.rate)} {source} {sink} {size}\n")
            measured += size * (WARM_UP * slots <= slot < slots)
    return measured / frame / ((1 - WARM_UP) * slots)


def predict(run: Request, slots: int, replayed: bool) -> Record:
    """As long as the real run, unless its own chance would only add to iperf3's."""
    record = simulator.sweep(run, slots)[0]
    if replayed or record["growing"] or not record["admissible"] or slots >= STEADY_SLOTS:
        return record
    steady = simulator.sweep(run, STEADY_SLOTS)[0]
    return record if steady["growing"] else steady


def udp_points(args: Namespace, source: Request, folder: Path) -> Iterator[Point]:
    traffic = source.given(size=args.size, burst=args.burst, seed=args.seed)
    seconds = args.seconds or SECONDS
    mixed = "," in (args.size or "") or (args.size or "").lower() == "imix"
    if mixed and args.arrivals == "paced":
        raise LabError("paced arrivals have one --size")
    # A run of one slot spells out the loads, and the largest frame.
    probing = traffic.given(policy="mvm", load=args.load)
    for probe in (simulator.sweep(probing, 1) if args.command == "sweep"
                  else [simulator.run(probing, 1)]):
        load, frame = probe["load"], probe["quantum"]
        if not FRAMES[0] <= frame <= FRAMES[1]:
            raise LabError(f"--size: frames have {FRAMES[0]} to {FRAMES[1]} bytes")
        slots = round(seconds * args.rate * 1e6 / 8 / frame)
        if slots < FEWEST_SLOTS:
            raise LabError(f"a port could send only {slots} packets; "
                           "raise --rate or --seconds")
        matrix = simulator.matrix(source.given(load=load))
        if matrix["bursty"] and args.arrivals == "paced":
            raise LabError(f"{matrix['traffic']} needs random arrivals")
        pairs = place_on_hosts(matrix)
        reason = why_not_iperf3(args, len(pairs), matrix["bursty"] or bool(args.burst), mixed)
        replay = f"replay-{len(os.listdir(folder))}" if reason else ""
        offered = (write_replay(args, folder / replay, pairs, frame, slots,
                                traffic.given(load=load))
                   if replay else sum(pair.cell for pair in pairs))
        modelled = args.options == ["textbook"] and args.arrivals != "paced" and not mixed
        for policy in args.policy:
            trial = Trial("replay" if reason else args.arrivals or "random",
                          [(pair.source, pair.sink, pair.cell) for pair in pairs],
                          args.rate, qdisc_options(args, policy), seconds, frame, replay,
                          args.delay)
            run = traffic.given(load=load, policy=policy, limit=args.limit)
            prediction = predict(run, slots, bool(replay)) if modelled else None
            seeded = reason and args.arrivals != "paced"
            yield Point(policy, matrix, pairs, trial, reason, prediction,
                        probe["seed"] if seeded else None, probe["burst"], offered)


def busiest_port(pairs: list[Pair]) -> float:
    loads: dict[tuple[str, int], float] = defaultdict(float)
    for pair in pairs:
        loads["input", pair.input] += pair.cell
        loads["output", pair.output] += pair.cell
    return max(loads.values())


def goodput_of(mbit: float) -> float:
    """Bytes of payload a second."""
    return mbit * 1e6 / 8 * TCP_PAYLOAD[4] / FULL_FRAME


def bytes_a_cell(args: Namespace, matrix: Record, pairs: list[Pair], goodput: float) -> float:
    if matrix["format"] and not args.seconds:
        scale = TCP_PAYLOAD[4] if args.unit else float(matrix["unit"] or 1)
        mean = scale * sum(pair.cell for pair in pairs) / len(pairs)
        if mean >= TCP_PAYLOAD[4]:
            return scale
        # Only the handshakes would be timed.
        say(f"{matrix['traffic']} has {mean:.3g} a pair, less than a segment, so it is taken for "
            f"rates, and scaled to {SHUFFLE_SECONDS} s; --seconds S gives another length")
    return float((args.seconds or SHUFFLE_SECONDS) * goodput / matrix["heaviest_port"])


def tcp_points(args: Namespace, matrix: Record) -> Iterator[Point]:
    goodput = goodput_of(args.rate)
    pairs = place_on_hosts(matrix)
    scale = bytes_a_cell(args, matrix, pairs, goodput)
    pairs = [pair._replace(cell=max(round(pair.cell * scale), 1)) for pair in pairs]
    busiest = busiest_port(pairs)
    bound = busiest / goodput
    if not args.seconds and not 0.5 <= bound <= 60:
        say(f"the busiest port has {busiest:,.0f} bytes, which take {bound:,.2f} s; "
            "--seconds S would scale the matrix")
    packets = [[0] * matrix["outputs"] for _ in range(matrix["inputs"])]
    packet = max(busiest / SIMULATED_PACKETS, TCP_PAYLOAD[4])
    for pair in pairs:
        packets[pair.input - 1][pair.output - 1] = math.ceil(pair.cell / packet)
    reason = why_not_iperf3(args, len(pairs), False, False)
    for policy in args.policy:
        trial = Trial("tcp", [(pair.source, pair.sink, pair.cell) for pair in pairs],
                      args.rate, qdisc_options(args, policy), 5 * bound + 30, FULL_FRAME,
                      delay_ms=args.delay)
        yield Point(policy, matrix, pairs, trial, reason,
                    simulator.clear(policy, packets), bound=bound)


def request_for(traffic: str, operand: bool = False) -> Request:
    """The simulator reads a file several times, which a pipe does not allow."""
    stdin = b""
    if traffic == "-":
        stdin = sys.stdin.buffer.read()
    elif traffic == "/dev/stdin" or Path(traffic).is_fifo():
        stdin, traffic = Path(traffic).read_bytes(), "-"
    return Request((), stdin, traffic) if operand else Request((), stdin).given(traffic=traffic)


def make_points(args: Namespace, folder: Path) -> list[Point]:
    points: list[Point] = []
    for request in map(request_for, args.traffic):
        for ports in args.ports:
            source = request.given(ports=ports, **args.reading)
            matrix = simulator.matrix(source, warnings=True)
            points += (tcp_points(args, matrix) if args.tcp
                       else udp_points(args, source, folder))
    order: list[str] = args.policy
    return sorted(points, key=lambda point: order.index(point.policy))
