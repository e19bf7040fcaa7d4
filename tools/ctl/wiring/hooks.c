// SPDX-License-Identifier: GPL-2.0
#include <sys/param.h>

#include "netlink/tcx.h"
#include "wiring/hooks.h"
#include "wiring/wiring.h"

bool hook_is_free(struct plan *plan, const struct site *site)
{
	for_each_rule(rule, &site->rules) {
		const struct site *ifb = rule->owner && rule->owner != plan->want.owner ?
			owner_site(plan->survey, rule->owner) : NULL;

		if (!ifb)
			continue;
		if (label_of(ifb->link).role == HOST_LIMIT)
			plan_trouble(plan, BARRED,
				     text_of("%s already has a limit", site->name),
				     text_of("remove it with: lhpfctl limit %s off",
					     for_shell(site->name).s));
		else
			plan_trouble(plan, BARRED,
				     text_of("%s is still a port of %s", site->name,
					     ifb->name),
				     text_of("run \"switch up\" or \"switch down\" for that one first"));
		return false;
	}
	return true;
}

static bool is_foreign(const struct rule *rule, enum place place)
{
	return !rule->owner && rule->place == place && !rule->chain;
}

static bool pref_is_taken(const struct site *site, enum place place, int pref)
{
	for_each_rule(rule, &site->rules)
		if (is_foreign(rule, place) && rule->pref == pref)
			return true;
	return false;
}

/* Whether a stranger's filter may send a packet on before @pref sees it. */
static bool is_shadowed(const struct site *site, enum place place, int pref)
{
	for_each_rule(rule, &site->rules)
		if (is_foreign(rule, place) && rule->pref < pref &&
		    rule->outcome != THEN_CONTINUE && rule->outcome != THEN_DROP)
			return true;
	return false;
}

static bool spoils_tags(const struct site *site, enum place place)
{
	for_each_rule(rule, &site->rules)
		if (!rule->owner && rule->place == place && rule->sets_priority)
			return true;
	return false;
}

bool exit_spoils_tags(const struct site *site)
{
	return spoils_tags(site, AT_EGRESS);
}

/* Whatever accepts a packet sets its tc_index. Only the root sees it after that. */
bool exit_spoils_stamps(const struct site *site, enum place place)
{
	return place == AT_ROOT && (is_shadowed(site, AT_EGRESS, UINT16_MAX + 1) ||
				    has_tcx(site->ifindex, false));
}

static bool is_hooked_at(const struct plan *plan, const struct site *site,
			 enum place place)
{
	struct rules rules = rules_on(&plan->now.rules, site->ifindex);

	return has_rule_at(&rules, place);
}

static struct rule hook_rule(const struct plan *plan, const struct site *site,
			     enum place place, int pref)
{
	return (struct rule){
		.ifindex = site->ifindex,
		.place = place,
		.pref = place == AT_NETFILTER ? 0 : pref,
		.handle = place != AT_NETFILTER,
		.match = MATCH_ALL,
		.outcome = pref == PREF_REDIRECT ? THEN_REDIRECT : THEN_CONTINUE,
		.target = pref == PREF_REDIRECT ? THE_IFB : 0,
		.owner = plan->want.owner,
	};
}

static void add_tagging(struct plan *plan, struct rule rule, uint32_t tag)
{
	rule.sets_priority = tag;
	rule.priority = tag;
	rules_add(&plan->want.rules, rule);
}

/* What keeps a hook off the clsact's egress, or NULL. */
static const char *egress_obstacle(const struct site *site)
{
	if (site->ingress_qdisc)
		return "an ingress qdisc where a clsact is needed";
	if (site->shared_egress)
		return "a shared block where a plain clsact is needed";
	if (pref_is_taken(site, AT_EGRESS, PREF_INPUTS) ||
	    pref_is_taken(site, AT_EGRESS, PREF_REDIRECT))
		return "egress filters at pref 65534 or above";
	return NULL;
}

/* The root is dearer, but no filter or program can send a packet past it. */
static bool choose_exit(struct plan *plan, const struct site *site,
			enum place *place)
{
	bool shadowed = is_shadowed(site, AT_EGRESS, PREF_REDIRECT);
	const char *obstacle = egress_obstacle(site);
	bool tcx = has_tcx(site->ifindex, false);

	*place = AT_EGRESS;
	if (site->root_hook || (!site->foreign_root && (obstacle || shadowed || tcx)))
		*place = AT_ROOT;
	else if (obstacle)
		plan_trouble(plan, BARRED,
			     text_of("%s has a root qdisc of its own, and %s",
				     site->name, obstacle),
			     text_of("remove one of the two%s", site->ingress_qdisc ?
				     ", or move the ingress filters to a clsact" : ""));
	else if (shadowed || tcx)
		plan_trouble(plan, LEAKY,
			     text_of("%s has a root qdisc of its own and %s: packets that those accept are not limited",
				     site->name, tcx ? "tcx programs" : "egress filters"),
			     text_of("remove the qdisc, or have them end in %s",
				     tcx ? "TCX_NEXT" : "\"continue\""));
	return *place == AT_ROOT || !obstacle;
}

struct rule hook_exit(struct plan *plan, const struct site *site)
{
	struct rule back = hook_rule(plan, site, AT_ROOT, PREF_RETURN);
	enum place place;

	if (!choose_exit(plan, site, &place))
		return (struct rule){};
	rules_add(&plan->want.rules, hook_rule(plan, site, place, PREF_REDIRECT));

	/*
	 * A stranger's filter may use up the ifb's flag before the root sees
	 * it, and the packet would go round for ever.
	 */
	back.match = MATCH_INDEV;
	back.indev = THE_IFB;
	back.outcome = THEN_PASS;
	if (place == AT_ROOT)
		rules_add(&plan->want.rules, back);
	return hook_rule(plan, site, place, PREF_INPUTS);
}

/* Whether a filter at @pref would see all that @site receives. */
static bool ingress_is_clear(const struct site *site, int pref)
{
	return !site->shared_ingress && !pref_is_taken(site, AT_INGRESS, pref) &&
	       !is_shadowed(site, AT_INGRESS, pref) && !has_tcx(site->ifindex, true);
}

/* What the ifb hands back skips netfilter's ingress along with tc's. */
static bool ingress_can_redirect(const struct site *site)
{
	return !site->foreign_netfilter && ingress_is_clear(site, PREF_REDIRECT);
}

/* Whether a device on top of @site, such as VRRP's, takes frames for another MAC. */
static bool has_other_macs(const struct plan *plan, const struct site *site)
{
	for_each_site(upper, plan->survey)
		if (rtnl_link_get_link(upper->link) == site->ifindex &&
		    (link_is(upper->link, "macvlan") || link_is(upper->link, "vlan")) &&
		    nl_addr_cmp(rtnl_link_get_addr(upper->link),
				rtnl_link_get_addr(site->link)))
			return true;
	return false;
}

/*
 * A promiscuous bridge also passes up copies of its local traffic, which must
 * cost their senders nothing.
 *
 * With br_netfilter, what a bridge passes up has been through PREROUTING, and
 * will not go through it again. tc's redirect would wipe its conntrack entry,
 * and with it NAT, so such packets are left to nftables. The rest go by tc,
 * which "nft flush ruleset" cannot undo.
 */
void hook_entry(struct plan *plan, const struct site *site, uint32_t tag)
{
	struct rule let_by = hook_rule(plan, site, AT_INGRESS, PREF_OVERHEARD);
	struct rule by_tc = hook_rule(plan, site, AT_INGRESS, PREF_REDIRECT);
	struct rule by_nft = hook_rule(plan, site, AT_NETFILTER, PREF_REDIRECT);
	bool bridge = link_is(site->link, "bridge");
	bool overhears = bridge && !has_other_macs(plan, site);
	bool clear = ingress_can_redirect(site) &&
		     !(overhears && pref_is_taken(site, AT_INGRESS, PREF_OVERHEARD));

	let_by.match = MATCH_OVERHEARD;
	let_by.outcome = THEN_PASS;
	by_tc.match = bridge ? MATCH_UNTRACKED : MATCH_ALL;
	by_nft.match = overhears ? MATCH_NOT_OVERHEARD : MATCH_ALL;
	if (clear && overhears)
		rules_add(&plan->want.rules, let_by);
	if (clear)
		add_tagging(plan, by_tc, tag);
	if (!clear || bridge || is_hooked_at(plan, site, AT_NETFILTER))
		add_tagging(plan, by_nft, tag);
}

void hook_multicast(struct plan *plan, const struct site *site, uint32_t tag)
{
	struct rule rule = hook_rule(plan, site, AT_INGRESS, PREF_REDIRECT);

	rule.match = MATCH_MULTICAST;
	if (ingress_can_redirect(site))
		add_tagging(plan, rule, tag);
}

void tag_entry(struct plan *plan, const struct site *site, uint32_t tag)
{
	bool by_tc = ingress_is_clear(site, PREF_TAG) &&
		     !spoils_tags(site, AT_INGRESS) &&
		     !is_hooked_at(plan, site, AT_NETFILTER);

	add_tagging(plan, hook_rule(plan, site, by_tc ? AT_INGRESS : AT_NETFILTER,
				    PREF_TAG), tag);
}

/* Only a filter that accepts can set tc_index, so this one comes last. */
bool stamp_entry(struct plan *plan, const struct site *site, uint16_t stamp)
{
	struct rule rule = hook_rule(plan, site, AT_INGRESS, PREF_STAMP);

	if (!ingress_is_clear(site, PREF_STAMP))
		return false;
	rule.classid = stamp;
	rule.outcome = THEN_PASS;
	rule.target = 0;
	rules_add(&plan->want.rules, rule);
	return true;
}

static uint8_t undo_for(const struct plan *plan, const struct site *site)
{
	uint8_t undo = layout_undo(&plan->now, site->ifindex);

	for_each_rule(rule, &plan->want.rules) {
		bool new_clsact = !site->clsact && !site->ingress_qdisc &&
				  (rule->place == AT_EGRESS || rule->place == AT_INGRESS);

		if (rule->ifindex != site->ifindex)
			continue;
		if (new_clsact)
			undo |= UNDO_CLSACT;
		if (!site->txqlen &&
		    (new_clsact || (rule->place == AT_ROOT && !site->root_hook)))
			undo |= UNDO_TXQLEN;
	}
	return undo;
}

void enrol(struct plan *plan, const struct site *site, int port, int chain)
{
	struct cookie cookie = { port, undo_for(plan, site), plan->want.owner };

	plan_rule(plan, (struct rule){
		.pref = PREF_MEMBERS,
		.handle = port ?: PORT_SLOTS,
		.match = MATCH_INDEV,
		.indev = site->ifindex,
		.outcome = THEN_GOTO,
		.target = chain,
	});
	for_each_rule(rule, &plan->want.rules)
		if (rule_subject(rule) == site->ifindex && rule->place != AT_NETFILTER)
			set_cookie(rule, cookie);
	plan->want.mtu = MAX(plan->want.mtu, site->mtu);
}
