/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Reading attributes. Every getter takes NULL for one that is absent, and
 * trusts no length.
 */
#ifndef LHPFCTL_NETLINK_ATTR_H
#define LHPFCTL_NETLINK_ATTR_H

#include <netlink/attr.h>
#include <netlink/msg.h>
#include <string.h>

#include "common/address.h"

static inline struct nlattr *child(struct nlattr *nest, int type)
{
	return nest ? nla_find(nla_data(nest), nla_len(nest), type) : NULL;
}

/* Copies what fits and zeroes the rest: structs grow between kernels. */
static inline void get_bytes(struct nlattr *attr, void *to, size_t size)
{
	memset(to, 0, size);
	nla_memcpy(to, attr, (int)size);
}

static inline void get_string(struct nlattr *attr, char *to, size_t size)
{
	get_bytes(attr, to, size - 1);
	to[size - 1] = '\0';
}

static inline uint64_t get_number(struct nlattr *attr)
{
	switch (attr ? nla_len(attr) : 0) {
	case sizeof(uint64_t):
		return nla_get_u64(attr);
	case sizeof(uint32_t):
		return nla_get_u32(attr);
	case sizeof(uint16_t):
		return nla_get_u16(attr);
	case sizeof(uint8_t):
		return nla_get_u8(attr);
	default:
		return 0;
	}
}

/* Leaves @address alone unless the attribute has the size of one. */
static inline void get_address(struct nlattr *attr, struct address *address)
{
	int size = attr ? nla_len(attr) : 0;

	if (size != IPV4_SIZE && size != MAC_SIZE && size != IPV6_SIZE)
		return;
	*address = (struct address){ .size = size, .bits = 8 * size };
	get_bytes(attr, address->bytes, size);
}

/* NULL unless @msg is a whole message of this @type. */
static inline struct tcmsg *tc_header(struct nlmsghdr *msg, int type)
{
	if (msg->nlmsg_type != type ||
	    !nlmsg_valid_hdr(msg, sizeof(struct tcmsg)))
		return NULL;
	return nlmsg_data(msg);
}

static inline struct nlattr *tc_attr(struct nlmsghdr *msg, int type)
{
	return nlmsg_find_attr(msg, sizeof(struct tcmsg), type);
}

#endif /* LHPFCTL_NETLINK_ATTR_H */
