// SPDX-License-Identifier: GPL-2.0
#include <sys/stat.h>

#include "switch/stamps.h"
#include "wiring/wiring.h"

/* Keeps stamps clear of the small class ids that others' filters leave there. */
#define STAMP_MARK	0x8000

/* No classifier hashes tc_index, so a search goes by these bits first. */
#define GROUP_BITS	0x000f

/* tc_index outlasts a veth, and other namespaces have the same ifindexes. */
static uint32_t namespace_salt(void)
{
	struct stat file = {};

	stat("/proc/self/ns/net", &file);
	return hash_bytes(HASH_START, &file.st_ino, sizeof(file.st_ino));
}

uint16_t stamp_of(const struct survey *survey, const struct site *site)
{
	for_each_site(other, survey)
		if (other != site && !((other->ifindex - site->ifindex) % STAMP_MARK))
			return 0;
	return STAMP_MARK | (namespace_salt() + site->ifindex) % STAMP_MARK;
}

static void plan_way_back(struct plan *plan, int chain)
{
	plan_rule(plan, (struct rule){
		.chain = chain,
		.pref = 2,
		.match = MATCH_ALL,
		.outcome = THEN_GOTO,
	});
}

static void plan_group(struct plan *plan, int chain, int group)
{
	plan_rule(plan, (struct rule){
		.chain = chain,
		.pref = 1,
		.handle = group + 1,
		.match = MATCH_TC_INDEX,
		.mask = STAMP_MARK | GROUP_BITS,
		.value = STAMP_MARK | group,
		.outcome = THEN_GOTO,
		.target = chain + 1 + group,
	});
	plan_way_back(plan, chain + 1 + group);
}

bool plan_stamp_lookup(struct plan *plan, int chain,
		       const uint16_t stamps[PORT_SLOTS])
{
	unsigned int groups = 0;

	for (int port = 1; port < PORT_SLOTS; port++) {
		int group = stamps[port] & GROUP_BITS;

		if (!stamps[port])
			continue;
		if (!(groups & 1U << group))
			plan_group(plan, chain, group);
		groups |= 1U << group;
		plan_rule(plan, (struct rule){
			.chain = chain + 1 + group,
			.pref = 1,
			.handle = port,
			.match = MATCH_TC_INDEX,
			.mask = UINT16_MAX,
			.value = stamps[port],
			.sets_priority = true,
			.priority = tag_of(plan->want.owner, port),
			.outcome = THEN_GOTO,
		});
	}
	if (groups)
		plan_way_back(plan, chain);
	return groups;
}
