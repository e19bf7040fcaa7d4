/* SPDX-License-Identifier: GPL-2.0 */
/*
 * What each scheduler implements, for sched.c to choose between. The calls are those
 * of lhpf/sched.h, and wake(): an output with a backlog has restarted.
 */
#ifndef LHPF_SCHEDULERS_H
#define LHPF_SCHEDULERS_H

#include "lhpf/sched.h"

void lhpf_textbook_configure(struct lhpf_sched *s, s64 now);
const struct lhpf_voq *lhpf_textbook_add(struct lhpf_sched *s, struct lhpf_pair pair, u32 packets,
					 u32 bytes, s64 now);
void lhpf_textbook_wake(struct lhpf_sched *s);
const struct lhpf_choice *lhpf_textbook_next(struct lhpf_sched *s);
void lhpf_textbook_sent(struct lhpf_sched *s, u32 len);
s64 lhpf_textbook_wake_time(const struct lhpf_sched *s, s64 wish);

void lhpf_paced_configure(struct lhpf_sched *s, s64 now);
const struct lhpf_voq *lhpf_paced_add(struct lhpf_sched *s, struct lhpf_pair pair, u32 packets,
				      u32 bytes, s64 now);
void lhpf_paced_wake(struct lhpf_sched *s);
const struct lhpf_choice *lhpf_paced_next(struct lhpf_sched *s);
void lhpf_paced_sent(struct lhpf_sched *s, u32 len);
s64 lhpf_paced_wake_time(const struct lhpf_sched *s, s64 wish);

#endif /* LHPF_SCHEDULERS_H */
