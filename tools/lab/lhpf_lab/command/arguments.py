# SPDX-License-Identifier: GPL-2.0
"""The command line. Values that the simulator reads are left for it to check."""

import argparse
import math
import os
import re
from pathlib import Path
from typing import NoReturn

POLICIES = ("mvm", "lhpf", "critical", "msm", "gmm", "maximal", "islip", "mwm")
STARTS = ("empty", "previous", "gmm", "islip")
SWEEP_POLICIES = "mvm,mwm,islip"
# Handed to lhpf-sim wherever it reads a file.
FILE_OPTIONS = {
    "format": ("F", "the file's format, over the guess"),
    "matrix": ("K", "which matrix of a series"),
    "coflow": ("ID", "which coflow of a trace"),
    "unit": ("SIZE", "what one packet stands for, in a file of bytes"),
    "header": ("yes|no", "whether a first row of numbers names the outputs"),
    "labels": ("yes|no", "whether the first column names the inputs"),
    "decimal": ("MARK", "the file's decimal mark: point or comma"),
}
OWN_WORDS = {"rate": "give --rate", "policy": "give --policy",
             "hold": "nothing would be sent"}
EXAMPLES = """\
For sweep, --policy, --traffic, --ports and --load take lists: A,B,...
The qdisc is `textbook`, like the simulator, unless --tcp or options are given.

examples:
  lhpf-lab run --traffic diagonal --ports 4 --load 0.9
  lhpf-lab sweep --policy mvm,islip --ports 4 --load 0.7:0.9:0.1 --plot out.svg
  lhpf-lab run --tcp --traffic bytes.csv --seconds 5 -- share 100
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


def policies(text: str) -> list[str]:
    known = [*POLICIES, *(f"{name}:{start}" for name in ("lhpf", "critical")
                          for start in STARTS)]
    for name in text.split(","):
        if name not in known:
            raise argparse.ArgumentTypeError(
                f"the qdisc has no policy {name!r}, only {', '.join(POLICIES)}")
    return text.split(",")


def version() -> str:
    """VERSION is above the package, whether installed or in the source tree."""
    return next(file.read_text().strip() for folder in Path(__file__).parents
                if (file := folder / "VERSION").is_file())


def make_parser() -> Parser:
    parser = Parser(
        prog="lhpf-lab", epilog=EXAMPLES, allow_abbrev=False,
        usage="lhpf-lab run|sweep [OPTION...] [-- QDISC OPTION...]",
        description="Send the simulator's traffic through the real qdisc, "
        "between hosts on veth pairs.",
        formatter_class=lambda prog: argparse.RawDescriptionHelpFormatter(prog, 2, 26))
    add = parser.add_argument
    add("command", choices=("run", "sweep"), metavar="run|sweep",
        help="one measurement, with each pair; or one for each combination")
    add("--policy", "--policies", type=policies, metavar="P",
        help=f"the policy (mvm; for sweep, {SWEEP_POLICIES})")
    add("--traffic", default="uniform", metavar="T",
        help="a pattern of lhpf-sim (uniform), or a FILE; - is standard input")
    add("--ports", metavar="N", help="a pattern's inputs, and outputs (8)")
    add("--load", "--loads", metavar="L", help="of the busiest port, 1 being full")
    add("--rate", type=rate, default=10.0, help="of each port (10mbit)")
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
    for name, (value, meaning) in FILE_OPTIONS.items():
        add(f"--{name}", metavar=value, help=meaning)
    add("--voqs", action="store_true", help="each pair, in a sweep or in CSV")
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
    for name in ("load", "arrivals", "size", "burst", "seed", "plot"):
        if args.tcp and getattr(args, name) is not None:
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
    if args.command == "run" and (
            max(map(len, (args.policy, args.traffic, args.ports))) > 1
            or re.search("[,:]", args.load or "")):
        parser.error("run takes one value for each option; sweep takes lists")


def parse(words: list[str]) -> argparse.Namespace:
    """.policy, .traffic and .ports are lists, and .options the qdisc's words."""
    end = words.index("--") if "--" in words else len(words)
    parser = make_parser()
    args = parser.parse_args(words[:end])
    args.options = " ".join(words[end + 1:]).split()
    sweep = args.command == "sweep"
    args.policy = args.policy or policies(SWEEP_POLICIES if sweep else "mvm")
    # A file's name may hold a comma.
    args.traffic = ([args.traffic] if os.path.exists(args.traffic)
                    else args.traffic.split(","))
    args.ports = [None] if args.ports is None else args.ports.split(",")
    refuse_conflicts(parser, args)
    if not args.options and not args.tcp:
        args.options = ["textbook"]
    return args
