/* SPDX-License-Identifier: GPL-2.0 */
/* The words of "switch up" and "switch rate". */
#ifndef LHPFCTL_SWITCH_WISH_H
#define LHPFCTL_SWITCH_WISH_H

#include "wiring/terms.h"

/* As a port in "switch rate", unless a device has that name. */
#define HOST_WORD	"host"

struct port_wish {
	char device[IFNAMSIZ];
	struct terms terms;
};

struct switch_wish {
	char devices[TC_LHPF_MAX_PORTS][IFNAMSIZ];	/* a bridge, or ports and patterns */
	int count;
	struct tuning tuning;
	enum { HOST_AS_IT_IS, HOST_ON, HOST_OFF } host;
	uint64_t host_rate;
	struct port_wish ports[PORT_SLOTS];
	int port_count;
	bool from_file;
};

/*
 * These report a mistake and return -1. The devices end at the first option.
 * Where they need not exist yet, @kernel is NULL.
 */
int take_switch_devices(struct words *words, const struct kernel *kernel,
			bool options_follow, struct switch_wish *wish);
int take_switch_options(struct words *words, struct switch_wish *wish);
/* "PORT [up RATE] [down RATE] [parts N] [burst SIZE]" */
int take_port_rates(struct words *words, struct switch_wish *wish);

bool wish_names(const struct switch_wish *wish, const char *device);
/* Likewise, or has a pattern that matches it. */
bool wish_matches(const struct switch_wish *wish, const char *device);
/* The words between spaces if any is a pattern, or else nothing. */
struct text wish_patterns(const struct switch_wish *wish);

#endif /* LHPFCTL_SWITCH_WISH_H */
