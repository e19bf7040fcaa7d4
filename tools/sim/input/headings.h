/* SPDX-License-Identifier: GPL-2.0 */
/* What the headings of an edge list's columns mean. */
#ifndef SIM_HEADINGS_H
#define SIM_HEADINGS_H

#include "grid.h"

enum role {
	ROLE_UNKNOWN, ROLE_SOURCE, ROLE_TARGET,
	ROLE_PACKETS, ROLE_BYTES, ROLE_AMOUNT,
	ROLE_ASIDE,		/* a time, a protocol or the like */
	ROLE_LINK,		/* a figure of a link, and not of its traffic */
};

enum role heading_role(const char *heading);
/* How surely it heads the flows' starts. Sets *@unit if it names one, as start_ms does. */
enum start_rank { START_NONE, START_PERHAPS, START_SURELY };
enum start_rank heading_start_rank(const char *heading, double *unit);
/* The bytes in the unit that it names, as size_mb and "Size (bits)" do; 0 for none, or a rate's. */
double heading_bytes(const char *heading);
bool heading_is_rate(const char *heading);
/* An allocated copy of a heading, with any unit that blanks have cut off it, as in "start (ms)". */
char *heading_with_unit(const struct grid_row *header, unsigned int column);
/* Of an amount in a record of both directions: whose it is. */
enum way { WAY_UNSAID, WAY_FORTH, WAY_BACK, WAY_BOTH, WAYS };
enum way heading_way(const char *heading);
/* Whether it names coflows. */
bool heading_is_coflow(const char *heading);
/* Whether it only qualifies the word before it, like "IP" or "(bytes)". */
bool heading_is_qualifier(const char *heading);
/* Whether @row has headings for both hosts, and if so their columns. */
bool headings_find_hosts(const struct grid_row *row, unsigned int *source, unsigned int *target);

static inline bool role_is_amount(enum role role)
{
	return role == ROLE_PACKETS || role == ROLE_BYTES || role == ROLE_AMOUNT;
}

#endif /* SIM_HEADINGS_H */
