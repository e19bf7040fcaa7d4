// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <string.h>

#include "json.h"

#define MEMORY_FACTOR 40	/* of json-c, on small records */

struct json_text json_begin(const char *text, struct diag *diag)
{
	return (struct json_text){ text, text, text + strlen(text), must_have(json_tokener_new()), diag };
}

void json_finish(struct json_text *json)
{
	json_tokener_free(json->tokener);
}

char json_peek(struct json_text *json)
{
	json->at += strspn(json->at, BLANKS "\n");
	return *json->at;
}

bool json_skip(struct json_text *json, char mark)
{
	bool found = json_peek(json) == mark;

	json->at += found;
	return found;
}

bool json_fail(const struct json_text *json, const char *fault)
{
	unsigned int line = 1;

	for (const char *c = json->start; c < json->at; c++)
		line += *c == '\n';
	return diag_fail(json->diag, "line %u: bad JSON: %s", line, fault);
}

json_object *json_next(struct json_text *json)
{
	size_t left = json->end - json->at, taken;
	enum json_tokener_error error;
	json_object *value;
	bool starved;

	errno = 0;
	value = json_tokener_parse_ex(json->tokener, json->at, (int)left + 1);
	/* json-c has no error for that, and may return the part that it had room for. */
	starved = errno == ENOMEM;
	error = json_tokener_get_error(json->tokener);
	taken = json_tokener_get_parse_end(json->tokener);
	json->at += taken < left ? taken : left;
	if (value && taken <= left && !starved)
		return value;
	json_object_put(value);
	json_tokener_reset(json->tokener);
	if (starved)
		diag_fail(json->diag, "out of memory: the limit for one JSON value is about 1/%d of the memory, and this one has up to %zu MB. Save it as CSV, or as a plain list of records",
			  MEMORY_FACTOR, left / 1000000 + 1);
	else
		json_fail(json, error == json_tokener_success ? "expected a list or an object" :
								 json_tokener_error_desc(error));
	return NULL;
}
