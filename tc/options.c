// SPDX-License-Identifier: GPL-2.0
/* The words of the lhpf options, to and from attribute values. */
#include <arpa/inet.h>
#include <assert.h>
#include <net/ethernet.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

#include "lhpf/names.h"
#include "options.h"

/* A user's word in a message, cut short so that the remedy always fits. */
#define QUOTED	"\"%.40s\""

#define NUMBER(id, name, in, low, high)					\
	.attr = TCA_LHPF_##id, .kind = LHPF_OPTION_NUMBER, .word = (name), \
	.json_key = (name), .unit = LHPF_UNIT_##in, .min = (low), .max = (high)
#define CHOICE(id, name, list, count)					\
	.attr = TCA_LHPF_##id, .kind = LHPF_OPTION_CHOICE, .word = (name), \
	.json_key = (name), .names = (list), .max = (count) - 1
#define FLAG(id, on, off, key)						\
	.attr = TCA_LHPF_##id, .kind = LHPF_OPTION_FLAG, .word = (on),	\
	.json_key = (key), .off_word = (off), .max = 1
#define RATE(id, name)							\
	NUMBER(id, name, RATE, TC_LHPF_MIN_RATE, TC_LHPF_MAX_RATE),	\
	.special = "unlimited", .special_value = TC_LHPF_RATE_UNLIMITED
#define OWN_RATE(id, name)						\
	RATE(id, name), .unset = "default", .unset_value = TC_LHPF_RATE_DEFAULT

static const char *const input_keys[] = {
	[TC_LHPF_INPUT_SRC]		= "src",
	[TC_LHPF_INPUT_MARK]		= "mark",
	[TC_LHPF_INPUT_PRIORITY]	= "priority",
	[TC_LHPF_INPUT_IIF]		= "iif",
	[TC_LHPF_INPUT_RXQUEUE]		= "rxqueue",
	[TC_LHPF_INPUT_HASH]		= "hash",
	[TC_LHPF_INPUT_HOST]		= "host",
	[TC_LHPF_INPUT_MAC]		= "mac",
};

static const char *const output_keys[] = {
	[TC_LHPF_OUTPUT_QUEUE]		= "queue",
	[TC_LHPF_OUTPUT_DST]		= "dst",
	[TC_LHPF_OUTPUT_MARK]		= "mark",
	[TC_LHPF_OUTPUT_PRIORITY]	= "priority",
	[TC_LHPF_OUTPUT_HASH]		= "hash",
	[TC_LHPF_OUTPUT_HOST]		= "host",
	[TC_LHPF_OUTPUT_MAC]		= "mac",
};

static_assert(sizeof(input_keys) == __TC_LHPF_INPUT_MAX * sizeof(char *) &&
	      sizeof(output_keys) == __TC_LHPF_OUTPUT_MAX * sizeof(char *),
	      "a key has no word");

const struct lhpf_option lhpf_class_table[] = {
	{ OWN_RATE(RATE64, "rate") },
	{ NUMBER(BURST, "burst", SIZE, 0, TC_LHPF_MAX_BURST),
	  .unset = "default", .unset_value = TC_LHPF_BURST_DEFAULT },
	{ NUMBER(PARTS, "parts", COUNT, 1, TC_LHPF_MAX_PARTS) },
	{ FLAG(ZERO, "zero", NULL, "zero") },
	{ .word = NULL }
};

const struct lhpf_option lhpf_option_table[] = {
	{ NUMBER(INPUTS, "inputs", COUNT, 1, TC_LHPF_MAX_PORTS) },
	{ NUMBER(OUTPUTS, "outputs", COUNT, 1, TC_LHPF_MAX_PORTS) },
	{ CHOICE(INPUT_KEY, "input", input_keys, __TC_LHPF_INPUT_MAX) },
	{ CHOICE(OUTPUT_KEY, "output", output_keys, __TC_LHPF_OUTPUT_MAX) },
	{ CHOICE(POLICY, "policy", lhpf_policy_names, __TC_LHPF_POLICY_MAX) },
	{ CHOICE(START, "start", lhpf_start_names, __TC_LHPF_START_MAX) },
	{ FLAG(LAZY, "lazy", "complete", "lazy") },
	{ RATE(RATE64, "rate") },
	{ NUMBER(QUANTUM, "quantum", SIZE, TC_LHPF_MIN_QUANTUM,
		 TC_LHPF_MAX_QUANTUM),
	  .special = "auto", .special_value = TC_LHPF_QUANTUM_AUTO },
	{ NUMBER(LIMIT, "limit", PACKETS, 0, TC_LHPF_MAX_LIMIT) },
	{ NUMBER(MEMORY_LIMIT, "memory_limit", SIZE, 0, TC_LHPF_MAX_MEMORY) },
	{ NUMBER(GUARD, "guard", TIME, 0, TC_LHPF_MAX_GUARD),
	  .off_word = "noguard", .off_value = TC_LHPF_GUARD_OFF },
	{ NUMBER(TARGET, "target", TIME, TC_LHPF_MIN_CODEL_TIME,
		 TC_LHPF_MAX_CODEL_TIME) },
	{ NUMBER(INTERVAL, "interval", TIME, TC_LHPF_MIN_CODEL_TIME,
		 TC_LHPF_MAX_CODEL_TIME) },
	{ FLAG(AQM, "aqm", "noaqm", "aqm") },
	{ FLAG(ECN, "ecn", "noecn", "ecn") },
	{ FLAG(EXPRESS, "express", "noexpress", "express") },
	{ FLAG(SPLIT_GSO, "split-gso", "no-split-gso", "split_gso") },
	{ FLAG(TEXTBOOK, "textbook", "notextbook", "textbook") },
	{ FLAG(HOLD, "hold", "release", "hold") },
	{ NUMBER(SHARE, "share", PERCENT, 0, TC_LHPF_MAX_SHARE) },
	{ NUMBER(FLOWS, "flows", COUNT, 1, TC_LHPF_MAX_FLOWS),
	  .special = "off", .special_value = TC_LHPF_FLOWS_OFF,
	  .unset = "auto", .unset_value = TC_LHPF_FLOWS_AUTO },
	{ FLAG(NAT, "nat", "nonat", "nat") },
	{ OWN_RATE(INPUT_RATE64, "input_rate") },
	{ OWN_RATE(OUTPUT_RATE64, "output_rate") },
	{ NUMBER(PIECE, "piece", TIME, 0, TC_LHPF_MAX_PIECE) },
	{ NUMBER(BURST, "burst", SIZE, 0, TC_LHPF_MAX_BURST) },
	{ FLAG(DIFFSERV, "diffserv", "besteffort", "diffserv") },
	{ .word = NULL }
};

static const char usage_before_policies[] =
	"Usage: ... lhpf [ inputs N ] [ outputs N ]\n"
	"                [ input src* | mark | priority | iif | rxqueue | hash |\n"
	"                        host | mac ]\n"
	"                [ output queue* | dst | mark | priority | hash | host | mac ]\n"
	"                [ nat | nonat* ]\n"
	"                [ policy";

static const char usage_after_policies[] =
	"                [ start empty* | previous | gmm | islip ] [ complete* | lazy ]\n"
	"                [ rate RATE | rate unlimited* ]\n"
	"                [ input_rate { RATE | unlimited | default* } ]\n"
	"                [ output_rate { RATE | unlimited | default* } ]\n"
	"                [ burst BYTES ] [ diffserv | besteffort* ]\n"
	"                [ share PERCENT ] [ flows { N | auto* | off } ]\n"
	"                [ quantum BYTES | quantum auto* ]\n"
	"                [ limit PACKETS ] [ memory_limit BYTES ]\n"
	"                [ guard TIME | noguard ] [ target TIME ] [ interval TIME ]\n"
	"                [ aqm* | noaqm ] [ ecn* | noecn ] [ express* | noexpress ]\n"
	"                [ split-gso* | no-split-gso ] [ piece TIME ]\n"
	"                [ textbook | notextbook* ] [ hold | release* ]\n"
	"* marks a default. Both port counts default to the device's TX queues, or to\n"
	"255 under host and mac. RATE applies to each port. See tc-lhpf(8).\n";

static const char class_usage[] =
	"Usage: tc class change dev DEV classid { H:II00 | H:00OO }\n"
	"                lhpf [ rate { RATE | unlimited | default } ]\n"
	"                     [ burst { BYTES | default } ] [ parts N ] [ zero ]\n"
	"II is an input and OO an output, in hex, from 01. See tc-lhpf(8).\n";

#define POLICIES_A_LINE	6

void lhpf_qdisc_usage(FILE *to)
{
	fprintf(to, "%s %s*", usage_before_policies, lhpf_policy_names[0]);
	for (int i = 1; i < __TC_LHPF_POLICY_MAX; i++)
		fprintf(to, " |%s %s", i % POLICIES_A_LINE ? "" : "\n                        ",
			lhpf_policy_names[i]);
	fprintf(to, " ]\n%s", usage_after_policies);
}

void lhpf_class_usage(FILE *to)
{
	fputs(class_usage, to);
}

__attribute__((format(printf, 2, 3)))
static void append(char text[LHPF_TEXT_SIZE], const char *format, ...)
{
	size_t used = strlen(text);
	va_list args;

	va_start(args, format);
	vsnprintf(text + used, LHPF_TEXT_SIZE - used, format, args);
	va_end(args);
}

/* End a message with the values that the option takes. */
static int explain(const struct lhpf_option *option, char *error)
{
	if (option->kind == LHPF_OPTION_CHOICE) {
		append(error, "; use %s", option->names[0]);
		for (__u64 i = 1; i <= option->max; i++)
			append(error, "%s %s", i < option->max ? "," : " or",
			       option->names[i]);
		return -1;
	}

	append(error, "; use %s, from %s to %s", lhpf_unit_hint(option->unit),
	       lhpf_format_number(option->min, option->unit).text,
	       lhpf_format_number(option->max, option->unit).text);
	if (option->special)
		append(error, ", or \"%s %s\"", option->word, option->special);
	if (option->unset)
		append(error, " or \"%s %s\"", option->word, option->unset);
	if (option->off_word)
		append(error, ", or \"%s\"", option->off_word);
	return -1;
}

/* For the words that an option may lack. */
static bool is_word(const char *typed, const char *word)
{
	return word && !strcmp(typed, word);
}

/* The next two return what is wrong with the word, or NULL. */
static const char *read_choice(const struct lhpf_option *option,
			       const char *word, __u64 *value)
{
	static const char *const simulated[] = {
		"mwm-alpha", "mwm-0+", "bvn", "oq", NULL
	};

	for (*value = 0; *value <= option->max; ++*value)
		if (!strcmp(word, option->names[*value]))
			return NULL;
	for (int i = 0; option->attr == TCA_LHPF_POLICY && simulated[i]; i++)
		if (!strcmp(word, simulated[i]))
			return "exists only in lhpf-sim";
	return "is unknown";
}

static const char *read_number(const struct lhpf_option *option,
			       const char *word, __u64 *value)
{
	static const char *const faults[] = {
		[LHPF_NUMBER_MALFORMED]	= "is not a number",
		[LHPF_NUMBER_NEGATIVE]	= "is negative",
		[LHPF_NUMBER_BAD_UNIT]	= "has an unknown unit",
		[LHPF_NUMBER_FRACTION]	= "is not a whole number",
		[LHPF_NUMBER_OVERFLOW]	= "is too large",
	};
	enum lhpf_number_status status;

	if (is_word(word, option->special)) {
		*value = option->special_value;
		return NULL;
	}
	if (is_word(word, option->unset)) {
		*value = option->unset_value;
		return NULL;
	}
	status = lhpf_parse_number(word, option->unit, value);
	if (status != LHPF_NUMBER_OK)
		return faults[status];
	if (*value < option->min)
		return "is too small";
	return *value > option->max ? faults[LHPF_NUMBER_OVERFLOW] : NULL;
}

/* word is NULL if the command ends before the value. */
static int read_value(const struct lhpf_option *option, const char *word,
		      __u64 *value, char *error)
{
	const char *fault;

	if (!word) {
		append(error, "%s needs a value", option->word);
		return explain(option, error);
	}
	fault = option->kind == LHPF_OPTION_CHOICE ?
		read_choice(option, word, value) :
		read_number(option, word, value);
	if (!fault)
		return 0;
	append(error, "%s " QUOTED " %s", option->word, word, fault);
	return explain(option, error);
}

/* Whether the words differ in case, and by at most one slip of the finger. */
static bool resembles(const char *typed, const char *word)
{
	if (!word)
		return false;
	while (*typed && !strncasecmp(typed, word, 1)) {
		typed++;
		word++;
	}
	if (!*typed || !*word)
		return strlen(typed) + strlen(word) <= 1;
	return !strcasecmp(typed + 1, word + 1) ||
	       !strcasecmp(typed + 1, word) || !strcasecmp(typed, word + 1) ||
	       (typed[0] == word[1] && typed[1] == word[0] &&
		!strcasecmp(typed + 2, word + 2));
}

static bool suggest(const struct lhpf_option *option, const char *typed,
		    char *error)
{
	for (__u64 i = 0; option->names && i <= option->max; i++) {
		if (!strcmp(typed, option->names[i])) {
			append(error, "did you mean \"%s %s\"?", option->word,
			       typed);
			return true;
		}
	}
	if (is_word(typed, option->special) || is_word(typed, option->unset))
		append(error, "did you mean \"%s %s\"?", option->word, typed);
	else if (resembles(typed, option->word))
		append(error, "did you mean \"%s\"?", option->word);
	else if (resembles(typed, option->off_word))
		append(error, "did you mean \"%s\"?", option->off_word);
	else
		return false;
	return true;
}

static const struct lhpf_option *find_option(const struct lhpf_option *table,
					     const char *word)
{
	for (const struct lhpf_option *o = table; o->word; o++)
		if (is_word(word, o->word) || is_word(word, o->off_word))
			return o;
	return NULL;
}

static int unknown_option(const struct lhpf_option *table, const char *typed,
			  char *error)
{
	if (table == lhpf_class_table) {
		append(error, "a class has no option " QUOTED
		       "; use \"rate RATE\", \"rate default\", burst, parts or zero", typed);
		return -1;
	}
	if (find_option(lhpf_class_table, typed)) {
		append(error, "%s is for one port; give it to that port's class", typed);
		return -1;
	}
	append(error, "unknown option " QUOTED "; ", typed);
	for (const struct lhpf_option *o = table; o->word; o++)
		if (suggest(o, typed, error))
			return -1;
	append(error, "\"tc qdisc add lhpf help\" lists the options");
	return -1;
}

static int parse(const struct lhpf_option *table, int argc, char *const *argv,
		 struct lhpf_options *options, char *error)
{
	memset(options, 0, sizeof(*options));
	error[0] = '\0';

	for (int i = 0; i < argc; i++) {
		const struct lhpf_option *option = find_option(table, argv[i]);
		__u64 value = 1;

		if (!option)
			return unknown_option(table, argv[i], error);
		if (strcmp(argv[i], option->word) != 0) {
			value = option->off_value;
		} else if (option->kind != LHPF_OPTION_FLAG) {
			i++;
			if (read_value(option, i < argc ? argv[i] : NULL,
				       &value, error))
				return -1;
		}
		options->given[option->attr] = true;
		options->value[option->attr] = value;
	}
	return 0;
}

int lhpf_parse_qdisc(int argc, char *const *argv, struct lhpf_options *options,
		     char error[LHPF_TEXT_SIZE])
{
	return parse(lhpf_option_table, argc, argv, options, error);
}

int lhpf_parse_class(int argc, char *const *argv, struct lhpf_options *options,
		     char error[LHPF_TEXT_SIZE])
{
	static char rate[] = "rate";

	/* No words at all read as a bare "rate", which asks for its value. */
	return parse(lhpf_class_table, argc ?: 1, argc ? argv : (char *[]){ rate },
		     options, error);
}

static void format_option(const struct lhpf_option *option, __u64 value,
			  char *text)
{
	if (option->off_word && value == option->off_value)
		append(text, "%s", option->off_word);
	else if (option->kind == LHPF_OPTION_FLAG)
		append(text, "%s", option->word);
	else if (option->special && value == option->special_value)
		append(text, "%s %s", option->word, option->special);
	else if (option->unset && value == option->unset_value)
		append(text, "%s %s", option->word, option->unset);
	else if (option->kind == LHPF_OPTION_CHOICE && value <= option->max)
		append(text, "%s %s", option->word, option->names[value]);
	else	/* a number, or a choice that only a newer module knows */
		append(text, "%s %s", option->word,
		       lhpf_format_number(value, option->unit).text);
}

void lhpf_format_words(const struct lhpf_option *table,
		       const struct lhpf_options *options, char text[LHPF_TEXT_SIZE])
{
	text[0] = '\0';
	for (const struct lhpf_option *o = table; o->word; o++) {
		if (!options->given[o->attr])
			continue;
		if (text[0])
			append(text, " ");
		format_option(o, options->value[o->attr], text);
	}
}

bool lhpf_format_address(const void *address, size_t size,
			 char text[LHPF_ADDRESS_TEXT_SIZE])
{
	const unsigned char *byte = address;

	switch (size) {
	case sizeof(struct in_addr):
		return inet_ntop(AF_INET, address, text, LHPF_ADDRESS_TEXT_SIZE);
	case sizeof(struct in6_addr):
		return inet_ntop(AF_INET6, address, text, LHPF_ADDRESS_TEXT_SIZE);
	case ETH_ALEN:
		/* ether_ntoa() leaves out the leading zeros that ip prints. */
		snprintf(text, LHPF_ADDRESS_TEXT_SIZE,
			 "%02x:%02x:%02x:%02x:%02x:%02x", byte[0], byte[1],
			 byte[2], byte[3], byte[4], byte[5]);
		return true;
	default:
		return false;
	}
}
