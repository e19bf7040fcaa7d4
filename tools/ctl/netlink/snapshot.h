/* SPDX-License-Identifier: GPL-2.0 */
/* One reading of an lhpf qdisc and all its classes. */
#ifndef LHPFCTL_SNAPSHOT_H
#define LHPFCTL_SNAPSHOT_H

#include "../../../tc/options.h"
#include "netlink/kernel.h"

enum side { INPUT, OUTPUT, SIDES };

static inline enum side other_side(enum side side)
{
	return side == INPUT ? OUTPUT : INPUT;
}

/* Arrays of ports are indexed by port number, from 1. */
#define PORT_SLOTS	(TC_LHPF_MAX_PORTS + 1)

struct snapshot {
	char device[IFNAMSIZ];
	double time;			/* s, monotonic */
	struct qdisc_reply qdisc;
	bool on_link;			/* see snapshot_add_link() */
	uint64_t link_drops;
	int ports[SIDES];
	struct class_reply *classes;	/* see class_at() */
};

/*
 * Numbered as in a classid: (i, 0) is an input and (0, o) an output. A VOQ
 * that has never held a packet is all zeroes.
 */
static inline struct class_reply *class_at(const struct snapshot *snapshot,
					   int input, int output)
{
	return &snapshot->classes[input * (snapshot->ports[OUTPUT] + 1) + output];
}

static inline struct class_reply *port_at(const struct snapshot *snapshot,
					  enum side side, int port)
{
	return side == INPUT ? class_at(snapshot, port, 0) :
			       class_at(snapshot, 0, port);
}

static inline uint64_t weight_of(const struct class_reply *port)
{
	return port->stats[TCA_LHPF_CLASS_STATS_WEIGHT];
}

double monotonic_seconds(void);

int snapshot_read(struct kernel *kernel, int ifindex, const char *device,
		  struct snapshot *snapshot);
void snapshot_free(struct snapshot *snapshot);
/*
 * For the qdisc of a fabric: adds to its drops those of the link itself, which
 * could not take a packet or hand it back.
 */
int snapshot_add_link(struct kernel *kernel, struct snapshot *snapshot);

/* Their cause, beside those of lhpf_qdisc_stats. */
#define LINK_CAUSE	"link"

/* The steps of snapshot_read(), for replies that come from elsewhere. */
void snapshot_start(struct snapshot *snapshot, const struct qdisc_reply *qdisc);
void snapshot_add_class(struct nlmsghdr *reply, void *snapshot);

void qdisc_options(const struct qdisc_reply *qdisc, struct lhpf_options *options);
/* Of a port without a rate of its own: in bytes/s, or 0 for none. */
uint64_t side_rate(const struct lhpf_options *options, enum side side);

/* " parts N burst SIZE", less what is at its default. */
struct text own_words(struct own own);
/* In bytes: the port's own, or else the qdisc's. */
uint64_t burst_in_force(const struct snapshot *snapshot, const struct class_reply *port);

/* A port is critical if it has this weight, and the weight is not 0. */
uint64_t heaviest_weight(const struct snapshot *snapshot);
bool is_critical(const struct class_reply *port, uint64_t heaviest);

#endif /* LHPFCTL_SNAPSHOT_H */
