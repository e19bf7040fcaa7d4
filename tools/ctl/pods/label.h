/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Whose a pod's veth is. The CNI plugin notes that in the alias of the node's
 * end, after whatever else the alias says, so the note ends with the device:
 *
 *	lhpf-pod NETWORK ATTACHMENT NAME
 *
 * Running nodes hold such aliases, so the format may not change.
 */
#ifndef LHPFCTL_PODS_LABEL_H
#define LHPFCTL_PODS_LABEL_H

#include <stdbool.h>

#include "common/text.h"

/* Even with each byte escaped, such a name fits a struct text. */
#define POD_NAME_SIZE	200

struct pod_label {
	uint64_t network;		/* a hash of its name */
	uint64_t attachment;		/* a hash of the container's id and its device's name */
	char name[POD_NAME_SIZE];	/* printable ASCII */
};

struct pod_label new_pod_label(const char *network, const char *container, const char *device,
			       const char *name);
/* False if @alias has no label. */
bool parse_pod_label(const char *alias, struct pod_label *label);
/* @alias with @label in place of any that it has, or with none for NULL. */
struct text relabelled(const char *alias, const struct pod_label *label);

#endif /* LHPFCTL_PODS_LABEL_H */
