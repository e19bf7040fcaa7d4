/* SPDX-License-Identifier: GPL-2.0 */
/* The switches and limits that a file asks for. Reading it needs no device. */
#ifndef LHPFCTL_APPLY_CONFIG_H
#define LHPFCTL_APPLY_CONFIG_H

#include "limit/wish.h"
#include "switch/wish.h"

/* All the lines about one switch or one limit; the other pointer is NULL. */
struct entry {
	int line;		/* the first of them */
	struct switch_wish *as_switch;
	struct limit_wish *as_limit;
};

struct config {
	const char *path;
	struct entry *entries;
	size_t count;
};

#define for_each_entry(each, config)					\
	for (struct entry *(each) = (config)->entries;			\
	     (each) && (each) < (config)->entries + (config)->count; (each)++)

/* Names every bad line, and then returns -1 with nothing to free. */
int config_read(struct config *config, const char *path);
void config_free(struct config *config);

/* What goes before a message about @line. */
struct text line_context(const struct config *config, int line);

#endif /* LHPFCTL_APPLY_CONFIG_H */
