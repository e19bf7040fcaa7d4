/* SPDX-License-Identifier: GPL-2.0 */
/* The words that every fabric takes: the qdisc's options, and stab's. */
#ifndef LHPFCTL_WIRING_TUNING_H
#define LHPFCTL_WIRING_TUNING_H

#include "netlink/snapshot.h"

enum { STAB_LINKLAYER, STAB_OVERHEAD, STAB_MPU, STAB_MTU, STAB_TSIZE, STAB_WORDS };

struct tuning {
	struct lhpf_options options;
	bool no_stab;		/* start from no size table */
	bool stab_given[STAB_WORDS];
	long stab[STAB_WORDS];
};

/* What a host, or whatever is behind a port, sends (INPUT) and receives. */
struct rates {
	bool given[SIDES];
	uint64_t value[SIDES];
};

static const char *const direction_words[SIDES] = { "up", "down" };

/* The rest of a command. Its keywords may be in any case. */
struct words {
	char **at;
	int count;
};

/* Both return NULL or false, and take nothing, if the word is not there. */
const char *take_word(struct words *words);
bool take_keyword(struct words *words, const char *keyword);

/* Of "" if @word is NULL. */
struct text lower_case(const char *word);

/* These report a mistake, and return -1. */
int take_device(struct words *words, const char *what, char name[IFNAMSIZ]);
/* The value of @keyword: a rate, "unlimited" or "default". */
int take_rate(struct words *words, const char *keyword, uint64_t *rate);
/* Takes "@prefix{up|down} RATE" and returns 1, or returns 0 if it is not next. */
int take_rates(struct words *words, const char *prefix, struct rates *rates);
/* Takes one option. @others lists the command's own words, for the message. */
int take_tuning(struct words *words, const char *others, struct tuning *tuning);

/* One of the qdisc's words, just as tc takes it. */
bool is_option_word(const char *word);
/* One of those or of stab's, in any case. */
bool is_tuning_word(const char *word);
/* Whether @word is a slip of the finger away from an option. */
bool resembles_option(const char *word);

void set_option(struct lhpf_options *options, int attr, uint64_t value);
/* What a new qdisc has for @attr, given @textbook. */
uint64_t option_default(int attr, bool textbook);
void tune_stab(const struct tuning *tuning, struct tc_sizespec *stab);
/* Prints the options that differ from @usual or else the defaults, and @stab. */
void print_tuning(const struct lhpf_options *options,
		  const struct lhpf_options *usual, const struct tc_sizespec *stab);

#endif /* LHPFCTL_WIRING_TUNING_H */
