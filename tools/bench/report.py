# SPDX-License-Identifier: GPL-2.0
"""The benchmark's tables, and each target as a ratio, met or missed."""
from collections import Counter
from collections.abc import Sequence
from typing import Any

import shapers
from cases import CASES
from lhpf_lib.table import table

Results = dict[str, dict[str, Any]]

# A case, the case that it is held against, and the greatest ratio allowed. Many
# senders to a few receivers leave a slot few packets to share a matching.
QDISC_TARGETS = [
    *((case, f"htb/{load.name}", 2 if load.senders == 255 and load.receivers < 8 else 1)
      for case, (_, load) in CASES.items() if case.startswith("lhpf/")),
    ("lhpf/8-empty", "chain/8-empty", 0.5),
    ("lhpf/8-backlog", "chain/8-backlog", 0.5),
    ("lhpf/64-backlog", "lhpf/8-backlog", 2),
    ("lhpf/255-backlog", "lhpf/8-backlog", 4),
]
# By the byte, with one host: a case, its peer, and the greatest ratio allowed.
BYTE_TARGETS = [
    *((f"{way}/{rate}/1/{shaper}", f"{way}/{rate}/1/{peer}", most)
      for shaper, peer, rate, most in (
          ("limit", "htb", "100mbit", 1.8),
          *((*pair, rate, 1) for rate in ("1gbit", "10gbit")
            for pair in (("limit", "htb"), ("switch", "chain"))))
      for way in ("down", "up")),
    ("trip/1gbit/1/limit", "trip/1gbit/1/htb+ifb", 1.25),
]
# Of what HTB carries. A window's edges decide the last per cent.
CARRIED = 0.99
VOQ_BYTES = 113
# The kernel's memory counters move by a few pages on their own.
FLOW_TABLE_GROWTH = 1.05
PROFILE_ROWS = 40


def verdict(met: bool) -> str:
    return "met" if met else "MISSED"


def ratios(results: Results, targets: Sequence[tuple[str, str, float]]) -> list[list[str]]:
    rows = []
    for case, peer, most in targets:
        if case in results and peer in results:
            ratio = results[case]["instructions"] / results[peer]["instructions"]
            rows.append([f"{case} : {peer}", f"{ratio:.2f}", f"{most:g}",
                         verdict(ratio <= most)])
    return rows


def with_verdicts(text: str, verdicts: list[list[str]], results: Results) -> str:
    if verdicts:
        text += "\n\n" + table([["target", "measured", "at most", ""], *verdicts], "<>><")
    return "\n\n".join([text, *(_profile(case, run) for case, run in results.items()
                                if "profile" in run)])


def by_the_byte(results: Results) -> str:
    rows: dict[str, dict[str, str]] = {}
    for case, run in results.items():
        traffic, _, shaper = case.rpartition("/")
        rows.setdefault(traffic, {})[shaper] = (
            f"{run['instructions']:.0f}" + (f" ({run['mbit']:.0f})" if "mbit" in run else ""))
    verdicts = ratios(results, BYTE_TARGETS)
    for case, peer, _ in BYTE_TARGETS:
        if peer.endswith("htb") and "mbit" in results.get(case, {}) and peer in results:
            lacks = results[peer]["mbit"] / results[case]["mbit"]
            verdicts.append([f"Mbit/s of {peer} : {case}", f"{lacks:.2f}", f"{1 / CARRIED:.2f}",
                             verdict(lacks * CARRIED <= 1)])
    return with_verdicts(
        "Real TCP: the whole machine's instructions for each kB, and the Mbit/s carried.\n"
        "For a trip: instructions for a small packet and its answer, above no shaper.\n\n"
        + table([["way/rate/hosts", *shapers.SHAPERS],
                 *([traffic, *(cells.get(shaper, "-") for shaper in shapers.SHAPERS)]
                   for traffic, cells in rows.items())], "<" + ">" * len(shapers.SHAPERS)),
        verdicts, results)


def core(results: Results) -> str:
    matchers = ["upkeep", "greedy", "mvm", "lhpf", "islip", "mwm", "lemon"]
    rows = [["ports/traffic/load", "VOQs", *matchers, "lemon/greedy",
             "lemon/mvm", "lhpf/mvm", "mvm/islip"]]
    for case, ns in results.items():
        exact = ns["mvm"] / ns["islip"]
        rows.append([
            case, *(f"{ns[key]:.0f}" for key in ["edges", *matchers]),
            f"{ns['lemon'] / ns['greedy']:.0f}",
            f"{ns['lemon'] / ns['mvm']:.0f}", f"{ns['lhpf'] / ns['mvm']:.2f}",
            f"{exact:.2f}"])
    return ("The core: ns a slot. LEMON and mvm found equal weights.\n"
            "The upkeep of the graph is counted in no matcher's time.\n"
            "greedy is mvm without its searches, and is not exact.\n\n"
            + table(rows, "<" + ">" * 12))


def _qdisc_targets(results: Results) -> list[list[str]]:
    rows = ratios(results, QDISC_TARGETS)
    if timers := results.get("lhpf/timers"):
        # Seeing the timer of a busy qdisc shows that the probe works.
        rows.append([f"timers when idle ({timers['busy']} when busy)",
                     str(timers["idle"]), "0",
                     verdict(timers["busy"] and not timers["idle"])])
    if memory := results.get("lhpf/memory"):
        size = round(memory["voq_bytes"])
        rows.append(["bytes a VOQ", str(size), str(VOQ_BYTES),
                     verdict(size <= VOQ_BYTES)])
        growth = memory["flow_bytes_large"] / memory["flow_bytes"]
        rows.append([f"a flow queue ({memory['flow_bytes']:.0f} bytes), "
                     "255 x 255 : 1 x 255", f"{growth:.2f}",
                     str(FLOW_TABLE_GROWTH), verdict(growth <= FLOW_TABLE_GROWTH)])
    return rows


def _profile(case: str, run: dict[str, Any]) -> str:
    """Share out what the guest ran in the windows that were not sampled."""
    samples = Counter[str](run["profile"])
    each = (run["instructions"] + run.get("bare", 0)) / samples.total()
    rows = [[f"{count * each:.0f}", function]
            for function, count in samples.most_common(PROFILE_ROWS)]
    return (f"{case} by function, from {samples.total()} samples. The generator "
            "is among them.\n\n" + table([["instructions", "function"], *rows], "><"))


def qdisc(results: Results) -> str:
    rows = [["case", "instructions", "spread", "no qdisc", "queued", "carried",
             "drops"]]
    rows += [[case, *(f"{run[key]:.0f}" for key in
                      ("instructions", "spread", "bare", "queued")),
              f"{run['carried']:.0%}", str(run["drops"])]
             for case, run in results.items() if "instructions" in run]
    text = ("The qdisc: instructions a packet sent, above a device with no "
            "qdisc.\nWith a backlog, fq_codel, multiq and pfifo are beneath a "
            "tbf, which counts too.\n\n"
            + table(rows, "<>>>>>>"))
    if changes := results.get("lhpf/changes"):
        text += "\n\n" + table([["a change at 255 x 255", "instructions"],
                                *([name, f"{cost:.0f}"] for name, cost in changes.items())], "<>")
    return with_verdicts(text, _qdisc_targets(results), results)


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
