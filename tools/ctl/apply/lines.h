/* SPDX-License-Identifier: GPL-2.0 */
/* Splits a file, however it was saved, into lines of words as a shell would. */
#ifndef LHPFCTL_APPLY_LINES_H
#define LHPFCTL_APPLY_LINES_H

#include "wiring/tuning.h"

struct lines {
	char *text;		/* UTF-8, and cut into the words as they are read */
	char *next;
	int number;		/* of the line that the latest words began on */
	int newlines;
	char **words;
};

/* Reports a failure. Must be followed by lines_close(), whatever it returns. */
int lines_open(struct lines *lines, const char *path);
void lines_close(struct lines *lines);

/* Returns 1 with the next line that has words, 0 at the end, or -1 for an open quote. */
int lines_next(struct lines *lines, struct words *words);

#endif /* LHPFCTL_APPLY_LINES_H */
