// SPDX-License-Identifier: GPL-2.0
#include <netlink/attr.h>
#include <string.h>
#include <sys/param.h>

#include "netlink/stab.h"

#define DEFAULT_MTU	2047
#define DEFAULT_SLOTS	512
#define ATM_PAYLOAD	48
#define ATM_CELL	53

/* The bytes on the line of the longest packet that falls in @slot. */
static uint64_t slot_bytes(const struct tc_sizespec *stab, unsigned int slot)
{
	uint64_t bytes = MAX((uint64_t)(slot + 1) << stab->cell_log, stab->mpu);

	if (stab->linklayer == TC_LINKLAYER_ATM)
		return howmany(bytes, ATM_PAYLOAD) * ATM_CELL;
	return bytes;
}

void stab_complete(struct tc_sizespec *stab)
{
	stab->cell_log = 0;
	stab->size_log = 0;
	stab->cell_align = 0;
	/* An overhead alone needs no table. */
	if (stab->linklayer != TC_LINKLAYER_ATM && !stab->mpu) {
		stab->mtu = 0;
		stab->tsize = 0;
		return;
	}
	stab->mtu = stab->mtu ?: DEFAULT_MTU;
	stab->tsize = stab->tsize ?: DEFAULT_SLOTS;
	stab->cell_align = -1;
	while ((uint64_t)stab->mtu >> stab->cell_log >= stab->tsize)
		stab->cell_log++;
	while (slot_bytes(stab, stab->tsize - 1) >> stab->size_log > UINT16_MAX)
		stab->size_log++;
}

bool stab_is_set(const struct tc_sizespec *stab)
{
	return stab->overhead || stab->tsize;
}

bool same_stab(const struct tc_sizespec *a, const struct tc_sizespec *b)
{
	return !strcmp(stab_words(a).s, stab_words(b).s);
}

void stab_put(struct nl_msg *request, const struct tc_sizespec *stab)
{
	unsigned int slots = MIN(stab->tsize, STAB_MAX_SLOTS);
	uint16_t table[STAB_MAX_SLOTS];
	struct nlattr *nest;

	if (!stab_is_set(stab))
		return;
	for (unsigned int slot = 0; slot < slots; slot++)
		table[slot] = slot_bytes(stab, slot) >> stab->size_log;
	nest = nla_nest_start(request, TCA_STAB);
	nla_put(request, TCA_STAB_BASE, sizeof(*stab), stab);
	if (slots)
		nla_put(request, TCA_STAB_DATA, (int)(slots * sizeof(*table)), table);
	nla_nest_end(request, nest);
}

static struct text unless_usual(const char *word, long value, long usual)
{
	return value && value != usual ? text_of(" %s %ld", word, value) :
					 text_of("%s", "");
}

struct text stab_words(const struct tc_sizespec *stab)
{
	if (!stab_is_set(stab))
		return text_of("%s", "");
	return text_of(" stab%s%s%s%s%s",
		       stab->linklayer == TC_LINKLAYER_ATM ? " linklayer atm" : "",
		       unless_usual("overhead", stab->overhead, 0).s,
		       unless_usual("mpu", stab->mpu, 0).s,
		       unless_usual("mtu", stab->mtu, DEFAULT_MTU).s,
		       unless_usual("tsize", stab->tsize, DEFAULT_SLOTS).s);
}
