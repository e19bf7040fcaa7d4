/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The words of the lhpf options, to and from attribute values. Nothing here
 * needs tc, so lhpfctl and the fuzzer link it too.
 */
#ifndef LHPF_TC_OPTIONS_H
#define LHPF_TC_OPTIONS_H

#include <stdbool.h>
#include <stdio.h>
#include <stddef.h>

#include "uapi/pkt_sched_lhpf.h"
#include "units.h"

/* Room for any error message, and for the words of all options. */
#define LHPF_TEXT_SIZE	512
#define LHPF_ADDRESS_TEXT_SIZE	46	/* INET6_ADDRSTRLEN */

/* Indexed by TCA_LHPF_*. */
struct lhpf_options {
	bool given[__TCA_LHPF_MAX];
	__u64 value[__TCA_LHPF_MAX];
};

enum lhpf_option_kind {
	LHPF_OPTION_NUMBER,	/* word NUMBER */
	LHPF_OPTION_CHOICE,	/* word NAME */
	LHPF_OPTION_FLAG,	/* word, for 1 */
};

struct lhpf_option {
	int attr;
	enum lhpf_option_kind kind;
	const char *word;
	const char *json_key;
	const char *off_word;	/* stands alone, for off_value */
	__u64 off_value;
	enum lhpf_unit unit;
	__u64 min, max;		/* of a number, or of an index into names */
	const char *const *names;
	const char *special;	/* stands for special_value in place of a number */
	__u64 special_value;
	const char *unset;	/* likewise, and leaves the value to the qdisc */
	__u64 unset_value;
};

/* In the order of printing; the last entry's word is NULL. */
extern const struct lhpf_option lhpf_option_table[];
extern const struct lhpf_option lhpf_class_table[];

void lhpf_qdisc_usage(FILE *to);
void lhpf_class_usage(FILE *to);

/* The bytes in an attribute's payload. */
static inline size_t lhpf_option_size(int attr)
{
	bool rate = attr == TCA_LHPF_RATE64 || attr == TCA_LHPF_INPUT_RATE64 ||
		    attr == TCA_LHPF_OUTPUT_RATE64;

	return rate ? sizeof(__u64) : sizeof(__u32);
}

/* Whether JSON has null for this value, which stands for no number. */
static inline bool lhpf_option_is_null(const struct lhpf_option *option,
				       __u64 value)
{
	if (option->unset)
		return value == option->unset_value;
	return option->kind == LHPF_OPTION_NUMBER && option->off_word &&
	       value == option->off_value;
}

/*
 * Both return 0, or -1 with the cause and the remedy in error: one line, with
 * no prefix or newline. Where an option is repeated, the last one counts.
 * The word "help" is the caller's to look for.
 */
int lhpf_parse_qdisc(int argc, char *const *argv, struct lhpf_options *options,
		     char error[LHPF_TEXT_SIZE]);
int lhpf_parse_class(int argc, char *const *argv, struct lhpf_options *options,
		     char error[LHPF_TEXT_SIZE]);

/* Write the words of either table that parse back to the same values. */
void lhpf_format_words(const struct lhpf_option *table,
		       const struct lhpf_options *options, char text[LHPF_TEXT_SIZE]);

static inline void lhpf_format_options(const struct lhpf_options *options,
				       char text[LHPF_TEXT_SIZE])
{
	lhpf_format_words(lhpf_option_table, options, text);
}

/* Write a TCA_LHPF_ADDRESS. Returns false if no address has that size. */
bool lhpf_format_address(const void *address, size_t size,
			 char text[LHPF_ADDRESS_TEXT_SIZE]);

#endif /* LHPF_TC_OPTIONS_H */
