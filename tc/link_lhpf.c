// SPDX-License-Identifier: GPL-2.0
/* The plugin that teaches ip the link type lhpf. */
#include <arpa/inet.h>
#include <ctype.h>
#include <net/if.h>
#include <stdlib.h>
#include <string.h>

#include "iproute2.h"
#include "uapi/if_link_lhpf.h"
#include "uapi/pkt_sched_lhpf.h"

#define REQUEST_ROOM	1024	/* what ip has */

/* What ip has besides tc's; see iproute2.h. */
struct link_util {
	struct link_util *next;
	const char *id;
	int maxattr;
	int (*parse_opt)(struct link_util *lu, int argc, char **argv, struct nlmsghdr *request);
	void (*print_opt)(struct link_util *lu, FILE *out, struct rtattr *attrs[]);
	void (*print_xstats)(struct link_util *lu, FILE *out, struct rtattr *stats);
	void (*print_help)(struct link_util *lu, int argc, char **argv, FILE *out);
	void *unused[2];
};

int addattr_l(struct nlmsghdr *request, int room, int type, const void *data, int size);
void jsonw_name(struct json_writer *json, const char *key);
void jsonw_start_array(struct json_writer *json);
void jsonw_end_array(struct json_writer *json);
void jsonw_start_object(struct json_writer *json);
void jsonw_end_object(struct json_writer *json);

static const char usage[] =
	"Usage: ... lhpf [ owner DEV | noowner ] [ host_input PORT ] [ multicast PORT ]\n"
	"                [ member DEV [ input PORT ] [ entry CLASS ] [ exit CLASS ] [ stamp ]\n"
	"                             [ ipv4 ADDRESS ] [ ipv6 ADDRESS ]\n"
	"                | nomember DEV ]\n"
	"PORT is from 1 to 255, or 0 for none. CLASS is a minor number, such as 0102.\n"
	"See lhpfctl(8).\n";

enum kind { DEVICE, PORT, CLASS, FLAG, IPV4, IPV6 };

/* An entry without a word ends each table. */
static const struct setting {
	const char *word;
	int attr;
	enum kind kind;
} link_settings[] = {
	{ "owner", IFLA_LHPF_OWNER, DEVICE },
	{ "host_input", IFLA_LHPF_HOST_INPUT, PORT },
	{ "multicast", IFLA_LHPF_MULTICAST, PORT },
	{ "nomember", IFLA_LHPF_NO_MEMBER, DEVICE },
	{ .word = NULL }
}, member_settings[] = {
	{ "member", IFLA_LHPF_MEMBER_IFINDEX, DEVICE },
	{ "input", IFLA_LHPF_MEMBER_INPUT, PORT },
	{ "entry", IFLA_LHPF_MEMBER_ENTRY, CLASS },
	{ "exit", IFLA_LHPF_MEMBER_EXIT, CLASS },
	{ "stamp", IFLA_LHPF_MEMBER_STAMP, FLAG },
	{ "ipv4", IFLA_LHPF_MEMBER_IPV4, IPV4 },
	{ "ipv6", IFLA_LHPF_MEMBER_IPV6, IPV6 },
	{ .word = NULL }
};

static const struct setting *find(const struct setting *table, const char *word)
{
	while (table->word && strcmp(table->word, word) != 0)
		table++;
	return table->word ? table : NULL;
}

static int refuse(const char *word, const char *cause)
{
	fprintf(stderr, "lhpf: \"%s\" %s\n%s", word, cause, usage);
	return -1;
}

static int family_of(enum kind kind)
{
	return kind == IPV4 ? AF_INET : kind == IPV6 ? AF_INET6 : AF_UNSPEC;
}

static int address_size(enum kind kind)
{
	return kind == IPV4 ? sizeof(struct in_addr) : sizeof(struct in6_addr);
}

static int put_value(struct nlmsghdr *request, const struct setting *setting, const char *word)
{
	char *end;
	unsigned long number = strtoul(word, &end, setting->kind == CLASS ? 16 : 10);
	bool is_number = isxdigit((unsigned char)*word) && !*end;
	struct in6_addr address;

	if (family_of(setting->kind))
		return inet_pton(family_of(setting->kind), word, &address) == 1 ?
		       addattr_l(request, REQUEST_ROOM, setting->attr, &address,
				 address_size(setting->kind)) :
		       refuse(word, "is not an address of that family");
	if (setting->kind == DEVICE)
		return if_nametoindex(word) ?
		       addattr32(request, REQUEST_ROOM, setting->attr, if_nametoindex(word)) :
		       refuse(word, "is not a device");
	if (setting->kind == PORT)
		return is_number && number <= TC_LHPF_MAX_PORTS ?
		       addattr_l(request, REQUEST_ROOM, setting->attr, &(__u8){ number }, 1) :
		       refuse(word, "is not a port");
	return is_number && number <= UINT16_MAX ?
	       addattr_l(request, REQUEST_ROOM, setting->attr, &(__u16){ number }, 2) :
	       refuse(word, "is not a class");
}

/* The words of the member come last. */
static int parse_opt(struct link_util *lu, int argc, char **argv, struct nlmsghdr *request)
{
	struct rtattr *member = NULL;

	(void)lu;
	for (int i = 0; i < argc; i++) {
		const struct setting *setting;

		if (!member && !strcmp(argv[i], "noowner")) {
			addattr32(request, REQUEST_ROOM, IFLA_LHPF_OWNER, 0);
			continue;
		}
		if (!strcmp(argv[i], "member")) {
			if (member)
				return refuse(argv[i], "comes once in a command");
			member = addattr_nest(request, REQUEST_ROOM,
					      IFLA_LHPF_MEMBER | NLA_F_NESTED);
		}
		setting = find(member ? member_settings : link_settings, argv[i]);
		if (!setting)
			return refuse(argv[i], "is unknown, or out of place");
		if (setting->kind == FLAG)
			addattr_l(request, REQUEST_ROOM, setting->attr, NULL, 0);
		else if (++i == argc)
			return refuse(setting->word, "needs a value");
		else if (put_value(request, setting, argv[i]))
			return -1;
	}
	if (member)
		addattr_nest_end(request, member);
	return 0;
}

static unsigned int value_of(const struct rtattr *attr)
{
	switch (RTA_PAYLOAD(attr)) {
	case sizeof(__u8):
		return *(const __u8 *)RTA_DATA(attr);
	case sizeof(__u16):
		return *(const __u16 *)RTA_DATA(attr);
	case sizeof(__u32):
		return *(const __u32 *)RTA_DATA(attr);
	default:
		return 1;
	}
}

/* Leaves out a value of 0, and an attribute that @table lacks. */
static void print_setting(FILE *out, const struct setting *table, const struct rtattr *attr)
{
	struct json_writer *json = get_json_writer();
	unsigned int value = value_of(attr);
	char text[INET6_ADDRSTRLEN] = "";

	while (table->word && table->attr != attr->rta_type)
		table++;
	if (!table->word || !value)
		return;

	if (family_of(table->kind) && (int)RTA_PAYLOAD(attr) == address_size(table->kind))
		inet_ntop(family_of(table->kind), RTA_DATA(attr), text, sizeof(text));
	else if (table->kind != FLAG && (table->kind != DEVICE || !if_indextoname(value, text)))
		snprintf(text, sizeof(text), table->kind == CLASS ? "%04x" : "%u", value);
	if (!json)
		fprintf(out, "%s %s%s", table->word, text, *text ? " " : "");
	else if (table->kind == FLAG)
		jsonw_bool_field(json, table->word, true);
	else if (table->kind == PORT)
		jsonw_u64_field(json, table->word, value);
	else
		jsonw_string_field(json, table->word, text);
}

static void print_member(FILE *out, const struct rtattr *nest)
{
	struct json_writer *json = get_json_writer();
	int left = RTA_PAYLOAD(nest);

	if (json) {
		jsonw_start_object(json);
	} else {
		print_nl();
		fputs("      ", out);
	}
	for (struct rtattr *attr = RTA_DATA(nest); RTA_OK(attr, left); attr = RTA_NEXT(attr, left))
		print_setting(out, member_settings, attr);
	if (json)
		jsonw_end_object(json);
}

/*
 * ip keeps one attribute of each type, and members repeat. But a dump begins
 * with the owner, so the header before that is the whole nest's.
 */
static void print_opt(struct link_util *lu, FILE *out, struct rtattr *attrs[])
{
	struct json_writer *json = get_json_writer();
	const struct rtattr *nest;
	int left;

	(void)lu;
	if (!attrs || !attrs[IFLA_LHPF_OWNER])
		return;
	for (int type = 0; type <= IFLA_LHPF_MAX; type++)
		if (attrs[type])
			print_setting(out, link_settings, attrs[type]);

	if (json) {
		jsonw_name(json, "members");
		jsonw_start_array(json);
	}
	nest = attrs[IFLA_LHPF_OWNER] - 1;
	left = RTA_PAYLOAD(nest);
	for (struct rtattr *attr = RTA_DATA(nest); RTA_OK(attr, left); attr = RTA_NEXT(attr, left))
		if ((attr->rta_type & NLA_TYPE_MASK) == IFLA_LHPF_MEMBER)
			print_member(out, attr);
	if (json)
		jsonw_end_array(json);
}

static void print_help(struct link_util *lu, int argc, char **argv, FILE *out)
{
	(void)lu, (void)argc, (void)argv;
	fputs(usage, out);
}

__attribute__((visibility("default")))
struct link_util lhpf_link_util = {
	.id		= LHPF_LINK_KIND,
	.maxattr	= IFLA_LHPF_MAX,
	.parse_opt	= parse_opt,
	.print_opt	= print_opt,
	.print_help	= print_help,
};
