/* SPDX-License-Identifier: GPL-2.0 */
/* Tracepoints. Ports count from 1 here, as they do in tc. */
#undef TRACE_SYSTEM
#define TRACE_SYSTEM lhpf

#if !defined(LHPF_TRACE_H) || defined(TRACE_HEADER_MULTI_READ)
#define LHPF_TRACE_H

#include <linux/tracepoint.h>

#include "types.h"

TRACE_DEFINE_ENUM(LHPF_DROP_LIMIT);
TRACE_DEFINE_ENUM(LHPF_DROP_MEMORY);
TRACE_DEFINE_ENUM(LHPF_DROP_AQM);
TRACE_DEFINE_ENUM(LHPF_DROP_FILTER);
TRACE_DEFINE_ENUM(LHPF_DROP_GSO);
TRACE_DEFINE_ENUM(LHPF_DROP_OVERSIZE);
TRACE_DEFINE_ENUM(LHPF_DROP_RESET);

/* A matching was picked. It fires before the matching's first packet. */
TRACE_EVENT(lhpf_slot,
	    TP_PROTO(const struct Qdisc *sch, const struct lhpf_sched *s),
	    TP_ARGS(sch, s),
	    TP_STRUCT__entry(__array(char, dev, IFNAMSIZ)
			     __field(u64, slot)
			     __field(u64, threshold)
			     __field(u32, size)),
	    TP_fast_assign(struct lhpf_sched_stats stats;

			   lhpf_sched_stats(s, &stats);
			   strscpy_pad(__entry->dev, qdisc_dev(sch)->name, IFNAMSIZ);
			   __entry->slot = stats.counters.slots + !stats.slot_used;
			   __entry->threshold = stats.threshold;
			   __entry->size = stats.counters.last_matching;),
	    TP_printk("dev=%s slot=%llu size=%u threshold=%llu", __entry->dev,
		      __entry->slot, __entry->size, __entry->threshold));

TRACE_EVENT(lhpf_send,
	    TP_PROTO(const struct Qdisc *sch, const struct lhpf_sched *s,
		     const struct lhpf_choice *choice, u32 len, u64 delay_ns),
	    TP_ARGS(sch, s, choice, len, delay_ns),
	    TP_STRUCT__entry(__array(char, dev, IFNAMSIZ)
			     __field(u64, slot)
			     __field(u64, delay_us)
			     __field(u32, len)
			     __field(u8, input)
			     __field(u8, output)
			     __field(bool, express)),
	    TP_fast_assign(struct lhpf_sched_stats stats;

			   lhpf_sched_stats(s, &stats);
			   strscpy_pad(__entry->dev, qdisc_dev(sch)->name, IFNAMSIZ);
			   __entry->slot = stats.counters.slots;
			   __entry->delay_us = div_u64(delay_ns, NSEC_PER_USEC);
			   __entry->len = len;
			   __entry->input = choice->pair.in + 1;
			   __entry->output = choice->pair.out + 1;
			   __entry->express = choice->reason == LHPF_BY_SPARSE_FLOW;),
	    TP_printk("dev=%s slot=%llu input=%u output=%u len=%u delay_us=%llu express=%d",
		      __entry->dev, __entry->slot, __entry->input,
		      __entry->output, __entry->len, __entry->delay_us,
		      __entry->express));

/* @minor is the VOQ's class, or 0 for a packet that a filter dropped. */
TRACE_EVENT(lhpf_drop,
	    TP_PROTO(const struct Qdisc *sch, u32 minor, u32 len,
		     enum lhpf_drop_cause cause),
	    TP_ARGS(sch, minor, len, cause),
	    TP_STRUCT__entry(__array(char, dev, IFNAMSIZ)
			     __field(u32, len)
			     __field(u8, input)
			     __field(u8, output)
			     __field(u8, cause)),
	    TP_fast_assign(strscpy_pad(__entry->dev, qdisc_dev(sch)->name, IFNAMSIZ);
			   __entry->len = len;
			   __entry->input = TC_LHPF_INPUT(minor);
			   __entry->output = TC_LHPF_OUTPUT(minor);
			   __entry->cause = cause;),
	    TP_printk("dev=%s input=%u output=%u len=%u cause=%s", __entry->dev,
		      __entry->input, __entry->output, __entry->len,
		      __print_symbolic(__entry->cause,
				       { LHPF_DROP_LIMIT, "limit" },
				       { LHPF_DROP_MEMORY, "memory" },
				       { LHPF_DROP_AQM, "aqm" },
				       { LHPF_DROP_FILTER, "filter" },
				       { LHPF_DROP_GSO, "gso" },
				       { LHPF_DROP_OVERSIZE, "oversize" },
				       { LHPF_DROP_RESET, "reset" })));

#endif /* LHPF_TRACE_H */

#undef TRACE_INCLUDE_PATH
#define TRACE_INCLUDE_PATH .
#undef TRACE_INCLUDE_FILE
#define TRACE_INCLUDE_FILE trace
#include <trace/define_trace.h>
