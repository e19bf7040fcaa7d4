/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A node's fabric for pods, as the CNI plugin makes it and lhpfctl reads it.
 *
 * It has the shape of a limit: port OUTSIDE stands for all that is not a limited
 * pod, and each pod has one number for its input and its output. The node's end
 * of the pod's veth is a member, whose INPUT claims that number.
 */
#ifndef LHPFCTL_PODS_FABRIC_H
#define LHPFCTL_PODS_FABRIC_H

#include "limit/hosts.h"

#define POD_FABRIC	"cni-lhpf"
#define MAX_PODS	(TC_LHPF_MAX_PORTS - OUTSIDE)

enum family { IPV4, IPV6, FAMILIES };

struct pod {
	int ifindex;		/* 0 for a free port */
	bool limited[SIDES];
	struct address addresses[FAMILIES];
};

struct pod_fabric {
	int ifindex;		/* 0 if there is no such device */
	bool foreign;		/* it is not of type lhpf */
	bool up;
	unsigned int mtu;
	int count;
	struct pod pods[PORT_SLOTS];
};

/* Returns 0, or a negative errno that kernel_error() puts into words. */
int pod_fabric_read(struct kernel *kernel, struct pod_fabric *fabric);
/* Adds the pod, as the member that has @port, to the IFLA_INFO_DATA of a request. */
void put_pod(struct nl_msg *request, const struct pod *pod, int port);
/* 0 if the device has none. */
int port_of_pod(const struct pod_fabric *fabric, int ifindex);

#endif /* LHPFCTL_PODS_FABRIC_H */
