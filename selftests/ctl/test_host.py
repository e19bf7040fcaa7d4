#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""What needs no kernel: the command line, promtool, installing, completion."""
import json
import os
import re
import subprocess
import tempfile
from pathlib import Path

from lhpf_lib.shell import run
from lib import ktap
from lib.ktap import check, contains, equal
from test_fuzz import BUILD, seeds

LHPFCTL = f"{BUILD}/bin/lhpfctl"
VERSION = Path("VERSION").read_text().strip()


def test_mistakes_on_the_command_line():
    for words, cause in (("", "Usage"), ("swich", 'no command "swich"'),
                         ("switch", '"up" or "down"'), ("switch up", "needs a bridge"),
                         ("switch down", "needs a bridge"), ("show", "one device"),
                         ("show a b", "one device"), ("show --yaml a", "no flag --yaml"),
                         ("show -xy a", "no flag -x"),
                         ("show --json --prometheus a", "choose one"),
                         ("top a --interval", "needs a value"),
                         ("top --interval nan a", "takes seconds"),
                         ("top --map heat a", "backlog, rate"),
                         ("limit", "needs a device"), ("limit a up", "up needs a rate"),
                         ("limit a down fast", 'down: rate "fast" is not a number'),
                         ("limit a by name", "by takes mac or address"),
                         ("limit a upp 1mbit", 'unknown option "upp"; use by, up'),
                         ("limit a up 1mbit host 10.0.0.1", "right after the device"),
                         ("limit a outputs 3", "leave those options out"),
                         ("limit a stab", "stab needs"), ("limit -- a mpu -1", "whole number"),
                         ("limit a mpu -4", "whole number"),
                         ("switch rate a b", '"up RATE", "down RATE"'),
                         ("switch up a b host 1mbit", "host is for a bridge"),
                         ("apply a b", "one file"), ("apply --check --watch", "choose one"),
                         ("doctor a rate fast", "not a number")):
        done = subprocess.run([LHPFCTL, *words.split()], capture_output=True, text=True)
        equal((done.returncode, done.stdout), (2, ""), words)
        contains(done.stderr, cause)


def formatted(name, seed=0):
    """Run made-up replies, with an odd device name, through lhpfctl's formats."""
    with tempfile.NamedTemporaryFile() as file:
        file.write(list(seeds())[seed])
        file.flush()
        # Looking for leaks would run the input twice.
        return run(["env", f"FUZZ_PRINT={name}", f"{BUILD}/testbin/fuzz-lhpfctl",
                    "-detect_leaks=0", file.name])


def promtool():
    return run("selftests/ctl/unpack.sh prometheus").strip() + "/usr/bin/promtool"


def test_promtool_accepts_the_metrics():
    metrics = formatted("prometheus")
    run([promtool(), "check", "metrics"], metrics)
    labels = r'{device="a\"\\\\x1bé\\xff",input="1",output="2"}'
    contains(metrics, f"lhpf_voq_backlog_bytes{labels} 1500\n",
             f"lhpf_voq_max_delay_seconds{labels} 0.000004\n")


def test_promtool_accepts_the_hosts():
    metrics = formatted("prometheus", 1)
    run([promtool(), "check", "metrics"], metrics)
    contains(metrics, ',host="02:00:00:00:00:07",address="02:00:00:00:00:07",direction="up"} 1500',
             r',host="a\"\\\\x1bé\\xff",address="10.0.0.0/24,2001:db8::1",direction="down"} 1500')


def test_every_statistic_is_a_metric():
    series = re.findall(r"^lhpf_(?!port_|voq_|info)", formatted("prometheus"), re.M)
    # The total of drops is left to be summed from its causes.
    equal(len(series), len(json.loads(formatted("json"))["stats"]) - 1)


def test_json_keys():
    """Scripts are written against these."""
    dump = json.loads(formatted("json"))
    equal(list(dump), ["device", "handle", "options", "stats", "inputs", "outputs", "voqs"])
    figures = "bytes packets drops backlog qlen delay_mean delay_max delay_sum head_delay"
    equal(" ".join(dump["voqs"][0]), f"input output {figures}")
    equal(" ".join(dump["inputs"][0]), f"port device critical parts burst {figures} weight rate")
    hosts = json.loads(formatted("json", 1))["hosts"]
    equal([list(host) for host in hosts], [["name", "address", "group", "up", "down"]] * 2)
    equal(" ".join(hosts[1]["up"]), f"port rate parts burst {figures}")
    equal([hosts[1]["name"], hosts[1]["up"]["port"], hosts[1]["down"]["port"]], [None, 3, 4])


def test_one_version():
    equal(run([LHPFCTL, "--version"]), f"lhpfctl {VERSION}\n")
    contains(Path("dkms.conf").read_text(), f'PACKAGE_VERSION="{VERSION}"')
    check(Path("debian/changelog").read_text().startswith(f"sch-lhpf ({VERSION})"),
          "debian/changelog has the version")


def test_install_and_uninstall_under_destdir():
    with tempfile.TemporaryDirectory(prefix="a stage's ") as stage:
        make = ["env", "-u", "MAKEFLAGS", "make", "-s", f"DESTDIR={stage}", "PREFIX=/opt/x"]
        run([*make, "install-tools", "install-dkms"])
        for path in ("bin/lhpfctl", "bin/lhpf-sim", "share/man/man8/tc-lhpf.8",
                     "share/man/man8/lhpfctl.8", "share/man/man1/lhpf-sim.1",
                     "share/man/man5/lhpf.conf.5", "share/bash-completion/completions/lhpfctl"):
            check(Path(stage, "opt/x", path).is_file(), f"{path} is installed")
        contains(Path(stage, "opt/x/lib/systemd/system/lhpf.service").read_text(),
                 "ExecStart=/opt/x/bin/lhpfctl apply --watch\n")
        check(Path(stage, f"usr/src/sch-lhpf-{VERSION}/dkms.conf").is_file(), "DKMS's source")
        equal(run(["env", "-u", "PYTHONPATH", f"{stage}/opt/x/bin/lhpf-lab", "--version"]),
              f"lhpf-lab {VERSION}\n")
        for program, name in ("tc", "q_lhpf.so"), ("ip", "link_lhpf.so"):
            plugin, = Path(stage).rglob(name)
            path = run(["sh", "-c", f"PATH=$PATH:/usr/sbin:/sbin command -v {program}"]).strip()
            check(f"/{plugin.parent.relative_to(stage)}".encode() in Path(path).read_bytes(),
                  f"{name} is in a folder that {program} names")
        run([*make, "uninstall"])
        equal([path for path in Path(stage).rglob("*") if not path.is_dir()], [])


EARLY_UNIT = """[Unit]
DefaultDependencies=no
Wants=systemd-networkd.service
After=systemd-networkd.service
Before=sysinit.target
[Service]
ExecStart=/bin/true
"""


def boot_complaints(unit):
    """What systemd says of a boot with that unit, and one that is ordered as cloud-init's."""
    with tempfile.TemporaryDirectory() as units:
        Path(units, "multi-user.target.wants").mkdir()
        for name, text in ("lhpf.service", unit), ("early.service", EARLY_UNIT):
            Path(units, name).write_text(text)
            Path(units, "multi-user.target.wants", name).symlink_to(f"../{name}")
        return subprocess.run(
            ["systemd-analyze", "verify", "--man=no", "--generators=no", "multi-user.target"],
            env={**os.environ, "SYSTEMD_UNIT_PATH": f"{units}:"}, text=True,
            stdout=subprocess.PIPE, stderr=subprocess.STDOUT).stdout


def test_the_unit_makes_no_ordering_cycle():
    unit = Path("packaging/lhpf.service.in").read_text().replace("@BINDIR@", "/usr/bin")
    check("ordering cycle" not in boot_complaints(unit), "no cycle")
    contains(boot_complaints(unit.replace("DefaultDependencies=no", "")), "ordering cycle")


def test_the_unit_runs_only_what_every_system_has():
    unit = Path("packaging/lhpf.service.in").read_text()
    equal(set(re.findall(r"^Exec\w+=(\S+)", unit, re.M)), {"@BINDIR@/lhpfctl", "/bin/sh"})


def completions(line):
    script = """. tc/tc-lhpf.bash; . packaging/lhpfctl.bash; . packaging/lhpf-sim.bash
        COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1)); "_${1/-/_}" "$1"; echo "${COMPREPLY[@]}" """
    return run(["env", f"PATH={BUILD}/bin:{os.environ['PATH']}", "bash", "-c", script, "-",
                *line.split(" ")]).split()


def test_completion():
    equal(completions("lhpfctl s"), ["switch", "show"])
    equal(completions("lhpfctl switch up br0 policy l"), ["lhpf"])
    for line, words in (("limit br0 t", "total-up total-down target textbook"),
                        ("limit --dry-run br0 by ", "mac address"),
                        ("limit br0 up 10", "10kbit 10mbit 10gbit"),
                        ("limit br0 host 10.0.0.1 ", "up down parts burst name off"),
                        ("switch up br0 hos", "host"), ("switch up br0 stab l", "linklayer"),
                        ("limit wan upl", "uplink"), ("limit wan uplink hos", "hosts"),
                        ("limit wan uplink hosts ", ""), ("limit br0 diff", "diffserv"),
                        ("switch rate br0 p1 ", "up down parts burst")):
        equal(completions(f"lhpfctl {line}"), words.split(), line)
    equal(completions("lhpf-sim clear --sch"), ["--schedule"])
    check("lo" in completions("lhpfctl show "), "devices are offered")
    offered = {flag for command in ("limit", "switch up", "apply", "show", "top")
               for flag in completions(f"lhpfctl {command} -")} | {"--help", "--version"}
    manual = Path("Documentation/man/lhpfctl.8").read_text().replace("\\-", "-")
    for text in (run([LHPFCTL, "--help"]), manual):
        equal(set(re.findall(r"--[a-z][a-z-]+", text)), offered, "flags")


if __name__ == "__main__":
    ktap.main(ktap.collect(globals()))
