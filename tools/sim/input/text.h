/* SPDX-License-Identifier: GPL-2.0 */
/* Input files as clean UTF-8 lines, and what readers say about them. */
#ifndef SIM_TEXT_H
#define SIM_TEXT_H

#include <stdbool.h>
#include <stddef.h>

#include "../util.h"

#define DIAG_SIZE	400
#define MAX_WARNINGS	8
#define BLANKS		" \t"
#define DIGITS		"0123456789"

/* Readers report here and never exit, so that a fuzzer can drive them. */
struct diag {
	char error[DIAG_SIZE];
	/* Guesses that a user should check: the first of each kind. */
	unsigned int warning_count;
	char warnings[MAX_WARNINGS][DIAG_SIZE];
	const char *kinds[MAX_WARNINGS];
};

/* Returns false, for the caller to pass on. */
PRINTF_LIKE(2) bool diag_fail(struct diag *diag, const char *format, ...);
PRINTF_LIKE(2) void diag_warn(struct diag *diag, const char *format, ...);

/*
 * Returns an allocated string in which every line ends in '\n' alone and exotic
 * blanks are spaces, or NULL on an error.
 */
char *text_decode(const char *bytes, size_t size, struct diag *diag);

const char *text_name(const char *path);
/* An allocated copy that is valid UTF-8 and has no control characters. */
char *text_printable(const char *raw);
/* The same for what is UTF-8 already. */
char *text_masked(const char *text);
bool text_starts_with(const char *bytes, size_t size, const char *mark, size_t mark_size);
char *text_trim(char *text);
/* Whether @text is among @words, which end with NULL, in upper or lower case. */
bool text_is_among(const char *text, const char *const *words);
bool text_is_comment(const char *trimmed_line);

#endif /* SIM_TEXT_H */
