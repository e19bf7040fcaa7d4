#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""diffserv: a call from outside, beside its own host's twelve downloads.

Needs an instruction-counted guest.
"""
import time
from contextlib import contextmanager

from lhpf_lib.shell import ip, run
from lib import ktap
from lib.ktap import between
from limit.router import SERVER, Router
from limit.streams import stream
from limit.transfers import Transfer, expect

REAL_TIME = {"CS4": 32, "AF41": 34, "AF42": 36, "AF43": 38, "CS5": 40,
             "VA": 44, "EF": 46, "CS6": 48, "CS7": 56}
ORDINARY = {"CS0": 0, "CS3": 24, "AF31": 26}
EF = REAL_TIME["EF"]
LINE = 3    # Mbit/s, of which a call is sure of a quarter, and a mere flow of a 13th
CALL = 0.6

MARK_UDP = """table ip marks {
    chain calls { type filter hook forward priority 0; meta l4proto udp ip dscp set ef; }
}
"""


@contextmanager
def busy_host(limit, seconds):
    """Yield a function that goes on with the call, and returns its Mbit/s once settled."""
    def call(dscp, mbit=CALL):
        return [stream(router.server, host, "192.0.2.2", mbit, length, dscp << 2, SERVER)
                for length in (1, 1)][-1]

    router = Router()
    host, = router.join(2)
    router.admit_server()
    router.delay_server(20)
    run(f"lhpfctl limit {limit} {LINE}mbit diffserv")
    downloads = [Transfer(host, router.server, "down") for _ in range(12)]
    size = seconds * LINE * 125000 // 6
    for download in downloads:
        download.send(size)
    time.sleep(2)
    yield call
    ktap.check(max(map(Transfer.received, downloads)) < size, "the downloads outlast the call")
    for download in downloads:
        download.close()
    ip("link del br0", "link del wan")


def expect_a_mere_flow(rate, what):
    ktap.note(f"{what}: {rate:.2f} Mbit/s")
    between(rate, LINE / 26, LINE / 8, f"Mbit/s, {what}")


def test_which_marks_are_real_time():
    with busy_host("wan uplink total-down", 45) as call:
        for name, dscp in REAL_TIME.items():
            expect([call(dscp)], [CALL], name)
            time.sleep(0.5)     # for its queue to empty, so that each mark starts a flow
        for name, dscp in ORDINARY.items():
            expect_a_mere_flow(call(dscp), name)


def test_a_call_that_is_marked_late():
    """Above its share, the flow's queue is never empty."""
    with busy_host("br0 down", 10) as call:
        expect_a_mere_flow(call(0), "unmarked")
        expect([call(EF)], [CALL], "then marked")


def test_a_call_that_loses_its_mark():
    """Likewise, above its quarter."""
    with busy_host("br0 down", 10) as call:
        between(call(EF, LINE / 2), LINE / 4.5, LINE / 3, "Mbit/s while marked")
        expect_a_mere_flow(call(0, LINE / 2), "then unmarked")


def test_the_routers_own_mark_counts_on_the_hosts_side():
    with busy_host("br0 total-down", 10) as call:
        run("nft -f -", MARK_UDP)
        expect([call(0)], [CALL], "marked by a rule")


def test_the_routers_own_mark_is_too_late_for_an_uplink():
    with busy_host("wan uplink total-down", 10) as call:
        run("nft -f -", MARK_UDP)
        expect_a_mere_flow(call(0), "marked by a rule")


if __name__ == "__main__":
    ktap.main(ktap.collect(globals()))
