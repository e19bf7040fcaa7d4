# SPDX-License-Identifier: GPL-2.0
"""The command replay: a file's flows as TCP transfers, and the simulator's times for them."""

import math
import statistics
from argparse import Namespace
from typing import Any, Iterator

from ..workload import FULL_FRAME, TCP_PAYLOAD
from . import LabError, simulator
from .plan import Point, goodput_of, place_on_hosts, qdisc_options, request_for, why_not_iperf3
from .records import ratio, tcp_counts, what_ran
from .simulator import Record, Request
from .trial import Result, Trial

MOST_FLOWS = 5000       # each has three sockets from the beginning
MOST_SECONDS = 3600
TRIPS = 3               # SYN, SYN-ACK and data each cross the delay
SLOTS_A_SECOND = 4000   # that the qdisc's own choice of quantum aims at
QUANTA = range(64, 2**20 + 1)


def list_flows(request: Request) -> Record:
    """oq is the quickest way to have them."""
    listing = simulator.replay(request.given(policy="oq"))
    if listing["flow_count"] > MOST_FLOWS:
        raise LabError(f"{listing['traffic']} has {listing['flow_count']:,} flows, and "
                       f"{MOST_FLOWS:,} are the most; pick some, as --filter and --coflow do")
    if listing["seconds"] > MOST_SECONDS:
        raise LabError(f"{listing['traffic']} would take {listing['seconds']:,.0f} s, and "
                       f"{MOST_SECONDS:,} are the most; see --rate and --time-unit")
    return listing


def replay_points(args: Namespace) -> Iterator[Point]:
    """The simulator counts no headers, so it gets the rate that they leave."""
    request = request_for(args.file, operand=True).given(
        rate=f"{8 * goodput_of(args.rate):.0f}bit", delay=f"{TRIPS * args.delay}ms",
        classes=args.classes, **args.reading)
    list_flows(request)     # in a coflow trace's large packets, before the slow way
    request = request.given(unit=None if args.unit else TCP_PAYLOAD[4])
    listing = simulator.replay(request.given(policy="oq"), warnings=True)
    cells = [[0] * listing["outputs"] for _ in range(listing["inputs"])]
    for flow in listing["flows"]:
        cells[flow["input"] - 1][flow["output"] - 1] += flow["bytes"]
    placed = {(pair.input, pair.output): pair
              for pair in place_on_hosts(listing | {"matrix": cells})}
    pairs = [placed[flow["input"], flow["output"]]._replace(cell=flow["bytes"])
             for flow in listing["flows"]]
    for policy in args.policy:
        trial = Trial("tcp", [(pair.source, pair.sink, pair.cell) for pair in pairs], args.rate,
                      qdisc_options(args, policy), 5 * listing["seconds"] + 30, FULL_FRAME,
                      delay_ms=args.delay, starts=[flow["start"] for flow in listing["flows"]])
        yield Point(policy, listing, pairs, trial, why_not_iperf3(args, len(pairs), False, False),
                    None, replayed=request)


def like_qdisc(point: Point, options: dict[str, Any]) -> dict[str, object]:
    """The simulator's options for those that the qdisc has reported."""
    rate = point.trial.mbit * 1e6 / 8
    frames = max(int((options["quantum"] or rate / SLOTS_A_SECOND) // FULL_FRAME), 1)
    quantum = frames * point.matrix["quantum"]
    policy = options["policy"]
    if policy in ("lhpf", "critical"):
        policy += f":{options['start']}" + ":lazy" * options["lazy"]
    if options["textbook"]:
        return {"policy": policy}
    shares = options["guard"] is not None
    return {"policy": policy, "quantum": quantum if quantum in QUANTA else None,
            "share": options["share"] if shares else None,
            "guard": round(options["guard"] / 1e6 * rate / (frames * FULL_FRAME))
            if shares else None}


def _timed(predicted: Record, finish: float | None) -> Record:
    taken = None if finish is None else finish - predicted["start"]
    return {**{key: predicted[key] for key in predicted
               if key not in ("finish", "completion", "slowdown", "drops")},
            "finish": ratio(finish, 1), "completion": ratio(taken, 1),
            "slowdown": ratio(taken, predicted["alone"]),
            **{f"simulated_{key}": predicted[key] for key in ("finish", "completion", "slowdown")}}


def _last(flows: list[Record]) -> float | None:
    finishes = [flow["finish"] for flow in flows]
    return None if None in finishes else max(finishes)


def _percentiles(values: list[float]) -> list[float]:
    """From 0 to 100: the least value that so many per cent do not exceed."""
    ranked = sorted(values)
    return [ranked[max(math.ceil(len(ranked) * percent / 100), 1) - 1] for percent in range(101)]


def _spread(items: list[Record], key: str) -> Record:
    """Without the unfinished, a mean would flatter."""
    values = [item[key] for item in items]
    if None in values or not values:
        return {f"mean_{key}": None, f"median_{key}": None, f"p99_{key}": None}
    ranked = _percentiles(values)
    return {f"mean_{key}": ratio(statistics.fmean(values), 1),
            f"median_{key}": ranked[50], f"p99_{key}": ranked[99]}


def _summary(items: list[Record], predicted: Record) -> Record:
    figures = _spread(items, "completion") | _spread(items, "slowdown")
    return {"finished": sum(item["finish"] is not None for item in items), **figures,
            **{f"simulated_{key}": predicted[key] for key in figures}}


def _size_class(items: list[Record], predicted: Record) -> Record:
    above, up_to = predicted["above_bytes"], predicted["up_to_bytes"]
    members = [item for item in items if above < item["bytes"] <= (up_to or math.inf)]
    return {"above_bytes": above, "up_to_bytes": up_to, **_summary(members, predicted)}


def replay_record(point: Point, result: Result) -> Record:
    """Also gives the point its prediction, now that the qdisc's options are known."""
    assert point.replayed
    words = like_qdisc(point, result.options)
    predicted = point.prediction = simulator.replay(point.replayed.given(**words))
    flows = [_timed(flow, ratio(seen.get("finished_ms"), 1000))
             for flow, seen in zip(predicted["flows"], result.voqs)]
    coflows = [_timed(coflow, _last([flow for flow in flows
                                     if flow["coflow"] == coflow["coflow"]]))
               for coflow in predicted.get("coflows", [])]
    items = coflows or flows
    slowdowns = [item["slowdown"] for item in items if item["slowdown"] is not None]
    # Flows of one pair have the same counters.
    voqs = {(pair.source, pair.sink): seen for pair, seen in zip(point.pairs, result.voqs)}
    return {**what_ran(point, result), "flow_count": len(flows), "coflow_count": len(coflows),
            "seconds": _last(flows), "simulated_seconds": predicted["seconds"],
            **_summary(items, predicted), **tcp_counts(list(voqs.values())),
            "classes": [_size_class(items, each) for each in predicted["classes"]],
            "simulated_options": " ".join(Request().given(**words).words),
            "slowdown_percentiles": _percentiles(slowdowns or [0]),
            **({"coflows": coflows} if coflows else {}), "flows": flows}
