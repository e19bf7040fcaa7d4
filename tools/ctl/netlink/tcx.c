// SPDX-License-Identifier: GPL-2.0
#include <linux/bpf.h>
#include <stdint.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "netlink/tcx.h"

/* BPF_TCX_INGRESS and BPF_TCX_EGRESS, which older headers lack. */
enum { ATTACH_INGRESS = 46, ATTACH_EGRESS };

bool has_tcx(int ifindex, bool ingress)
{
	/* The kernel writes to fields that older headers lack as well. */
	union {
		uint64_t room[32];
		union bpf_attr attr;
	} request = {};

	request.attr.query.target_fd = ifindex;
	request.attr.query.attach_type = ingress ? ATTACH_INGRESS : ATTACH_EGRESS;
	return !syscall(SYS_bpf, BPF_PROG_QUERY, &request, sizeof(request)) &&
	       request.attr.query.prog_cnt;
}
