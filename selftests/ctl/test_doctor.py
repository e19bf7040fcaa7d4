#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""lhpfctl doctor names each fault. A private mount namespace stages it."""
import os

from lhpf_lib import netns
from lhpf_lib.shell import ip, refusal, run
from lib import ktap
from lib.ktap import check, contains
from network import in_guest

RELEASE = os.uname().release
# A copy of the modules to spoil, and /mnt for scratch.
STAGE = f"""
    mount -t tmpfs none /mnt
    cp -a /lib/modules /mnt/
    mount --bind /mnt/modules /lib/modules
    cd /lib/modules/{RELEASE}
"""
UNLOAD = "mount -t tmpfs none /sys/module\n"


def diagnosis(script):
    return refusal(["unshare", "-m", "sh", "-ec", f"{STAGE}{script}\nlhpfctl doctor"])


def test_healthy():
    ip("link add four numtxqueues 4 type dummy")
    report = run("lhpfctl doctor four outputs 4")
    contains(report, "ok    module", "four has 4 TX queues")
    check("FAIL" not in report, report)
    check("lhpf" not in run("tc qdisc"), "the trial left no qdisc")


def test_queues():
    ip("link add near numtxqueues 8 numrxqueues 8 type veth peer far")
    contains(run("lhpfctl doctor four outputs 5"), "four has 4, so 1 of them stay idle")
    contains(run("lhpfctl doctor lo"), "one output", "lhpfctl limit lo up RATE")
    contains(refusal("lhpfctl doctor near inputs 33 policy mwm"), "too many for policy mwm")
    contains(refusal("lhpfctl doctor gone"), "no device named gone")


def test_lhpf_as_the_default_qdisc():
    """Not a job of doctor's, but the same page of the manual tells of it."""
    script = """
        was=$(cat /proc/sys/net/core/default_qdisc)
        echo lhpf >/proc/sys/net/core/default_qdisc
        for queues in 1 4; do
            ip link add spare$queues up numtxqueues $queues type ifb
            tc qdisc show dev spare$queues; ip link del spare$queues
        done
        echo $was >/proc/sys/net/core/default_qdisc; dmesg | tail"""
    contains(run(["nsenter", "--net=/proc/1/ns/net", "sh", "-ec", script]),
             "qdisc lhpf 0: root refcnt 2 inputs 1 outputs 1", "\nqdisc noqueue 0: root",
             "default qdisc (lhpf) fail, fallback to noqueue")


def test_module_for_another_kernel():
    contains(diagnosis(UNLOAD + "mkdir ../5.0.0; mv extra ../5.0.0/; rm build"),
             f"built for 5.0.0, but not for this kernel, {RELEASE}", f"linux-headers-{RELEASE}")


def test_module_copied_from_another_kernel():
    other = "9" + RELEASE[1:]
    contains(diagnosis(UNLOAD + f"sed -i 's/vermagic={RELEASE}/vermagic={other}/' "
                       "extra/sch_lhpf.ko"), f"was built for {other}")


def test_depmod_was_not_run():
    contains(diagnosis(UNLOAD + "rm modules.*.bin"), f"depmod {RELEASE}")


def test_unsigned_under_lockdown():
    contains(diagnosis(UNLOAD + "mount -t tmpfs none /sys/kernel/security\n"
                       "echo 'none [integrity]' >/sys/kernel/security/lockdown"),
             "is unsigned", "mokutil --import")


def test_plugin_in_the_wrong_folder():
    contains(diagnosis("export TC_LIB_DIR=/mnt"), "q_lhpf.so, but tc looks in /mnt")


def test_plugin_broken():
    contains(diagnosis("export TC_LIB_DIR=/mnt; echo text >/mnt/q_lhpf.so"),
             "tc cannot use /mnt/q_lhpf.so", "too short")


def test_plugin_missing():
    contains(diagnosis("""unset TC_LIB_DIR; cp "$BUILD/bin/lhpfctl" /mnt/modules/
                          PATH=/mnt/modules:$PATH; rm -f /usr/lib/*/tc/q_lhpf.so"""),
             "q_lhpf.so is missing from /usr/lib/")


if __name__ == "__main__":
    in_guest()
    netns.isolate()
    ktap.main(ktap.collect(globals()))
