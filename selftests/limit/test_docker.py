#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""The manual's recipe for Docker, with Debian's engine and its own NAT rules.

real.sh runs this in an instruction-counted guest. Each test builds on the last.
"""
import os
import subprocess
import time
from contextlib import contextmanager

from lhpf_lib.shell import run
from lib import ktap
from lib.ktap import check, contains, equal
from lib.topology import Joined, wait_for_links
from limit.manual import recipes, type_in
from limit.router import UPLINK, hosts_of, open_uplink, wiring
from limit.transfers import PORT, Transfer, expect, expect_each, measure

NAMES = ("web", "db", "cache")
PUBLISHED = 8080
EACH = {"up": 10, "down": 50}
BACKUP = {"up": 2, "down": 50}
SOCKET = "/run/engine/docker.sock"
# Long windows at 150 Mbit/s would take the emulator minutes.
BRIEFLY = {"settle": 0.15, "window": 0.25}


@contextmanager
def steady_clock():
    """An idle guest's clock leaps while it reads the host's files, and the
    engine's deadlines with it. So leave the guest something to do."""
    with subprocess.Popen(["chrt", "--idle", "0", "sh", "-c", "while :; do :; done"]) as spinner:
        try:
            yield
        finally:
            spinner.kill()


def docker(words):
    with steady_clock():
        return run(f"/usr/bin/docker --host unix://{SOCKET} {words}")


def start_engine():
    """Lay the packages over the guest's root, which is its own memory."""
    run(["sh", "-ec", """
        tar -C "$PROGRAMS" --exclude ./usr/share -c . | tar -C / -x --keep-directory-symlink
        for name in iptables ip6tables; do ln -sf xtables-nft-multi /usr/sbin/$name; done
        mkdir -p /run/engine/image/bin
        cd /run/engine
        echo {} >daemon.json
        cp /run/vm/busybox image/bin/
        tar -C image -cf image.tar ."""])
    with open(os.path.join(os.environ["OUT"], "dockerd.log"), "w") as log, steady_clock():
        engine = subprocess.Popen(
            ["/usr/sbin/dockerd", "--host", f"unix://{SOCKET}", "--data-root", "/run/engine/data",
             "--config-file", "/run/engine/daemon.json"],
            stdout=log, stderr=log, env={"PATH": "/usr/sbin:/usr/bin:/sbin:/bin"})
        ktap.wait_for(lambda: engine.poll() is not None or os.path.exists(SOCKET), "the engine")
        check(engine.poll() is None, f"the engine starts; see {log.name}")
    ktap.note("Docker " + docker("version --format {{.Server.Version}}"))
    docker("import /run/engine/image.tar busybox")
    return engine


def start(name, options=""):
    docker(f"run --detach --name {name} {options} busybox /bin/busybox sleep 1000000")


def inside(*names):
    """Return the containers' network namespaces."""
    processes = docker("inspect --format {{.State.Pid}} " + " ".join(names)).split()
    wait_for_links()
    return [Joined(f"/proc/{process}/ns/net") for process in processes]


def each_is_held():
    """The first container is reached by its published port, and the others dial out."""
    web, *others = inside(*NAMES)
    for way, back in ("up", "down"), ("down", "up"):
        dialled = [Transfer(container, server, way) for container in others]
        equal({transfer.seen_as for transfer in dialled}, {UPLINK}, "masqueraded")
        published = Transfer(server, web, back, UPLINK, PUBLISHED)
        expect(measure([published, *dialled], EACH[way], **BRIEFLY), [EACH[way]] * 3, way)


def test_one_limit_before_the_containers_start():
    type_in(set_limit)
    start("web", f"--publish {PUBLISHED}:{PORT}")
    for name in NAMES[1:]:
        start(name)
    contains(run("iptables -t nat -S"), "-j MASQUERADE", f"--dport {PUBLISHED} -j DNAT")
    each_is_held()
    run("lhpfctl doctor docker0")


def test_containers_reach_each_other_freely():
    web, database = inside("web", "db")
    address = docker("inspect --format {{.NetworkSettings.IPAddress}} db").strip()
    transfer = Transfer(web, database, "up", address)
    transfer.send(2_000_000)
    time.sleep(0.2)
    equal(transfer.received(), 2_000_000, "bytes, at eight times the limit")
    transfer.close()


def test_after_docker_restart():
    docker("restart --time 0 " + " ".join(NAMES))
    each_is_held()


def test_a_named_container():
    type_in(name_one)
    start("backup", "--mac-address 02:00:00:00:00:10")
    expect_each(inside("backup", "db"), server, "up", [BACKUP["up"], EACH["up"]])
    check(hosts_of("docker0")["backup"]["up"]["bytes"], "it is shown by its name")


def test_off_leaves_nothing_behind():
    type_in(turn_off)
    for way, back in ("up", "down"), ("down", "up"):
        transfer = Transfer(server, *inside("web"), back, UPLINK, PUBLISHED)
        equal(measure([transfer], EACH[way], **BRIEFLY), [float("inf")], f"Mbit/s {way}")
    docker("rm --force backup " + " ".join(NAMES))
    wait_for_links()
    equal(wiring("docker0"), untouched, "devices, rules, qdiscs and filters")


if __name__ == "__main__":
    set_limit, name_one, turn_off = recipes()["Docker"]
    server = open_uplink()
    with start_engine() as dockerd:
        try:
            # A bridge's flags change for good with its first port.
            docker("run --rm busybox /bin/busybox true")
            wait_for_links()
            untouched = wiring("docker0")
            ktap.main(ktap.collect(globals()))
        finally:
            dockerd.terminate()
