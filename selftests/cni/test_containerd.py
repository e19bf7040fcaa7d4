#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""The manual's conflist, with Debian's containerd and plugins, driven through the CRI.

real.sh runs this in an instruction-counted guest.
"""
import hashlib
import importlib
import io
import json
import os
import re
import subprocess
import tarfile
from pathlib import Path
from types import SimpleNamespace

from cni.node import MBIT, shown_rates, traces
from cni.paths import FAST, SLOW, check_paths, in_first_second
from lhpf_lib.shell import run
from lib import ktap
from lib.ktap import check, contains, equal
from lib.topology import Joined, wait_for_links
from limit.router import UPLINK, open_uplink
from limit.test_docker import steady_clock
from limit.transfers import PORT, Transfer

HOME = Path("/run/runtime")
SOCKET = HOME / "containerd.sock"
IMAGE = "localhost/pause:1"
HOST_PORT = 8080
CRI = 'plugins."io.containerd.grpc.v1.cri"'


def tar_of(files):
    archive = io.BytesIO()
    with tarfile.open(fileobj=archive, mode="w") as tar:
        for name, content in files.items():
            entry = tarfile.TarInfo(name)
            entry.size, entry.mode = len(content), 0o755
            tar.addfile(entry, io.BytesIO(content))
    return archive.getvalue()


def pause_image():
    layer = tar_of({"busybox": Path("/run/vm/busybox").read_bytes()})
    config = {"architecture": "amd64", "os": "linux",
              "config": {"Entrypoint": ["/busybox", "sleep", "1000000"]},
              "rootfs": {"type": "layers",
                         "diff_ids": ["sha256:" + hashlib.sha256(layer).hexdigest()]}}
    manifest = [{"Config": "config.json", "RepoTags": [IMAGE], "Layers": ["layer.tar"]}]
    return tar_of({"layer.tar": layer, "config.json": json.dumps(config).encode(),
                   "manifest.json": json.dumps(manifest).encode()})


def networks():
    """The manual's list, and the same with ptp for bridge, by a runtime handler's name."""
    text = re.search(r"code-block:: json\n((?:\n|   .*\n)+)",
                     Path("Documentation/kubernetes.rst").read_text())[1]
    routed = json.loads(text.replace("10.88.", "10.89.")) | {"name": "routed"}
    routed["plugins"][0]["type"] = "ptp"
    return {"bridge": json.loads(text), "ptp": routed}


def configure():
    """Debian's own settings, which name the plugins' folder, and what this guest needs."""
    settings = Path("/etc/containerd/config.toml").read_text().replace(
        f"[{CRI}]", f'[{CRI}]\nsandbox_image = "{IMAGE}"\ndisable_apparmor = true')
    settings += f'[{CRI}.containerd]\ndefault_runtime_name = "bridge"\n'
    for handler, network in networks().items():
        folder = Path("/etc/cni/net.d") if handler == "bridge" else HOME / handler
        folder.mkdir(parents=True, exist_ok=True)
        (folder / "10-pods.conflist").write_text(json.dumps(network))
        settings += (f'[{CRI}.containerd.runtimes.{handler}]\n'
                     f'runtime_type = "io.containerd.runc.v2"\ncni_conf_dir = "{folder}"\n')
    (HOME / "config.toml").write_text(settings)


def start_containerd():
    """Link the packages into the guest's root, which is its own memory, and install lhpf."""
    run(["sh", "-ec", """
        cp -rsn "$PROGRAMS"/usr/bin "$PROGRAMS"/usr/sbin "$PROGRAMS"/usr/lib /usr
        cp -r "$PROGRAMS"/etc /
        for name in iptables ip6tables; do ln -sf xtables-nft-multi /usr/sbin/$name; done
        packaging/install.sh tools"""])
    configure()
    (HOME / "pause.tar").write_bytes(pause_image())
    with open(os.path.join(os.environ["OUT"], "containerd.log"), "w") as log, steady_clock():
        daemon = subprocess.Popen(
            ["/usr/bin/containerd", "--config", HOME / "config.toml", "--address", SOCKET,
             "--root", HOME / "root"], stdout=log, stderr=log, env={"PATH": "/usr/sbin:/usr/bin"})
        ktap.wait_for(lambda: daemon.poll() is not None or SOCKET.exists(), "containerd")
        check(daemon.poll() is None, f"containerd starts; see {log.name}")
        run(f"ctr --address {SOCKET} --namespace k8s.io images import {HOME}/pause.tar")
    ktap.note(run("containerd --version"))
    return daemon


def start_pod(handler, name, rates=(), ports=()):
    annotations = {f"kubernetes.io/{side}-bandwidth": f"{rate}M"
                   for side, rate in zip(("egress", "ingress"), rates)}
    with steady_clock():
        sandbox = runtime.run(handler, "shop", f"{name}-{handler}", annotations, ports)
        address, process = runtime.locate(sandbox)
    return SimpleNamespace(id=sandbox, address=address, inside=Joined(f"/proc/{process}/ns/net"))


def pods_behind(handler):
    slow = start_pod(handler, "slow", SLOW, [(HOST_PORT, PORT)])
    fast, free = start_pod(handler, "fast", FAST), start_pod(handler, "free")
    wait_for_links()
    equal(shown_rates(), {f"shop/{name}-{handler}": (rates[0] * MBIT, rates[1] * MBIT)
                          for name, rates in (("slow", SLOW), ("fast", FAST))})
    contains(run("iptables -t nat -S"), f"--dport {HOST_PORT} -j DNAT")

    check_paths(own, server, slow, fast, free)
    for way, rate in zip(("down", "up"), SLOW):
        in_first_second(Transfer(server, slow.inside, way, UPLINK, HOST_PORT), rate,
                        f"a client of the host's port, {way}")

    with steady_clock():
        for pod in slow, fast, free:
            pod.inside.close()
            runtime.remove(pod.id)
    equal({name: left for name, left in traces().items() if left}, {}, "what is left")


def test_behind_bridge():
    pods_behind("bridge")


def test_behind_ptp():
    pods_behind("ptp")


if __name__ == "__main__":
    server, own = open_uplink(), Joined()
    with start_containerd() as containerd:
        try:
            # Only now is gRPC there.
            importlib.invalidate_caches()
            with steady_clock():
                runtime = importlib.import_module("cni.cri").Runtime(SOCKET)
                ktap.wait_for(runtime.is_ready, "the CRI")
            ktap.main(ktap.collect(globals()))
        finally:
            containerd.terminate()
