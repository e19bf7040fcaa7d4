// SPDX-License-Identifier: GPL-2.0
#include <string.h>

#include "printed.h"
#include "text.h"

#define NAME_CHARACTERS "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ._"

static void blank_out(char *from, const char *to)
{
	for (; from < to; from++)
		if (*from != '\n')
			*from = ' ';
}

/* array([[1, 2]], dtype=int32), as NumPy and its kin show a value */
static void unwrap_call(char *text)
{
	char *name = text + strspn(text, BLANKS "\n");
	char *open = name + strspn(name, NAME_CHARACTERS), *close = strrchr(text, ']');

	if (open == name || strncmp(open, "([[", 3) != 0 || !close)
		return;
	blank_out(name, open + 1);
	blank_out(close + 1, strchrnul(close, ')'));
	close = strchr(close, ')');
	if (close)
		*close = ' ';
}

/* [[1, 2], [3, 4]], as JSON and NumPy write it */
static void unwrap_lists(char *text)
{
	char *c = text + strspn(text, BLANKS "\n");

	if (*c != '[' || c[1 + strspn(c + 1, BLANKS "\n")] != '[')
		return;
	for (bool in_row = false, row_ended = false; *c; c++) {
		if (*c == '[') {
			*c = row_ended ? '\n' : ' ';
			in_row = true;
			row_ended = false;
		} else if (*c == ']') {
			*c = ' ';
			in_row = false;
			row_ended = true;
		} else if (*c == '\n' && !in_row) {
			row_ended = false;
		} else if (*c == '\n' || *c == ',') {
			*c = ' ';
		}
	}
}

/* R numbers its columns [,1] and its rows [1,]. */
static void unwrap_indices(char *text)
{
	for (char *open = text; (open = strchr(open, '[')); open++) {
		char *digits = open + 1 + (open[1] == ','), *end = digits + strspn(digits, DIGITS);
		const char *close = open[1] == ',' ? "]" : ",]";

		if (end == digits || strncmp(end, close, strlen(close)) != 0)
			continue;
		blank_out(open, digits);
		blank_out(end, end + strlen(close));
	}
}

void printed_unwrap(char *text)
{
	unwrap_call(text);
	unwrap_lists(text);
	unwrap_indices(text);
}
