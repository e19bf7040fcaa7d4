/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Parsers of the kernel's replies. They do no I/O and trust only nlmsg_len.
 * Each returns false for a message that is malformed or of another type, and
 * skips attributes that it does not know.
 */
#ifndef LHPFCTL_REPLY_H
#define LHPFCTL_REPLY_H

#include <linux/pkt_sched.h>
#include <net/if.h>
#include <netlink/netlink.h>
#include <stdbool.h>
#include <stdint.h>

#include "common/address.h"
#include "uapi/pkt_sched_lhpf.h"

#define KIND_SIZE	16

struct counters {
	uint64_t bytes;		/* sent */
	uint64_t packets;	/* sent */
	uint64_t drops;
	uint64_t backlog;	/* bytes */
	uint64_t qlen;		/* packets */
};

struct qdisc_reply {
	int ifindex;
	uint32_t handle;
	uint32_t parent;
	char kind[KIND_SIZE];
	struct counters counters;
	/* For lhpf alone, by attribute number. */
	uint64_t options[TCA_LHPF_MAX + 1];
	bool dumped[TCA_LHPF_MAX + 1];	/* an older module knows fewer */
	uint64_t stats[TCA_LHPF_STATS_MAX + 1];
	struct tc_sizespec stab;
};

/* What a port has in place of the qdisc's options. */
struct own {
	uint64_t rate;		/* bytes/s, or TC_LHPF_RATE_DEFAULT */
	uint32_t burst;		/* bytes, or TC_LHPF_BURST_DEFAULT */
	uint32_t parts;
};

#define NOTHING_OWN	((struct own){ TC_LHPF_RATE_DEFAULT, TC_LHPF_BURST_DEFAULT, 1 })

static inline bool same_own(struct own a, struct own b)
{
	return a.rate == b.rate && a.burst == b.burst && a.parts == b.parts;
}

struct class_reply {
	uint8_t input;		/* 0 for an output port */
	uint8_t output;		/* 0 for an input port */
	bool has_own_rate;
	bool has_own;		/* anything */
	struct own own;		/* read it with own_of() */
	struct address address;	/* of the host that a port is bound to */
	struct counters counters;
	uint64_t stats[TCA_LHPF_CLASS_STATS_MAX + 1];
};

/* Also for a class that is all zeroes, as no dump has listed it. */
static inline struct own own_of(const struct class_reply *port)
{
	return port->has_own ? port->own : NOTHING_OWN;
}

struct ack_reply {
	int error;		/* 0 or a negative errno */
	bool interrupted;	/* a change fell between two parts of a dump */
	char message[256];	/* the kernel's own words, if any */
};

bool parse_qdisc(struct nlmsghdr *msg, struct qdisc_reply *qdisc);
bool parse_class(struct nlmsghdr *msg, struct class_reply *class);
bool parse_ack(struct nlmsghdr *msg, struct ack_reply *ack);

#endif /* LHPFCTL_REPLY_H */
