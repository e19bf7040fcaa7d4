/* SPDX-License-Identifier: GPL-2.0 */
/* Allocating what depends on the port counts. */
#ifndef LHPF_QDISC_SWITCH_H
#define LHPF_QDISC_SWITCH_H

#include "types.h"

struct lhpf_switch *lhpf_switch_alloc(u32 inputs, u32 outputs);
int lhpf_zeroed_alloc(struct lhpf_switch *sw);
void lhpf_switch_free(struct lhpf_switch *sw);
u32 lhpf_table_size(const struct lhpf_options *opt);
struct lhpf_flows *lhpf_flows_alloc(u32 size, u32 voqs, bool diffserv);
void lhpf_switch_move(struct lhpf_switch *to, const struct lhpf_switch *from);

#endif /* LHPF_QDISC_SWITCH_H */
