/* SPDX-License-Identifier: GPL-2.0 */
/* Where tc's classifiers keep their actions, classes and addresses. */
#ifndef LHPFCTL_NETLINK_CLASSIFIERS_H
#define LHPFCTL_NETLINK_CLASSIFIERS_H

#include <linux/pkt_cls.h>

#include "netlink/rule.h"

struct classifier {
	const char *kind;
	int actions, classid, flags;	/* attributes, or 0 */
};

/* lhpfctl writes the first two, and reads the others' verdicts. */
enum { FLOWER, BASIC, MATCHALL, FLOW, U32, FW, BPF, CLASSIFIERS };

static const struct classifier classifiers[CLASSIFIERS] = {
	[FLOWER]   = { "flower", TCA_FLOWER_ACT, TCA_FLOWER_CLASSID,
		       TCA_FLOWER_FLAGS },
	[BASIC]    = { "basic", TCA_BASIC_ACT, TCA_BASIC_CLASSID, 0 },
	[MATCHALL] = { "matchall", TCA_MATCHALL_ACT, 0, 0 },
	[FLOW]     = { "flow", TCA_FLOW_ACT, TCA_FLOW_BASECLASS, 0 },
	[U32]      = { "u32", TCA_U32_ACT, 0, 0 },
	[FW]       = { "fw", TCA_FW_ACT, 0, 0 },
	[BPF]      = { "bpf", TCA_BPF_ACT, 0, 0 },
};

/* Flower numbers each key's mask next after the key. */
static const struct address_key {
	enum match match;
	int size;
	int attr;
	const char *word;
} address_keys[] = {
	{ MATCH_SOURCE, MAC_SIZE, TCA_FLOWER_KEY_ETH_SRC, "src_mac" },
	{ MATCH_SOURCE, IPV4_SIZE, TCA_FLOWER_KEY_IPV4_SRC, "src_ip" },
	{ MATCH_SOURCE, IPV6_SIZE, TCA_FLOWER_KEY_IPV6_SRC, "src_ip" },
	{ MATCH_DESTINATION, MAC_SIZE, TCA_FLOWER_KEY_ETH_DST, "dst_mac" },
	{ MATCH_DESTINATION, IPV4_SIZE, TCA_FLOWER_KEY_IPV4_DST, "dst_ip" },
	{ MATCH_DESTINATION, IPV6_SIZE, TCA_FLOWER_KEY_IPV6_DST, "dst_ip" },
	{ .word = NULL }
};

#endif /* LHPFCTL_NETLINK_CLASSIFIERS_H */
