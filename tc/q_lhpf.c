// SPDX-License-Identifier: GPL-2.0
/* The tc plugin: options and statistics of lhpf, between netlink and text. */
#include <assert.h>
#include <string.h>

#include "iproute2.h"
#include "options.h"
#include "stats.h"

/* tc's smallest request buffer is 4 KiB, and all our options take 300 bytes. */
#define REQUEST_ROOM	4096

#define UNUSED	__attribute__((unused))

typedef int parse_fn(int argc, char *const *argv, struct lhpf_options *options,
		     char error[LHPF_TEXT_SIZE]);

static int put_options(struct nlmsghdr *request,
		       const struct lhpf_options *options)
{
	struct rtattr *nest = addattr_nest(request, REQUEST_ROOM,
					   TCA_OPTIONS | NLA_F_NESTED);

	for (int attr = 0; attr <= TCA_LHPF_MAX; attr++) {
		__u64 value = options->value[attr];

		if (!options->given[attr])
			continue;
		/* tc reports a full buffer itself. */
		if (lhpf_option_size(attr) == sizeof(__u64) ?
		    addattr64(request, REQUEST_ROOM, attr, value) :
		    addattr32(request, REQUEST_ROOM, attr, value))
			return -1;
	}
	addattr_nest_end(request, nest);
	return 0;
}

static int parse_words(parse_fn *parse, void (*usage)(FILE *to), int argc,
		       char **argv, struct nlmsghdr *request)
{
	struct lhpf_options options;
	char error[LHPF_TEXT_SIZE];

	for (int i = 0; i < argc; i++) {
		if (!strcmp(argv[i], "help")) {
			usage(stderr);
			return -1;
		}
	}
	if (parse(argc, argv, &options, error)) {
		fprintf(stderr, "Error: lhpf: %s\n", error);
		return -1;
	}
	return put_options(request, &options);
}

static int parse_qdisc(struct qdisc_util *qu UNUSED, int argc, char **argv,
		       struct nlmsghdr *request, const char *dev UNUSED)
{
	return parse_words(lhpf_parse_qdisc, lhpf_qdisc_usage, argc, argv,
			   request);
}

static int parse_class(struct qdisc_util *qu UNUSED, int argc, char **argv,
		       struct nlmsghdr *request, const char *dev UNUSED)
{
	if (parse_words(lhpf_parse_class, lhpf_class_usage, argc, argv, request))
		return -1;
	/* The kernel would only say "File exists". */
	if (request->nlmsg_flags & NLM_F_EXCL) {
		fputs("Error: lhpf: classes follow inputs and outputs and cannot be added; use \"tc class change\"\n",
		      stderr);
		return -1;
	}
	return 0;
}

/* The nest's member of that type, or NULL. An older module lacks some. */
static struct rtattr *find_member(struct rtattr *nest, int type)
{
	int left = nest ? (int)RTA_PAYLOAD(nest) : 0;

	for (struct rtattr *attr = nest ? RTA_DATA(nest) : NULL;
	     RTA_OK(attr, left); attr = RTA_NEXT(attr, left))
		if ((attr->rta_type & NLA_TYPE_MASK) == type)
			return attr;
	return NULL;
}

/* Read a nest's u32 and u64 members, skipping those of a newer module. */
static void get_values(struct rtattr *nest, int max, bool *given, __u64 *values)
{
	for (int type = 0; type <= max; type++) {
		struct rtattr *attr = find_member(nest, type);

		if (!attr)
			continue;
		if (RTA_PAYLOAD(attr) == sizeof(__u64))
			memcpy(&values[type], RTA_DATA(attr), sizeof(__u64));
		else if (RTA_PAYLOAD(attr) == sizeof(__u32))
			values[type] = *(__u32 *)RTA_DATA(attr);
		else
			continue;
		given[type] = true;
	}
}

static void print_json_option(struct json_writer *json,
			      const struct lhpf_option *option, __u64 value)
{
	if (option->kind == LHPF_OPTION_FLAG)
		jsonw_bool_field(json, option->json_key, value);
	else if (lhpf_option_is_null(option, value))
		jsonw_null_field(json, option->json_key);
	else if (option->kind == LHPF_OPTION_CHOICE && value <= option->max)
		jsonw_string_field(json, option->json_key,
				   option->names[value]);
	else
		jsonw_u64_field(json, option->json_key, value);
}

static void print_words(const struct lhpf_option *table, FILE *out, struct rtattr *nest)
{
	struct json_writer *json = get_json_writer();
	struct lhpf_options options = {};
	char text[LHPF_TEXT_SIZE];

	get_values(nest, TCA_LHPF_MAX, options.given, options.value);
	if (!json) {
		lhpf_format_words(table, &options, text);
		fputs(text, out);
		return;
	}
	for (const struct lhpf_option *o = table; o->word; o++)
		if (options.given[o->attr])
			print_json_option(json, o, options.value[o->attr]);
}

static int print_options(struct qdisc_util *qu UNUSED, FILE *out,
			 struct rtattr *nest)
{
	print_words(lhpf_option_table, out, nest);
	return 0;
}

static int print_class(struct qdisc_util *qu UNUSED, FILE *out, struct rtattr *nest)
{
	struct rtattr *address = find_member(nest, TCA_LHPF_ADDRESS);
	struct json_writer *json = get_json_writer();
	char text[LHPF_ADDRESS_TEXT_SIZE];

	print_words(lhpf_class_table, out, nest);
	if (!address ||
	    !lhpf_format_address(RTA_DATA(address), RTA_PAYLOAD(address), text))
		return 0;
	if (json)
		jsonw_string_field(json, "address", text);
	else
		fprintf(out, "%saddress %s",
			find_member(nest, TCA_LHPF_RATE64) ? " " : "", text);
	return 0;
}

/* tc has ended its last line, and will end ours. */
static void print_text_stat(FILE *out, const struct lhpf_stat *stat,
			    __u64 value, bool first)
{
	bool unlimited = stat->unit == LHPF_UNIT_RATE &&
			 value == TC_LHPF_RATE_UNLIMITED;

	if (stat->starts_line && !first)
		print_nl();
	fprintf(out, "%s %s %s", stat->starts_line || first ? " " : "",
		stat->key, unlimited ? "unlimited" :
		lhpf_format_number(value, stat->unit).text);
}

/*
 * tc calls this for the qdisc and for classes, and does not say which. Only
 * the qdisc has an attribute with the number of TCA_LHPF_STATS_QUANTUM.
 */
static_assert((int)TCA_LHPF_CLASS_STATS_MAX < (int)TCA_LHPF_STATS_QUANTUM,
	      "class statistics would be taken for the qdisc's");

static int print_stats(struct qdisc_util *qu UNUSED, FILE *out,
		       struct rtattr *nest)
{
	struct json_writer *json = get_json_writer();
	__u64 values[__TCA_LHPF_STATS_MAX] = {};
	bool given[__TCA_LHPF_STATS_MAX] = {};
	const struct lhpf_stat *stat;
	bool first = true;

	get_values(nest, TCA_LHPF_STATS_MAX, given, values);
	stat = given[TCA_LHPF_STATS_QUANTUM] ? lhpf_qdisc_stats :
					       lhpf_class_stats;
	for (; stat->key; stat++) {
		if (!given[stat->attr])
			continue;
		if (json)
			jsonw_u64_field(json, stat->key, values[stat->attr]);
		else
			print_text_stat(out, stat, values[stat->attr], first);
		first = false;
	}
	return 0;
}

/* tc finds this by its name, and writes to it. */
__attribute__((visibility("default")))
struct qdisc_util lhpf_qdisc_util = {
	.id		= "lhpf",
	.parse_qopt	= parse_qdisc,
	.print_qopt	= print_options,
	.print_xstats	= print_stats,
	.parse_copt	= parse_class,
	.print_copt	= print_class,
};
