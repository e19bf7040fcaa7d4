/* SPDX-License-Identifier: GPL-2.0 */
/* The node's ends of pods' veths: finding them, and labelling them. */
#ifndef LHPF_CNI_VETH_H
#define LHPF_CNI_VETH_H

#include "call.h"

#define ALIAS_SIZE	256	/* IFALIASZ */

struct veth {
	int ifindex;		/* 0 for a device of another kind */
	int peer;		/* an ifindex in the namespace @peer_netns */
	int peer_netns;
	unsigned int mtu;
	bool xdp;
	char name[IFNAMSIZ];
	char alias[ALIAS_SIZE];
};

struct veths {
	struct veth *at;
	size_t count;
};

/* Finds the peer of the call's device. Its cost does not grow with the node's devices. */
int find_veth(struct kernel *kernel, const struct call *call, struct veth *veth);
/* The caller frees @veths->at, whatever this returns. */
int list_veths(struct kernel *kernel, struct veths *veths);

/* NULL takes the label off. */
int label_veth(struct kernel *kernel, const struct veth *veth, const struct pod_label *label);
/* The flowtable or "fwd" that takes what the pod sends, with the remedy; or nothing. */
struct text nftables_shortcut(struct kernel *kernel, const struct veth *veth);
/* Warns of what may take the pod's packets before the fabric's hook does. */
void warn_of_shortcuts(struct kernel *kernel, const struct veth *veth);

#endif /* LHPF_CNI_VETH_H */
