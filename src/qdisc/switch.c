// SPDX-License-Identifier: GPL-2.0
/* Making a switch and its table of flows, and moving packets into new ones. */
#include <linux/vmalloc.h>

#include "flows.h"
#include "switch.h"

/* The automatic table has so many queues a port, and no fewer in all. */
#define LHPF_FLOWS_A_PORT	16
#define LHPF_MIN_AUTO_FLOWS	1024

/* Free it with vfree(). kmalloc would round the size up to a power of two. */
static void *lhpf_zalloc(size_t size)
{
	return __vmalloc(size, GFP_KERNEL_ACCOUNT | __GFP_ZERO | __GFP_NOWARN);
}

struct lhpf_switch *lhpf_switch_alloc(u32 inputs, u32 outputs)
{
	u32 count = inputs * outputs;
	struct lhpf_switch *sw;

	sw = lhpf_zalloc(struct_size(sw, queues, count) + lhpf_sched_size(inputs, outputs));
	if (!sw)
		return NULL;
	sw->sched = lhpf_sched_init(&sw->queues[count], inputs, outputs);
	sw->backlog = lhpf_sched_backlog(sw->sched);
	return sw;
}

int lhpf_zeroed_alloc(struct lhpf_switch *sw)
{
	const struct lhpf_graph *g = sw->backlog;
	struct lhpf_counters *zeroed;

	if (sw->zeroed[LHPF_IN])
		return 0;
	zeroed = lhpf_zalloc((g->ports[LHPF_IN] + g->ports[LHPF_OUT]) * sizeof(*zeroed));
	if (!zeroed)
		return -ENOMEM;
	sw->zeroed[LHPF_IN] = zeroed;
	sw->zeroed[LHPF_OUT] = zeroed + g->ports[LHPF_IN];
	return 0;
}

/* Its table of flows is freed apart. */
void lhpf_switch_free(struct lhpf_switch *sw)
{
	if (sw)
		vfree(sw->zeroed[LHPF_IN]);
	vfree(sw);
}

/* An automatic table is there even while unused, so that a rate cannot fail. */
u32 lhpf_table_size(const struct lhpf_options *opt)
{
	if (opt->flows != TC_LHPF_FLOWS_AUTO)
		return opt->flows;
	return max_t(u32, roundup_pow_of_two(LHPF_FLOWS_A_PORT * (opt->inputs + opt->outputs)),
		     LHPF_MIN_AUTO_FLOWS);
}

struct lhpf_flows *lhpf_flows_alloc(u32 size, u32 voqs, bool diffserv)
{
	struct lhpf_fattest layout;
	struct lhpf_flows *flows;
	u32 words = size, *nodes;

	words += lhpf_fattest_init(&layout, size + voqs, NULL);
	words += lhpf_fattest_init(&layout, voqs, NULL);
	flows = lhpf_zalloc(struct_size(flows, entry, size) + words * sizeof(u32) +
			    (diffserv ? voqs * sizeof(*flows->marked) + size : 0));
	if (!flows)
		return NULL;

	flows->size = size;
	get_random_bytes(flows->key, sizeof(flows->key));
	flows->displaced = (u32 *)&flows->entry[size];
	nodes = flows->displaced + size;
	nodes += lhpf_fattest_init(&flows->fattest, size + voqs, nodes);
	nodes += lhpf_fattest_init(&flows->fattest_voq, voqs, nodes);
	if (diffserv) {
		flows->marked = (struct lhpf_marked *)nodes;
		flows->list_of = (u8 *)&flows->marked[voqs];
	}
	return flows;
}

/*
 * Gives @to the merged packets, the ports' rates, debts and hosts, and the
 * qdisc-wide counters of @from, which is then fit only to be freed. Ports that
 * @to lacks fold onto those that it has, as keys do. Call lhpf_apply_options()
 * next.
 */
void lhpf_switch_move(struct lhpf_switch *to, const struct lhpf_switch *from)
{
	const struct lhpf_graph *old = from->backlog;
	const struct lhpf_graph *new = to->backlog;
	struct lhpf_pair was, pair;
	struct sk_buff **tail;

	lhpf_sched_inherit(to->sched, from->sched);
	memcpy(to->hosts, from->hosts, sizeof(to->hosts));
	to->flow_collisions = from->flow_collisions;

	lhpf_for_each_edge(was, old) {
		pair.in = was.in % new->ports[LHPF_IN];
		pair.out = was.out % new->ports[LHPF_OUT];

		tail = &lhpf_queue(to, pair)->fallback.tail;
		*tail = lhpf_ring_join(*tail, from->queues[lhpf_voq_index(old, was)].fallback.tail);
	}
}
