// SPDX-License-Identifier: GPL-2.0
#include <arpa/inet.h>
#include <stdlib.h>
#include <string.h>

#include "wish.h"

#define DEFAULT_SHARE	100
/* For "no burst given", runtimes send 2^31 - 1 bits or more. */
#define ENDLESS_BURST	INT32_MAX

const char *const side_words[SIDES] = { [INPUT] = "egress", [OUTPUT] = "ingress" };

static const char *const rate_keys[SIDES] = { "egressRate", "ingressRate" };
static const char *const burst_keys[SIDES] = { "egressBurst", "ingressBurst" };

/* The shape of the fabric is the plugin's, and so is when it sends. */
static bool is_reserved(int attr)
{
	switch (attr) {
	case TCA_LHPF_INPUTS:
	case TCA_LHPF_OUTPUTS:
	case TCA_LHPF_INPUT_KEY:
	case TCA_LHPF_OUTPUT_KEY:
	case TCA_LHPF_NAT:
	case TCA_LHPF_RATE64:
	case TCA_LHPF_INPUT_RATE64:
	case TCA_LHPF_OUTPUT_RATE64:
	case TCA_LHPF_HOLD:
		return true;
	default:
		return false;
	}
}

static int parse_words(const char *text, struct lhpf_options *options)
{
	char *copy = must_have(strdup(text)), *rest = copy, **words = NULL, *word;
	char error[LHPF_TEXT_SIZE];
	int count = 0, err;

	while ((word = strtok_r(rest, " \t\n", &rest))) {
		words = make_room(words, count, sizeof(*words));
		words[count++] = word;
	}
	err = lhpf_parse_qdisc(count, words, options, error);
	free(words);
	free(copy);
	return err ? refuse(BAD_CONFIGURATION, "options: %s", error) : 0;
}

static void set_default(struct lhpf_options *options, int attr, uint64_t value)
{
	if (!options->given[attr])
		options->value[attr] = value;
	options->given[attr] = true;
}

int read_options(struct json_object *config, struct lhpf_options *options)
{
	const char *text;

	if (get_text(config, "options", &text) || parse_words(text, options))
		return -1;
	for (const struct lhpf_option *o = lhpf_option_table; o->word; o++)
		if (options->given[o->attr] && is_reserved(o->attr))
			return refuse(BAD_CONFIGURATION,
				      "options: \"%s\" is the plugin's own to set; for rates, use ingressRate and egressRate",
				      o->word);
	set_default(options, TCA_LHPF_INPUTS, TC_LHPF_MAX_PORTS);
	set_default(options, TCA_LHPF_OUTPUTS, TC_LHPF_MAX_PORTS);
	set_default(options, TCA_LHPF_SHARE, DEFAULT_SHARE);
	return 0;
}

/* 0 if the key is absent. */
static int get_bits(struct json_object *keys, const char *key, uint64_t *bits)
{
	struct json_object *value;

	*bits = 0;
	if (get_value(keys, key, json_type_int, &value))
		return -1;
	if (json_object_get_int64(value) < 0)
		return refuse(BAD_CONFIGURATION, "%s is negative", key);
	*bits = json_object_get_uint64(value);
	return 0;
}

static int read_limit(struct json_object *keys, enum side side, struct limit *limit)
{
	uint64_t rate, burst;

	*limit = NO_LIMIT;
	if (get_bits(keys, rate_keys[side], &rate) || get_bits(keys, burst_keys[side], &burst))
		return -1;
	if (burst >= ENDLESS_BURST)
		burst = 0;
	if (burst && !rate)
		return refuse(BAD_CONFIGURATION, "%s needs %s", burst_keys[side], rate_keys[side]);
	if (rate && (rate / 8 < TC_LHPF_MIN_RATE || rate / 8 > TC_LHPF_MAX_RATE))
		return refuse(BAD_CONFIGURATION, "%s is %s; use a rate from %s to %s, in bit/s",
			      rate_keys[side], bit_rate((double)rate / 8).s,
			      rate_text(TC_LHPF_MIN_RATE).s, rate_text(TC_LHPF_MAX_RATE).s);
	if (rate)
		limit->rate = rate / 8;
	if (burst)
		limit->burst = burst / 8;
	return 0;
}

/* As in the plugin "bandwidth", any key in the configuration hides all the runtime's. */
static int find_keys(struct json_object *config, struct json_object **keys)
{
	struct json_object *runtime;

	for (enum side side = INPUT; side < SIDES; side++) {
		*keys = config;
		if (has_key(config, rate_keys[side]) || has_key(config, burst_keys[side]))
			return 0;
	}
	return get_value(config, "runtimeConfig", json_type_object, &runtime) ?:
	       get_value(runtime, "bandwidth", json_type_object, keys);
}

/* Some releases of "bandwidth" have these. To ignore one would limit the wrong traffic. */
static int check_subnets(struct json_object *keys)
{
	static const char *const lists[] = { "shapedSubnets", "unshapedSubnets" };
	struct json_object *list;

	for (size_t i = 0; i < ARRAY_SIZE(lists); i++) {
		if (get_value(keys, lists[i], json_type_array, &list))
			return -1;
		if (length_of(list))
			return refuse(UNSUPPORTED_FIELD,
				      "%s is not supported, since all of a pod's traffic counts; remove %.200s",
				      lists[i], json_object_to_json_string(list));
	}
	return 0;
}

/* Keeps the first of each family. What goes to any other is still limited, in two stages. */
static int note_address(const char *prefix, struct pod *pod)
{
	struct text word = text_of("%.*s", (int)strcspn(prefix, "/"), prefix);
	enum family family = strchr(word.s, ':') ? IPV6 : IPV4;
	struct address address = { .size = family == IPV6 ? IPV6_SIZE : IPV4_SIZE };

	if (inet_pton(family == IPV6 ? AF_INET6 : AF_INET, word.s, address.bytes) != 1)
		return refuse(UNDECODABLE, "prevResult has \"%.60s\" for an address", prefix);
	address.bits = 8 * address.size;
	if (!pod->addresses[family].size)
		pod->addresses[family] = address;
	return 0;
}

static int read_addresses(struct json_object *previous, const char *device, struct pod *pod)
{
	struct json_object *ips, *interfaces, *ip, *index;

	if (get_value(previous, "ips", json_type_array, &ips) ||
	    get_value(previous, "interfaces", json_type_array, &interfaces))
		return -1;
	for (size_t i = 0; i < length_of(ips); i++) {
		const char *prefix, *owner = device;
		struct json_object *interface;

		ip = object_at(ips, i, "ips");
		if (!ip || get_text(ip, "address", &prefix) ||
		    get_value(ip, "interface", json_type_int, &index))
			return -1;
		if (index && (size_t)json_object_get_int(index) < length_of(interfaces)) {
			interface = object_at(interfaces, json_object_get_int(index), "interfaces");
			if (!interface || get_text(interface, "name", &owner))
				return -1;
		}
		if (!strcmp(owner, device) && note_address(prefix, pod))
			return -1;
	}
	return 0;
}

int read_wish(const struct call *call, struct wish *wish)
{
	struct json_object *keys;

	*wish = (struct wish){};
	if (read_options(call->config, &wish->options) || find_keys(call->config, &keys) ||
	    check_subnets(call->config) || check_subnets(keys))
		return -1;
	for (enum side side = INPUT; side < SIDES; side++) {
		if (read_limit(keys, side, &wish->limits[side]))
			return -1;
		wish->pod.limited[side] = wish->limits[side].rate != TC_LHPF_RATE_DEFAULT;
	}

	if (get_value(call->config, "prevResult", json_type_object, &wish->previous))
		return -1;
	if (!wish->previous)
		return refuse(BAD_CONFIGURATION,
			      "there is no prevResult; list lhpf after the plugin that makes the pod's device");
	return read_addresses(wish->previous, call->device, &wish->pod);
}
