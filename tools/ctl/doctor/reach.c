// SPDX-License-Identifier: GPL-2.0
/* A hook is sound if planning afresh, with all that is there now, keeps it. */
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "doctor/reach.h"
#include "doctor/report.h"
#include "limit/plan.h"
#include "limit/routers.h"
#include "pods/fabric.h"
#include "switch/plan.h"
#include "wiring/kinds.h"
#include "wiring/shortcuts.h"

#define OVERFLOW_WATCH_US	200000

static struct text repair_command(const struct survey *survey, const struct layout *now)
{
	struct switch_wish wish;
	struct text command;

	if (now->label.applied)
		return text_of("lhpfctl apply");
	if (now->label.role == HOST_LIMIT)
		return text_of("lhpfctl limit %s", for_shell(now->label.device).s);
	wish_to_keep(survey, now, &wish);
	command = text_of("lhpfctl switch up");
	for (int i = 0; i < wish.count; i++)
		command = text_of("%s %s", command.s, for_shell(wish.devices[i]).s);
	return command;
}

static bool check_troubles(const struct plan *plan)
{
	bool sound = true;

	for (size_t i = 0; i < plan->trouble_count; i++) {
		const struct trouble *trouble = &plan->troubles[i];

		sound &= finding(trouble->severity == DOUBTFUL ? NOTED : FAILED, "hooks", "%s",
				 trouble->fault.s);
		if (trouble->severity == BARRED)
			remedy("%s, and run: %s", trouble->remedy.s,
			       repair_command(plan->survey, &plan->now).s);
		else
			remedy("%s", trouble->remedy.s);
	}
	return sound;
}

static bool check_plan(const struct plan *plan)
{
	const struct layout *now = &plan->now, *want = &plan->want;
	bool untroubled = check_troubles(plan), hooked = true;

	for_each_member(member, &want->hooks) {
		const struct member *has = member_at(&now->hooks, member->ifindex);

		/* The host's number moves when the last port goes, and that does no harm. */
		if (!has || has->exit != member->exit || has->stamp != member->stamp ||
		    (has->entry != member->entry && (!has->entry || !now->hooks.multicast)))
			hooked = finding(FAILED, "hooks", "%s is not hooked to %s, so it is not limited",
					 site_at(plan->survey, member->ifindex)->name, now->name);
	}
	if (!rules_include(&now->rules, &want->rules))
		hooked = finding(FAILED, "hooks", "the filters on %s no longer fit its hosts",
				 now->name);
	if (!hooked)
		return remedy("run: %s", repair_command(plan->survey, now).s);
	return untroubled;
}

static bool plan_and_check(const struct survey *survey, const struct layout *now)
{
	bool limit = now->label.role == HOST_LIMIT, sound;
	struct limit_wish as_limit = {};
	struct switch_wish as_switch = {};
	struct plan plan;

	memcpy(as_limit.device, now->label.device, IFNAMSIZ);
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

static bool check_members(const struct survey *survey, const struct site *fabric)
{
	bool limit = fabric->label.role == HOST_LIMIT;
	struct trouble trouble;

	if (!member_misses_hooks(survey, fabric, &trouble))
		return true;
	finding(FAILED, "hooks", "%s, so %s does not limit it", trouble.fault.s, fabric->name);
	if (fabric->label.applied)
		remedy("take it out of the file, and run: lhpfctl apply");
	else
		remedy("run: lhpfctl %s %s%s", limit ? "limit" : "switch down",
		       for_shell(fabric->name).s, limit ? " off" : "");
	return remedy("%s", trouble.remedy.s);
}

/* If not, @harm says what follows, and the caller gives the remedy. */
static bool is_in_service(const struct site *fabric, const char *harm)
{
	bool up = rtnl_link_get_flags(fabric->link) & IFF_UP;

	return (up && fabric->root_lhpf) ||
	       finding(FAILED, "hooks", "%s %s, so %s", fabric->name,
		       up ? "has lost its qdisc" : "is down", harm);
}

static bool check_layout(const struct survey *survey, const struct layout *now)
{
	if (!is_in_service(site_at(survey, now->ifindex), now->legacy && !now->up ?
			   "all that is hooked to it is dropped" : "nothing is limited"))
		return remedy("run%s: %s", now->up && !now->label.applied ?
			      ", with the rates" : "", repair_command(survey, now).s);
	if (!plan_and_check(survey, now))
		return false;

	finding(PASSED, "hooks", "every port's traffic reaches %s", now->name);
	if (now->legacy) {
		finding(NOTED, "hooks", "an older lhpfctl made %s, and others' filters or rules can take packets past it",
			now->name);
		if (survey->old_module)
			remedy(RELOAD_MODULE);
		else
			remedy("run: %s", repair_command(survey, now).s);
	}
	if (survey->nft.unreadable)
		finding(NOTED, "hooks", "as root, doctor would look at nftables and tcx programs too");
	if (now->options.value[TCA_LHPF_HOLD])
		finding(NOTED, "qdisc", "%s is under \"hold\", and sends nothing", now->name);
	if (!limits_anything(now))
		finding(NOTED, "qdisc", "no port of %s has a rate", now->name);
	return true;
}

/* Only the runtime knows which pods should have rates. Its CHECK sees to those. */
static bool check_pods(const struct survey *survey, const struct site *fabric)
{
	struct plan plan = { .survey = survey, .want.hooks = *fabric->hooks };
	bool sound;

	if (!is_in_service(fabric, "no pod is limited"))
		return remedy(fabric->root_lhpf ? "run: ip link set " POD_FABRIC " up" :
						  "restart the node's limited pods");
	plan_shortcuts(&plan);
	sound = check_troubles(&plan);
	plan_free(&plan);
	return sound && finding(PASSED, "hooks", "every limited pod's traffic reaches " POD_FABRIC);
}

static bool concerns_pods(const struct survey *survey, const char *device,
			  const struct site *fabric)
{
	const struct site *site = device ? site_named(survey, device) : fabric;

	return fabric && fabric->hooks && site &&
	       (site == fabric || member_at(fabric->hooks, site->ifindex));
}

static bool concerns(const struct survey *survey, const char *device,
		     const struct site *fabric)
{
	const struct site *site = site_named(survey, device);

	return fabric == find_fabric(survey, device, fabric->label.role == HOST_LIMIT) ||
	       (fabric->label.role == BRIDGE_SWITCH && site && site->master &&
		site->master == fabric->hooks->owner);
}

static bool check_orphans(const struct survey *survey, const char *device, int *found)
{
	const struct site *named = device ? site_named(survey, device) : NULL;
	bool sound = true;

	for_each_site(site, survey) {
		if ((device && site != named && (!named || site->master != named->ifindex)) ||
		    !site->orphan)
			continue;
		sound = finding(FAILED, "hooks", "%s is hooked to an ifb that was deleted, and drops its traffic",
				site->name);
		++*found;
	}
	return sound || remedy("run \"lhpfctl apply\", \"limit\" or \"switch up\" again; \"limit DEV off\" or \"switch down\" just frees them");
}

static void note_router(const struct survey *survey, const struct site *fabric)
{
	struct snapshot snapshot;
	struct trouble trouble;

	if (fabric->label.role != HOST_LIMIT || !fabric->root_lhpf ||
	    snapshot_read(survey->kernel, fabric->ifindex, fabric->name, &snapshot))
		return;
	if (takes_router_for_host(survey, fabric, &snapshot, &trouble)) {
		finding(NOTED, "hosts", "%s", trouble.fault.s);
		remedy("%s", trouble.remedy.s);
	}
	snapshot_free(&snapshot);
}

bool check_reach(const struct survey *survey, const char *device, int *found)
{
	const struct site *pods = site_named(survey, POD_FABRIC);
	bool sound = check_orphans(survey, device, found);

	if (concerns_pods(survey, device, pods)) {
		++*found;
		sound &= check_pods(survey, pods);
	}
	for_each_site(fabric, survey) {
		struct layout now;

		if (!fabric->label.role || (device && !concerns(survey, device, fabric)))
			continue;
		++*found;
		sound &= !layout_read(survey, fabric->name, &now) &&
			 check_members(survey, fabric) && check_layout(survey, &now);
		note_router(survey, fabric);
		sound &= check_overflows(survey, fabric);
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
	remedy("a side has at most %d ports: raise a limit's \"hosts\", spread the hosts over more devices, name groups by prefix, or look for forged addresses",
	       TC_LHPF_MAX_PORTS);
	return count <= before;
}
