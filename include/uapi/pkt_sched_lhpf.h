/* SPDX-License-Identifier: GPL-2.0 WITH Linux-syscall-note */
/*
 * Netlink interface of the lhpf qdisc.
 *
 * Every number here is ABI: add at the end of an enum, and never reorder.
 */
#ifndef _UAPI_PKT_SCHED_LHPF_H
#define _UAPI_PKT_SCHED_LHPF_H

#include <linux/types.h>

/* Inclusive bounds of the options. */
#define TC_LHPF_MAX_PORTS	255
#define TC_LHPF_MAX_MWM_PORTS	32		/* mwm takes cubic time */
#define TC_LHPF_MIN_RATE	1000ULL		/* bytes/s: 8 kbit/s */
#define TC_LHPF_MAX_RATE	125000000000ULL	/* bytes/s: 1 Tbit/s */
#define TC_LHPF_MIN_QUANTUM	64
#define TC_LHPF_MAX_QUANTUM	(1 << 20)
#define TC_LHPF_MAX_LIMIT	(1 << 24)
#define TC_LHPF_MAX_MEMORY	(1 << 30)
#define TC_LHPF_MAX_GUARD	60000000	/* us */
#define TC_LHPF_MAX_PIECE	1000000		/* us */
#define TC_LHPF_MAX_SHARE	100		/* per cent */
#define TC_LHPF_MAX_PARTS	1000
#define TC_LHPF_MAX_BURST	(1 << 30)
#define TC_LHPF_MAX_FLOWS	32768
#define TC_LHPF_MIN_CODEL_TIME	2		/* us: target and interval */
#define TC_LHPF_MAX_CODEL_TIME	4000000		/* us */

#define TC_LHPF_RATE_UNLIMITED	0ULL
#define TC_LHPF_RATE_DEFAULT	(~0ULL)	/* a port follows the qdisc's rate */
#define TC_LHPF_BURST_DEFAULT	(~0U)	/* a port follows the qdisc's burst */
#define TC_LHPF_QUANTUM_AUTO	0U
#define TC_LHPF_GUARD_OFF	(~0U)
#define TC_LHPF_FLOWS_OFF	0U
#define TC_LHPF_FLOWS_AUTO	(~0U)

/*
 * A class's minor number is IIOO: the VOQ from input II to output OO. Ports
 * count from 1, so II00 is an input and 00OO an output.
 */
#define TC_LHPF_MINOR(input, output)	(((input) << 8) | (output))
#define TC_LHPF_INPUT(classid)		(((classid) >> 8) & 0xff)
#define TC_LHPF_OUTPUT(classid)		((classid) & 0xff)

enum tc_lhpf_input_key {
	TC_LHPF_INPUT_SRC,
	TC_LHPF_INPUT_MARK,
	TC_LHPF_INPUT_PRIORITY,
	TC_LHPF_INPUT_IIF,
	TC_LHPF_INPUT_RXQUEUE,
	TC_LHPF_INPUT_HASH,
	TC_LHPF_INPUT_HOST,
	TC_LHPF_INPUT_MAC,
	__TC_LHPF_INPUT_MAX
};

enum tc_lhpf_output_key {
	TC_LHPF_OUTPUT_QUEUE,
	TC_LHPF_OUTPUT_DST,
	TC_LHPF_OUTPUT_MARK,
	TC_LHPF_OUTPUT_PRIORITY,
	TC_LHPF_OUTPUT_HASH,
	TC_LHPF_OUTPUT_HOST,
	TC_LHPF_OUTPUT_MAC,
	__TC_LHPF_OUTPUT_MAX
};

/* The policies, numbered from 0: X(NAME, word). A new one goes at the end. */
#define TC_LHPF_POLICIES(X)	\
	X(MVM, mvm)		\
	X(LHPF, lhpf)		\
	X(CRITICAL, critical)	\
	X(MSM, msm)		\
	X(GMM, gmm)		\
	X(MAXIMAL, maximal)	\
	X(ISLIP, islip)	\
	X(MWM, mwm)

#define __TC_LHPF_POLICY(NAME, word)	TC_LHPF_POLICY_##NAME,

enum tc_lhpf_policy {
	TC_LHPF_POLICIES(__TC_LHPF_POLICY)
	__TC_LHPF_POLICY_MAX
};

/* The matching that the policies lhpf and critical repair. */
enum tc_lhpf_start {
	TC_LHPF_START_EMPTY,
	TC_LHPF_START_PREVIOUS,
	TC_LHPF_START_GMM,
	TC_LHPF_START_ISLIP,
	__TC_LHPF_START_MAX
};

/*
 * Options, nested in TCA_OPTIONS. An option that a change leaves out keeps
 * its value, and a dump holds them all. A bool is a u32 that is 0 or 1.
 *
 * TEXTBOOK 1 also turns off GUARD, AQM and EXPRESS, and going back to 0
 * restores their defaults, unless the same message names them.
 *
 * A side whose key becomes HOST or MAC gets TC_LHPF_MAX_PORTS ports, unless the
 * same message names its count. INPUT_RATE64 and OUTPUT_RATE64 stand over
 * RATE64, unless they are TC_LHPF_RATE_DEFAULT.
 *
 * A port's class takes RATE64, BURST, PARTS and ZERO, and dumps those of the first
 * three that are not at their default. It dumps ADDRESS while the port is bound to
 * a host.
 */
enum {
	TCA_LHPF_UNSPEC,
	TCA_LHPF_PAD,
	TCA_LHPF_INPUTS,	/* u32 */
	TCA_LHPF_OUTPUTS,	/* u32 */
	TCA_LHPF_INPUT_KEY,	/* u32, enum tc_lhpf_input_key */
	TCA_LHPF_OUTPUT_KEY,	/* u32, enum tc_lhpf_output_key */
	TCA_LHPF_POLICY,	/* u32, enum tc_lhpf_policy */
	TCA_LHPF_START,		/* u32, enum tc_lhpf_start */
	TCA_LHPF_LAZY,		/* bool */
	TCA_LHPF_RATE64,	/* u64, bytes/s for each port */
	TCA_LHPF_QUANTUM,	/* u32, bytes */
	TCA_LHPF_LIMIT,		/* u32, packets */
	TCA_LHPF_MEMORY_LIMIT,	/* u32, bytes of skb truesize */
	TCA_LHPF_GUARD,		/* u32, us */
	TCA_LHPF_TARGET,	/* u32, us */
	TCA_LHPF_INTERVAL,	/* u32, us */
	TCA_LHPF_AQM,		/* bool */
	TCA_LHPF_ECN,		/* bool */
	TCA_LHPF_EXPRESS,	/* bool */
	TCA_LHPF_SPLIT_GSO,	/* bool */
	TCA_LHPF_TEXTBOOK,	/* bool */
	TCA_LHPF_HOLD,		/* bool */
	TCA_LHPF_SHARE,		/* u32, per cent */
	TCA_LHPF_FLOWS,		/* u32, flow queues in all */
	TCA_LHPF_NAT,		/* bool */
	TCA_LHPF_INPUT_RATE64,	/* u64, bytes/s for each input */
	TCA_LHPF_OUTPUT_RATE64,	/* u64, bytes/s for each output */
	TCA_LHPF_ADDRESS,	/* dumps only; 4 (IPv4), 6 (MAC) or 16 bytes */
	TCA_LHPF_PIECE,		/* u32, us that a GSO packet may hold a port */
	TCA_LHPF_BURST,		/* u32, bytes that a rested port may send at once */
	TCA_LHPF_DIFFSERV,	/* bool */
	TCA_LHPF_PARTS,		/* u32; ports only */
	TCA_LHPF_ZERO,		/* bool; ports only: restart the port's counters */
	__TCA_LHPF_MAX
};

#define TCA_LHPF_MAX (__TCA_LHPF_MAX - 1)

/* The qdisc's statistics, nested in TCA_STATS_APP. Each is a u64. */
enum {
	TCA_LHPF_STATS_UNSPEC,
	TCA_LHPF_STATS_PAD,
	TCA_LHPF_STATS_SLOTS,		/* slots in which anything was sent */
	TCA_LHPF_STATS_MATCHINGS,	/* a slot may hold several */
	TCA_LHPF_STATS_MATCHED_PAIRS,	/* the sum of their sizes */
	TCA_LHPF_STATS_LAST_MATCHING,	/* gauge: the latest size */
	TCA_LHPF_STATS_MAX_MATCHING,	/* gauge: the greatest size */
	TCA_LHPF_STATS_AUGMENTING,	/* paths flipped, single edges too */
	TCA_LHPF_STATS_ABSORBING,	/* paths flipped */
	TCA_LHPF_STATS_THRESHOLD,	/* gauge: of the latest matching, bytes */
	TCA_LHPF_STATS_GUARD_PINS,	/* packets of VOQs behind their guaranteed rate */
	TCA_LHPF_STATS_EXPRESS,		/* packets of sparse flows sent first */
	TCA_LHPF_STATS_ECN_MARKS,
	TCA_LHPF_STATS_GSO_SPLITS,	/* GSO packets cut or split */
	TCA_LHPF_STATS_GSO_SEGMENTS,	/* the packets that they became */
	TCA_LHPF_STATS_TXQ_STOPPED,	/* times that an output was left out */
	TCA_LHPF_STATS_DROP_LIMIT,	/* over limit */
	TCA_LHPF_STATS_DROP_MEMORY,	/* over memory_limit */
	TCA_LHPF_STATS_DROP_AQM,	/* by CoDel */
	TCA_LHPF_STATS_DROP_FILTER,	/* by a filter's drop action */
	TCA_LHPF_STATS_DROP_GSO,	/* could not be split */
	TCA_LHPF_STATS_DROP_OVERSIZE,	/* above 1 MiB, through a size table */
	TCA_LHPF_STATS_DROP_RESET,	/* queued when the device went down */
	TCA_LHPF_STATS_STOLEN,		/* taken by a filter; not a drop */
	TCA_LHPF_STATS_MEMORY_USED,	/* gauge: bytes of skb truesize */
	TCA_LHPF_STATS_BUSY_VOQS,	/* gauge: VOQs that hold a packet */
	TCA_LHPF_STATS_QUANTUM,		/* gauge: the quantum in force, bytes */
	TCA_LHPF_STATS_GUARD_LOANS,	/* of GUARD_PINS, those that overdrew */
	TCA_LHPF_STATS_EXPRESS_ACKS,	/* of EXPRESS, those from busy VOQs */
	TCA_LHPF_STATS_FLOW_QUEUES,	/* gauge: in force; 0 if flows are off */
	TCA_LHPF_STATS_FLOW_COLLISIONS,	/* packets that found their queue taken */
	TCA_LHPF_STATS_HOST_BINDINGS,	/* times that a port got a new host */
	TCA_LHPF_STATS_HOST_OVERFLOWS,	/* packets of hosts that found no port */
	__TCA_LHPF_STATS_MAX
};

#define TCA_LHPF_STATS_MAX (__TCA_LHPF_STATS_MAX - 1)

/*
 * A class's statistics, nested in TCA_STATS_APP. Each is a u64. Bytes and
 * packets sent, backlog and drops are in TCA_STATS_BASIC and TCA_STATS_QUEUE.
 *
 * A dump holds every port, and each VOQ that has ever held a packet.
 */
enum {
	TCA_LHPF_CLASS_STATS_UNSPEC,
	TCA_LHPF_CLASS_STATS_PAD,
	TCA_LHPF_CLASS_STATS_DELAY_SUM,	 /* us, over all packets sent */
	TCA_LHPF_CLASS_STATS_DELAY_MEAN, /* us */
	TCA_LHPF_CLASS_STATS_DELAY_MAX,	 /* us */
	TCA_LHPF_CLASS_STATS_HEAD_DELAY, /* us that the oldest packet has waited */
	TCA_LHPF_CLASS_STATS_WEIGHT,	 /* ports: bytes at the fastest rate */
	TCA_LHPF_CLASS_STATS_RATE,	 /* ports: bytes/s in force, 0 unlimited */
	__TCA_LHPF_CLASS_STATS_MAX
};

#define TCA_LHPF_CLASS_STATS_MAX (__TCA_LHPF_CLASS_STATS_MAX - 1)

#endif /* _UAPI_PKT_SCHED_LHPF_H */
