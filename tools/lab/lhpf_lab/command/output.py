# SPDX-License-Identifier: GPL-2.0
"""Print records as tables or as CSV."""

import csv
import json
import sys
from typing import Any, NamedTuple

from lhpf_lib.table import table

from .plan import Point
from .progress import printable
from .simulator import Record


class Column(NamedTuple):
    title: str
    key: str
    style: str = ""     # a format; text has none


RUN = [Column("policy", "policy"), Column("traffic", "traffic"),
       Column("ports", "inputs", "d"), Column("load", "load", "g")]
PAIR = [Column("from", "input_name"), Column("to", "output_name")]
UDP = [Column("offered", "offered_mbit", ".2f"),
       Column("carried", "carried_mbit", ".2f"),
       Column("throughput", "throughput", ".3f"),
       Column("(sim)", "simulated_throughput", ".3f"),
       Column("loss %", "loss_percent", ".1f"),
       Column("queued", "final_backlog", "d"),
       Column("delay", "mean_delay_ms", ".1f"),
       Column("(sim)", "simulated_delay_ms", ".1f")]
TCP = [Column("bytes", "bytes", ",d"), Column("seconds", "seconds", ".3f"),
       Column("bound", "lower_bound_seconds", ".3f"),
       Column("excess %", "excess_percent", ".1f"),
       Column("(sim)", "simulated_excess_percent", ".1f"),
       Column("carried", "carried_mbit", ".2f"),
       Column("loss %", "loss_percent", ".1f"),
       Column("delay", "mean_delay_ms", ".1f")]
FLOW = [Column("policy", "policy"), Column("coflow", "coflow", "d"), *PAIR,
        Column("bytes", "bytes", ",d"), Column("start", "start", ".3f"),
        Column("completion", "completion", ".3f"), Column("(sim)", "simulated_completion", ".3f"),
        Column("slowdown", "slowdown", ".2f"), Column("(sim)", "simulated_slowdown", ".2f")]
SPREAD = [column for figure, style in (("completion", ".3f"), ("slowdown", ".2f"))
          for title, kind in ((figure, "mean"), ("median", "median"), ("p99", "p99"))
          for column in (Column(title, f"{kind}_{figure}", style),
                         Column("(sim)", f"simulated_{kind}_{figure}", style))]
CLASS = [Column("policy", "policy"), Column("bytes above", "above_bytes", ",.0f"),
         Column("up to", "up_to_bytes", ",.0f"), Column("finished", "finished", "d"), *SPREAD]
REPLAY = [Column("policy", "policy"), Column("flows", "flow_count", "d"), *SPREAD,
          Column("loss %", "loss_percent", ".1f")]
CSV_RUN_KEYS = ("policy", "traffic", "inputs", "outputs", "load")


def _table(rows: list[Record], columns: list[Column]) -> str:
    """A column is left out if no row has a figure for it."""
    columns = [column for column in columns
               if any(row.get(column.key) is not None for row in rows)]
    return table([[column.title for column in columns],
                  *(["-" if row.get(key) is None else printable(format(row[key], style))
                     for _, key, style in columns] for row in rows)],
                 "".join(">" if column.style else "<" for column in columns))


def _in_ms(row: Record, record: Record) -> Record:
    slots = row.get("simulated_mean_delay")
    return row | {"simulated_delay_ms": slots and slots * record["slot_ms"]}


def _method(points: list[Point]) -> list[str]:
    senders = (f"lab-traffic ({point.why_not_iperf3})" if point.why_not_iperf3
               else "iperf3" for point in points)
    files = (printable(f"Read {point.matrix['traffic']} as: {point.matrix['format']}.")
             for point in points if point.matrix["format"])
    delay = points[0].trial.delay_ms
    return [*dict.fromkeys(files),
            f"Sent by {' and '.join(dict.fromkeys(senders))}, through ports of "
            f"{points[0].trial.mbit:g} Mbit/s" + (f", {delay:g} ms apart." if delay else "."),
            ("Times are in seconds" if points[0].replayed
             else "Rates are in Mbit/s and mean delays in ms")
            + ("; (sim) is the simulator's figure." if points[0].prediction else ".")]


def print_text(points: list[Point], records: list[Record], pairs: bool) -> None:
    """Totals come last, where a long list of pairs leaves them in sight."""
    figures = TCP if points[0].bound else UDP
    for point, record in zip(points, records if pairs else []):
        print(printable(str(point)),
              _table([_in_ms(voq, record) for voq in record["voqs"]], PAIR + figures),
              sep="\n\n", end="\n\n")
    print(_table([_in_ms(record, record) for record in records], RUN + figures),
          "", *_method(points), sep="\n")


def _csv_cell(value: Any) -> str:
    if not isinstance(value, str):
        return "" if value is None else json.dumps(value)
    # A spreadsheet would run a name that starts like a formula.
    return "'" + value if value.startswith(tuple("=+-@\t\r")) else value


def _write_csv(rows: list[Record]) -> None:
    writer = csv.writer(sys.stdout, lineterminator="\n")
    writer.writerow(rows[0])
    writer.writerows(map(_csv_cell, row.values()) for row in rows)


def print_csv(records: list[Record], pairs: bool) -> None:
    if pairs:
        rows = [{key: record[key] for key in CSV_RUN_KEYS if key in record} | voq
                for record in records for voq in record["voqs"]]
    else:
        rows = [{key: value for key, value in record.items() if key != "voqs"}
                for record in records]
    _write_csv(rows)


def _classes(record: Record) -> list[Record]:
    return [{"policy": record["policy"]} | each for each in record["classes"] if each["finished"]]


def _all_sizes(record: Record) -> Record:
    return {key: record.get(key) for key in ("policy", *record["classes"][0])} | {"above_bytes": 0}


def print_replays(points: list[Point], records: list[Record], as_csv: bool) -> None:
    """Records that hold no flows give the summary alone."""
    rows = [{"policy": record["policy"]} | item
            for record in records for item in record.get("coflows", record.get("flows", []))]
    if as_csv:
        _write_csv(rows or [row for record in records
                            for row in (*_classes(record), _all_sizes(record))])
        return
    classes = [row for record in records for row in _classes(record)]
    if rows:
        print(_table(rows, FLOW[len(records) == 1:]), end="\n\n")
    if len(classes) > len(records):     # one class would only repeat the summary
        print(_table(classes, CLASS), end="\n\n")
    print(_table(records, REPLAY), "", *_method(points), sep="\n")
