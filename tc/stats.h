/* SPDX-License-Identifier: GPL-2.0 */
/* The names and units of the statistics. */
#ifndef LHPF_TC_STATS_H
#define LHPF_TC_STATS_H

#include <stdbool.h>

#include "uapi/pkt_sched_lhpf.h"
#include "units.h"

struct lhpf_stat {
	const char *key;	/* in text and JSON alike; NULL ends a table */
	int attr;
	enum lhpf_unit unit;
	bool starts_line;
};

#define LHPF_STAT(name, id, in, first) \
	{ name, TCA_LHPF_##id, LHPF_UNIT_##in, first }

static const struct lhpf_stat lhpf_qdisc_stats[] = {
	LHPF_STAT("slots", STATS_SLOTS, COUNT, true),
	LHPF_STAT("matchings", STATS_MATCHINGS, COUNT, false),
	LHPF_STAT("matched_pairs", STATS_MATCHED_PAIRS, COUNT, false),
	LHPF_STAT("last_matching", STATS_LAST_MATCHING, COUNT, false),
	LHPF_STAT("max_matching", STATS_MAX_MATCHING, COUNT, false),
	LHPF_STAT("augmenting", STATS_AUGMENTING, COUNT, true),
	LHPF_STAT("absorbing", STATS_ABSORBING, COUNT, false),
	LHPF_STAT("threshold", STATS_THRESHOLD, SIZE, false),
	LHPF_STAT("guard_pins", STATS_GUARD_PINS, COUNT, false),
	LHPF_STAT("guard_loans", STATS_GUARD_LOANS, COUNT, false),
	LHPF_STAT("express", STATS_EXPRESS, COUNT, true),
	LHPF_STAT("express_acks", STATS_EXPRESS_ACKS, COUNT, false),
	LHPF_STAT("ecn_marks", STATS_ECN_MARKS, COUNT, false),
	LHPF_STAT("gso_splits", STATS_GSO_SPLITS, COUNT, false),
	LHPF_STAT("gso_segments", STATS_GSO_SEGMENTS, COUNT, false),
	LHPF_STAT("stolen", STATS_STOLEN, COUNT, false),
	LHPF_STAT("drop_limit", STATS_DROP_LIMIT, COUNT, true),
	LHPF_STAT("drop_memory", STATS_DROP_MEMORY, COUNT, false),
	LHPF_STAT("drop_aqm", STATS_DROP_AQM, COUNT, false),
	LHPF_STAT("drop_filter", STATS_DROP_FILTER, COUNT, false),
	LHPF_STAT("drop_gso", STATS_DROP_GSO, COUNT, true),
	LHPF_STAT("drop_oversize", STATS_DROP_OVERSIZE, COUNT, false),
	LHPF_STAT("drop_reset", STATS_DROP_RESET, COUNT, false),
	LHPF_STAT("memory_used", STATS_MEMORY_USED, SIZE, true),
	LHPF_STAT("busy_voqs", STATS_BUSY_VOQS, COUNT, false),
	LHPF_STAT("quantum", STATS_QUANTUM, SIZE, false),
	LHPF_STAT("txq_stopped", STATS_TXQ_STOPPED, COUNT, false),
	LHPF_STAT("flow_queues", STATS_FLOW_QUEUES, COUNT, true),
	LHPF_STAT("flow_collisions", STATS_FLOW_COLLISIONS, COUNT, false),
	LHPF_STAT("host_bindings", STATS_HOST_BINDINGS, COUNT, false),
	LHPF_STAT("host_overflows", STATS_HOST_OVERFLOWS, COUNT, false),
	{ .key = NULL }
};

static const struct lhpf_stat lhpf_class_stats[] = {
	LHPF_STAT("delay_mean", CLASS_STATS_DELAY_MEAN, TIME, true),
	LHPF_STAT("delay_max", CLASS_STATS_DELAY_MAX, TIME, false),
	LHPF_STAT("delay_sum", CLASS_STATS_DELAY_SUM, TIME, false),
	LHPF_STAT("head_delay", CLASS_STATS_HEAD_DELAY, TIME, false),
	LHPF_STAT("weight", CLASS_STATS_WEIGHT, SIZE, true),
	LHPF_STAT("rate", CLASS_STATS_RATE, RATE, false),
	{ .key = NULL }
};

#endif /* LHPF_TC_STATS_H */
