# SPDX-License-Identifier: GPL-2.0
"""Call a CNI plugin as a container runtime does."""
from __future__ import annotations

import json
import os
import subprocess
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from .shell import CommandError

Document = dict[str, Any]

PLUGINS = ("lhpf", "bandwidth")
# What containerd sends when a pod's annotations give a rate.
NO_BURST = 2**32 - 1
# "bandwidth" would take that literally, so it gets what the rate sends in this time.
SANE_BURST_SECONDS = 0.01


def unpack_plugins(top: Path) -> str:
    """Outside a guest: fetch Debian's plugins, and return the setting for its --env."""
    folder = subprocess.run([top / "tools/cni/unpack.sh", "plugins"], stdout=subprocess.PIPE,
                            text=True, check=False)
    if folder.returncode:
        raise SystemExit("Debian's CNI plugins could not be fetched; the cause is above.")
    return f"PROGRAMS={folder.stdout.strip()}"


def path_of(plugin: str) -> str:
    if plugin == "lhpf":
        return os.path.join(os.environ["BUILD"], "cni/lhpf")
    return os.path.join(os.environ["PROGRAMS"], "usr/lib/cni", plugin)


@dataclass
class Pod:
    """A namespace whose eth0 is the peer of `veth`. Rates are in bit/s, and 0 is none."""

    name: str
    netns: str
    veth: str
    addresses: list[str]
    egress: int = 0
    ingress: int = 0

    def environment(self, command: str) -> dict[str, str]:
        return {"CNI_COMMAND": command, "CNI_CONTAINERID": self.name, "CNI_NETNS": self.netns,
                "CNI_IFNAME": "eth0", "CNI_PATH": "/usr/lib/cni",
                "CNI_ARGS": f"IgnoreUnknown=1;K8S_POD_NAMESPACE=default;K8S_POD_NAME={self.name}"}

    def configuration(self, plugin: str = "lhpf") -> Document:
        limits: dict[str, int] = {}
        for side, rate in ("Egress", self.egress), ("Ingress", self.ingress):
            burst = NO_BURST if plugin == "lhpf" else round(rate * SANE_BURST_SECONDS)
            limits |= {f"{side}Rate": rate, f"{side}Burst": burst if rate else 0}
        previous = {
            "cniVersion": "1.0.0",
            "interfaces": [{"name": self.veth}, {"name": "eth0", "sandbox": self.netns}],
            "ips": [{"address": address, "interface": 1} for address in self.addresses]}
        return {"cniVersion": "1.0.0", "name": "pods", "type": plugin,
                "runtimeConfig": {"bandwidth": limits}, "prevResult": previous}

    def call(self, command: str, plugin: str = "lhpf", **keys: object) -> str:
        """Return what the plugin printed, or raise CommandError."""
        done = subprocess.run([path_of(plugin)], env=self.environment(command),
                              input=json.dumps(self.configuration(plugin) | keys),
                              capture_output=True, text=True, check=False)
        if done.returncode:
            raise CommandError(f"{plugin} {command}", done.stdout + done.stderr)
        return done.stdout
