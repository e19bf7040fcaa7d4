// SPDX-License-Identifier: GPL-2.0
#include <string.h>

#include "amount.h"
#include "sndlib.h"

/* ID ( SOURCE TARGET ) ROUTING_UNIT VALUE MAX_PATH_LENGTH, without the brackets */
enum { FIELD_ID, FIELD_SOURCE, FIELD_TARGET, FIELD_UNIT, FIELD_VALUE, FIELD_PATH, FIELDS };

enum section { IN_OTHER, IN_NODES, IN_DEMANDS };

bool sndlib_recognise(const char *text)
{
	const char *start = text + strspn(text, BLANKS "\n");

	return !strncasecmp(start, "?SNDlib", strlen("?SNDlib")) ||
	       !strncmp(start, "DEMANDS (", strlen("DEMANDS (")) || strstr(text, "\nDEMANDS (");
}

static int count_opened(const char *line)
{
	int opened = 0;

	for (; *line; line++)
		opened += (*line == '(') - (*line == ')');
	return opened;
}

/* Returns how many fields there are, of which it keeps the first. */
static unsigned int split_fields(char *line, const char *fields[FIELDS])
{
	unsigned int count = 0;
	char *rest;

	for (char *field = strtok_r(line, BLANKS "()", &rest); field;
	     field = strtok_r(NULL, BLANKS "()", &rest), count++)
		if (count < FIELDS)
			fields[count] = field;
	return count;
}

bool sndlib_read(struct pairs *pairs, char *text, const struct reading *how, struct diag *diag)
{
	enum section section = IN_OTHER;
	long depth = 0;

	for (unsigned long number = 1; text; number++) {
		char *comment = strsep(&text, "\n"), *line = strsep(&comment, "#");
		bool outside = depth <= 0;
		const char *fields[FIELDS];
		unsigned int count;
		double amount;

		depth += count_opened(line);
		count = split_fields(line, fields);
		if (!count)
			continue;
		if (outside) {
			section = !strcmp(fields[0], "NODES") ? IN_NODES :
				  !strcmp(fields[0], "DEMANDS") ? IN_DEMANDS : IN_OTHER;
			if (section != IN_OTHER && count > 1)
				return diag_fail(diag, "line %lu: expected nothing after \"%s (\"", number,
						 fields[0]);
		} else if (section == IN_NODES) {
			if (!pairs_declare(pairs, fields[FIELD_ID], number, diag))
				return false;
		} else if (section == IN_DEMANDS) {
			if (count != FIELDS)
				return diag_fail(diag, "line %lu: expected ID ( SOURCE TARGET ) UNIT VALUE LENGTH",
						 number);
			if (!amount_read_field(how, fields[FIELD_VALUE], number, &amount, diag) ||
			    !pairs_add(pairs, fields[FIELD_SOURCE], fields[FIELD_TARGET], amount,
				       number, diag))
				return false;
		}
	}
	return !depth || diag_fail(diag, "the brackets do not pair up; is the file cut short?");
}
