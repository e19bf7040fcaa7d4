// SPDX-License-Identifier: GPL-2.0
#include "netlink/tcx.h"
#include "wiring/shortcuts.h"
#include "wiring/topology.h"

/* The member that should take what @site receives, as it comes in; or NULL. */
static const struct site *entry_fed_by(const struct plan *plan, const struct site *site)
{
	for_each_member(member, &plan->want.hooks) {
		const struct site *upper = site_at(plan->survey, member->ifindex);

		if (member->entry && feeds(plan->survey, site, upper))
			return upper;
	}
	return NULL;
}

static void check_nftables(struct plan *plan, const struct site *site)
{
	const struct nft_hooks *nft = &plan->survey->nft;

	for (size_t i = 0; i < nft->count; i++) {
		const struct nft_hook *hook = &nft->at[i];

		if (nft_hook_is_on(hook, site->name) && !hook->legacy && entry_fed_by(plan, site))
			plan_trouble(plan, LEAKY, nft_hook_fault(hook, site->name),
				     nft_hook_remedy(hook, site->name));
	}
}

static bool is_shortcut(const struct plan *plan, const struct site *site, const struct rule *rule)
{
	const struct member *target = member_at(&plan->want.hooks, rule->target);
	const struct site *through = site_at(plan->survey, rule->target);
	const struct site *fed;

	if (rule->outcome != THEN_REDIRECT || rule->legacy)
		return false;
	if (target && target->exit)
		return true;
	fed = rule->parent == AT_INGRESS ? entry_fed_by(plan, site) : NULL;
	/* An ifb hands packets back, past this device's hooks but not those above it. */
	return fed && (fed == site || !through || !link_is(through->link, "ifb"));
}

static void check_redirects(struct plan *plan, const struct site *site)
{
	for_each_rule(rule, &site->rules) {
		const char *where = rule->parent == AT_INGRESS ? "ingress" : "egress";

		if (rule->parent == FABRIC_HANDLE || !is_shortcut(plan, site, rule))
			continue;
		plan_trouble(plan, LEAKY,
			     text_of("%s has an %s filter that redirects packets, and those are not limited",
				     site->name, where),
			     text_of("remove it with: tc filter del dev %s %s chain %u pref %d",
				     for_shell(site->name).s, where, rule->chain, rule->pref));
		return;
	}
}

/* What a program does cannot be seen from outside. */
static void check_programs(struct plan *plan, const struct site *site)
{
	bool bpf = has_tcx(site->ifindex);

	for_each_rule(rule, &site->rules)
		bpf |= rule->parent == AT_INGRESS && rule->outcome == THEN_RUN_BPF;
	if ((site->xdp || bpf) &&
	    (member_at(&plan->want.hooks, site->ifindex) || entry_fed_by(plan, site)))
		plan_trouble(plan, DOUBTFUL,
			     text_of("%s has %s: packets that it redirects are not limited",
				     site->name,
				     site->xdp ? "an XDP program" : "a BPF program at ingress"),
			     text_of("detach it, or have it pass the packets that are to be limited"));
}

/* The link cannot hand a packet back past the one program and yet before the other. */
static void check_generic_xdp(struct plan *plan, const struct site *site)
{
	const struct member *member = member_at(&plan->want.hooks, site->ifindex);

	if (!site->generic_xdp || !member || !member->entry)
		return;
	for_each_site(upper, plan->survey) {
		if (upper == site || !upper->generic_xdp || !feeds(plan->survey, site, upper))
			continue;
		plan_trouble(plan, LEAKY,
			     text_of("%s has a generic XDP program, as has %s above it: what %s receives is not limited",
				     site->name, upper->name, site->name),
			     text_of("detach one of the two, or attach it in native mode"));
		return;
	}
}

void plan_shortcuts(struct plan *plan)
{
	for_each_site(site, plan->survey) {
		check_nftables(plan, site);
		check_redirects(plan, site);
		check_programs(plan, site);
		check_generic_xdp(plan, site);
	}
}
