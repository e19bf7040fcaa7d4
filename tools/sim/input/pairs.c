// SPDX-License-Identifier: GPL-2.0
#include <ctype.h>
#include <math.h>
#include <search.h>
#include <stdlib.h>
#include <string.h>
#include <uninorm.h>

#include "pairs.h"
#include "uapi/pkt_sched_lhpf.h"

#define OTHERS "others"

struct host {
	char *key;		/* first, for compare_keys(); the name with its accents composed */
	char *name;		/* as first spelt */
	unsigned int number;
	unsigned long mentions;
	double amount[SIDES];	/* sent, and received */
	bool used_as[SIDES];
	unsigned int port[SIDES];
	struct host *owner;	/* of those ports: itself, or OTHERS */
};

struct pairs {
	struct flow_list *list;
	void *by_key;
	struct host **hosts;	/* by number */
	unsigned int count, room;
};

struct pairs *pairs_new(struct flow_list *list)
{
	struct pairs *pairs = xcalloc(1, sizeof(*pairs));

	pairs->list = list;
	return pairs;
}

static void free_host(void *item)
{
	struct host *host = item;

	free(host->key);
	free(host->name);
	free(host);
}

void pairs_free(struct pairs *pairs)
{
	tdestroy(pairs->by_key, free_host);
	free(pairs->hosts);
	free(pairs);
}

struct flow_list *pairs_flows(const struct pairs *pairs)
{
	return pairs->list;
}

unsigned int pairs_hosts(const struct pairs *pairs)
{
	return pairs->count;
}

static int compare_keys(const void *a, const void *b)
{
	return strcmp(*(char *const *)a, *(char *const *)b);
}

static char *key_of(const char *name)
{
	size_t length;

	return must_have(u8_normalize(UNINORM_NFC, (const uint8_t *)name, strlen(name) + 1, NULL,
				      &length));
}

static struct host *find_host(struct pairs *pairs, const char *name)
{
	struct host **found = tfind(&name, &pairs->by_key, compare_keys);
	char *key;

	if (found)
		return *found;
	key = key_of(name);
	found = tfind(&key, &pairs->by_key, compare_keys);
	free(key);
	return found ? *found : NULL;
}

static struct host *get_host(struct pairs *pairs, const char *name)
{
	struct host *host = find_host(pairs, name);

	if (host)
		return host;
	if (pairs->count == pairs->room) {
		pairs->room = 2 * pairs->room + 1;
		pairs->hosts = xresize(pairs->hosts, pairs->room, sizeof(void *));
	}
	host = xcalloc(1, sizeof(*host));
	*host = (struct host){ .key = key_of(name), .name = xformat("%s", name),
			       .number = pairs->count, .owner = host };
	must_have(tsearch(host, &pairs->by_key, compare_keys));
	pairs->hosts[pairs->count++] = host;
	return host;
}

bool pairs_declare(struct pairs *pairs, const char *host, unsigned long line, struct diag *diag)
{
	return *host ? get_host(pairs, host) != NULL :
		       diag_fail(diag, "line %lu: a host's name is missing", line);
}

static unsigned int use_host(struct pairs *pairs, const char *name, enum side side, double amount)
{
	struct host *host = get_host(pairs, name);

	host->used_as[side] = true;
	host->mentions++;
	host->amount[side] += amount;
	return host->number;
}

struct flow *pairs_add(struct pairs *pairs, const char *source, const char *target, double amount,
		       unsigned long line, struct diag *diag)
{
	struct flow flow = { .amount = amount };

	if (!*source || !*target) {
		pairs_declare(pairs, "", line, diag);
		return NULL;
	}
	flow.port[INPUTS] = use_host(pairs, source, INPUTS, amount);
	flow.port[OUTPUTS] = use_host(pairs, target, OUTPUTS, amount);
	return flows_add(pairs->list, flow);
}

unsigned long pairs_mentions(struct pairs *pairs, const char *host)
{
	const struct host *found = find_host(pairs, host);

	return found ? found->mentions : 0;
}

static int compare_names(const void *a, const void *b)
{
	return strverscmp((*(struct host *const *)a)->name, (*(struct host *const *)b)->name);
}

static int busiest_first(const void *first, const void *second)
{
	const struct host *a = *(struct host *const *)first, *b = *(struct host *const *)second;
	double gap = (b->amount[INPUTS] + b->amount[OUTPUTS]) - (a->amount[INPUTS] + a->amount[OUTPUTS]);

	if (gap)
		return gap < 0 ? -1 : 1;
	return a->number < b->number ? -1 : 1;
}

static struct host **copy_hosts(const struct pairs *pairs)
{
	return memcpy(xcalloc(pairs->count, sizeof(void *)), pairs->hosts,
		      pairs->count * sizeof(void *));
}

/* The first host that does not make it lends its ports to the rest, under another name. */
static struct host *join_quietest(struct pairs *pairs, unsigned int most)
{
	struct host **ranked = copy_hosts(pairs), *others;

	qsort(ranked, pairs->count, sizeof(void *), busiest_first);
	others = ranked[most - 1];
	for (unsigned int i = most; i < pairs->count; i++)
		ranked[i]->owner = others;
	free(ranked);
	free(others->name);
	others->name = xformat(OTHERS);
	return others;
}

static void doubt_others(const struct pairs *pairs, const struct host *others, struct diag *diag)
{
	double joined[SIDES] = { 0 }, heaviest = 0;

	for (unsigned int i = 0; i < pairs->count; i++) {
		for (enum side side = INPUTS; side < SIDES; side++) {
			heaviest = fmax(heaviest, pairs->hosts[i]->amount[side]);
			if (pairs->hosts[i]->owner == others)
				joined[side] += pairs->hosts[i]->amount[side];
		}
	}
	if (fmax(joined[INPUTS], joined[OUTPUTS]) > heaviest)
		diag_warn(diag, "the port \"" OTHERS "\" carries %.15g, and the busiest real one %.15g, so the results are those of a false bottleneck; take a part of the traffic that has fewer hosts",
			  fmax(joined[INPUTS], joined[OUTPUTS]), heaviest);
}

/* Leaves in @owners the hosts that have ports, in the ports' order, and returns how many. */
static unsigned int list_owners(const struct pairs *pairs, const struct host *others,
				struct host **owners)
{
	unsigned int count = 0;
	bool numbered = true;

	for (unsigned int i = 0; i < pairs->count; i++) {
		struct host *host = pairs->hosts[i];

		if (host->owner != host)
			continue;
		numbered &= host == others || isdigit((unsigned char)*host->name);
		owners[count++] = host;
	}
	if (numbered)
		qsort(owners, count, sizeof(void *), compare_names);
	return count;
}

static size_t without_stop(const char *name)
{
	size_t length = strlen(name);

	return length - (name[length - 1] == '.');
}

/* A slip in a name, or a word where a number was lost, makes a host of its own. */
static void doubt_names(const struct pairs *pairs, struct diag *diag)
{
	const char *word = NULL;
	unsigned int words = 0;

	for (unsigned int i = 0; i < pairs->count; i++) {
		const char *name = pairs->hosts[i]->name;
		size_t length = without_stop(name);

		if (name[strspn(name, DIGITS "-.")] && !strchr(name, ':')) {
			word = name;
			words++;
		}
		for (unsigned int j = 0; j < i; j++) {
			const char *other = pairs->hosts[j]->name;

			if (without_stop(other) == length && !strncasecmp(other, name, length))
				diag_warn(diag, "\"%.40s\" and \"%.40s\" are read as two hosts", other, name);
		}
	}
	if (words == 1 && pairs->count > 2)
		diag_warn(diag, "\"%.40s\" is read as a host, though the others have numbers", word);
}

static bool make_ports(struct host **owners, unsigned int count, struct matrix *m,
		       struct diag *diag)
{
	unsigned int ports[SIDES] = { 0 };

	for (unsigned int i = 0; i < count; i++) {
		for (enum side side = INPUTS; side < SIDES; side++) {
			owners[i]->used_as[side] |= count <= TC_LHPF_MAX_PORTS;
			if (!owners[i]->used_as[side])
				continue;
			if (ports[side] == TC_LHPF_MAX_PORTS)
				return diag_fail(diag, "\"%.40s\" is one host too many: there are %u, and the limit is %d ports a side. Give --hosts %d to keep the busiest, and join the rest in one port",
						 owners[i]->name, count, TC_LHPF_MAX_PORTS, TC_LHPF_MAX_PORTS);
			owners[i]->port[side] = ports[side]++;
		}
	}
	matrix_init(m, ports[INPUTS], ports[OUTPUTS]);
	for (unsigned int i = 0; i < count; i++)
		for (enum side side = INPUTS; side < SIDES; side++)
			if (owners[i]->used_as[side])
				matrix_name_port(m, side, owners[i]->port[side],
						 text_masked(owners[i]->name));
	return true;
}

bool pairs_to_matrix(struct pairs *pairs, unsigned int most, struct matrix *m, struct diag *diag)
{
	struct flow_list *list = pairs->list;
	struct host **owners, *others = NULL;
	bool ok;

	if (!list->count)
		return diag_fail(diag, "no traffic here: expected a source, a destination and an amount");
	if (pairs->count <= SIDES * TC_LHPF_MAX_PORTS)
		doubt_names(pairs, diag);
	if (most && pairs->count > most) {
		others = join_quietest(pairs, most);
		doubt_others(pairs, others, diag);
	}
	owners = copy_hosts(pairs);
	ok = make_ports(owners, list_owners(pairs, others, owners), m, diag);
	free(owners);
	if (!ok)
		return false;
	for (struct flow *flow = list->flows; flow < list->flows + list->count; flow++)
		for (enum side side = INPUTS; side < SIDES; side++)
			flow->port[side] = pairs->hosts[flow->port[side]]->owner->port[side];
	flows_sum(list, m);
	return true;
}
