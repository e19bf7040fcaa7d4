// SPDX-License-Identifier: GPL-2.0
/* Helpers that end the program when they fail. */
#include <err.h>
#include <stdlib.h>
#include <sys/param.h>

#include "traffic.h"

int must(int result, const char *what)
{
	if (result < 0)
		err(EXIT_FAILURE, "%s", what);
	return result;
}

/* Returns @items, with room for one more than @count. */
void *make_room(void *items, size_t count, size_t *room, size_t size)
{
	if (count < *room)
		return items;
	*room = MAX(2 * *room, 1024);
	items = reallocarray(items, *room, size);
	if (!items)
		err(EXIT_FAILURE, "realloc");
	return items;
}

int64_t parse_number(const char *text, int64_t unit)
{
	char *end;
	int64_t value = strtoll(text, &end, 10);

	if (end == text || *end || value < 0 || value >= INT64_MAX / 2 / unit)
		errx(EXIT_FAILURE, "\"%s\" is not a number in range", text);
	return value * unit;
}
