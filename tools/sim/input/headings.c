// SPDX-License-Identifier: GPL-2.0
#include <ctype.h>
#include <stdio.h>
#include <string.h>

#include "headings.h"
#include "number.h"
#include "times.h"

#define MAX_WORD 32

static const char *const *const role_words[] = {
	[ROLE_SOURCE] = (const char *const[]){
		"src", "source", "from", "sender", "origin", "orig", "in", "input", "ingress", "row",
		"saddr", "sip", "sa", "mapper", "quelle", "von", "absender", "origine", "origen", NULL
	},
	[ROLE_TARGET] = (const char *const[]){
		"dst", "dest", "destination", "target", "to", "receiver", "recipient", "sink", "resp",
		"out", "output", "egress", "col", "column", "daddr", "dip", "da", "tgt", "reducer",
		"ziel", "nach", "empf\u00e4nger", "destino", NULL
	},
	[ROLE_PACKETS] = (const char *const[]){
		"packets", "pkts", "pkt", "ipkt", "dpkts", "frames", "cells", "count", "pakete", NULL
	},
	[ROLE_BYTES] = (const char *const[]){
		"bytes", "byte", "byt", "ibyt", "octets", "doctets", "size", "length", "len", NULL
	},
	[ROLE_AMOUNT] = (const char *const[]){
		"weight", "value", "amount", "demand", "volume", "traffic", "rate", "load",
		"bandwidth", "throughput", "bps", "kbps", "mbps", "gbps", "pps", NULL
	},
	[ROLE_ASIDE] = (const char *const[]){
		"time", "timestamp", "ts", "date", "start", "end", "duration", "proto", "protocol",
		"index", "no", "sport", "dport", "vlan", "delay", "latency", "rtt", NULL
	},
	[ROLE_LINK] = (const char *const[]){ "capacity", "dist", "distance", "cost", "km", NULL },
};

static const char *const host_words[] = {
	"ip", "ipv", "addr", "address", "host", "hostname", "node", "name", "id", "mac", "h", NULL
};

/* A switch's port is a host to us, but a TCP port is not: an address beside it wins. */
static const char *const port_words[] = { "port", "p", NULL };

/* How surely a heading with a host's role names the host itself. */
enum rank { RANK_NONE, RANK_QUALIFIED, RANK_PORT, RANK_HOST };

struct meaning {
	unsigned int roles;	/* a bit for each that a word has */
	enum rank rank;
	bool numbered;		/* like out1, which heads a column of a matrix */
};

/* The bytes in a unit such as MB, kilobytes or Gbit; 0 if @word is none. Bits go by thousands. */
static double unit_bytes(const char *word)
{
	static const char *const prefixes[] = { "kilo", "mega", "giga", "tera", NULL };
	static const char *const bits[] = { "bit", "bits", NULL };
	char brief[MAX_WORD];

	snprintf(brief, sizeof(brief), "%s", word);
	for (const char *const *prefix = prefixes; *prefix; prefix++)
		if (!strncasecmp(word, *prefix, strlen(*prefix)))
			snprintf(brief, sizeof(brief), "%c%s", *word, word + strlen(*prefix));
	for (char *end = brief; *end; end++) {
		if (text_is_among(end, bits)) {
			memcpy(end, "B", sizeof("B"));
			return number_unit_bytes(brief, 1000) / 8;
		}
	}
	return number_is_unit(brief) ? number_unit_bytes(brief, BINARY_KILO) : 0;
}

/* Copies the first word of *@text, which may be in camelCase, and moves past it. */
static bool next_word(const char **text, char *word)
{
	const unsigned char *c = (const unsigned char *)*text;
	size_t length = 0;

	while (*c && isascii(*c) && !isalnum(*c))
		c++;
	/* The capitals in kB and MiB begin no word. */
	while (length < MAX_WORD - 1 && isalpha(c[length]))
		length++;
	*(char *)mempcpy(word, c, length) = '\0';
	if (unit_bytes(word) > 0) {
		*text = (const char *)c + length;
		return true;
	}
	length = 0;
	while (*c && (!isascii(*c) || isalnum(*c))) {
		if (length < MAX_WORD - 1)
			word[length++] = (char)*c;
		c++;
		if ((islower(c[-1]) && isupper(*c)) || !isdigit(c[-1]) != !isdigit(*c))
			break;
	}
	word[length] = '\0';
	*text = (const char *)c;
	return length;
}

static bool weigh_qualifier(struct meaning *meaning, const char *word)
{
	if (text_is_among(word, port_words) && meaning->rank > RANK_PORT)
		meaning->rank = RANK_PORT;
	return text_is_among(word, port_words) || text_is_among(word, host_words);
}

static void weigh_word(struct meaning *meaning, const char *word)
{
	for (enum role role = ROLE_SOURCE; role <= ROLE_LINK; role++) {
		for (const char *const *known = role_words[role]; *known; known++) {
			size_t length = strlen(*known);

			/* A qualifier may be joined on, as in srcaddr. */
			if (strncasecmp(word, *known, length) != 0 ||
			    (word[length] && (role > ROLE_TARGET || strlen(word + length) < 2 ||
					      !weigh_qualifier(meaning, word + length))))
				continue;
			meaning->roles |= 1U << role;
			return;
		}
	}
	if (unit_bytes(word) > 0)
		meaning->roles |= 1U << ROLE_BYTES;
	else if (!weigh_qualifier(meaning, word))
		meaning->rank = RANK_QUALIFIED;
}

static struct meaning meaning_of(const char *heading)
{
	struct meaning meaning = { .rank = RANK_HOST };
	bool version_follows = false;
	char word[MAX_WORD];

	while (next_word(&heading, word)) {
		if (isdigit((unsigned char)*word))
			meaning.numbered |= !version_follows;
		else
			weigh_word(&meaning, word);
		/* So is the number in src4_addr a version. */
		meaning.numbered &= strcasecmp(word, "addr") != 0;
		version_follows = !strcasecmp(word, "ip") || !strcasecmp(word, "ipv") ||
				  !strcasecmp(word, "pv");
	}
	return meaning;
}

static enum role role_of(struct meaning meaning)
{
	/* src_bytes is an amount, and so is "bytes in". */
	for (enum role role = ROLE_PACKETS; role <= ROLE_LINK; role++)
		if (meaning.roles & 1U << role)
			return meaning.roles & 1U << ROLE_BYTES ? ROLE_BYTES : role;
	if (!meaning.numbered && meaning.roles == 1U << ROLE_SOURCE)
		return ROLE_SOURCE;
	return !meaning.numbered && meaning.roles == 1U << ROLE_TARGET ? ROLE_TARGET : ROLE_UNKNOWN;
}

static bool has_word(const char *heading, const char *const *words)
{
	char word[MAX_WORD];

	while (next_word(&heading, word))
		if (text_is_among(word, words))
			return true;
	return false;
}

/* size_pkts does, but not pkt_size. */
static bool is_size_in_packets(const char *heading)
{
	char word[MAX_WORD];

	while (next_word(&heading, word))
		if (!strcasecmp(word, "size"))
			return has_word(heading, role_words[ROLE_PACKETS]);
	return false;
}

enum role heading_role(const char *heading)
{
	return is_size_in_packets(heading) ? ROLE_PACKETS : role_of(meaning_of(heading));
}

bool heading_is_rate(const char *heading)
{
	return strcasestr(heading, "/s") || strcasestr(heading, "per_s") || strcasestr(heading, "per s") ||
	       has_word(heading, (const char *const[]){
			"rate", "bandwidth", "throughput", "bps", "kbps", "mbps", "gbps", "pps", NULL });
}

double heading_bytes(const char *heading)
{
	char word[MAX_WORD];
	double bytes = 0;

	if (heading_is_rate(heading))
		return 0;
	/* The last one, as in "bytes (MB)" */
	while (next_word(&heading, word))
		bytes = unit_bytes(word) ?: bytes;
	return bytes;
}

char *heading_with_unit(const struct grid_row *header, unsigned int column)
{
	const char *next = grid_cell(header, column + 1);

	return xformat("%s %s", grid_cell(header, column), heading_is_qualifier(next) ? next : "");
}

enum way heading_way(const char *heading)
{
	static const char *const words[WAYS][8] = {
		[WAY_FORTH] = { "src", "source", "orig", "fwd", "toserver", "sent" },
		[WAY_BACK] = { "dst", "destination", "resp", "bwd", "toclient", "received", "rcvd" },
		[WAY_BOTH] = { "tot", "total" },
	};

	for (enum way way = WAY_FORTH; way < WAYS; way++)
		if (has_word(heading, words[way]))
			return way;
	return WAY_UNSAID;
}

bool heading_is_coflow(const char *heading)
{
	return has_word(heading, (const char *const[]){ "coflow", NULL });
}

enum start_rank heading_start_rank(const char *heading, double *unit)
{
	static const char *const starts[] = { "start", "starttime", "begin", "arrival", "first", NULL };
	static const char *const times[] = { "time", "timestamp", "ts", "t", NULL };
	static const char *const ends[] = {
		"end", "finish", "last", "completion", "duration", "delta", NULL
	};
	enum start_rank rank = START_NONE;
	char word[MAX_WORD];

	while (next_word(&heading, word)) {
		if (text_is_among(word, ends))
			return START_NONE;
		if (text_is_among(word, starts))
			rank = START_SURELY;
		else if (!rank && text_is_among(word, times))
			rank = START_PERHAPS;
		else if (times_unit(word) > 0)
			*unit = times_unit(word);
	}
	return rank;
}

bool heading_is_qualifier(const char *heading)
{
	return *heading == '(' || *heading == '[' || text_is_among(heading, host_words) ||
	       text_is_among(heading, port_words);
}

static enum rank find_host(const struct grid_row *row, enum role role, unsigned int *column)
{
	enum rank best = RANK_NONE;
	unsigned int candidates = 0;

	for (unsigned int i = 0; i < row->used; i++) {
		struct meaning meaning = meaning_of(row->cells[i]);

		if (role_of(meaning) != role)
			continue;
		candidates++;
		if (meaning.rank > best) {
			best = meaning.rank;
			*column = i;
		}
	}
	/* "to web" and "to db" head the columns of a matrix. */
	return best == RANK_QUALIFIED && candidates > 1 ? RANK_NONE : best;
}

bool headings_find_hosts(const struct grid_row *row, unsigned int *source, unsigned int *target)
{
	enum rank from, to;

	for (unsigned int i = 0; i < row->used; i++)
		if (number_like(row->cells[i]))
			return false;
	from = find_host(row, ROLE_SOURCE, source);
	to = find_host(row, ROLE_TARGET, target);
	return from && to && (to != RANK_QUALIFIED || from == RANK_QUALIFIED || row->used > 2);
}
