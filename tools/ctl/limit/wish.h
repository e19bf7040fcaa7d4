/* SPDX-License-Identifier: GPL-2.0 */
/* The words of "lhpfctl limit". */
#ifndef LHPFCTL_LIMIT_WISH_H
#define LHPFCTL_LIMIT_WISH_H

#include "limit/hosts.h"

struct limit_wish {
	char device[IFNAMSIZ];
	struct tuning tuning;	/* "by", "up" and "down" are options too */
	struct rates totals;
	enum { FACING_AS_IT_IS, FACING_HOSTS, FACING_OUTSIDE } facing;
	int room;		/* "hosts N", or 0 */
	struct host *hosts;	/* one without addresses is known by its name */
	int count;
	bool off;		/* the one host if there is one, or else the limit */
	bool from_file;
};

/* Adds what follows the device to @wish. Reports a mistake, and returns -1. */
int take_limit(struct words *words, struct limit_wish *wish);
void limit_wish_free(struct limit_wish *wish);

#endif /* LHPFCTL_LIMIT_WISH_H */
