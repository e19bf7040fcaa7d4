# SPDX-License-Identifier: GPL-2.0
"""Inside a guest: the paper's clearance example, then iperf3 at load 0.95.

Exits with 1 unless the policies behave as the paper says.
"""

import json
import os
import subprocess
import sys
from typing import NamedTuple

from lhpf_lib import netns, packets, qdisc
from lhpf_lib.shell import ip, run, tc
from lhpf_lib.table import table

from .iperf import Stream, start_client, start_server
from .testbed import BRIDGE, FABRIC, Testbed

EXAMPLE_PORTS = 8
OPTIMAL = ("mvm", "lhpf", "critical")
BASELINES = ("gmm", "mwm")

HOSTS = 4
RATE = 10       # Mbit/s
LOAD = 0.95
SECONDS = 5
LIMIT = 400
FRAME = 1490    # iperf3 warns of more


class Result(NamedTuple):
    sent: int
    lost: int


# The paper's diagonal pattern, shifted by one: no host sends to itself.
FLOWS = [Stream(host, (host + step - 1) % HOSTS + 1, RATE * LOAD * share, FRAME)
         for host in range(1, HOSTS + 1)
         for step, share in ((1, 2 / 3), (2, 1 / 3))]


def say(text: str) -> None:
    print(text, flush=True)


def example_backlog() -> list[tuple[int, int]]:
    """One (input, output) pair for each packet."""
    last = EXAMPLE_PORTS
    return ([(1, output) for output in range(1, last)]
            + [(port, port - 1) for port in range(2, last + 1)] * (last - 1))


def slots_to_clear(policy: str) -> int:
    tc(f"qdisc add dev {policy} root handle 1: lhpf policy {policy} "
       "textbook hold")
    sender = packets.Sender(policy)
    for source, output in example_backlog():
        sender.send(packets.frame(), priority=1 << 16 | source << 8 | output)
    sender.close()
    tc(f"qdisc change dev {policy} root lhpf release")
    stats = qdisc.stats(policy)
    if stats["packets"] != len(example_backlog()):
        raise RuntimeError(f"{stats['packets']} of {len(example_backlog())} packets were sent")
    return int(stats["slots"])


def show_clearance() -> bool:
    last = EXAMPLE_PORTS
    say(f"""
1. The paper's clearance example, with real packets, on {last} ports

Input 1 holds one packet for each of outputs 1 to {last - 1}, and each other \
input i
holds {last - 1} for output i-1. The busiest port has {last} packets, so no \
schedule
takes fewer than {last} slots.
""")
    netns.isolate()
    policies = OPTIMAL + BASELINES
    ip(*(f"link add {policy} up numtxqueues {last} type dummy"
         for policy in policies))
    slots = {policy: slots_to_clear(policy) for policy in policies}
    say(table([["policy", "serves first", "slots"],
               *([policy, "the heaviest ports" if policy in OPTIMAL
                  else "the longest queues", str(count)]
                 for policy, count in slots.items())], "<<>"))
    return (all(slots[policy] == last for policy in OPTIMAL)
            and all(slots[policy] >= 2 * last - 3 for policy in BASELINES))


def client_result(client: subprocess.Popen[str]) -> Result:
    report = json.loads(client.communicate()[0])
    if "error" in report:
        sys.exit(f"iperf3: {report['error']}")
    total = report["end"]["sum"]
    return Result(total["packets"], total["lost_packets"])


def warm_up() -> None:
    """The guest's clock leaps while it first reads a program from the host."""
    with Testbed(HOSTS) as bed:
        bed.settle()
        server = start_server(bed, FLOWS[0])
        start_client(bed, FLOWS[0], 1).communicate()
        server.kill()
        server.communicate()


def carry_diagonal(policy: str) -> tuple[list[Result], int]:
    """Return each flow's result, and the drops that the qdisc counted."""
    command = (f"lhpfctl switch up {BRIDGE} rate {RATE}mbit policy {policy} "
               f"textbook limit {LIMIT}")
    say(f"# {command}")
    with Testbed(HOSTS) as bed:
        bed.settle()
        run(command)
        servers = [start_server(bed, flow) for flow in FLOWS]
        clients = [start_client(bed, flow, SECONDS, "--json") for flow in FLOWS]
        results = [client_result(client) for client in clients]
        for server in servers:
            server.communicate()
        return results, qdisc.stats(FABRIC)["drops"]


def mbit(datagrams: int) -> str:
    return f"{datagrams * FRAME * 8 / SECONDS / 1e6:.2f}"


def traffic_row(name: str, runs: list[list[Result]]) -> list[str]:
    row = [name]
    for flows in runs:
        sent, lost = map(sum, zip(*flows))
        row += [mbit(sent), mbit(sent - lost), str(lost)]
    return row


def show_diagonal() -> bool:
    say(f"""
2. iperf3 between {HOSTS} hosts on veth pairs, through one lhpf

Every port runs at {RATE} Mbit/s and is loaded to {LOAD} for {SECONDS} s. \
Each host sends
2/3 of its UDP to the next host and 1/3 to the one after (diagonal traffic),
evenly paced, in frames of {FRAME} bytes.
""")
    warm_up()
    mvm, mvm_drops = carry_diagonal("mvm")
    islip, islip_drops = carry_diagonal("islip")
    rows = [["Mbit/s", "mvm: offered", "carried", "lost",
             "islip: offered", "carried", "lost"]]
    rows += [traffic_row(f"h{flow.source} -> h{flow.sink}", [[ours], [theirs]])
             for flow, ours, theirs in zip(FLOWS, mvm, islip)]
    rows.append(traffic_row("all", [mvm, islip]))
    say("\n" + table(rows, "<>>>>>>"))
    say(f"\nThe qdisc dropped {mvm_drops} packets under mvm and {islip_drops} "
        "under islip.")
    return (not mvm_drops and not any(flow.lost for flow in mvm)
            and any(flow.lost for flow in islip))


def main() -> int:
    say(f"\nsch_lhpf on Linux {os.uname().release}, in a guest that counts "
        "instructions for time")
    if not all([show_clearance(), show_diagonal()]):
        say("\nThese figures are not what the paper predicts.")
        return 1
    say("\nNext: `make lab ARGS=--help` for traffic of your own, `make vm` for a "
        "shell in\nthis guest, or `make experiments` for TCP beside chained HTB "
        "and cake.")
    return 0


if __name__ == "__main__":
    sys.exit(main())
