// SPDX-License-Identifier: GPL-2.0
/*
 * One VOQ from member to member, though a packet is taken as it enters, when its
 * way out is not yet known.
 *
 * Its destination address suggests an output. It pays for that one, and carries a
 * receipt in tc_index. A member's exit takes whatever has no receipt for its own
 * output. So the addresses are only hints: whatever NAT and routing do, each
 * output is paid once by all that leaves through it.
 */
#include <linux/ip.h>
#include <net/ipv6.h>

#include "receipt.h"

/* A receipt is this, "P", and the output that is paid. */
#define LHPF_RECEIPT	0x5000

/* A reader that is at @destination meanwhile may miss a hint, or take a wrong one. */
void lhpf_destination_set(struct lhpf_link *link, struct lhpf_destination *destination,
			  const struct in6_addr *address, u8 output)
{
	WRITE_ONCE(destination->output, output);
	if (ipv6_addr_equal(&destination->address, address))
		return;

	if (hash_hashed(&destination->node)) {
		hash_del_rcu(&destination->node);
		WRITE_ONCE(link->addresses, link->addresses - 1);
	}
	destination->address = *address;
	if (!ipv6_addr_any(address)) {
		hash_add_rcu(link->destinations, &destination->node, ipv6_addr_hash(address));
		WRITE_ONCE(link->addresses, link->addresses + 1);
	}
}

/* Of a packet that is being received. False unless it is IP. */
static bool lhpf_destination_of(const struct sk_buff *skb, struct in6_addr *address)
{
	int network = skb_network_offset(skb);

	if (skb->protocol == htons(ETH_P_IPV6))
		return !skb_copy_bits(skb, network + offsetof(struct ipv6hdr, daddr), address,
				      sizeof(*address));
	ipv6_addr_set_v4mapped(0, address);
	return skb->protocol == htons(ETH_P_IP) &&
	       !skb_copy_bits(skb, network + offsetof(struct iphdr, daddr),
			      &address->s6_addr32[3], sizeof(__be32));
}

/* Gives @skb a receipt if its address suggests an output. Returns the class to pay for. */
u16 lhpf_pay_ahead(const struct lhpf_link *link, struct sk_buff *skb, u16 class)
{
	const struct lhpf_destination *each;
	struct in6_addr address;
	u8 output;

	if (!READ_ONCE(link->addresses) || !lhpf_destination_of(skb, &address))
		return class;

	/* Of members with one address, the newest comes first. */
	hash_for_each_possible_rcu(link->destinations, each, node, ipv6_addr_hash(&address)) {
		if (!ipv6_addr_equal(&each->address, &address))
			continue;
		output = READ_ONCE(each->output);
		if (!output)
			break;
		skb->tc_index = LHPF_RECEIPT | output;
		return TC_LHPF_MINOR(TC_LHPF_INPUT(class), output);
	}
	return class;
}

/* Takes a receipt off, and returns its output or 0. Links without addresses leave it be. */
u8 lhpf_take_receipt(const struct lhpf_link *link, struct sk_buff *skb)
{
	u8 output = skb->tc_index & U8_MAX;

	if ((skb->tc_index & ~U8_MAX) != LHPF_RECEIPT || !READ_ONCE(link->addresses))
		return 0;
	skb->tc_index = 0;
	return output;
}
