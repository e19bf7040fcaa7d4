#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""Install, use and remove lhpf in a guest that has none of it; see install.sh."""
import glob
import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

from lhpf_lib import netns
from lhpf_lib.shell import ip, refusal, run
from lib import ktap
from lib.ktap import between, check, contains, equal
from lib.topology import station
from systemd_boot import Systemd

TOP = os.getcwd()
RELEASE = os.uname().release
SLOW = 2000  # seconds, for a step that compiles
WATCHED = ["/etc/bash_completion.d", "/etc/modprobe.d", "/lib/modules", "/usr/local/bin",
           "/usr/local/share", "/usr/local/lib/systemd", "/etc/systemd/system",
           "/usr/lib/x86_64-linux-gnu/tc", "/usr/lib/x86_64-linux-gnu/ip", "/var/lib/dkms"]
CONFIG = Path("/etc/lhpf.conf")
KEPT = Path("/var/tmp/debs")     # the work tree is hidden later
before = set()


def files():
    """Every path that an installation might touch."""
    patterns = ("/usr/*/*lhpf*", "/usr/*/*/*lhpf*", "/usr/share/*/*/*lhpf*",
                "/lib/systemd/system/*lhpf*")
    found = {path for pattern in patterns for path in glob.glob(pattern)}
    for root in WATCHED:
        for folder, folders, names in os.walk(root):
            found.update([folder], (f"{folder}/{name}" for name in folders + names))
    # depmod's indexes and DKMS's signing key are not lhpf's. Nor is a target's
    # folder, which a purge removes if it is left empty.
    return {path for path in found
            if "/modules." not in path and "/mok." not in path and not path.endswith(".wants")}


def is_loaded():
    return os.path.exists("/sys/module/sch_lhpf")


def nothing_works_at_first():
    check("TC_LIB_DIR" not in os.environ, "no TC_LIB_DIR")
    contains(refusal("tc qdisc add dev lo root lhpf rate 100mbit"), "Unknown qdisc")
    contains(refusal([os.environ["BUILD"] + "/bin/lhpfctl", "doctor"]),
             "FAIL  module: not installed", "FAIL  plugin")


def packages(name):
    return glob.glob(f"{KEPT if KEPT.exists() else os.environ['BUILD'] + '/deb'}"
                     f"/sch-lhpf-{name}_*.deb")


def install_packages():
    # What this machine has enabled is not to start in the guest.
    run("mount -t tmpfs -o mode=755 units /etc/systemd/system")
    os.mkdir("/etc/systemd/system/multi-user.target.wants")
    # Indexing the manual takes an emulated CPU minutes.
    Path("/var/lib/man-db/auto-update").unlink(missing_ok=True)
    # A container's policy would keep the guest's packages from restarting anything.
    Path("/usr/sbin/policy-rc.d").unlink(missing_ok=True)
    run(["dpkg", "-i", os.environ["DKMS"]], timeout=SLOW)
    before.update(files())
    run(["dpkg", "-i", *packages("dkms"), *packages("tools")], timeout=SLOW)
    shutil.copytree(os.environ["BUILD"] + "/deb", KEPT)
    contains(run("dkms status"), "sch-lhpf/", RELEASE, "installed")


def install_clone():
    before.update(files())
    run(["git", "-c", "safe.directory=*", "clone", "-q", "--depth=1", f"file://{TOP}",
         "/run/clone"], timeout=SLOW)
    run("env -u BUILD make -C /run/clone install CFLAGS=-O0", timeout=SLOW)
    shutil.move("/run/clone", "/run/moved")


def iperf3(peer, address, *flags):
    with peer.entered():
        server = subprocess.Popen(["iperf3", "-s", "-1"], stdout=subprocess.DEVNULL)
    ktap.wait_for(lambda: ":5201" in peer.run("ss -ltn"), "iperf3 to listen", 120)
    report = json.loads(run(["iperf3", "-c", address, "-t3", "-J", *flags]))["end"]["sum_received"]
    server.wait()
    ktap.note(f"iperf3 carried {report['bits_per_second'] / 1e6:.1f} Mbit/s")
    return report


def autoloads_and_carries_iperf3():
    os.chdir("/")
    run(["mount", "-t", "tmpfs", "hidden", TOP])
    netns.isolate()
    peer = netns.Netns()
    ip(f"link add near type veth peer name far netns {peer.path}",
       "address add 192.0.2.1/24 dev near", "link set near up")
    peer.run("ip -batch -", "address add 192.0.2.2/24 dev far\nlink set far up\n")

    check(not is_loaded(), "the module is not loaded yet")
    run("tc qdisc add dev near root lhpf rate 100mbit")
    check(is_loaded(), "tc loaded the module")
    report = iperf3(peer, "192.0.2.2")
    between(report["bits_per_second"], 1, 100e6, "goodput")
    sent = json.loads(run("lhpfctl show --json near"))["stats"]["bytes"]
    check(sent > report["bytes"], "the traffic went through lhpf")
    run("ip link del near")


def one_version():
    version = run("modinfo -F version sch_lhpf").strip()
    equal(run("lhpfctl --version").split(), ["lhpfctl", version])
    for program in ("lhpf-sim", "lhpf-lab"):
        equal(run([program, "--version"]).split(), [program, version])
    for page in ("tc-lhpf", "lhpfctl", "lhpf.conf", "lhpf-sim", "lhpf-lab"):
        check(any(glob.glob(f"{root}/share/man/*/{page}.*") for root in ("/usr", "/usr/local")),
              f"{page} has a man page")


def the_unit_limits_a_bridge_that_appears_after_boot():
    with Systemd() as systemd:
        equal(systemd.show("lhpf", "UnitFileState"), "enabled")
        equal(systemd.show("lhpf", "ConditionResult"), "no", "started without a file")
    CONFIG.write_text("limit br0 up 1mbit down 1mbit\n")
    netns.isolate()
    with Systemd() as systemd:
        equal(systemd.show("lhpf", "ActiveState"), "active")
        ip("link add br0 up type bridge", "address add 10.0.0.1/24 dev br0")
        host = station("10.0.0.2", "10.0.0.1", "p1", "br0")
        ktap.wait_for(lambda: "member br0" in run("ip -d link"), "the hook", 120)
        run("lhpfctl doctor br0")
        for way in ([], ["-R"]):
            between(iperf3(host, "10.0.0.2", *way)["bits_per_second"], 0.6e6, 1e6, "goodput")

        CONFIG.write_text("limit br0 up 2mbit\n")
        systemd.control("reload lhpf")
        ktap.wait_for(lambda: "up 2Mbit" in run("lhpfctl show --config"), "the new rate", 120)
        watcher = systemd.show("lhpf", "MainPID")
        systemd.run(["dpkg", "-i", *packages("tools")], SLOW)
        equal(systemd.show("lhpf", "MainPID"), watcher, "the watcher after an upgrade")
        systemd.control("stop lhpf")
        equal(systemd.show("lhpf", "Result"), "success")
    contains(run("lhpfctl limit br0"), "2Mbit")
    run("lhpfctl limit br0 off")
    CONFIG.unlink()


def doctor_is_content():
    run("modprobe -r sch_lhpf")
    equal([line.split()[0] for line in run("lhpfctl doctor").splitlines()], ["ok", "ok"])
    run("modprobe -r sch_lhpf")


def doctor_explains_enforced_signatures():
    with open("/sys/module/module/parameters/sig_enforce", "w") as switch:
        switch.write("Y")
    refusal("tc qdisc add dev lo root lhpf")
    report = refusal("lhpfctl doctor")
    ktap.note(report)
    contains(report, "FAIL  module", "mokutil --import")


def check_clean():
    equal(sorted(files() ^ before), [], "paths that came or went")
    refusal("modinfo sch_lhpf")


def purge_leaves_nothing():
    run("dpkg --purge sch-lhpf-dkms sch-lhpf-tools", timeout=SLOW)
    check_clean()


def uninstall_leaves_nothing():
    run("env -u BUILD make -C /run/moved uninstall", timeout=SLOW)
    check_clean()


if __name__ == "__main__":
    install, service, remove = {
        "packages": (install_packages, [the_unit_limits_a_bridge_that_appears_after_boot],
                     purge_leaves_nothing),
        "clone": (install_clone, [], uninstall_leaves_nothing)}[sys.argv[1]]
    check(os.environ.get("LHPF_KERNEL"), "this runs in a guest only")
    sys.exit(ktap.run((step.__name__, step) for step in (
        nothing_works_at_first, install, autoloads_and_carries_iperf3, one_version, *service,
        doctor_is_content, doctor_explains_enforced_signatures, remove)))
