# SPDX-License-Identifier: GPL-2.0
"""Boots the guest's own systemd to multi-user.target, as process 1 of a namespace.

The guest's first process has to stay the runner's, which reports the result.
"""
import os
import signal
import subprocess
from pathlib import Path

from lhpf_lib.shell import CommandError, run
from lib import ktap

# These would walk the host's files, or wait for a terminal.
MASKED = ("systemd-tmpfiles-setup.service", "systemd-tmpfiles-clean.timer", "ldconfig.service",
          "systemd-journal-catalog-update.service", "systemd-journal-flush.service",
          "systemd-firstboot.service", "systemd-sysusers.service", "systemd-logind.service",
          "dbus.service", "getty.target")
BOOT = f"""
    mount -t tmpfs -o mode=755 run /run
    mkdir -p /run/systemd/system
    for unit in {" ".join(MASKED)}; do ln -s /dev/null /run/systemd/system/$unit; done
    exec env -i container=test SYSTEMD_GENERATOR_PATH=/run/none \\
        /lib/systemd/systemd --unit=multi-user.target --show-status=no
"""


class Systemd:
    def __enter__(self):
        self.parent = subprocess.Popen(
            ["unshare", "--pid", "--fork", "--mount-proc", "--uts", "sh", "-ec", BOOT])
        children = Path(f"/proc/{self.parent.pid}/task/{self.parent.pid}/children")
        ktap.wait_for(children.read_text, "process 1")
        self.pid = int(children.read_text())
        ktap.wait_for(self._is_up, "multi-user.target", 900)
        return self

    def __exit__(self, *_):
        os.kill(self.pid, signal.SIGKILL)
        self.parent.wait()

    def _is_up(self):
        ktap.check(self.parent.poll() is None, "systemd is running")
        try:
            return self.show("multi-user.target", "ActiveState") == "active"
        except CommandError:
            return False

    def run(self, words, timeout=300):
        return run(["nsenter", "--target", str(self.pid), "--mount", "--pid", *words],
                   timeout=timeout)

    def control(self, words):
        return self.run(["systemctl", *words.split()])

    def show(self, unit, key):
        return self.control(f"show --value --property {key} {unit}").strip()
