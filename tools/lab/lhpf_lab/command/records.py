# SPDX-License-Identifier: GPL-2.0
"""Turn the qdisc's counters into records with the simulator's keys and units.

A slot is the time of the largest frame at a port's rate. Keys that end in a unit
are the lab's own, and simulated_KEY is the simulator's figure for KEY.
"""

from typing import Iterator

from ..workload import FULL_FRAME
from .plan import Pair, Point
from .simulator import Record
from .trial import GROWING, WARM_UP, Counters, Result


def ratio(top: float | None, bottom: float) -> float | None:
    return None if top is None or not bottom else float(f"{top / bottom:.8g}")


def _together(voqs: list[Counters]) -> Counters:
    return {"delay_max": max(voq["delay_max"] for voq in voqs),
            **{key: sum(voq[key] for voq in voqs) for key in (*GROWING, "final_qlen")}}


def _names(point: Point, pair: Pair) -> Record:
    return {"input": pair.input, "output": pair.output,
            "input_name": point.matrix["input_names"][pair.input - 1],
            "output_name": point.matrix["output_names"][pair.output - 1]}


def what_ran(point: Point, result: Result) -> Record:
    return {"policy": point.policy,
            **{key: point.matrix[key]
               for key in ("traffic", "format", "inputs", "outputs")},
            "source": "real",
            "sender": "lab-traffic" if point.why_not_iperf3 else "iperf3",
            "rate_mbit": point.trial.mbit, "options": " ".join(point.trial.options),
            "textbook": result.options["textbook"], "link_delay_ms": point.trial.delay_ms}


def _udp_figures(point: Point, seconds: float, counters: Counters, ports: int,
                 predicted: Record) -> Record:
    trial, sent, dropped = point.trial, counters["packets"], counters["drops"]
    # The qdisc counts drops in packets, which are taken to be of the mean size.
    mean_frame = counters["bytes"] / sent if sent else trial.frame
    offered = 8 * (counters["bytes"] + counters["backlog"] + dropped * mean_frame)
    capacity = ports * trial.mbit * 1e6 * seconds
    slot_us = trial.frame * 8 / trial.mbit
    return {"packets": sent,
            "offered": ratio(offered, capacity),
            "throughput": ratio(8 * counters["bytes"], capacity),
            "mean_delay": ratio(counters["delay_sum"], sent * slot_us),
            "max_delay": ratio(counters["delay_max"] if sent else None, slot_us),
            "final_backlog": counters["final_qlen"],
            "offered_mbit": ratio(offered, 1e6 * seconds),
            "carried_mbit": ratio(8 * counters["bytes"], 1e6 * seconds),
            "drops": dropped,
            "loss_percent": ratio(100 * dropped, sent + dropped + counters["qlen"]),
            "mean_delay_ms": ratio(counters["delay_sum"], 1000 * sent),
            **{f"simulated_{key}": predicted.get(key)
               for key in ("offered", "throughput", "mean_delay", "max_delay", "loss_percent")}}


def udp_record(point: Point, result: Result) -> Record:
    trial, predicted = point.trial, point.prediction or {}
    voqs = {(voq["input"], voq["output"]): voq for voq in predicted.get("voqs", [])}
    slots = round(trial.seconds * trial.mbit * 1e6 / 8 / trial.frame)
    return {**what_ran(point, result), "load": point.matrix["load"],
            "admissible": point.matrix["load"] < 1, "seed": point.seed,
            "burst": point.burst, "seconds": trial.seconds, "slots": slots,
            "warmup": int(WARM_UP * slots), "slot_ms": trial.frame / 125 / trial.mbit,
            **_udp_figures(point, result.seconds, _together(result.voqs),
                           point.matrix["inputs"], predicted),
            "voqs": [_names(point, pair)
                     | _udp_figures(point, result.seconds, counters, 1,
                                    voqs.get((pair.input, pair.output), {}))
                     for pair, counters in zip(point.pairs, result.voqs)]}


def tcp_counts(voqs: list[Counters]) -> Record:
    counters = _together(voqs)
    return {"packets": counters["packets"], "drops": counters["drops"],
            "loss_percent": ratio(100 * counters["drops"],
                                  counters["packets"] + counters["drops"]),
            "mean_delay_ms": ratio(counters["delay_sum"], 1000 * counters["packets"])}


def _tcp_figures(size: float, flows: list[Counters]) -> Record:
    finished = all("finished_ms" in flow for flow in flows)
    seconds = max(flow["finished_ms"] for flow in flows) / 1000 if finished else None
    return {"bytes": size, "seconds": ratio(seconds, 1),
            "carried_mbit": ratio(8 * size / 1e6, seconds or 0), **tcp_counts(flows)}


def tcp_record(point: Point, result: Result) -> Record:
    assert point.prediction
    total = _tcp_figures(sum(pair.cell for pair in point.pairs), result.voqs)
    seconds, slot = total["seconds"], FULL_FRAME * 8 / 1e6 / point.trial.mbit
    return {**what_ran(point, result), **total,
            "lower_bound_seconds": ratio(point.bound, 1),
            "slots": seconds and round(seconds / slot),
            "lower_bound": round(point.bound / slot),
            "excess_percent": seconds and ratio(100 * (seconds - point.bound), point.bound),
            "simulated_excess_percent": point.prediction["excess_percent"],
            "voqs": [_names(point, pair) | _tcp_figures(pair.cell, [counters])
                     for pair, counters in zip(point.pairs, result.voqs)]}


def record_of(point: Point, result: Result) -> Record:
    return (tcp_record if point.bound else udp_record)(point, result)


def doubts(point: Point, record: Record) -> Iterator[str]:
    """Reasons not to take a record's figures at face value."""
    if point.trial.kind == "tcp":
        ends = ([flow["finish"] for flow in record["flows"]] if point.replayed
                else [voq["seconds"] for voq in record["voqs"]])
        if None in ends:
            yield (f"{ends.count(None)} transfers had not finished after "
                   f"{point.trial.seconds:.0f} s")
        return
    asked = point.offered / record["inputs"]
    # Random arrivals may fall short by chance: allow four standard deviations.
    chance = 4 * (asked / record["inputs"] / record["slots"]) ** 0.5
    if record["offered"] < 0.98 * asked - (chance if point.trial.kind == "random" else 0):
        yield (f"only {record['offered'] / asked:.0%} of the traffic was offered, since "
               "the CPU could not keep up; lower --rate")
