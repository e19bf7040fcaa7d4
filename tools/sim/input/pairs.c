// SPDX-License-Identifier: GPL-2.0
#include <ctype.h>
#include <search.h>
#include <stdlib.h>
#include <string.h>

#include "pairs.h"
#include "uapi/pkt_sched_lhpf.h"

#define MAX_HOSTS (SIDES * TC_LHPF_MAX_PORTS)

struct host {
	char *name;
	unsigned long mentions;
	bool used_as[SIDES];
	double *sent;		/* to each host, once it has sent */
};

struct pairs {
	struct hsearch_data by_name;
	unsigned int count, used_as[SIDES];
	struct host hosts[MAX_HOSTS];
};

struct pairs *pairs_new(void)
{
	struct pairs *pairs = xcalloc(1, sizeof(*pairs));

	if (!hcreate_r((size_t)2 * MAX_HOSTS, &pairs->by_name))
		die("out of memory");
	return pairs;
}

void pairs_free(struct pairs *pairs)
{
	hdestroy_r(&pairs->by_name);
	for (unsigned int i = 0; i < pairs->count; i++) {
		free(pairs->hosts[i].name);
		free(pairs->hosts[i].sent);
	}
	free(pairs);
}

static struct host *find_host(struct pairs *pairs, const char *name)
{
	ENTRY *found;

	return hsearch_r((ENTRY){ .key = (char *)name }, FIND, &found, &pairs->by_name) ?
	       found->data : NULL;
}

static struct host *refuse_host(const char *name, unsigned long line, struct diag *diag)
{
	diag_fail(diag, "line %lu: \"%.40s\" is one host too many; the limit is %d ports a side",
		  line, name, TC_LHPF_MAX_PORTS);
	return NULL;
}

static struct host *get_host(struct pairs *pairs, const char *name, unsigned long line,
			     struct diag *diag)
{
	struct host *host = find_host(pairs, name);
	ENTRY *entered;

	if (host)
		return host;
	if (!*name) {
		diag_fail(diag, "line %lu: a host's name is missing", line);
		return NULL;
	}
	if (pairs->count == MAX_HOSTS)
		return refuse_host(name, line, diag);
	host = &pairs->hosts[pairs->count++];
	host->name = xformat("%s", name);
	hsearch_r((ENTRY){ host->name, host }, ENTER, &entered, &pairs->by_name);
	return host;
}

static struct host *use_host(struct pairs *pairs, const char *name, enum side side,
			     unsigned long line, struct diag *diag)
{
	struct host *host = get_host(pairs, name, line, diag);

	if (!host)
		return NULL;
	if (!host->used_as[side] && pairs->used_as[side]++ == TC_LHPF_MAX_PORTS)
		return refuse_host(name, line, diag);
	host->used_as[side] = true;
	host->mentions++;
	return host;
}

bool pairs_declare(struct pairs *pairs, const char *host, unsigned long line, struct diag *diag)
{
	return get_host(pairs, host, line, diag);
}

bool pairs_add(struct pairs *pairs, const char *source, const char *target, double amount,
	       unsigned long line, struct diag *diag)
{
	struct host *from = use_host(pairs, source, INPUTS, line, diag);
	struct host *to = from ? use_host(pairs, target, OUTPUTS, line, diag) : NULL;

	if (!to)
		return false;
	if (!from->sent)
		from->sent = xcalloc((size_t)MAX_HOSTS, sizeof(*from->sent));
	from->sent[to - pairs->hosts] += amount;
	return true;
}

unsigned long pairs_mentions(struct pairs *pairs, const char *host)
{
	const struct host *found = find_host(pairs, host);

	return found ? found->mentions : 0;
}

static int compare_names(const void *a, const void *b, void *context)
{
	const struct host *hosts = context;

	return strverscmp(hosts[*(const unsigned int *)a].name, hosts[*(const unsigned int *)b].name);
}

/* Fills @ports with the hosts of one side, and returns how many. */
static unsigned int list_side(const struct pairs *pairs, enum side side, unsigned int *ports)
{
	unsigned int count = 0;
	bool numbered = true;

	for (unsigned int i = 0; i < pairs->count; i++) {
		numbered &= isdigit((unsigned char)*pairs->hosts[i].name) != 0;
		if (pairs->count <= TC_LHPF_MAX_PORTS || pairs->hosts[i].used_as[side])
			ports[count++] = i;
	}
	if (numbered)
		qsort_r(ports, count, sizeof(*ports), compare_names, (void *)pairs->hosts);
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

	for (const struct host *host = pairs->hosts; host < pairs->hosts + pairs->count; host++) {
		size_t length = without_stop(host->name);

		if (host->name[strspn(host->name, DIGITS "-.")]) {
			word = host->name;
			words++;
		}
		for (const struct host *other = pairs->hosts; other < host; other++)
			if (without_stop(other->name) == length &&
			    !strncasecmp(other->name, host->name, length))
				diag_warn(diag, "\"%.40s\" and \"%.40s\" are read as two hosts",
					  other->name, host->name);
	}
	if (words == 1 && pairs->count > 2)
		diag_warn(diag, "\"%.40s\" is read as a host, though the others have numbers", word);
}

bool pairs_to_matrix(const struct pairs *pairs, struct matrix *m, struct diag *diag)
{
	unsigned int ports[SIDES][TC_LHPF_MAX_PORTS] = { 0 };

	if (!pairs->used_as[INPUTS])
		return diag_fail(diag, "no traffic here: expected a source, a destination and an amount");
	doubt_names(pairs, diag);
	matrix_init(m, list_side(pairs, INPUTS, ports[INPUTS]),
		    list_side(pairs, OUTPUTS, ports[OUTPUTS]));
	for (enum side side = INPUTS; side < SIDES; side++)
		for (unsigned int port = 0; port < matrix_ports(m, side); port++)
			matrix_name_port(m, side, port,
					 text_masked(pairs->hosts[ports[side][port]].name));
	for (unsigned int input = 0; input < m->inputs; input++) {
		const double *sent = pairs->hosts[ports[INPUTS][input]].sent;

		for (unsigned int output = 0; sent && output < m->outputs; output++)
			*matrix_cell(m, input, output) = sent[ports[OUTPUTS][output]];
	}
	return true;
}
