/* SPDX-License-Identifier: GPL-2.0 */
/* What a configuration asks for: a pod's limits, and the qdisc's options. */
#ifndef LHPF_CNI_WISH_H
#define LHPF_CNI_WISH_H

#include "call.h"
#include "pods/fabric.h"

struct limit {
	uint64_t rate;		/* bytes/s, or TC_LHPF_RATE_DEFAULT for no limit */
	uint32_t burst;		/* bytes, or TC_LHPF_BURST_DEFAULT */
};

#define NO_LIMIT ((struct limit){ TC_LHPF_RATE_DEFAULT, TC_LHPF_BURST_DEFAULT })

struct wish {
	struct limit limits[SIDES];
	struct pod pod;			/* but for its ifindex */
	struct lhpf_options options;
	struct json_object *previous;	/* the result of the plugins before this one */
};

/* A pod's egress is its INPUT. */
extern const char *const side_words[SIDES];

int read_options(struct json_object *config, struct lhpf_options *options);
int read_wish(const struct call *call, struct wish *wish);

#endif /* LHPF_CNI_WISH_H */
