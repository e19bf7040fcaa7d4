/* SPDX-License-Identifier: GPL-2.0 */
/* Input files as clean UTF-8 lines, and what readers say about them. */
#ifndef SIM_TEXT_H
#define SIM_TEXT_H

#include <stdbool.h>
#include <stddef.h>

#include "../util.h"

#define DIAG_SIZE 400

/* Readers report here and never exit, so that a fuzzer can drive them. */
struct diag {
	char error[DIAG_SIZE];
	char warning[DIAG_SIZE];	/* the first guess that a user should check */
};

/* Returns false, for the caller to pass on. */
PRINTF_LIKE(2) bool diag_fail(struct diag *diag, const char *format, ...);
PRINTF_LIKE(2) void diag_warn(struct diag *diag, const char *format, ...);

/*
 * Both return an allocated string in which every line ends in '\n' alone and
 * exotic blanks are spaces. On an error the first returns NULL and the second
 * exits. A @path of "-" is standard input.
 */
char *text_decode(const char *bytes, size_t size, struct diag *diag);
char *text_load(const char *path);

const char *text_name(const char *path);
/* An allocated copy that is valid UTF-8 and has no control characters. */
char *text_printable(const char *raw);
char *text_trim(char *text);
bool text_is_comment(const char *trimmed_line);

#endif /* SIM_TEXT_H */
