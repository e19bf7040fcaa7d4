# SPDX-License-Identifier: GPL-2.0
"""The keys host and mac: which address a packet has, and the port that it is bound to."""
import fcntl
import socket
import struct

from lhpf_lib import packets, shell
from lib import frames, ktap, testdev
from lib.rig import INPUT, OUTPUT, Rig, addresses_of, ip, new_device, tc

TUNSETIFF, IFF_TUN = 0x400454CA, 1
# With this size table, one packet takes 100 s to pay for.
DEAR = {"options": "inputs 2 outputs 1 input host input_rate 8kbit noguard",
        "stab": "stab overhead 100000"}


def host(number):
    return f"10.0.{number >> 8}.{number & 255}"


def send(rig, src, dst=1, **metadata):
    rig.sender.send(frames.between(host(src), host(dst)), **metadata)


def pass_through(rig, hosts):
    """Each host has come and gone before the next."""
    for number in hosts:
        send(rig, number)
        rig.receive(1)


def test_such_a_side_has_255_ports_unless_told():
    rig = Rig()
    for options, ports in (("input host", (255, 4)), ("output mac", (4, 255)),
                           ("input mac output host outputs 9", (255, 9))):
        for apply in rig.renew, rig.change:
            rig.renew("")
            apply(options)
            dumped = rig.stats()["options"]
            ktap.equal((dumped["inputs"], dumped["outputs"]), ports, options)
    rig.change("limit 5 output host")
    ktap.equal(rig.stats()["options"]["outputs"], 9, "outputs, when the key stays")


def test_every_address_has_a_port_of_its_own():
    """Each differs from another only where src and dst do not look."""
    hosts = ["192.0.2.10", "192.0.2.18", "192.0.3.10", "10.0.2.10", "2001:db8::c000:20a",
             "2001:db8:1::c000:20a", "3001:db8::c000:20a", "c000:20a::", "::c000:20a"]
    rig = Rig("input host output host inputs 9 outputs 9 hold")
    for address in 2 * hosts:
        rig.sender.send(frames.between(address, address))
    inputs, outputs = rig.addresses(INPUT), rig.addresses(OUTPUT)
    ktap.equal((len(inputs), len(outputs)), (9, 9), "ports bound")
    ktap.check(set(hosts[:-1]) < set(inputs), f"{inputs} names the hosts")
    ktap.equal(rig.backlog(), {(inputs[key], outputs[key]): 2 for key in inputs})
    rig.expect(host_bindings=18, host_overflows=0)


def test_mac_makes_one_host_of_all_its_addresses():
    rig = Rig("input mac output mac hold")
    ours, other, router = "02:00:00:00:00:0a", "06:00:00:00:00:0a", "02:00:00:00:01:00"
    arp = frames.with_type(packets.frame(), 0x0806)
    for data in (frames.between("192.0.2.1", "192.0.2.9"), arp,
                 frames.between("2001:db8::1", "2001:db8::9"),
                 frames.vlan(frames.between("2001:db8::2", "2001:db8::9"))):
        rig.sender.send(frames.with_macs(data, ours, router))
    rig.sender.send(frames.with_macs(frames.between("192.0.2.1", "192.0.2.9"), other, router))
    inputs, outputs = rig.addresses(INPUT), rig.addresses(OUTPUT)
    ktap.equal(rig.backlog(), {(inputs[ours], outputs[router]): 4,
                               (inputs[other], outputs[router]): 1})


def test_hosts_are_found_in_any_wrapping():
    rig = Rig()
    for src, dst in ("192.0.2.1", "192.0.2.2"), ("2001:db8::1", "2001:db8::2"):
        rig.renew("input host output host inputs 4 outputs 4 hold")
        for wrap in frames.WRAPPINGS.values():
            rig.sender.send(wrap(frames.between(src, dst)))
        ktap.equal(rig.backlog(), {(rig.addresses(INPUT)[src], rig.addresses(OUTPUT)[dst]):
                                   len(frames.WRAPPINGS)})


def test_a_tunnel_belongs_to_the_host_that_sends_it():
    """Or else a host could take any number of allowances, by what it puts inside."""
    rig = Rig("input host inputs 4 hold")
    for number in range(3):
        outer = bytearray(frames.between("192.0.2.1", "192.0.2.2", size=120)[:34])
        outer[23] = socket.IPPROTO_IPIP
        rig.sender.send(bytes(outer) + frames.between(host(number), host(9))[14:])
    ktap.equal(list(rig.addresses(INPUT)), ["192.0.2.1"])


def test_hosts_are_found_without_a_link_header():
    shell.run("modprobe tun")
    with open("/dev/net/tun", "r+b", buffering=0) as tun, \
            socket.socket(socket.AF_PACKET, socket.SOCK_DGRAM) as sock:
        fcntl.ioctl(tun, TUNSETIFF, struct.pack("16sH22x", b"tunnel0", IFF_TUN))
        tc("qdisc add dev tunnel0 root handle 1: lhpf input host output host hold")
        ip("link set tunnel0 up")
        for src, dst, ethertype in (("192.0.2.1", "192.0.2.2", packets.ETH_P_IP),
                                    ("2001:db8::1", "2001:db8::2", packets.ETH_P_IPV6)):
            sock.sendto(frames.between(src, dst)[14:], ("tunnel0", ethertype))
        ktap.equal(set(addresses_of("tunnel0", INPUT)), {"192.0.2.1", "2001:db8::1"})
        ktap.equal(set(addresses_of("tunnel0", OUTPUT)), {"192.0.2.2", "2001:db8::2"})


def test_mac_is_refused_without_a_link_header():
    shell.run("modprobe tun")
    ip("tuntap add tunnel1 mode tun")
    for side in "input", "output":
        ktap.contains(tc.refusal(f"qdisc add dev tunnel1 root lhpf {side} mac"), "lhpf:", "host")


def test_packets_without_an_address_share_one_port():
    rig = Rig("input host inputs 4 outputs 1 hold")
    send(rig, 1)
    for data in (frames.with_type(packets.frame(src=2), 0x88B5), packets.frame(src=3)[:20],
                 frames.pppoe(packets.frame(src=4))[:21], frames.vlan(packets.frame())[:18]):
        rig.sender.send(data)
    bound = rig.addresses(INPUT)
    ktap.equal(list(bound), [host(1)], "addresses")
    backlog = rig.backlog()
    ktap.equal((backlog.pop((bound[host(1)], 1)), list(backlog.values())), (1, [4]), "packets")


def test_the_port_longest_unused_gets_the_next_host():
    rig = Rig("input host inputs 3")
    pass_through(rig, [1, 2, 3, 1])
    before = rig.addresses(INPUT)
    pass_through(rig, [4])
    before[host(4)] = before.pop(host(2))
    ktap.equal(rig.addresses(INPUT), before)
    ktap.equal(rig.classes()[before[host(4)], 0]["packets"], 2, "the port's count, run on")


def test_any_number_of_hosts_take_turns():
    rig = Rig("input host inputs 3")
    pass_through(rig, range(1, 301))
    ktap.equal(set(rig.addresses(INPUT)), {host(298), host(299), host(300)})
    rig.expect(host_bindings=300, host_overflows=0)


def test_a_busy_host_keeps_its_port():
    rig = Rig("input host output host hold")
    for number in range(255):
        send(rig, number, number)
    before = rig.addresses(INPUT), rig.addresses(OUTPUT)
    ktap.equal([len(side) for side in before], [255, 255], "hosts")
    rig.expect(host_bindings=510, host_overflows=0)
    for number in range(1000, 1100):
        send(rig, number, 0)
    ktap.equal((rig.addresses(INPUT), rig.addresses(OUTPUT)), before)
    rig.expect(host_bindings=510, host_overflows=100)
    rig.check_accounts(len(rig.drain()), packets_in=355)


def test_an_idle_port_is_found_among_busy_ones():
    """It is the one most recently used, behind all that have a backlog."""
    rig = Rig("input host output dst outputs 2")
    testdev.stop(rig.dev, 0)
    for number in range(254):
        send(rig, number, 1)
    for number in range(1000, 1010):
        send(rig, number, 2)
        rig.receive(1)
    rig.expect(host_bindings=264, host_overflows=0)


def test_losing_its_port_frees_no_host_of_its_debt():
    """Or else it would come back to a full token bucket, and exceed its rate."""
    rig = Rig(**DEAR)
    pass_through(rig, [1, 2])
    send(rig, 3)
    ktap.equal(set(rig.addresses(INPUT)), {host(2), host(3)})
    send(rig, 1)
    ktap.equal(set(rig.addresses(INPUT)), {host(1), host(3)})
    rig.expect(host_overflows=0, packets=2, qlen=2)


def test_hosts_with_no_port_count_as_one_flow_of_the_port_that_they_share():
    rig = Rig("input host inputs 1 outputs 1 flows 1024 hold")
    for number in [1] * 20 + list(range(100, 200)):
        rig.sender.send(frames.between(host(number), host(1), size=1514))
    own = [packet.data[29] == 1 for packet in rig.drain()]
    ktap.between(sum(own[:30]), 14, 16, "packets of the port's own host")


def test_hosts_with_no_port_spread_and_each_stays_together():
    rig = Rig("input host inputs 4 outputs 1 hold")
    for number in 2 * list(range(100)):
        send(rig, number)
    backlog = rig.backlog()
    ktap.check(all(count > 2 and count % 2 == 0 for count in backlog.values()),
               f"every port has strangers, with both packets of each: {backlog}")
    rig.expect(host_overflows=192)


def check_reserved(rig, port):
    """Strangers neither get the port while others are idle, nor share it when none is."""
    sent = rig.classes()[port, 0]["packets"]
    pass_through(rig, range(100, 110))
    rig.change("hold")
    for number in range(200, 240):
        send(rig, number)
    rig.drain()
    ktap.equal(rig.classes()[port, 0]["packets"], sent, "packets of the reserved port")


def check_open(rig, port):
    pass_through(rig, range(300, 310))
    ktap.check(port in rig.addresses(INPUT).values(), f"port {port} takes a host again")


def test_a_rate_reserves_a_port():
    rig = Rig("input host inputs 4")
    for rate in "1gbit", "unlimited":
        rig.set_rate((2, 0), rate)
        check_reserved(rig, 2)
        rig.set_rate((2, 0), "default")
        check_open(rig, 2)


def test_a_filter_reserves_a_port_before_its_first_packet():
    rig = Rig("input host inputs 4")
    for priority in 1, 2:
        rig.add_filter(f"prio {priority} handle 7 fw classid 1:0201")
    for priority in 1, 2:
        check_reserved(rig, 2)
        tc(f"filter del dev {rig.dev} parent 1: prio {priority}")
    check_open(rig, 2)


def test_a_priority_reserves_a_port():
    rig = Rig("input host inputs 4")
    send(rig, 1, priority=0x10200)
    rig.receive(1)
    check_reserved(rig, 2)
    rig.set_rate((2, 0), "default")
    check_open(rig, 2)


def test_reservations_outlive_changes():
    rig = Rig("inputs 4")
    rig.set_rate((1, 0), "1gbit")
    rig.add_filter("prio 1 handle 7 fw classid 1:0200")
    for options in "input host inputs 4", "inputs 5 outputs 2", "input src", "input host inputs 4":
        rig.change(options)
    for port in 1, 2:
        check_reserved(rig, port)


def test_a_stranger_leaves_a_port_that_a_filter_names():
    rig = Rig("input host inputs 4")
    pass_through(rig, [1])
    port = rig.addresses(INPUT)[host(1)]
    rig.add_filter(f"prio 1 handle 7 fw classid 1:{port:x}00")
    pass_through(rig, [1])
    ktap.check(rig.addresses(INPUT)[host(1)] != port, "the stranger has moved")


def test_with_every_port_reserved_strangers_still_pass():
    rig = Rig("input host inputs 2")
    for port in 1, 2:
        rig.set_rate((port, 0), "1gbit")
    pass_through(rig, range(5))
    rig.expect(host_bindings=0, host_overflows=5)


def test_bindings_outlive_changes_but_not_their_key():
    rig = Rig("input host inputs 4 hold")
    for number in range(4):
        send(rig, number)
    before = rig.addresses(INPUT)
    for options in "rate 1gbit", "flows 5", "inputs 200", "outputs 9", "inputs 4":
        rig.change(options)
        ktap.equal(rig.addresses(INPUT), before, options)
    rig.change("inputs 2")
    ktap.equal(rig.addresses(INPUT), {key: port for key, port in before.items() if port <= 2})
    for key in "mac", "src":
        rig.change(f"input {key} inputs 2")
        ktap.equal(rig.addresses(INPUT), {}, f"addresses under {key}")
    rig.check_accounts(len(rig.drain()), packets_in=4)


def test_output_dst_with_one_output_warns():
    dev = new_device(queues=1)
    ktap.contains(tc(f"qdisc add dev {dev} root lhpf output dst rate 5mbit"),
                  "Warning: ", "output host")
    for options in "outputs 2", "output host", "output queue outputs 1":
        ktap.equal(tc(f"qdisc change dev {dev} root lhpf {options}"), "", options)


def test_nat_without_the_key_host_warns():
    dev = new_device()
    ktap.contains(tc(f"qdisc add dev {dev} root lhpf input mac nat"), "Warning: ", "input host")


def test_a_rate_for_a_bound_port_warns_that_its_host_moves():
    rig = Rig("input host inputs 4")
    pass_through(rig, [1])
    port = rig.addresses(INPUT)[host(1)]
    ktap.contains(tc(f"class change dev {rig.dev} classid 1:{port:x}00 lhpf rate 1gbit"),
                  "Warning: ", "add a filter")
    ktap.equal(rig.addresses(INPUT), {})
