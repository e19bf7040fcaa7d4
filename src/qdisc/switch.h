/* SPDX-License-Identifier: GPL-2.0 */
/* Allocating what depends on the port counts. */
#ifndef LHPF_QDISC_SWITCH_H
#define LHPF_QDISC_SWITCH_H

#include "types.h"

struct lhpf_fabric *lhpf_fabric_alloc(u32 inputs, u32 outputs);
int lhpf_origins_alloc(struct lhpf_fabric *fabric);
void lhpf_fabric_free(struct lhpf_fabric *fabric);
u32 lhpf_table_size(const struct lhpf_options *opt);
struct lhpf_flows *lhpf_flows_alloc(u32 size, u32 voqs, bool diffserv);
void lhpf_fabric_move(struct lhpf_fabric *to, const struct lhpf_fabric *from);

#endif /* LHPF_QDISC_SWITCH_H */
