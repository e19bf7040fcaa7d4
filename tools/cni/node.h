/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Changing the node's fabric, one call at a time.
 *
 * All state is in the kernel. A pod is limited from the one request that makes
 * its veth a member, which comes last, to the one that ends that, which comes
 * first. Whatever lies around a device that is no member is therefore the
 * leftover of a killed call or a vanished pod, and anyone may sweep it up.
 */
#ifndef LHPF_CNI_NODE_H
#define LHPF_CNI_NODE_H

#include "veth.h"
#include "wish.h"

struct node {
	struct kernel kernel;
	struct pod_fabric fabric;
};

/* Waits for other calls, and reads the fabric. The turn lasts until the process ends. */
int node_open(struct node *node);

int add_pod(struct node *node, const struct veth *veth, const struct pod_label *label,
	    const struct wish *wish);

typedef bool ends_fn(const struct pod_label *label, const void *context);

/*
 * Removes the pods that @ends picks, if it is not NULL, and all leftovers. The
 * fabric goes with its last pod.
 */
int sweep(struct node *node, ends_fn *ends, const void *context);

#endif /* LHPF_CNI_NODE_H */
