// SPDX-License-Identifier: GPL-2.0
#include <linux/bpf.h>
#include <stdint.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "netlink/tcx.h"

/* BPF_TCX_INGRESS, which older headers lack. */
#define ATTACH_INGRESS	46

bool has_tcx(int ifindex)
{
	/* The kernel writes to fields that older headers lack as well. */
	union {
		uint64_t room[32];
		union bpf_attr attr;
	} request = {};

	request.attr.query.target_fd = ifindex;
	request.attr.query.attach_type = ATTACH_INGRESS;
	return !syscall(SYS_bpf, BPF_PROG_QUERY, &request, sizeof(request)) &&
	       request.attr.query.prog_cnt;
}
