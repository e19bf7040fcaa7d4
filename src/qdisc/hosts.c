// SPDX-License-Identifier: GPL-2.0
/*
 * Hosts as ports: a side binds its ports to addresses as they appear.
 *
 * A port with no backlog is only a token bucket. A new host takes the one that has had
 * tokens for longest, and starts with what the port's last host left. That host gains
 * nothing by it, since no other idle port has more tokens. Any number of hosts are thus
 * limited, while those with a backlog have a port each. The rest share ports by
 * a keyed hash.
 *
 * A port that the user has singled out, by its options, a filter or a priority,
 * is reserved: no address is bound to it.
 */
#include "hash.h"
#include "headers.h"
#include "hosts.h"

/* The start of the hash chain for @address. A chain holds ports plus 1, and ends with 0. */
static inline u8 *lhpf_host_chain(struct lhpf_qdisc *q, u32 side,
				  const struct lhpf_address *address)
{
	u64 hash = lhpf_nh(q->chain_key, address->words, ARRAY_SIZE(address->words));

	return &q->sw->hosts[side].chain[hash_64(hash, LHPF_HOST_CHAIN_BITS)];
}

/* The port that @address is bound to, or -1. */
static inline int lhpf_host_find(struct lhpf_qdisc *q, u32 side, const struct lhpf_address *address)
{
	const struct lhpf_hosts *hosts = &q->sw->hosts[side];
	int port = *lhpf_host_chain(q, side, address) - 1;

	while (port >= 0 && !lhpf_same_address(&hosts->address[port], address))
		port = hosts->next[port] - 1;
	return port;
}

static void lhpf_host_bind(struct lhpf_qdisc *q, u32 side, u32 port,
			   const struct lhpf_address *address)
{
	struct lhpf_hosts *hosts = &q->sw->hosts[side];
	u8 *at = lhpf_host_chain(q, side, address);

	hosts->address[port] = *address;
	hosts->next[port] = *at;
	*at = port + 1;
	lhpf_set_add(&hosts->bound, port);
}

/* Returns whether the port had a host. Its queued packets stay where they are. */
bool lhpf_host_unbind(struct lhpf_qdisc *q, u32 side, u32 port)
{
	struct lhpf_hosts *hosts = &q->sw->hosts[side];
	u8 *at;

	if (!lhpf_set_has(&hosts->bound, port))
		return false;

	at = lhpf_host_chain(q, side, &hosts->address[port]);
	while (*at != port + 1)
		at = &hosts->next[*at - 1];
	*at = hosts->next[port];
	lhpf_set_del(&hosts->bound, port);
	return true;
}

static bool lhpf_port_reserved(const struct lhpf_qdisc *q, u32 side, u32 port)
{
	return lhpf_set_has(&q->named[side], port) ||
	       atomic_read(&q->filters[side][port]) ||
	       lhpf_port_has_options(lhpf_sched_port(q->sw->sched, side, port));
}

/* An idle port that has had no host, or else the one that has had tokens for longest; or -1. */
static int lhpf_free_port(struct lhpf_qdisc *q, u32 side)
{
	const struct lhpf_hosts *hosts = &q->sw->hosts[side];
	const struct lhpf_graph *g = q->sw->backlog;
	struct lhpf_set idle, unbound;
	u32 port;

	memset(&idle, 0xff, sizeof(idle));
	lhpf_set_andnot(&idle, &idle, &g->busy[side]);
	lhpf_set_andnot(&unbound, &idle, &hosts->bound);
	while (lhpf_set_pop(&unbound, &port) && port < g->ports[side]) {
		if (!lhpf_port_reserved(q, side, port))
			return port;
	}
	lhpf_set_and(&idle, &idle, &hosts->bound);
	return lhpf_sched_most_rested(q->sw->sched, side, &idle);
}

/* The port that a host shares when none is free. Only if all are, a reserved one. */
static u32 lhpf_shared_port(const struct lhpf_qdisc *q, u32 side,
			    const struct lhpf_address *address)
{
	const struct lhpf_set *bound = &q->sw->hosts[side].bound;
	u32 ports = q->sw->backlog->ports[side], port, i;
	const u32 *word = address->words;

	port = reciprocal_scale(siphash_4u32(word[0], word[1], word[2], word[3],
					     &q->share_key), ports);
	if (lhpf_set_any(bound))
		return lhpf_set_after(bound, port);
	for (i = 0; i < ports && lhpf_port_reserved(q, side, port); i++)
		port = (port + 1) % ports;
	return port;
}

/* The port for @skb, whose host has none yet. */
static noinline u32 lhpf_new_host(struct lhpf_qdisc *q, struct sk_buff *skb, u32 side,
				  const struct lhpf_address *address)
{
	int port = lhpf_free_port(q, side);

	if (port < 0) {
		lhpf_add_u64(&q->host_overflows, 1);
		lhpf_cb(skb)->flags |= LHPF_CB_OVERFLOW;
		return lhpf_shared_port(q, side, address);
	}
	lhpf_host_unbind(q, side, port);
	lhpf_host_bind(q, side, port, address);
	lhpf_add_u64(&q->host_bindings, 1);
	return port;
}

/* The port of the packet's host. Packets without an address count as one host. */
static noinline u32 lhpf_any_host_port(struct lhpf_qdisc *q, struct sk_buff *skb, u32 side,
				       bool mac)
{
	struct lhpf_address address = {};
	int port;

	if (mac)
		lhpf_mac_address(skb, side == LHPF_OUT, &address);
	else
		lhpf_ip_address(skb, side == LHPF_OUT, q->opt.nat, &address);
	port = lhpf_host_find(q, side, &address);
	return likely(port >= 0) ? port : lhpf_new_host(q, skb, side, &address);
}

/* The same, and quicker for a known host of plain IPv4. */
u32 lhpf_host_port(struct lhpf_qdisc *q, struct sk_buff *skb, u32 side, bool mac)
{
	const struct iphdr *ip = mac || q->opt.nat ? NULL : lhpf_linear_ipv4(skb);
	struct lhpf_address address = { .len = sizeof(ip->saddr) };
	int port = -1;

	if (ip) {
		address.words[0] = (__force u32)(side == LHPF_OUT ? ip->daddr : ip->saddr);
		port = lhpf_host_find(q, side, &address);
	}
	return port >= 0 ? port : lhpf_any_host_port(q, skb, side, mac);
}

#ifdef LHPF_DEBUG
/* Whether a bound port is not reserved, and its address leads to it alone. */
bool lhpf_host_sound(struct lhpf_qdisc *q, u32 side, u32 port)
{
	const struct lhpf_hosts *hosts = &q->sw->hosts[side];

	return !lhpf_set_has(&hosts->bound, port) ||
	       (lhpf_binds_hosts(&q->opt, side) && !lhpf_port_reserved(q, side, port) &&
		lhpf_host_find(q, side, &hosts->address[port]) == port);
}
#endif

/* Call before @opt replaces q->opt. Forgets ports and keys that are gone. */
void lhpf_hosts_change(struct lhpf_qdisc *q, const struct lhpf_options *opt)
{
	bool same_key[] = { opt->input_key == q->opt.input_key,
			    opt->output_key == q->opt.output_key };
	u32 side, port;

	for (side = 0; side < LHPF_SIDES; side++) {
		for (port = 0; port < TC_LHPF_MAX_PORTS; port++) {
			if (port >= q->sw->backlog->ports[side])
				lhpf_set_del(&q->named[side], port);
			else if (same_key[side])
				continue;
			lhpf_host_unbind(q, side, port);
		}
	}
}
