// SPDX-License-Identifier: GPL-2.0
/*
 * Which of a VOQ's flow queues sends next: deficit round robin, new ones first.
 *
 * Under diffserv, flows that are marked as real-time or as low effort have a list
 * each. Either goes first while it has had less than its part of
 * what the VOQ sent, and otherwise only when no other flow waits. Marks thus
 * divide what a pair gets, and never add to it.
 */
#include "drr.h"
#include "headers.h"

/* Real-time flows have a quarter, and may save up so many quanta. Low effort saves none. */
#define LHPF_REALTIME_PART	4
#define LHPF_REALTIME_QUANTA	8
#define LHPF_LOW_EFFORT_PART	16

static enum lhpf_list lhpf_lists(const struct lhpf_flows *flows)
{
	return flows->marked ? LHPF_LISTS : LHPF_PLAIN_LISTS;
}

/* Takes the first queue off a list that has one. */
static inline void lhpf_flow_delist(struct lhpf_flows *flows, struct lhpf_queue *queue, u16 *end)
{
	struct lhpf_flow *last = lhpf_flow_by_id(flows, queue, *end);
	struct lhpf_flow *first = lhpf_flow_by_id(flows, queue, last->next);

	if (first == last)
		*end = LHPF_NO_FLOW;
	last->next = first->next;
	first->next = LHPF_NO_FLOW;
}

static enum lhpf_list lhpf_list_for(const struct sk_buff *skb)
{
	switch (lhpf_dscp(skb)) {
	/* RFC 4594's classes for calls, with or without video, and for network control. */
	case 32:	/* CS4 */
	case 34:	/* AF41 */
	case 36:	/* AF42 */
	case 38:	/* AF43 */
	case 40:	/* CS5 */
	case 44:	/* VOICE-ADMIT */
	case 46:	/* EF */
	case 48:	/* CS6 */
	case 56:	/* CS7 */
		return LHPF_REALTIME;
	case 1:		/* LE */
	case 8:		/* CS1 */
		return LHPF_LOW_EFFORT;
	default:
		return LHPF_NEW;
	}
}

/* Notes the mark of queue @id's latest packet. A fallback queue mixes flows, and has none. */
enum lhpf_list lhpf_diffserv_note(struct lhpf_flows *flows, u16 id, const struct sk_buff *skb)
{
	if (id == LHPF_FALLBACK)
		return LHPF_NEW;
	flows->list_of[id - LHPF_FIRST_ENTRY] = lhpf_list_for(skb);
	return flows->list_of[id - LHPF_FIRST_ENTRY];
}

static enum lhpf_list lhpf_list_of(const struct lhpf_flows *flows, const struct lhpf_queue *queue,
				   const struct lhpf_flow *flow)
{
	return flow == &queue->fallback ? LHPF_NEW : flows->list_of[flow - flows->entry];
}

/*
 * The queue on a list that has packets and a positive deficit, or NULL. The
 * others go to the list @then with another @quantum, unless they are empty and
 * already there: a new flow that ran dry waits a round before it is new again.
 */
static __always_inline struct lhpf_flow *lhpf_round(struct lhpf_flows *flows,
						    struct lhpf_queue *queue, u16 *last, u16 *then,
						    s32 quantum)
{
	struct lhpf_flow *flow;
	u16 id;

	while (*last) {
		id = lhpf_flow_by_id(flows, queue, *last)->next;
		flow = lhpf_flow_by_id(flows, queue, id);
		if (likely(flow->tail && flow->deficit > 0))
			return flow;

		lhpf_flow_delist(flows, queue, last);
		if (flow->deficit <= 0)
			flow->deficit += quantum;
		if (flow->tail || then != last)
			lhpf_flow_enlist(flows, queue, then, flow, id);
	}
	return NULL;
}

static struct lhpf_flow *lhpf_plain_next(struct lhpf_flows *flows, struct lhpf_queue *queue,
					 s32 quantum)
{
	u16 *last = queue->fallback.last;

	return lhpf_round(flows, queue, &last[LHPF_NEW], &last[LHPF_OLD], quantum) ?:
	       lhpf_round(flows, queue, &last[LHPF_OLD], &last[LHPF_OLD], quantum);
}

/*
 * Like lhpf_round(), for one of the lists under diffserv. A flow whose mark has changed
 * sends once more from here, and moves to the list of its latest packet.
 */
static struct lhpf_flow *lhpf_diffserv_round(struct lhpf_flows *flows, struct lhpf_queue *queue,
					     enum lhpf_list list, s32 quantum)
{
	u16 *last = lhpf_list_end(flows, queue, list), id;
	u16 *then = lhpf_list_end(flows, queue, max(list, LHPF_OLD));
	struct lhpf_flow *flow = lhpf_round(flows, queue, last, then, quantum);
	u16 *home;

	if (!flow)
		return NULL;
	home = lhpf_list_end(flows, queue, max(lhpf_list_of(flows, queue, flow), LHPF_OLD));
	if (home != then) {
		id = lhpf_flow_by_id(flows, queue, *last)->next;
		lhpf_flow_delist(flows, queue, last);
		lhpf_flow_enlist(flows, queue, home, flow, id);
	}
	return flow;
}

/* A marked queue that can send, from the lists with at least so much @credit; or NULL. */
static struct lhpf_flow *lhpf_marked_next(struct lhpf_flows *flows, struct lhpf_queue *queue,
					  s32 credit, s32 quantum)
{
	struct lhpf_marked *marked = lhpf_marked(flows, queue);
	struct lhpf_flow *flow = NULL;
	int i;

	for (i = 0; i < LHPF_MARKED_LISTS && !flow; i++) {
		if (marked->credit[i] >= credit)
			flow = lhpf_diffserv_round(flows, queue, LHPF_REALTIME + i, quantum);
	}
	return flow;
}

static noinline struct lhpf_flow *lhpf_diffserv_next(struct lhpf_flows *flows,
						     struct lhpf_queue *queue, s32 quantum)
{
	return lhpf_marked_next(flows, queue, 0, quantum) ?:
	       lhpf_diffserv_round(flows, queue, LHPF_NEW, quantum) ?:
	       lhpf_diffserv_round(flows, queue, LHPF_OLD, quantum) ?:
	       lhpf_marked_next(flows, queue, S32_MIN, quantum);
}

/* The queue of a busy VOQ that sends next. A @quantum below a full packet counts as one. */
struct lhpf_flow *lhpf_flow_next(struct lhpf_flows *flows, struct lhpf_queue *queue, s32 quantum)
{
	if (!flows->in_force)
		return &queue->fallback;
	if (unlikely(flows->marked))
		return lhpf_diffserv_next(flows, queue, max(flows->quantum, quantum));
	return lhpf_plain_next(flows, queue, max(flows->quantum, quantum));
}

/* A list runs up no debt for what it sends while no other flow waits. */
void lhpf_diffserv_charge(struct lhpf_flows *flows, struct lhpf_queue *queue,
			  const struct lhpf_flow *flow, s32 len)
{
	enum lhpf_list list = lhpf_list_of(flows, queue, flow);
	s32 *credit = lhpf_marked(flows, queue)->credit;
	s32 *realtime = &credit[0], *low = &credit[LHPF_LOW_EFFORT - LHPF_REALTIME];

	if (list != LHPF_NEW)
		credit[list - LHPF_REALTIME] = max(credit[list - LHPF_REALTIME], 0) - len;
	*realtime = max(*realtime, min(*realtime + len / LHPF_REALTIME_PART,
				       LHPF_REALTIME_QUANTA * max(flows->quantum, len)));
	*low = min(*low + len / LHPF_LOW_EFFORT_PART, 0);
}

/* Gives a VOQ's queues back to the table. */
void lhpf_flows_release(struct lhpf_flows *flows, struct lhpf_queue *queue)
{
	enum lhpf_list list;
	u16 *last;

	for (list = 0; list < lhpf_lists(flows); list++) {
		last = lhpf_list_end(flows, queue, list);
		while (*last)
			lhpf_flow_delist(flows, queue, last);
	}
}

/* Walks a VOQ's queues, some of which may be empty. NULL begins and ends it. */
struct lhpf_flow *lhpf_flow_after(struct lhpf_flows *flows, struct lhpf_queue *queue,
				  const struct lhpf_flow *flow)
{
	struct lhpf_flow *last;
	enum lhpf_list list;
	u16 end;

	if (!flows->in_force)
		return flow ? NULL : &queue->fallback;

	for (list = 0; list < lhpf_lists(flows); list++) {
		end = *lhpf_list_end(flows, queue, list);
		if (!end)
			continue;
		last = lhpf_flow_by_id(flows, queue, end);
		if (!flow)
			return lhpf_flow_by_id(flows, queue, last->next);
		if (flow == last)
			flow = NULL;
	}
	return flow ? lhpf_flow_by_id(flows, queue, flow->next) : NULL;
}
