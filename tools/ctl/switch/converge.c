// SPDX-License-Identifier: GPL-2.0
/* Takes the steps that lead from one layout to another. */
#include <string.h>

#include "switch/converge.h"
#include "switch/filters.h"
#include "switch/survey.h"

/* What the kernel puts in place of a txqueuelen of 0. */
#define DEFAULT_TXQLEN	1000

static bool has_input_filters(const struct site *site)
{
	for (int input = 1; input < PORT_SLOTS; input++)
		if (site->inputs[input])
			return true;
	return false;
}

/* The redirect goes last, so that an interrupted run is found again. */
static int delete_hook_filters(struct actor *actor, const struct site *site)
{
	if (has_input_filters(site) && delete_filters(actor, site, PREF_INPUTS))
		return -1;
	if (site->host_priority && delete_filters(actor, site, PREF_HOST))
		return -1;
	return delete_filters(actor, site, PREF_REDIRECT);
}

static int restore_txqlen(struct actor *actor, struct site *site)
{
	if (!(site->hook.undo & UNDO_TXQLEN) || site->txqlen != DEFAULT_TXQLEN)
		return 0;
	site->txqlen = 0;
	return set_txqlen(actor, site);
}

static int remove_hook(struct actor *actor, struct site *site)
{
	/* Others may have put filters on the clsact that lhpfctl added. */
	bool drop_clsact = site->clsact && site->hook.undo & UNDO_CLSACT &&
			   !site->foreign_egress && !site->foreign_ingress;
	int err = 0;

	if (site->hook.place == HOOK_ROOT)
		err = delete_hook_qdisc(actor, site, HOOK_ROOT);
	else if (!drop_clsact)
		err = delete_hook_filters(actor, site);
	if (err || (drop_clsact && delete_hook_qdisc(actor, site, HOOK_CLSACT)) ||
	    restore_txqlen(actor, site))
		return -1;

	site->clsact &= !drop_clsact;
	site->hook = (struct hook){};
	site->ifb_ifindex = 0;
	site->host_priority = 0;
	memset(site->inputs, 0, sizeof(site->inputs));
	return 0;
}

/* A hook whose ifb was deleted drops everything that its port should send. */
int remove_orphans(struct actor *actor, struct survey *survey, int *removed)
{
	*removed = 0;
	for_each_site(site, survey) {
		if (site->hook.place == HOOK_NONE || site->ifb_ifindex)
			continue;
		if (remove_hook(actor, site))
			return -1;
		++*removed;
	}
	return 0;
}

static int add_hook(struct actor *actor, struct site *site, struct hook hook,
		    const struct layout *ifb)
{
	bool new_qdisc = hook.place == HOOK_ROOT || !site->clsact;

	if (new_qdisc && add_hook_qdisc(actor, site, hook.place))
		return -1;
	if (hook.undo & UNDO_TXQLEN && !site->txqlen) {
		site->txqlen = DEFAULT_TXQLEN;
		/* A rollback onto a clsact that stayed gets no help from the kernel. */
		if (!new_qdisc && set_txqlen(actor, site))
			return -1;
	}
	site->hook = hook;
	if ((hook.place != HOOK_ROOT || !add_return_filter(actor, site, ifb)) &&
	    !add_redirect_filter(actor, site, ifb))
		return 0;

	/* Without the redirect's cookie, no survey would find this qdisc. */
	if (new_qdisc && !delete_hook_qdisc(actor, site, hook.place))
		restore_txqlen(actor, site);
	return -1;
}

static int update_inputs(struct actor *actor, const struct survey *survey,
			 const struct site *site, const struct layout *want)
{
	int host = host_input(want);

	if (site->host_priority != voq_priority(host, site->hook.port) &&
	    ((site->host_priority && delete_filters(actor, site, PREF_HOST)) ||
	     add_host_filter(actor, site, host)))
		return -1;

	for (int input = 1; input < PORT_SLOTS; input++)
		if (site->inputs[input] &&
		    site->inputs[input] != want->members[input] &&
		    delete_input_filter(actor, site, input))
			return -1;
	for (int input = 1; input < PORT_SLOTS; input++) {
		const struct site *from;

		if (site->inputs[input] == want->members[input])
			continue;
		from = site_at(survey, want->members[input]);
		if (from && add_input_filter(actor, site, input, from))
			return -1;
	}
	return 0;
}

static int remove_unwanted(struct actor *actor, struct survey *survey,
			   const struct layout *now, const struct layout *want)
{
	for_each_site(site, survey) {
		int port = site->hook.port;

		if (!now->exists || site->ifb_ifindex != now->ifindex)
			continue;
		if ((want->members[port] != site->ifindex ||
		     want->hooks[port].place != site->hook.place) &&
		    remove_hook(actor, site))
			return -1;
	}
	return 0;
}

static int add_wanted(struct actor *actor, struct survey *survey,
		      const struct layout *want)
{
	for (int port = 1; port < PORT_SLOTS; port++) {
		struct site *site = site_at(survey, want->members[port]);

		if (!site)
			continue;
		if (site->hook.place == HOOK_NONE &&
		    add_hook(actor, site, want->hooks[port], want))
			return -1;
		if (update_inputs(actor, survey, site, want))
			return -1;
	}
	return 0;
}

static int update_rates(struct actor *actor, const struct layout *now,
			const struct layout *want)
{
	const uint64_t ports[SIDES] = {
		want->options.value[TCA_LHPF_INPUTS],
		want->options.value[TCA_LHPF_OUTPUTS],
	};

	for (enum side side = INPUT; side < SIDES; side++)
		for (int port = 1; port <= (int)ports[side]; port++)
			if (now->own_rates[side][port] != want->own_rates[side][port] &&
			    set_own_rate(actor, want, side, port))
				return -1;
	return 0;
}

static int update_ifb(struct actor *actor, const struct layout *now,
		      struct layout *want)
{
	if (!now->exists && add_ifb(actor, want))
		return -1;
	if ((now->up != want->up || now->mtu != want->mtu) &&
	    raise_ifb(actor, want))
		return -1;
	if (!want->has_qdisc)
		return 0;
	if (set_lhpf(actor, want, now->has_qdisc))
		return -1;
	if (!now->has_filter && add_voq_filter(actor, want))
		return -1;
	return update_rates(actor, now, want);
}

/* The qdisc comes first: options that it refuses must not disturb a port. */
int converge(struct actor *actor, struct survey *survey,
	     const struct layout *now, struct layout *want)
{
	if (want->exists && update_ifb(actor, now, want))
		return -1;
	if (remove_unwanted(actor, survey, now, want) ||
	    add_wanted(actor, survey, want))
		return -1;
	if (now->exists && !want->exists)
		return delete_link(actor, now->ifindex, now->name);
	return 0;
}
