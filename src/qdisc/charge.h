/* SPDX-License-Identifier: GPL-2.0 */
/* What a waiting packet counts for against its socket. */
#ifndef LHPF_QDISC_CHARGE_H
#define LHPF_QDISC_CHARGE_H

#include "types.h"

u32 lhpf_piece_charge(const struct sk_buff *piece, bool last);
void lhpf_lower_charge(const struct sk_buff *skb);
void lhpf_restore_charge(const struct sk_buff *skb);

#endif /* LHPF_QDISC_CHARGE_H */
