/* SPDX-License-Identifier: GPL-2.0 */
/* How the old hooks are known: by the cookies of filters, and the names of tables. */
#ifndef LHPFCTL_LEGACY_MARKS_H
#define LHPFCTL_LEGACY_MARKS_H

#include "wiring/steps.h"

/* The prio qdisc that stood in for a clsact. */
#define ROOT_HANDLE	0x4c480000U

/* What removing a device's hooks has to put back. */
#define UNDO_CLSACT	0x01	/* there was no clsact */
#define UNDO_TXQLEN	0x02	/* it was 0, which adding a qdisc overrides */

/* In the kernel: "lhpf", the port, the undo bits, and the owner, big-endian. */
struct cookie {
	uint8_t port;		/* 0 for a bridge that is the host's port */
	uint8_t undo;
	uint32_t owner;		/* 0 in version 0.1, which ends before it */
};

bool cookie_of(const struct rule *rule, struct cookie *cookie);
bool is_hook(const struct rule *rule);

/* Hooks name their ifb by a hash of its name, which outlives the device. */
uint32_t owner_of(const char *ifb);

/* A copy of the filters of @site that may be hooks, the prio's too. The caller frees it. */
int filters_of(const struct survey *survey, const struct site *site, struct rules *rules);
/* The owner of @rule, which is one of a device's @rules; or 0 for a stranger's. */
uint32_t rule_owner(const struct survey *survey, const struct rules *rules,
		    const struct rule *rule);

struct owners {
	uint32_t *at;
	int count;
};

/* Adds @owner to @gone if its ifb was deleted. The caller frees @gone->at. */
void note_orphan(const struct survey *survey, struct owners *gone, uint32_t owner);
/* Likewise for the owner of each hook among the filters of @site. */
int note_orphans(const struct survey *survey, const struct site *site, struct owners *gone);

/* An nftables table, which has one hook at the ingress of one device. */
struct table {
	uint32_t owner;
	int ifindex;
};

struct tables {
	struct table *at;
	size_t count;
	bool unreadable;	/* for want of privilege */
};

/* Not 0 if the nftables table of that name is a hook. */
uint32_t table_owner(const char *table);
/* The caller frees @tables->at, whatever this returns. */
int tables_read(struct kernel *kernel, struct tables *tables);
int table_delete(struct actor *actor, struct table table);

#endif /* LHPFCTL_LEGACY_MARKS_H */
