/* SPDX-License-Identifier: GPL-2.0 */
/* One call by a runtime: which network, and which container's device in it. */
#ifndef LHPF_CNI_CALL_H
#define LHPF_CNI_CALL_H

#include "document.h"
#include "pods/label.h"

struct call {
	struct json_object *config;
	struct json_object *result;	/* to print, or NULL */
	const char *network;
	/* The rest is for ADD, CHECK and DEL. */
	const char *netns;		/* a path; DEL may lack it */
	const char *device;		/* the name inside that namespace */
	struct pod_label label;
};

int read_network(struct call *call);
/* Reads the environment. */
int read_attachment(struct call *call, bool needs_netns);

#endif /* LHPF_CNI_CALL_H */
