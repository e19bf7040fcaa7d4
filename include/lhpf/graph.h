/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The backlog as a bipartite graph: ports are its nodes, each VOQ that holds a
 * packet is an edge, and a port weighs as much as its VOQs together.
 *
 * Ports count from 0 throughout the core, and times are in nanoseconds.
 */
#ifndef LHPF_GRAPH_H
#define LHPF_GRAPH_H

#include "set.h"

/* The sides of the crossbar. !side is the other one. */
#define LHPF_IN		0
#define LHPF_OUT	1
#define LHPF_SIDES	2

/* Keeps a weight below 2^56, which leaves room for a port number beside it. */
#define LHPF_MAX_SCALE	(1ULL << 24)

struct lhpf_pair {
	u8 in;
	u8 out;
};

/* A queue's backlog. The caller keeps the whole switch's bytes below 2^32. */
struct lhpf_voq {
	u32 packets;
	u32 bytes;
};

/**
 * struct lhpf_graph - the backlog of a crossbar
 * @voqs: one for each pair, a row an input; the caller's memory
 * @ports: how many each side has
 * @edges: VOQs that hold a packet
 * @ends: the XOR of all edges' ports on each side
 * @busy: ports that have an edge
 * @branching: ports that have several; the other busy ones are leaves
 * @weight: a port's bytes, times its @scale
 * @scale: the weight of one byte, which is greater at a slower port
 * @degree: how many edges a port has
 * @peers: the other ends of a port's edges
 *
 * Dumps read @voqs, @edges and @weight without the lock.
 */
struct lhpf_graph {
	struct lhpf_voq *voqs;
	u32 ports[LHPF_SIDES];
	u32 edges;
	u32 ends[LHPF_SIDES];
	struct lhpf_set busy[LHPF_SIDES];
	struct lhpf_set branching[LHPF_SIDES];
	u64 weight[LHPF_SIDES][LHPF_SET_BITS];
	u32 scale[LHPF_SIDES][LHPF_SET_BITS];
	u8 degree[LHPF_SIDES][LHPF_SET_BITS];
	struct lhpf_set peers[LHPF_SIDES][LHPF_SET_BITS];
};

/* @voqs must be zeroed, and hold @inputs * @outputs entries. */
void lhpf_graph_init(struct lhpf_graph *g, struct lhpf_voq *voqs, unsigned int inputs,
		     unsigned int outputs);

/* The pair that joins @port, on @side, to @peer on the other. */
static inline struct lhpf_pair lhpf_pair_of(unsigned int side, unsigned int port,
					    unsigned int peer)
{
	return (struct lhpf_pair){
		.in = side == LHPF_IN ? port : peer,
		.out = side == LHPF_IN ? peer : port,
	};
}

static inline unsigned int lhpf_pair_port(struct lhpf_pair pair, unsigned int side)
{
	return side == LHPF_IN ? pair.in : pair.out;
}

static inline unsigned int lhpf_voq_index(const struct lhpf_graph *g, struct lhpf_pair pair)
{
	return pair.in * g->ports[LHPF_OUT] + pair.out;
}

static inline struct lhpf_pair lhpf_pair_at(const struct lhpf_graph *g, unsigned int index)
{
	return lhpf_pair_of(LHPF_IN, index / g->ports[LHPF_OUT],
			    index % g->ports[LHPF_OUT]);
}

static inline struct lhpf_voq *lhpf_voq(const struct lhpf_graph *g, struct lhpf_pair pair)
{
	return &g->voqs[lhpf_voq_index(g, pair)];
}

/* The VOQ that holds a packet, while only one does. */
static inline struct lhpf_pair lhpf_lone_edge(const struct lhpf_graph *g)
{
	return lhpf_pair_of(LHPF_IN, g->ends[LHPF_IN], g->ends[LHPF_OUT]);
}

#define LHPF_NO_PORT	TC_LHPF_MAX_PORTS

bool lhpf_next_edge(const struct lhpf_graph *g, struct lhpf_pair *pair);

static inline struct lhpf_pair *lhpf_before_edges(struct lhpf_pair *pair)
{
	*pair = lhpf_pair_of(LHPF_IN, LHPF_NO_PORT, 0);
	return pair;
}

/* Visits each VOQ that holds a packet. */
#define lhpf_for_each_edge(pair, g)	\
	for (struct lhpf_pair *at_ = lhpf_before_edges(&(pair)); lhpf_next_edge(g, at_);)

static inline void lhpf_graph_attach(struct lhpf_graph *g, unsigned int side, unsigned int port,
				     unsigned int peer)
{
	unsigned int others = g->degree[side][port]++;

	g->ends[side] ^= port;
	lhpf_set_add(&g->peers[side][port], peer);
	lhpf_set_add(others ? &g->branching[side] : &g->busy[side], port);
}

static inline void lhpf_graph_detach(struct lhpf_graph *g, unsigned int side, unsigned int port,
				     unsigned int peer)
{
	unsigned int others = --g->degree[side][port];

	g->ends[side] ^= port;
	lhpf_set_del(&g->peers[side][port], peer);
	if (others <= 1)
		lhpf_set_del(others ? &g->branching[side] : &g->busy[side],
			     port);
}

/* Adds @bytes, which may be negative, to a VOQ and to its ports' weights. */
static inline void lhpf_graph_weigh(struct lhpf_graph *g, struct lhpf_voq *voq,
				    struct lhpf_pair pair, s64 bytes)
{
	u64 *in = &g->weight[LHPF_IN][pair.in], *out = &g->weight[LHPF_OUT][pair.out];

	WRITE_ONCE(voq->bytes, voq->bytes + bytes);
	WRITE_ONCE(*in, *in + bytes * g->scale[LHPF_IN][pair.in]);
	WRITE_ONCE(*out, *out + bytes * g->scale[LHPF_OUT][pair.out]);
}

/* Queues @packets, of @bytes in all. Returns whether the VOQ was idle. */
static inline bool lhpf_graph_add(struct lhpf_graph *g, struct lhpf_pair pair, u32 packets,
				  u32 bytes)
{
	struct lhpf_voq *voq = lhpf_voq(g, pair);
	u32 before = voq->packets;

	WRITE_ONCE(voq->packets, before + packets);
	lhpf_graph_weigh(g, voq, pair, bytes);
	if (before)
		return false;
	WRITE_ONCE(g->edges, g->edges + 1);
	lhpf_graph_attach(g, LHPF_IN, pair.in, pair.out);
	lhpf_graph_attach(g, LHPF_OUT, pair.out, pair.in);
	return true;
}

/* Takes a packet of @len bytes from a VOQ. Returns whether it was the last. */
static inline bool lhpf_graph_remove(struct lhpf_graph *g, struct lhpf_pair pair, u32 len)
{
	struct lhpf_voq *voq = lhpf_voq(g, pair);
	u32 left = voq->packets - 1;

	WRITE_ONCE(voq->packets, left);
	lhpf_graph_weigh(g, voq, pair, -(s64)len);
	if (left)
		return false;
	WRITE_ONCE(g->edges, g->edges - 1);
	lhpf_graph_detach(g, LHPF_IN, pair.in, pair.out);
	lhpf_graph_detach(g, LHPF_OUT, pair.out, pair.in);
	return true;
}

static inline u64 lhpf_port_bytes(const struct lhpf_graph *g, unsigned int side, unsigned int port)
{
	return div64_u64(g->weight[side][port], g->scale[side][port]);
}

void lhpf_graph_rescale(struct lhpf_graph *g, unsigned int side, unsigned int port, u32 scale);

/* The greatest weight among the @ports of both sides, or 0. It needs no lock. */
u64 lhpf_max_weight(const struct lhpf_graph *g, const struct lhpf_set *ports);

#endif /* LHPF_GRAPH_H */
