# SPDX-License-Identifier: GPL-2.0
"""Memory, unprivileged users and the module's lifetime.

These run first, and in this order: the early ones need the module unused.
"""
import os

from lhpf_lib import netns, packets, qdisc, shell
from lib import ktap, sockets, testdev, vnet
from lib import rig as rigs
from lib.rig import Rig

# The costs that Documentation/testing.rst states, in bytes.
VOQ_COST, FLOW_COST, QDISC_COST = 114, 56, 176 << 10
NOBODY = "setpriv --reuid 65534 --regid 65534 --clear-groups".split()


def read(path):
    with open(path, encoding="ascii") as file:
        return file.read()


def write(path, value):
    with open(path, "w", encoding="ascii") as file:
        file.write(str(value))


def await_unused():
    """A namespace's devices go some time after its last user."""
    ktap.wait_for(lambda: read("/sys/module/sch_lhpf/refcnt") == "0\n", "the module's last user")


def test_unload():
    dev = rigs.new_device(settings="up")
    for _ in range(2):
        rigs.tc(f"qdisc add dev {dev} root lhpf rate 8kbit")
        sender = packets.Sender(dev)
        for _ in range(5):  # enough to leave the timer armed
            sender.send(packets.frame(size=1500))
        ktap.check(rigs.root_of(dev)["qlen"], "a backlog")
        ktap.contains(shell.refusal("rmmod sch_lhpf"), "in use")
        rigs.tc(f"qdisc del dev {dev} root")
        await_unused()
        shell.run("rmmod sch_lhpf")
        ktap.check(not os.path.exists("/sys/module/sch_lhpf"), "the module should be gone")


def test_voqs_and_flows_are_charged_to_their_maker():
    group = f"/sys/fs/cgroup/lhpf-{os.getpid()}"
    write("/sys/fs/cgroup/cgroup.subtree_control", "+memory")
    dev = rigs.new_device(queues=255)
    rigs.tc(f"qdisc add dev {dev} root lhpf inputs 1 outputs 1")
    os.mkdir(group)
    # When tc has gone, only what the qdisc keeps is left in its group.
    shell.run(["sh", "-c", 'echo $$ >"$0/cgroup.procs" && exec "$@"', group, "tc", "qdisc",
               "change", "dev", dev, "root", "lhpf", "inputs", "255", "outputs", "255",
               "flows", "32768"])

    def charged():
        return int(dict(map(str.split, read(f"{group}/memory.stat").splitlines()))["vmalloc"])

    # Statistics lag by up to a batch of pages on each CPU, for up to 2 s.
    ktap.wait_for(lambda: charged() > 255 * 255 * 96 + 32768 * 32, "the charge to show")
    ktap.between(charged(), 0, 255 * 255 * VOQ_COST + 32768 * FLOW_COST + QDISC_COST,
                 "bytes charged")
    rigs.tc(f"qdisc del dev {dev} root")
    ktap.wait_for(lambda: not charged(), "the charge to be returned")
    os.rmdir(group)


def test_the_cost_of_a_voq_and_of_a_flow():
    def mapped():
        return sum(int(line.split()[1]) for line in read("/proc/vmallocinfo").splitlines()
                   if "[sch_lhpf]" in line)

    dev = rigs.new_device(queues=64)
    await_unused()
    rigs.tc(f"qdisc add dev {dev} root lhpf inputs 1 outputs 1 flows 1")
    small = mapped()
    rigs.tc(f"qdisc change dev {dev} root lhpf inputs 255 outputs 64")
    large = mapped()
    rigs.tc(f"qdisc change dev {dev} root lhpf flows 32768")
    each, flow = (large - small) / (255 * 64 - 1), (mapped() - large) / 32767
    for inputs in 254, 255:
        rigs.tc(f"qdisc change dev {dev} root lhpf inputs {inputs}")
        unused = mapped()
        rigs.tc(f"class change dev {dev} classid :100 lhpf zero")
        ktap.between(mapped() - unused, 1, 64 * (inputs + 64), "bytes for the first zero")
    rigs.tc(f"qdisc del dev {dev} root")
    ktap.note(f"{small} bytes, {each:.1f} a VOQ and {flow:.1f} a flow")
    ktap.between(small, 1, QDISC_COST, "bytes of the smallest fabric")
    ktap.between(each, 32, VOQ_COST, "bytes a VOQ")
    ktap.between(flow, 32, FLOW_COST, "bytes a flow")
    ktap.equal(mapped(), 0, "bytes left over")


def test_a_dying_namespace_frees_its_backlog():
    """A held packet must not pin, through its socket, the namespace that holds it."""
    home, tc = netns.Netns(), shell.Session("tc -s -j")
    with home.entered():
        shell.ip("link add x0 up numtxqueues 4 type dummy")
        sender = packets.Sender("x0")
        for words in "rate 8kbit", "hold":  # some packets are older than the hold
            tc(f"qdisc replace dev x0 root handle 1: lhpf {words}")
            for host in range(20):
                sender.send(packets.frame(src=host, size=1500))
    ktap.between(qdisc.parse_root(tc("qdisc show dev x0"))["qlen"], 21, 40, "the backlog")
    for thing in tc, sender, home:
        thing.close()
    await_unused()


def test_user_namespace():
    """Its owner may use lhpf there, and nowhere else."""
    rig = Rig("hold")
    # That user may be unable to reach the build directory.
    shell.run(["install", "-D", os.environ["TC_LIB_DIR"] + "/q_lhpf.so", "/run/tc/q_lhpf.so"])
    as_nobody = ["env", "-C", "/", "TC_LIB_DIR=/run/tc", "PATH=/usr/sbin:/usr/bin:/sbin", *NOBODY]
    shown = shell.run([*as_nobody, "unshare", "-Urn", "tc", "-batch", "-"],
                      "qdisc add dev lo root handle 1: lhpf inputs 255\n"
                      "class change dev lo classid 1:ff00 lhpf rate 1mbit\n"
                      "qdisc show dev lo\n")
    ktap.contains(shown, "qdisc lhpf 1: root", "inputs 255")
    for unshare in [], ["unshare", "-Ur"]:
        ktap.contains(shell.refusal([*as_nobody, *unshare, "tc", "qdisc", "change", "dev",
                                     rig.dev, "root", "lhpf", "release"]), "not permitted")
    ktap.check(rig.stats()["options"]["hold"], "the outer qdisc should be unchanged")


def test_packets_stay_within_memory_limit():
    """The sender's socket is charged for its packets, whatever the qdisc believes."""
    limit = 200_000
    rig = Rig(f"memory_limit {limit} no-split-gso", queues=1)
    testdev.stop(rig.dev, 0)
    kinds = [vnet.plain(packets.frame(size=60)), vnet.plain(packets.frame(2, size=1514)),
             vnet.gso(40, src=3)]
    with vnet.open_socket() as sock:
        for data, count in zip(kinds, (300, 120, 15)):
            for _ in range(count):
                ktap.check(vnet.send(sock, rig.dev, data), "the socket should have room")
                ktap.between(sockets.charged(sock), 1, limit, "bytes held")
            ktap.between(sockets.charged(sock), limit / 2, limit, "bytes held when full")

        # Of a split packet, only the last segment belongs to the socket.
        rig.change("split-gso")
        for _ in range(15):
            vnet.send(sock, rig.dev, kinds[-1])
            stats = rig.stats()
            ktap.between(stats["memory_used"], stats["backlog"], limit, "bytes of segments")
        rig.change("memory_limit 0")
        ktap.equal(sockets.charged(sock), 0, "bytes held")
