# SPDX-License-Identifier: GPL-2.0
"""The command line. Values that the simulator reads are left for it to check."""

import argparse
import math
import os
import re
from pathlib import Path
from typing import Callable, NoReturn

from . import simulator

STARTS = ("empty", "previous", "gmm", "islip")
SWEEP_POLICIES = "mvm,mwm,islip"
OWN_WORDS = {"rate": "give --rate", "policy": "give --policy",
             "hold": "nothing would be sent"}
UDP_ONLY = ("load", "arrivals", "size", "burst", "seed")
EXAMPLES = """\
For sweep, --policy, --traffic, --ports and --load take lists: A,B,...
The qdisc is `textbook`, like the simulator, unless TCP is sent or options are given.

examples:
  lhpf-lab run --traffic diagonal --ports 4 --load 0.9
  lhpf-lab sweep --policy mvm,islip --ports 4 --load 0.7:0.9:0.1 --plot out.svg
  lhpf-lab run --tcp --traffic bytes.csv --seconds 5 -- share 100
  lhpf-lab replay --rate 20mbit --delay 2ms --plot out.svg flows.csv
"""


class Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(2, f'{self.prog}: {message}; see "{self.prog} --help"\n')


def rate(text: str) -> float:
    """Mbit/s, to the kbit/s."""
    found = re.fullmatch(r"(\d+\.?\d*|\.\d+) ?([kmg])(bit(/s)?)?", text.lower())
    mbit = float(found[1]) * 1000.0 ** ("kmg".index(found[2]) - 1) if found else 0
    if not 0.01 <= mbit <= 1e5:
        raise argparse.ArgumentTypeError(
            f"expected 10kbit to 100gbit, such as 50mbit, not {text!r}")
    return round(mbit, 3)


def seconds(text: str) -> float:
    try:
        value = float(text.removesuffix("s"))
    except ValueError:
        value = math.nan
    if not 0.1 <= value <= 3600:
        raise argparse.ArgumentTypeError(f"expected 0.1 to 3600, not {text!r}")
    return value


def delay(text: str) -> float:
    """Milliseconds."""
    found = re.fullmatch(r"(\d+\.?\d*|\.\d+) ?(s|ms|us)", "0s" if text == "0" else text)
    value = float(found[1]) * {"s": 1e3, "ms": 1, "us": 1e-3}[found[2]] if found else math.nan
    if not value <= 1000:
        raise argparse.ArgumentTypeError(f"expected up to 1s, such as 10ms, not {text!r}")
    return value


def whole(least: int, most: int) -> Callable[[str], int]:
    def parse_whole(text: str) -> int:
        found = re.fullmatch(r"(\d+)([kM%]?)", text)
        value = int(found[1]) * {"k": 10**3, "M": 10**6}.get(found[2], 1) if found else -1
        if not least <= value <= most:
            raise argparse.ArgumentTypeError(f"expected {least} to {most}, not {text!r}")
        return value

    return parse_whole


def policies(text: str) -> list[str]:
    plain = simulator.kernel_policies()
    known = [*plain, *(f"{name}:{start}" for name in ("lhpf", "critical")
                       for start in STARTS)]
    for name in text.split(","):
        if name not in known:
            raise argparse.ArgumentTypeError(
                f"the qdisc has no policy {name!r}, only {', '.join(plain)}")
    return text.split(",")


def version() -> str:
    """VERSION is above the package, whether installed or in the source tree."""
    return next(file.read_text().strip() for folder in Path(__file__).parents
                if (file := folder / "VERSION").is_file())


def make_parser(reading: list[tuple[str, str, str]]) -> Parser:
    parser = Parser(
        prog="lhpf-lab", allow_abbrev=False,
        epilog=f"policies: {', '.join(simulator.kernel_policies())}\n\n{EXAMPLES}",
        usage="lhpf-lab run|sweep [OPTION...] [-- QDISC OPTION...]\n"
        "       lhpf-lab replay [OPTION...] FILE [-- QDISC OPTION...]",
        description="Send the simulator's traffic through the real qdisc, "
        "between hosts on veth pairs.",
        formatter_class=lambda prog: argparse.RawDescriptionHelpFormatter(prog, 2, 26))
    add = parser.add_argument
    add("command", choices=("run", "sweep", "replay"), metavar="run|sweep|replay",
        help="one measurement, with each pair; one for each combination; or timed flows")
    add("file", nargs="?", metavar="FILE", help="the flows to replay; - is standard input")
    add("--policy", "--policies", type=policies, metavar="P",
        help=f"the policy (mvm; for sweep, {SWEEP_POLICIES})")
    add("--traffic", metavar="T",
        help="a pattern of lhpf-sim (uniform), or a FILE; - is standard input")
    add("--ports", metavar="N", help="a pattern's inputs, and outputs (8)")
    add("--load", "--loads", metavar="L", help="of the busiest port, 1 being full")
    add("--rate", type=rate, default=10.0, help="of each port (10mbit)")
    add("--delay", type=delay, default=0.0, metavar="TIME",
        help="between two hosts, each way, such as 10ms (0)")
    add("--limit", type=whole(1, 2**24), metavar="PACKETS", help="the most that the qdisc queues")
    add("--share", type=whole(0, 100), metavar="PERCENT", help="the same as -- share PERCENT")
    add("--seconds", type=seconds, metavar="S",
        help="of a run (5); with --tcp, scale the busiest port to need this")
    add("--tcp", action="store_true", help="send a matrix of bytes as a shuffle")
    add("--arrivals", choices=("random", "paced"), metavar="A",
        help="random, as simulated (the default), or evenly paced")
    add("--sender", choices=("iperf3", "lab-traffic"), metavar="S",
        help="iperf3 (where it can) or lab-traffic")
    add("--size", metavar="S", help="of frames: BYTES (1500), imix or BYTES:WEIGHT,...")
    add("--burst", metavar="MEAN", help="send bursts of this mean length")
    add("--seed", metavar="X", help="of the simulator's arrivals (1)")
    group = parser.add_argument_group("reading a file, as lhpf-sim does")
    for name, value, meaning in reading:
        group.add_argument(f"--{name}", dest=name, metavar=value, help=meaning.replace("%", "%%"))
    add("--voqs", action="store_true", help="each pair, in a sweep or in CSV")
    add("--summary", action="store_true", help="of a replay, without the single flows")
    add("--classes", metavar="SIZES", help="the bounds between a replay's classes of size")
    add("--json", action="store_true", help="print JSON")
    add("--csv", action="store_true", help="print CSV")
    add("--plot", metavar="FILE", help="also draw an .svg, .png or .pdf")
    add("--quiet", action="store_true", help="show no progress")
    add("--version", action="version", version=f"lhpf-lab {version()}")
    # The options of tools/vm/run, from `make lab`.
    add("--guest", type=str.split, help=argparse.SUPPRESS)
    return parser


def refuse_conflicts(parser: Parser, args: argparse.Namespace) -> None:
    if args.json and args.csv:
        parser.error("give --json or --csv, not both")
    replays = args.command == "replay"
    if replays != (args.file is not None):
        parser.error("replay needs a FILE" if replays else "give the file as --traffic FILE")
    for name in (*UDP_ONLY, "traffic", "ports", "seconds"):
        if replays and getattr(args, name) is not None:
            parser.error(f"replay takes no --{name}: it sends its FILE's flows as they are")
    if not replays and (args.summary or args.classes is not None):
        parser.error("--summary and --classes are for replay")
    for name in (*UDP_ONLY, "plot"):
        if args.tcp and not replays and getattr(args, name) is not None:
            parser.error(f"--{name} is for UDP at a load, and --tcp sends a "
                         "matrix of bytes as fast as it can")
    for name in ("burst", "seed"):
        if args.arrivals == "paced" and getattr(args, name) is not None:
            parser.error(f"--{name} needs random arrivals")
    for word in args.options:
        if word in OWN_WORDS:
            parser.error(f"the qdisc option {word} is not for here: {OWN_WORDS[word]}")
        if word.startswith("-"):
            parser.error(f"{word} is no qdisc option; put it before the --")


def parse(words: list[str]) -> argparse.Namespace:
    """.policy, .traffic and .ports are lists, .options the qdisc's words, and
    .reading the options for lhpf-sim's readers."""
    end = words.index("--") if "--" in words else len(words)
    reading = simulator.reading_options()
    parser = make_parser(reading)
    args = parser.parse_intermixed_args(words[:end])
    args.options = " ".join(words[end + 1:]).split()
    args.reading = {name: getattr(args, name) for name, _, _ in reading}
    refuse_conflicts(parser, args)

    args.tcp |= args.command == "replay"
    args.policy = args.policy or policies(SWEEP_POLICIES if args.command == "sweep" else "mvm")
    traffic = "uniform" if args.traffic is None else args.traffic
    # A file's name may hold a comma.
    args.traffic = [traffic] if os.path.exists(traffic) else traffic.split(",")
    args.ports = [None] if args.ports is None else args.ports.split(",")
    if args.command == "run" and (
            max(map(len, (args.policy, args.traffic, args.ports))) > 1
            or re.search("[,:]", args.load or "")):
        parser.error("run takes one value for each option; sweep takes lists")
    if args.share is not None:
        args.options += ["share", str(args.share)]
    if not args.options and not args.tcp:
        args.options = ["textbook"]
    return args
