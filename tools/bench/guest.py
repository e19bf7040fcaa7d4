# SPDX-License-Identifier: GPL-2.0
"""Measure cases in the guest, and print a JSON line for each."""
import argparse
import functools
import itertools
import json
import re
import statistics
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import inside
import pktgen
import sampler
from cases import CASES, Setup, Workload, chain, lhpf
from lhpf_lib import netns, packets, shell
from lhpf_lib.memory import kernel_bytes

WARM_UP_PACKETS = 400
MANY_FLOWS = 32768
FULL_LIMIT = 10240

ip = shell.Session("ip")
tc = shell.Session("tc -s")
_serial = itertools.count()


@contextmanager
def device(setup: Setup | None, load: Workload) -> Iterator[list[str]]:
    """Yield a dummy device, and after it the chain's ifb."""
    devs = [f"d{next(_serial)}"]
    ip(f"link add {devs[0]} up numtxqueues {load.queues} type dummy")
    if setup is chain:
        devs.append(f"{devs[0]}i")
        ip(f"link add {devs[1]} up type ifb")
    for line in setup(devs[0], load) if setup else []:
        tc(line)
    yield devs
    for dev in devs:
        ip(f"link del {dev}")


def root_total(devs: list[str], key: str) -> int:
    """The root is listed first. tc has no valid JSON for multiq."""
    pattern = {"qlen": r"backlog \S+ (\d+)p", "drops": r"dropped (\d+)"}[key]
    return sum(int(re.findall(pattern, tc(f"qdisc show dev {dev}"))[0])
               for dev in devs)


def sent(dev: str) -> int:
    return int(Path(f"/sys/class/net/{dev}/statistics/tx_packets").read_text())


def window(setup: Setup | None, load: Workload, count: int,
           wait: Callable[[float], None] = time.sleep) -> dict[str, float]:
    """Measure a stretch in the middle of a run, once it has settled."""
    pps = load.offered_bits / 8 / pktgen.PACKET_BYTES
    settling = min(load.preload, count) + 10 * pktgen.GENERATORS
    most = settling + count + round(pps)
    senders = range(1, load.senders + 1)
    receivers = range(1, load.receivers + 1)
    with device(setup, load) as devs, pktgen.sending(
            devs[0], senders, receivers, pps, load.preload, most):
        while sent(devs[0]) < settling:
            time.sleep(settling / pps / 2)
        queued = root_total(devs, "qlen")
        first, start = sent(devs[0]), pktgen.busy_instructions()
        wait(count / pps)
        last, end = sent(devs[0]), pktgen.busy_instructions()
        queued += root_total(devs, "qlen")
        return {"instructions": (end - start) / (last - first),
                "carried": (last - first) / count, "queued": queued / 2,
                "drops": root_total(devs, "drops")}


@functools.cache
def bare_cost(queues: int, senders: int, receivers: int, hosts: bool,
              count: int) -> float:
    """Instructions a packet for the same traffic with no qdisc."""
    load = Workload("bare", queues, senders, receivers, hosts=hosts)
    return window(None, load, count)["instructions"]


def measure(case: str, args: argparse.Namespace) -> dict[str, Any]:
    setup, load = CASES[case]
    bare = bare_cost(load.queues, load.senders, load.receivers, load.hosts, args.packets)
    runs = [window(setup, load, args.packets) for _ in range(args.rounds)]
    costs = [run["instructions"] - bare for run in runs]
    result: dict[str, Any] = {
        "instructions": statistics.median(costs), "bare": bare,
        "spread": max(costs) - min(costs),
        "queued": statistics.mean(run["queued"] for run in runs),
        "carried": min(run["carried"] for run in runs),
        "drops": sum(run["drops"] for run in runs)}
    if args.profile:
        # Sampling costs instructions, so it has a window of its own.
        with sampler.Sampler() as samples:
            window(setup, load, args.packets, samples.record)
            result["profile"] = samples.places()
    return result


def idle_timers() -> dict[str, float]:
    """Count the qdisc's timers while it has a backlog, and once it has none."""
    _, load = CASES["lhpf/8-incast"]
    with device(lhpf, load) as devs:
        with pktgen.sending(devs[0], range(1, 9), range(1, 2), pps=1000,
                            preload=2000, most=pktgen.GENERATORS):
            while not sent(devs[0]):
                time.sleep(0.01)
            busy = pktgen.timers().count("qdisc_watchdog")
        while root_total(devs, "qlen"):
            time.sleep(0.1)
        return {"busy": busy, "idle": pktgen.timers().count("qdisc_watchdog")}


def memory() -> dict[str, float]:
    """Weigh qdiscs of 1 x 255 and 255 x 255, with one flow queue and with many."""
    def weigh(inputs: int, flows: int) -> int:
        with device(None, Workload("memory", 255, 1, 1)) as devs:
            time.sleep(2)   # for what earlier devices free after a delay
            before = kernel_bytes()
            tc(f"qdisc add dev {devs[0]} root lhpf inputs {inputs} flows {flows}")
            return kernel_bytes() - before

    cost = {size: statistics.median(weigh(*size) for _ in range(3))
            for size in itertools.product((1, 255), (1, MANY_FLOWS))}
    return {"voq_bytes": (cost[255, 1] - cost[1, 1]) / (254 * 255),
            "flow_bytes": (cost[1, MANY_FLOWS] - cost[1, 1]) / MANY_FLOWS,
            "flow_bytes_large": (cost[255, MANY_FLOWS] - cost[255, 1]) / MANY_FLOWS}


def changes() -> dict[str, float]:
    """The moves have the default limit of packets to move, each in a VOQ of its own."""
    def cost(line: str) -> float:
        return inside.instructions("lhpf_change*", lambda: tc(line))

    with device(None, Workload("changes", 1, 1, 1)) as (dev,):
        root, port = f"qdisc change dev {dev} root lhpf", f"class change dev {dev} classid 1:1 lhpf"
        tc(f"qdisc add dev {dev} root handle 1: lhpf inputs 255 outputs 255 rate 1gbit hold")
        costs = {"a port's rate, idle": cost(f"{port} rate 1mbit")}
        # Allocating takes most of a change of ports, and is outside the lock.
        outside = cost(f"{root} inputs 254") - costs["a port's rate, idle"]
        tc(f"{root} inputs 255")
        sender = packets.Sender(dev)
        for number in range(FULL_LIMIT):
            sender.send(packets.frame(src=number),
                        priority=1 << 16 | (1 + number % 255) << 8 | 1 + number // 255)
        costs[f"a port's rate, {FULL_LIMIT} busy VOQs"] = cost(f"{port} rate 2mbit")
        costs["the ports, likewise"] = cost(f"{root} inputs 254") - outside
    return costs


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cases", nargs="+")
    parser.add_argument("--rounds", type=int, required=True)
    parser.add_argument("--packets", type=int, required=True)
    parser.add_argument("--profile", action="store_true")
    args = parser.parse_args()

    netns.sysctl("net.ipv6.conf.default.disable_ipv6", 1)
    shell.run("modprobe -a pktgen sch_lhpf")
    pktgen.take_priority()
    # Waiting for the host's files makes time leap, so read them all first.
    window(None, Workload("warm-up", 8, 8, 8), WARM_UP_PACKETS)
    for case in args.cases:
        other = {"lhpf/timers": idle_timers, "lhpf/memory": memory, "lhpf/changes": changes}
        result = other[case]() if case in other else measure(case, args)
        print(json.dumps({"case": case, **result}))


if __name__ == "__main__":
    main()
