# SPDX-License-Identifier: GPL-2.0
"""What the CNI plugins lhpf and bandwidth cost. In the guest, a JSON line a case."""
import argparse
import json
import os
import re
import statistics
import time
from pathlib import Path
from typing import Any

import pktgen
import report
import router
from lhpf_lib import cni, netns, shell
from lhpf_lib.table import table
from shapers import RATES, Case, address

RATE = "1gbit"
FEW, MANY = 2, 200
CALLS = 9
READ_AT_START = "/etc/ld.so.cache", "/etc/ld.so.preload", "/etc/libnl-3/classid"

CASES = [f"{what}/{plugin}" for what in (f"down/{RATE}", f"up/{RATE}", f"add/{FEW}", f"add/{MANY}")
         for plugin in cni.PLUGINS]
# A case, the case that it is held against, and the greatest ratio of instructions. A
# call's time gets no verdict, since it leaps whenever the guest waits for the host.
TARGETS = [
    *((f"{way}/{RATE}/lhpf", f"{way}/{RATE}/bandwidth", 1.15) for way in ("down", "up")),
    *((f"add/{pods}/lhpf", f"add/{pods}/bandwidth", 1) for pods in (FEW, MANY)),
    (f"add/{MANY}/lhpf", f"add/{FEW}/lhpf", 2),
]


def annotated(veth: str, namespace: netns.Netns, own: str) -> cni.Pod:
    return cni.Pod(f"pod-{veth}", namespace.path, veth, [f"{own}/24"], RATES[RATE], RATES[RATE])


def new_pods(bed: router.Router, numbers: range) -> list[cni.Pod]:
    namespaces = [netns.Netns() for _ in numbers]
    bed.ports += namespaces
    pods = [annotated(f"v{number}", namespace, f"10.0.0.{number}")
            for number, namespace in zip(numbers, namespaces)]
    shell.ip(*(f"link add {pod.veth} up master br0 type veth peer eth0 netns {pod.netns}"
               for pod in pods))
    return pods


def keep_in_memory(program: str) -> None:
    """Time leaps while the guest opens a file of the host's. One that it has touched is its own."""
    libraries = re.findall(r"/\S+", shell.run(["ldd", program]))
    for path in program, *libraries, *READ_AT_START:
        Path(path).touch()
        os.utime(path, follow_symlinks=False)


def by_the_byte(way: str, plugin: str) -> dict[str, Any]:
    bed = router.Router(1)
    annotated("p1", bed.ports[1], address(1)).call("ADD", plugin)
    time.sleep(3)   # for what the last case frees after a delay
    return router.bulk(bed, Case(plugin, way, RATE, 1))


def one_add(pods: int, plugin: str) -> dict[str, Any]:
    """The call that brings the node to so many pods, from its start to its exit."""
    bed = router.Router(0)
    keep_in_memory(cni.path_of(plugin))
    for pod in new_pods(bed, range(1, pods)):
        pod.call("ADD", plugin)
    instructions, seconds = [], []
    for _ in range(CALLS):
        pod, = new_pods(bed, range(pods, pods + 1))
        time.sleep(3)
        start, began = pktgen.busy_instructions(), time.monotonic()
        pod.call("ADD", plugin)
        seconds.append(time.monotonic() - began)
        instructions.append(pktgen.busy_instructions() - start)
        pod.call("DEL", plugin)
        shell.ip(f"link del {pod.veth}")
    for namespace in bed.ports:
        namespace.close()
    # The shortest, since some calls still wait for the host, which only ever adds.
    return {"instructions": statistics.median(instructions), "ms": 1000 * min(seconds)}


def describe(results: report.Results) -> str:
    rows = [[case, f"{run['instructions']:.0f}",
             *(f"{run[key]:.1f}" if key in run else "-" for key in ("mbit", "ms"))]
            for case, run in results.items()]
    return report.with_verdicts(
        "The CNI plugins: the whole machine's instructions for each kB of one pod's TCP,\n"
        "and for the ADD that brings a node to so many pods.\n\n"
        + table([["case", "instructions", "Mbit/s", "ms"], *rows], "<>>>"),
        report.ratios(results, TARGETS), results)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cases", nargs="+", choices=CASES)
    for case in parser.parse_args().cases:
        what, size, plugin = case.split("/")
        result = one_add(int(size), plugin) if what == "add" else by_the_byte(what, plugin)
        print(json.dumps({"case": case, **result}), flush=True)


if __name__ == "__main__":
    main()
