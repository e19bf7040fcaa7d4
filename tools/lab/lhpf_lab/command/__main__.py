# SPDX-License-Identifier: GPL-2.0
"""Plan, have the worker measure, and print whatever it finished."""

import json
import os
import signal
import sys
import tempfile
from argparse import Namespace
from contextlib import closing, suppress
from dataclasses import asdict
from pathlib import Path
from typing import Generator, NoReturn

from lhpf_lib.shell import spawn

from ..guest import in_guest
from . import LabError, arguments, output, progress, simulator
from .plan import Point, make_points
from .records import doubts, record_of
from .replay import replay_points, replay_record
from .simulator import Record
from .trial import Result

WORKER = f"{__package__}.worker"


class Interrupted(BaseException):
    """Its argument is the signal."""


def interrupt(number: int, _: object) -> NoReturn:
    raise Interrupted(number)


def results(args: Namespace, points: list[Point], folder: Path,
            shown: progress.Progress) -> Generator[Result, None, None]:
    (folder / "plan").write_text(json.dumps([asdict(point.trial) for point in points]))
    command = ([sys.executable, "-B", "-m", WORKER, str(folder)] if args.guest is None
               else in_guest(WORKER, folder, [*args.guest, "--timeout", "0"]))
    shown.show("making the hosts" if args.guest is None
               else "starting a guest; the first time, its kernel and the module take a minute")
    finished = 0
    with spawn(command, stderr=None, own_group=True) as worker:
        assert worker.stdout
        try:
            for event in map(json.loads, worker.stdout):
                if "error" in event:
                    raise LabError(event["error"])
                if "result" in event:
                    finished += 1
                    yield Result(**event["result"])
                else:
                    shown.show(f"{finished + 1}/{len(points)} {points[finished]}",
                               event["done"])
            if worker.wait():
                raise LabError(f"the measurement ended with status {worker.returncode}")
        finally:
            if worker.returncode is None:
                os.killpg(worker.pid, signal.SIGTERM)
            progress.erase()


def report(args: Namespace, points: list[Point], records: list[Record]) -> None:
    if args.summary:
        records = [{key: record[key] for key in record if key not in ("flows", "coflows")}
                   for record in records]
    if args.json:
        listed = args.command == "sweep" or len(args.policy) > 1
        print(json.dumps(records if listed else records[0]))
    elif args.command == "replay":
        output.print_replays(points, records, args.csv)
    elif args.csv:
        output.print_csv(records, args.voqs)
    else:
        output.print_text(points, records, args.voqs or args.command == "run")
    sys.stdout.flush()


def plot(path: str, points: list[Point], records: list[Record]) -> None:
    """The plot leaves out the delay of queues that grow, real ones included."""
    simulator.plot(path, [point.prediction | {"rate_mbit": point.trial.mbit}
                          for point in points if point.prediction]
                   + [record | {"growing": (point.prediction or {}).get("growing", False)}
                      for point, record in zip(points, records)])


def run_lab(args: Namespace, folder: Path) -> None:
    if args.plot is not None:
        simulator.plot(args.plot, [])
    shown = progress.Progress(args.quiet)
    if "-" not in (*args.traffic, args.file):     # else the user may be typing
        shown.show("simulating")
    points = list(replay_points(args)) if args.command == "replay" else make_points(args, folder)
    records: list[Record] = []
    try:
        with closing(results(args, points, folder, shown)) as taken:
            for result in taken:
                point = points[len(records)]
                records.append((replay_record if point.replayed else record_of)(point, result))
                for doubt in doubts(point, records[-1]):
                    progress.warn(progress.printable(f"{point}: {doubt}"))
    finally:
        if records:
            points = points[:len(records)]
            report(args, points, records)
            if args.plot is not None:
                plot(args.plot, points, records)


def main() -> int:
    for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
        if signal.getsignal(number) != signal.SIG_IGN:
            signal.signal(number, interrupt)
    try:
        args = arguments.parse(sys.argv[1:])
        with tempfile.TemporaryDirectory(prefix="lhpf-lab.") as folder:
            run_lab(args, Path(folder))
    except Interrupted as stop:
        with suppress(OSError):     # the terminal may be gone
            progress.say("interrupted; the hosts are removed")
        return 128 + int(stop.args[0])
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 128 + signal.SIGPIPE
    except (LabError, OSError) as error:
        progress.say(str(error))
        return 1
    return 0


if __name__ == "__main__":
    sys.exit(main())
