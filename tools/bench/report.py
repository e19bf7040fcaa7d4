# SPDX-License-Identifier: GPL-2.0
"""The benchmark's tables, and each target as a ratio, met or missed."""
from typing import Any

from lhpf_lib.table import table

Results = dict[str, dict[str, Any]]

# A case, the case that it is held against, and the greatest ratio allowed.
QDISC_TARGETS = [
    ("lhpf/8-empty", "htb/8-empty", 1),
    ("lhpf/8-backlog", "htb/8-backlog", 1),
    ("lhpf/8-empty", "chain/8-empty", 0.5),
    ("lhpf/8-backlog", "chain/8-backlog", 0.5),
    ("lhpf/64-backlog", "lhpf/8-backlog", 2),
    ("lhpf/255-backlog", "lhpf/8-backlog", 4),
    ("lhpf/255-incast", "lhpf/8-incast", 4),
    ("lhpf/255-to-four", "lhpf/8-to-four", 4),
    ("lhpf/8-long", "lhpf/8-backlog", 1),
    ("lhpf/8-longer", "lhpf/8-long", 1),
    ("lhpf/64-long", "lhpf/64-backlog", 1),
    ("inside/8-long", "inside/8-backlog", 1),
    ("inside/8-longer", "inside/8-backlog", 1),
    ("inside/64-long", "inside/64-backlog", 1),
    ("noaqm/8-long", "noaqm/8-backlog", 1),
    ("noaqm/64-long", "noaqm/64-backlog", 1),
    ("lhpf/255-two-empty", "lhpf/8-two-empty", 1.25),
    ("lhpf/255-two-backlog", "lhpf/8-two-backlog", 1.25),
    ("lhpf/255-top-empty", "lhpf/8-two-empty", 1.25),
    ("lhpf/255-top-backlog", "lhpf/8-two-backlog", 1.25),
]
LEMON_TARGET_PORTS = 64
# Timings of one matcher differ by less than this from run to run.
NOISE = 0.03
VOQ_BYTES = 96


def verdict(met: bool) -> str:
    return "met" if met else "MISSED"


def core(results: Results) -> str:
    matchers = ["upkeep", "greedy", "mvm", "lhpf", "islip", "mwm", "lemon"]
    rows = [["ports/traffic/load", "VOQs", *matchers, "lemon/greedy",
             "lemon/mvm >= 100", "mvm/islip <= 2", f"lhpf/mvm < {1 - NOISE}"]]
    for case, ns in results.items():
        lead = ns["lemon"] / ns["mvm"]
        exact, lazy = ns["mvm"] / ns["islip"], ns["lhpf"] / ns["mvm"]
        has_target = int(case.split("/")[0]) <= LEMON_TARGET_PORTS
        rows.append([
            case, *(f"{ns[key]:.0f}" for key in ["edges", *matchers]),
            f"{ns['lemon'] / ns['greedy']:.0f}",
            f"{lead:.0f} {verdict(lead >= 100) if has_target else '':6}",
            f"{exact:.2f} {verdict(exact <= 2):6}",
            f"{lazy:.2f} {verdict(lazy < 1 - NOISE):6}"])
    return ("The core: ns a slot. LEMON and mvm found equal weights.\n"
            "The upkeep of the graph is counted in no matcher's time.\n"
            "greedy is mvm without its searches, and is not exact.\n\n"
            + table(rows, "<" + ">" * 12))


def _qdisc_targets(results: Results) -> list[list[str]]:
    rows = []
    for case, peer, most in QDISC_TARGETS:
        if case in results and peer in results:
            ratio = results[case]["instructions"] / results[peer]["instructions"]
            rows.append([f"{case} : {peer}", f"{ratio:.2f}", f"{most:g}",
                         verdict(ratio <= most)])
    if timers := results.get("lhpf/timers"):
        # Seeing the timer of a busy qdisc shows that the probe works.
        rows.append([f"timers when idle ({timers['busy']} when busy)",
                     str(timers["idle"]), "0",
                     verdict(timers["busy"] and not timers["idle"])])
    if memory := results.get("lhpf/memory"):
        size = round(memory["voq_bytes"])
        rows.append(["bytes a VOQ", str(size), str(VOQ_BYTES),
                     verdict(size <= VOQ_BYTES)])
    return rows


def qdisc(results: Results) -> str:
    rows = [["case", "instructions", "spread", "no qdisc", "queued", "carried",
             "drops"]]
    rows += [[case, *(f"{run[key]:.0f}" for key in
                      ("instructions", "spread", "bare", "queued")),
              f"{run['carried']:.0%}", str(run["drops"])]
             for case, run in results.items() if "instructions" in run]
    text = ("The qdisc: instructions a packet sent, above a device with no "
            "qdisc.\nWith a backlog, fq_codel, multiq and pfifo are beneath a "
            "tbf, which counts too.\nThe inside cases count lhpf's enqueue and "
            "dequeue alone, and the tracer with them.\n\n"
            + table(rows, "<>>>>>>"))
    if targets := _qdisc_targets(results):
        text += "\n\n" + table([["target", "measured", "at most", ""],
                                *targets], "<>><")
    return text


def worst(results: Results) -> str:
    keys = ["ports", "policy", "instructions", "shape", "options"]
    rows = [[str(run[key]) for key in keys] for run in results.values()]
    return ("The dearest scheduling decision found.\n\n"
            + table([keys, *rows], "><><<"))


def stack(results: Results) -> str:
    depths: dict[str, int] = results["bytes"]
    deepest = max(depths, key=lambda name: depths[name])
    rows = [["from", "bytes"],
            ["enqueue", str(depths["lhpf_enqueue"])],
            ["dequeue", str(depths["lhpf_dequeue"])],
            [f"anywhere ({deepest})", str(depths[deepest])]]
    return "The stack: the module's own frames.\n\n" + table(rows, "<>")
