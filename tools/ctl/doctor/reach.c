// SPDX-License-Identifier: GPL-2.0
/* A hook is sound if planning afresh, with all that is there now, keeps it. */
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "doctor/reach.h"
#include "doctor/report.h"
#include "limit/plan.h"
#include "switch/plan.h"
#include "wiring/wiring.h"

#define OVERFLOW_WATCH_US	200000

static struct text repair_command(const struct survey *survey, const struct layout *now)
{
	struct switch_wish wish;
	struct text command;

	if (now->label.applied)
		return text_of("lhpfctl apply");
	if (now->label.role == HOST_LIMIT) {
		const struct site *site = site_at(survey, now->members[OUTSIDE]);

		return text_of("lhpfctl limit %s",
			       for_shell(site ? site->name : now->label.device).s);
	}
	wish_to_keep(survey, now, &wish);
	command = text_of("lhpfctl switch up");
	for (int i = 0; i < wish.count; i++)
		command = text_of("%s %s", command.s, for_shell(wish.devices[i]).s);
	return command;
}

static bool has(const struct layout *now, const struct rule *wanted)
{
	const struct rule *rule = rules_find(&now->rules, wanted);

	return rule && same_effect(rule, wanted);
}

static bool is_missing(const struct plan *plan, const struct rule *wanted)
{
	struct rule last = { .ifindex = wanted->ifindex, .place = AT_NETFILTER };
	const struct rule *net = rules_find(&plan->want.rules, &last);

	/* Version 1 needs nothing of today's rules but the redirect. */
	if (is_version_1(&plan->now) && wanted->outcome != THEN_REDIRECT)
		return false;
	if (wanted->place == AT_NETFILTER && plan->survey->netfilter_unknown)
		return false;
	/* nftables catches whatever tc's ingress lets by. */
	if (wanted->place == AT_INGRESS && net && net->outcome == THEN_REDIRECT &&
	    has(&plan->now, net))
		return false;
	return !has(&plan->now, wanted);
}

static const char *consequence(const struct rule *missing)
{
	if (missing->outcome != THEN_REDIRECT)
		return "what comes in by a port is not told from the host's traffic";
	if (missing->match == MATCH_MULTICAST)
		return "each copy of its multicast is charged to it";
	if (missing->place == AT_EGRESS || missing->place == AT_ROOT)
		return "what goes out by it does not all reach the qdisc";
	return "what comes in by it does not all reach the qdisc";
}

static bool check_site(const struct plan *plan, const struct site *site)
{
	struct rules wanted = rules_on(&plan->want.rules, site->ifindex);
	struct rules present = rules_on(&plan->now.rules, site->ifindex);
	const struct rule *worst = NULL;

	for_each_rule(rule, &wanted)
		if (is_missing(plan, rule) &&
		    (!worst || (worst->outcome != THEN_REDIRECT &&
				rule->outcome == THEN_REDIRECT)))
			worst = rule;
	if (!worst)
		return true;
	if (!present.count)
		return finding(FAILED, "hooks", "%s is not hooked to %s, so it is not limited",
			       site->name, plan->now.name);
	return finding(FAILED, "hooks", "%s has lost a hook, or a filter or program now comes before it: %s",
		       site->name, consequence(worst));
}

static bool check_fabric(const struct plan *plan)
{
	struct rules wanted = rules_on(&plan->want.rules, THE_IFB);

	for_each_rule(rule, &wanted)
		if (is_missing(plan, rule))
			return finding(FAILED, "hooks", "the filters on %s no longer fit its ports",
				       plan->now.name);
	return true;
}

static bool check_plan(struct plan *plan)
{
	bool hooked = true, untroubled = true;

	rules_sort(&plan->want.rules);
	for (size_t i = 0; i < plan->trouble_count; i++) {
		finding(FAILED, "hooks", "%s", plan->troubles[i].fault.s);
		untroubled = remedy("%s, and run: %s", plan->troubles[i].remedy.s,
				    repair_command(plan->survey, &plan->now).s);
	}
	for_each_site(site, plan->survey)
		hooked &= check_site(plan, site);
	if (!hooked || !check_fabric(plan))
		return remedy("run: %s", repair_command(plan->survey, &plan->now).s);
	return untroubled;
}

static bool plan_and_check(const struct survey *survey, const struct layout *now)
{
	const struct site *site = site_at(survey, now->members[OUTSIDE]);
	bool limit = now->label.role == HOST_LIMIT, sound;
	struct limit_wish as_limit = {};
	struct switch_wish as_switch = {};
	struct plan plan;

	memcpy(as_limit.device, site ? site->name : now->label.device, IFNAMSIZ);
	wish_to_keep(survey, now, &as_switch);
	if (limit ? !site_named(survey, as_limit.device) :
		    !switch_label(survey, &as_switch).role) {
		finding(FAILED, "hooks", "what %s was made for is gone", now->name);
		return remedy("to wait for devices, use \"lhpfctl apply --watch\"; to clean up: lhpfctl %s %s%s",
			      limit ? "limit" : "switch down", for_shell(now->name).s,
			      limit ? " off" : "");
	}
	sound = (limit ? plan_limit(&plan, survey, &as_limit) :
			 plan_switch(&plan, survey, &as_switch)) ?
		finding(FAILED, "hooks", "%s cannot be set up as it was", now->name) :
		check_plan(&plan);
	plan_free(&plan);
	return sound;
}

static bool check_layout(const struct survey *survey, const struct layout *now)
{
	if (!now->up || !now->has_qdisc) {
		finding(FAILED, "hooks", "%s %s", now->name, now->up ?
			"has lost its qdisc, so nothing is limited" :
			"is down, so all that is hooked to it is dropped");
		return remedy("run%s: %s", now->up && !now->label.applied ?
			      ", with the rates" : "", repair_command(survey, now).s);
	}
	if (!plan_and_check(survey, now))
		return false;

	finding(PASSED, "hooks", "every port's traffic reaches %s", now->name);
	if (survey->netfilter_unknown)
		finding(NOTED, "hooks", "as root, doctor would look at nftables and tcx programs too");
	if (now->options.value[TCA_LHPF_HOLD])
		finding(NOTED, "qdisc", "%s is under \"hold\", and sends nothing", now->name);
	if (!limits_anything(now))
		finding(NOTED, "qdisc", "no port of %s has a rate", now->name);
	return true;
}

static bool concerns(const struct survey *survey, const char *device,
		     const struct site *ifb)
{
	const struct site *site = site_named(survey, device);
	const struct site *master = site ? site_at(survey, site->master) : NULL;
	struct label label = label_of(ifb->link);

	if (ifb == find_ifb(survey, device, label.role == HOST_LIMIT) ||
	    (master && label.role == BRIDGE_SWITCH && !strcmp(master->name, label.device)))
		return true;
	/* A port that has lost its hooks is still on record. */
	for_each_rule(rule, &ifb->rules)
		if (site && rule->owner && rule->indev == site->ifindex)
			return true;
	return false;
}

static bool check_orphans(const struct survey *survey, const char *device, int *found)
{
	const struct site *named = device ? site_named(survey, device) : NULL;
	bool sound = true;

	for_each_site(site, survey) {
		if (device && site != named && (!named || site->master != named->ifindex))
			continue;
		for_each_rule(rule, &site->rules) {
			if (rule->outcome != THEN_REDIRECT || !rule->owner ||
			    owner_site(survey, rule->owner))
				continue;
			sound = finding(FAILED, "hooks", "%s is hooked to an ifb that was deleted, and drops its traffic",
					site->name);
			++*found;
			break;
		}
	}
	return sound || remedy("run \"lhpfctl apply\", \"limit\" or \"switch up\" again; \"limit DEV off\" or \"switch down\" just frees them");
}

bool check_reach(const struct survey *survey, const char *device, int *found)
{
	bool sound = check_orphans(survey, device, found);

	for_each_site(ifb, survey) {
		struct layout now;

		if (!label_of(ifb->link).role || (device && !concerns(survey, device, ifb)))
			continue;
		++*found;
		sound &= !layout_read(survey, ifb->name, &now) && check_layout(survey, &now);
		sound &= check_overflows(survey, ifb);
		layout_free(&now);
	}
	return sound;
}

static uint64_t overflows(const struct survey *survey, const struct site *site)
{
	struct qdisc_reply qdisc;

	qdisc_read(survey->kernel, site->ifindex, TC_H_ROOT, &qdisc);
	return qdisc.stats[TCA_LHPF_STATS_HOST_OVERFLOWS];
}

/* The counter never goes back, so only a rise is a fault of the present. */
bool check_overflows(const struct survey *survey, const struct site *site)
{
	uint64_t before = overflows(survey, site), count;

	if (!before)
		return true;
	usleep(OVERFLOW_WATCH_US);
	count = overflows(survey, site);
	finding(count > before ? FAILED : NOTED, "hosts",
		"%s %s more busy hosts than ports, and they share allowances (host_overflows %" PRIu64 ")",
		site->name, count > before ? "has" : "has had", count);
	remedy("a side has at most %d ports: spread the hosts over more devices, name groups by prefix, or look for forged addresses",
	       TC_LHPF_MAX_PORTS);
	return count <= before;
}
