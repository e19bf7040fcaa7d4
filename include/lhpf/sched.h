/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A scheduler says which VOQ sends next, and when. It counts packets, and its
 * caller keeps them. The qdisc and the simulator both drive it so:
 *
 *	on arrival:
 *		lhpf_sched_add(s, pair, 1, len, now);
 *
 *	while ((choice = lhpf_sched_next(s, now))) {
 *		take the first packet of VOQ choice->pair;
 *		lhpf_sched_remove(s, choice->pair, len);
 *		lhpf_sched_sent(s, len);
 *	}
 *	come back at lhpf_sched_wake_time(s, 0), or after an arrival
 *
 * A drop is lhpf_sched_remove() alone. @now never goes back. The caller holds one
 * lock round all calls, except where one says otherwise.
 */
#ifndef LHPF_SCHED_H
#define LHPF_SCHED_H

#include "sched_types.h"

struct lhpf_sched;

size_t lhpf_sched_size(unsigned int inputs, unsigned int outputs);
/* Makes one at the start of so much zeroed @memory. Configure it before any packet. */
struct lhpf_sched *lhpf_sched_init(void *memory, unsigned int inputs, unsigned int outputs);
/* Gives a new one the backlog, counters and ports of @old. Ports that it lacks wrap round. */
void lhpf_sched_inherit(struct lhpf_sched *s, const struct lhpf_sched *old);
/* Puts @params and the ports' options into force, with or without a backlog. */
void lhpf_sched_configure(struct lhpf_sched *s, const struct lhpf_params *params, s64 now);
/* Takes effect at the next lhpf_sched_configure(). */
void lhpf_sched_set_port(struct lhpf_sched *s, unsigned int side, unsigned int port,
			 const struct lhpf_port_options *options);
/* Forgets debts and past matchings. Counters and options stay. */
void lhpf_sched_restart(struct lhpf_sched *s, s64 now);

/* Queues @packets, of 1 to LHPF_MAX_PACKET bytes each. Returns what the VOQ then holds. */
const struct lhpf_voq *lhpf_sched_add(struct lhpf_sched *s, struct lhpf_pair pair, u32 packets,
				      u32 bytes, s64 now);
/* Takes a packet of @len bytes from a VOQ. Returns whether it was the last. */
bool lhpf_sched_remove(struct lhpf_sched *s, struct lhpf_pair pair, u32 len);
/* The packet just added is alone in @flow. Up to LHPF_SPARSE_BYTES, it may leave first. */
void lhpf_sched_offer(struct lhpf_sched *s, struct lhpf_pair pair, u32 len, u32 flow);
/* Call when @flow's first packet is dropped. */
void lhpf_sched_withdraw(struct lhpf_sched *s, u32 flow);
/* Says which outputs cannot send from @now on. At first all can. */
void lhpf_sched_stop(struct lhpf_sched *s, const struct lhpf_set *stopped, s64 now);

/* The VOQ that is to send one packet, or NULL. Computes at most one matching. */
const struct lhpf_choice *lhpf_sched_next(struct lhpf_sched *s, s64 now);
/* Before lhpf_sched_sent(): the chosen VOQ has lost a packet that its input has carried. */
void lhpf_sched_wasted(struct lhpf_sched *s, u32 len);
/* The chosen VOQ has sent @len bytes. */
void lhpf_sched_sent(struct lhpf_sched *s, u32 len);
/* After NULL: the time nearest to @wish to ask again, at no port's cost; or LHPF_NEVER. */
s64 lhpf_sched_wake_time(const struct lhpf_sched *s, s64 wish);

/* The bytes that a GSO packet of VOQ @pair may have; 0 for single segments. */
u32 lhpf_sched_piece(const struct lhpf_sched *s, struct lhpf_pair pair);
/* Whether the ports' bursts pay for all by which @len bytes are longer than that. */
bool lhpf_sched_covers(const struct lhpf_sched *s, struct lhpf_pair pair, u32 len, s64 now);
/* The port of @among that has had tokens for longest, or -1 if there is none. */
int lhpf_sched_most_rested(const struct lhpf_sched *s, unsigned int side,
			   const struct lhpf_set *among);

/* What is queued, to read. The address lasts as long as @s. */
const struct lhpf_graph *lhpf_sched_backlog(const struct lhpf_sched *s);
/* These three need no lock against packets, where a u64 is read in one step. */
const struct lhpf_port_options *lhpf_sched_port(const struct lhpf_sched *s, unsigned int side,
						unsigned int port);
struct lhpf_port_stats lhpf_sched_port_stats(const struct lhpf_sched *s, unsigned int side,
					     unsigned int port);
void lhpf_sched_stats(const struct lhpf_sched *s, struct lhpf_sched_stats *stats);
/* Built with LHPF_DEBUG only: whether its state agrees with a recount. */
bool lhpf_sched_sound(const struct lhpf_sched *s);

#endif /* LHPF_SCHED_H */
