/* SPDX-License-Identifier: GPL-2.0 */
/* Why a packet is dropped. compat.h says it in the running kernel's terms. */
#ifndef LHPF_QDISC_CAUSES_H
#define LHPF_QDISC_CAUSES_H

/* In the order of TCA_LHPF_STATS_DROP_*. */
enum lhpf_drop_cause {
	LHPF_DROP_LIMIT,
	LHPF_DROP_MEMORY,
	LHPF_DROP_AQM,
	LHPF_DROP_FILTER,
	LHPF_DROP_GSO,
	LHPF_DROP_OVERSIZE,
	LHPF_DROP_RESET,
	LHPF_DROP_CAUSES
};

#endif /* LHPF_QDISC_CAUSES_H */
