#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""lhpfctl show and top, on known backlogs and under odd device names."""
import json
import os
import pty
import re
import subprocess

from lhpf_lib import netns, packets
from lhpf_lib.shell import ip, refusal, run, tc
from lib import ktap
from lib.ktap import check, contains, equal
from lib.rig import Rig
from network import bridge, frame, in_guest, mac, show

# Each with its spelling in JSON, for Prometheus, and on a terminal.
ODD_NAMES = {
    b'q"\\$(id)`x`': ('q"\\$(id)`x`', 'q\\"\\\\$(id)`x`', 'q"\\$(id)`x`'),
    b"e\x1b[2J';#": ("e\x1b[2J';#", "e\\\\x1b[2J';#", "e\\x1b[2J';#"),
    b"caf\xc3\xa9\xff": ("café\\xff", "café\\\\xff", "café\\xff"),
    b"-n": ("-n", "-n", "-n"),
}


def held(backlog, ports=3):
    rig = Rig("hold rate 8mbit", queues=ports)
    rig.load(backlog)
    return rig


def test_json_agrees_with_tc():
    rig = held({(1, 2): 5, (3, 2): 2})
    rig.drain()
    rig.change("hold")
    rig.load({(1, 1): 3, (2, 1): 4, (2, 3): 1})
    rig.set_rate((0, 3), "4mbit")
    mine, theirs, classes = show(rig.dev), rig.stats(), rig.classes()

    equal(mine["options"], theirs["options"])
    equal(mine["stats"], {key: theirs[key] for key in mine["stats"]})
    rows = {(voq["input"], voq["output"]): voq for voq in mine["voqs"]}
    rows |= {(port["port"], 0): port for port in mine["inputs"]}
    rows |= {(0, port["port"]): port for port in mine["outputs"]}
    equal(set(rows), set(classes))
    for pair, figures in classes.items():
        del figures["head_delay"]
        equal({key: rows[pair][key] for key in figures}, figures, f"class {pair}")
    equal([pair for pair, row in rows.items() if row.get("critical")], [(0, 1)])


def test_table_and_top_show_the_backlog():
    dev = held({(1, 1): 3, (2, 1): 4, (2, 3): 1}).dev
    table = [line.split() for line in run(f"lhpfctl show {dev}").splitlines()]
    check("1* 0 0 0 700 7 0us 0us 8Mbit".split() in table, "output 1 is critical")
    check("2 3 0 0 0 100 1 0us 0us".split() in table, "VOQ 2, 3 is listed")
    drawn = run(f"lhpfctl top --interval 0.1 {dev}")
    check(re.search(r"out +1\* +2 +3 .*\n +1 +300# +- +- \| +300 .*\n"
                    r" +2 +400@ +- +100:\| +500 .*\n.*\n +bytes +700 +- +100\n", drawn), drawn)


def test_top_fits_64_ports_in_80_by_24():
    dev = held({(1, 1): 1, (64, 64): 9, (30, 64): 5}, 64).dev
    lines = run(f"lhpfctl top --interval 0.1 {dev}").splitlines()
    check(len(lines) <= 24 and max(map(len, lines)) <= 80, "the frame fits")
    rows = {line[:8].strip(): line[9:73] for line in lines}
    equal([rows["1-4"], rows["29-32"], rows["61-64"], rows["all"]],
          [".".ljust(64), "+".rjust(64), "@".rjust(64), "." + "*".rjust(63)])


def on_terminal(dev, *flags, env=()):
    """Press m, then q, and return what top wrote."""
    master, slave = pty.openpty()
    top = subprocess.Popen(["lhpfctl", "top", *flags, dev], stdin=slave, stdout=slave,
                           env={**os.environ, "TERM": "xterm", **dict(env)})
    os.close(slave)
    written = b""
    for awaited, key in ((b"q quit", b"m"), (b"backlog.*rate", b"q")):
        while not re.search(awaited, written, re.S):
            written += os.read(master, 4096)
        os.write(master, key)
    equal(top.wait(30), 0, "exit status")
    os.close(master)
    return written


def test_top_on_a_terminal():
    dev = held({(1, 1): 3}).dev
    red = b"\x1b[41m"
    check(red in on_terminal(dev), "the hottest VOQ is red")
    check(red not in on_terminal(dev, "--no-color"), "no colour with --no-color")
    check(red not in on_terminal(dev, env={"NO_COLOR": "1"}), "no colour with NO_COLOR")


def test_odd_names_stay_text():
    names = [os.fsdecode(name) for name in ODD_NAMES]
    for name in names:
        run(["ip", "link", "add", "name", name, "up", "type", "dummy"])
    spellings = list(zip(*ODD_NAMES.values()))

    script = run(["lhpfctl", "switch", "up", "--dry-run", "--", *names[:3]])
    check("\x1b" not in script, "no escape reaches the terminal")
    words = subprocess.run(["sh"], capture_output=True, check=True, input=(
        'tc() { :; }; ip() { printf "%s\\n" "$@"; }\n' + script).encode())
    check(set(words.stdout.split(b"\n")) >= set(list(ODD_NAMES)[:3]), "sh reads the names back")

    ports = json.loads(run(["lhpfctl", "switch", "up", "--json", "--", *names]))["ports"]
    equal(tuple(port["device"] for port in ports), spellings[0])
    equal(tuple(port["device"] for port in show("-n")["outputs"]), spellings[0])
    metrics = run("lhpfctl show --prometheus -- -n")
    contains(metrics, *(f',port_device="{name}"}}' for name in spellings[1]))
    for command in (["show", "--", "-n"], ["switch", "up", "--", *names]):
        contains(run(["lhpfctl", *command]), *(f" {name}\n" for name in spellings[2]))
    contains(run("lhpfctl top --interval 0.1 -- -n"), "e\\x1b[2J")
    contains(refusal(["lhpfctl", "show", "\x1b[2J"]), "no device named \\x1b[2J")


def test_errors_name_the_cause():
    contains(refusal("lhpfctl show lo"), "lo has no lhpf qdisc")
    contains(refusal(["sh", "-c", f"lhpfctl show {held({}).dev} >/dev/full"]), "cannot write")


# These move to namespaces of their own, where a Rig's ip and tc do not follow.
def flood_held_limit(count, words=""):
    """Host 1 sends to a limit that has room for five packets, and lets none go."""
    bridge(1)
    ip("address add 10.0.0.1/24 dev br0",
       f"neighbour add 10.0.0.2 lladdr {mac(1).hex(':')} dev br0")
    run("lhpfctl limit br0 up 1mbit limit 5 hold")
    if words:
        run(f"lhpfctl limit br0 {words}")
    sender = packets.Sender("h1")
    for _ in range(count):
        sender.send(frame(1, mac(255)))
    ktap.wait_for(lambda: show()["stats"]["drops"] == count - 5, "the packets to arrive")


def test_what_the_link_drops_is_counted():
    flood_held_limit(8)
    ip("link set br0 down")
    tc("qdisc change dev limit-br0 root lhpf release")
    ktap.wait_for(lambda: show()["stats"]["drops"] == 8, "every packet to be counted")

    causes = {key[5:]: count for key, count in show()["stats"].items() if key.startswith("drop_")}
    equal({cause: count for cause, count in causes.items() if count}, {"limit": 3, "link": 5})
    contains(run("lhpfctl show br0"), "dropped 8,", "drop_link 5")
    contains(run("lhpfctl top --interval 0.1 br0"), "dropped 8 (0/s), link 5")
    metrics = re.findall(r'^lhpf_drops_total.*cause="(\w+)"} (\d+)',
                         run("lhpfctl show --prometheus br0"), re.M)
    equal({cause: int(count) for cause, count in metrics}, causes, "the metrics")


def test_drops_beside_a_named_address_are_shown():
    flood_held_limit(8, "host 10.0.0.2 name tv")
    contains(run("lhpfctl show br0"), f"(and as {mac(1).hex(':')}: 0 up, 0 down, 3 dropped)")
    counts = re.findall(r"^lhpf_host_drops_total.* (\d+)",
                        run("lhpfctl show --prometheus br0"), re.M)
    equal(sum(map(int, counts)), 3, "the hosts' drops in the metrics")


if __name__ == "__main__":
    in_guest()
    netns.isolate()
    ktap.main(ktap.collect(globals()))
