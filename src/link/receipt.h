/* SPDX-License-Identifier: GPL-2.0 */
/* Paying for an output as a packet enters. */
#ifndef LHPF_LINK_RECEIPT_H
#define LHPF_LINK_RECEIPT_H

#include "types.h"

void lhpf_destination_set(struct lhpf_link *link, struct lhpf_destination *destination,
			  const struct in6_addr *address, u8 output);
u16 lhpf_pay_ahead(const struct lhpf_link *link, struct sk_buff *skb, u16 class);
u8 lhpf_take_receipt(const struct lhpf_link *link, struct sk_buff *skb);

#endif /* LHPF_LINK_RECEIPT_H */
