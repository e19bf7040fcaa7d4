# SPDX-License-Identifier: GPL-2.0
"""The fields in which a packet may differ once a link has handed it back.

Documentation/link.rst gives the reason for each. Any other difference fails.
"""
from lib import ktap
from witness import ENTRY, EXIT, FRAGLIST, TCPV6

ETH_HLEN, CHECKSUM_PARTIAL = 14, 3

# tc sets these for the filter that takes the second snapshot, with no link too.
BY_THE_KERNEL = {ENTRY: set(), EXIT: {"nf_skip_egress", "cb_of_tc"}}

AT_ONCE = {ENTRY: {"dst_noref", "prev", "tc_at_ingress"}, EXIT: {"dst_noref", "prev"}}
WAITED = {ENTRY: {"cb_of_tc", "cb_rest", "pkt_len", "pkt_segs", "tstamp"},
          EXIT: {"cb_rest"}}
# Whoever holds a clone may let go of it meanwhile.
BY_OTHERS = {"dataref.counter"}

BUFFER = {"head", "data", "tail", "end", "len", "data_len", "hdr_len", "truesize", "cloned",
          "nohdr", "fclone", "head_frag", "pp_recycle", "alloc_cpu", "frags", "nr_frags",
          "frag_list", "gso_segs", "pkt_len", "pkt_segs"}
PIECE = {side: BUFFER | {"ooo_okay", "encap_hdr_csum", "inner_mac_header"} | more
         for side, more in ((ENTRY, {"transport_header", "meta_len", "metadata"}),
                            (EXIT, {"mac_len", "tx_flags", "tskey"}))}
SINGLE_SEGMENT = {"gso_size", "gso_type"}
SUM_LEFT_FOR_LATER = {"ip_summed", "csum", "csum_start", "csum_offset"}
FOREIGN_LINK_HEADER = {"link_header", "mac_header", "mac_len"}
BEHIND_A_JUMBO_HEADER = {"transport_header", "csum_start", "inner_network_header",
                         "inner_transport_header"}
FAR_SENDER = {"sk", "destructor"}


def passed_at_once(passage):
    """Such a packet has kept even its cb."""
    allowed = BY_THE_KERNEL[passage.side] | AT_ONCE[passage.side]
    return (not passage.cut and not passage.waited and
            passage.before.differences(passage.after[0]) <= allowed)


def _allowed(passage, after):
    side, before = passage.side, passage.before
    allowed = AT_ONCE[side] | WAITED[side] | BY_OTHERS
    if passage.cut:
        allowed |= PIECE[side]
        if not after["gso_size"]:
            allowed |= SINGLE_SEGMENT
        if before["ip_summed"] != CHECKSUM_PARTIAL == after["ip_summed"]:
            allowed |= SUM_LEFT_FOR_LATER
        if side == ENTRY and before["mac_len"] != ETH_HLEN:
            allowed |= FOREIGN_LINK_HEADER
        if before["gso_type"] & TCPV6 and before["len"] > 1 << 16:
            allowed |= BEHIND_A_JUMBO_HEADER
        if side == ENTRY and before["gso_type"] & FRAGLIST and not after["sk"]:
            allowed |= FAR_SENDER
    return allowed


def check_unchanged(passages, linked=True):
    """Fail with one example of each field that differs, and may not."""
    wrong = {}
    for passage in passages:
        for after in passage.after:
            names = passage.before.differences(after) - BY_THE_KERNEL[passage.side]
            for name in names - _allowed(passage, after) if linked else names:
                wrong.setdefault(f"{passage.side}, {'cut' if passage.cut else 'whole'}: {name}",
                                 f"{passage.before.text(name)} -> {after.text(name)}")
            ktap.check(after["tstamp"] >= passage.before["tstamp"], "no timestamp is lost")
            ktap.check(not (passage.waited and after["dst_noref"]),
                       "a packet that waits holds a reference to its route")
        ktap.check(not any(piece["ooo_okay"] for piece in passage.after[1:]),
                   "only the first piece may change its TX queue")
    ktap.check(not wrong, "fields differ:\n" +
               "\n".join(f"  {what} {values}" for what, values in sorted(wrong.items())))
