/* SPDX-License-Identifier: GPL-2.0 */
/* Messages, quoting and units. */
#ifndef LHPFCTL_TEXT_H
#define LHPFCTL_TEXT_H

#include <stdio.h>

#include "common/memory.h"

#define PRINTF_LIKE(at) __attribute__((format(printf, at, (at) + 1)))

/* A short string, returned by value so that it can be a printf argument. */
struct text {
	char s[512];
};

/* Prints to stderr, and returns -1 for the caller to pass on. */
int fail(const char *format, ...) PRINTF_LIKE(1);
void warning(const char *format, ...) PRINTF_LIKE(1);
/* Puts @where, such as a line of a file, before the messages that follow. */
void set_context(struct text where);
/* From now on, a message that the last round had is not printed again. */
void next_round(void);

struct text text_of(const char *format, ...) PRINTF_LIKE(1);

/*
 * A device's name is any bytes but '/', ':' and white space. Where a format
 * cannot hold a byte, it is spelled \xNN.
 */
struct text for_terminal(const char *name);
struct text for_ascii(const char *name);
struct text for_json(const char *name);
struct text for_prometheus(const char *name);
struct text for_shell(const char *name);

/* At most 5 columns: 999, 12.3K, 999M. */
struct text scaled(double value);
/* At most 6 columns: 999us, 12.3ms, 1.2s. */
struct text duration(double microseconds);
/* As tc spells it: 50Mbit. */
struct text bit_rate(double bytes_per_second);
/* Likewise, but 0 is "unlimited". */
struct text rate_text(uint64_t bytes_per_second);

#endif /* LHPFCTL_TEXT_H */
