/* SPDX-License-Identifier: GPL-2.0 */
/*
 * What the plugin uses of the tc program that loads it.
 *
 * Distributions do not install tc's headers, and a symbol that a newer tc
 * lacks would only show as "Unknown qdisc". So keep this list short, and free
 * of anything that takes one of tc's enums.
 */
#ifndef LHPF_TC_IPROUTE2_H
#define LHPF_TC_IPROUTE2_H

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <linux/rtnetlink.h>

struct qdisc_util {
	struct qdisc_util *next;
	const char *id;
	int (*parse_qopt)(struct qdisc_util *qu, int argc, char **argv,
			  struct nlmsghdr *request, const char *dev);
	int (*print_qopt)(struct qdisc_util *qu, FILE *out, struct rtattr *nest);
	int (*print_xstats)(struct qdisc_util *qu, FILE *out,
			    struct rtattr *nest);
	int (*parse_copt)(struct qdisc_util *qu, int argc, char **argv,
			  struct nlmsghdr *request, const char *dev);
	int (*print_copt)(struct qdisc_util *qu, FILE *out, struct rtattr *nest);
	int (*has_block)(struct qdisc_util *qu, struct rtattr *nest,
			 __u32 block, bool *found);
};

int addattr32(struct nlmsghdr *request, int room, int type, __u32 value);
int addattr64(struct nlmsghdr *request, int room, int type, __u64 value);
struct rtattr *addattr_nest(struct nlmsghdr *request, int room, int type);
int addattr_nest_end(struct nlmsghdr *request, struct rtattr *nest);

/* A line break, or under -oneline a backslash. */
void print_nl(void);

struct json_writer;

/* NULL unless tc is writing JSON. */
struct json_writer *get_json_writer(void);
void jsonw_bool_field(struct json_writer *json, const char *key, bool value);
void jsonw_null_field(struct json_writer *json, const char *key);
void jsonw_string_field(struct json_writer *json, const char *key,
			const char *value);
void jsonw_u64_field(struct json_writer *json, const char *key, uint64_t value);

#endif /* LHPF_TC_IPROUTE2_H */
