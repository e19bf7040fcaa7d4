/* SPDX-License-Identifier: GPL-2.0 */
/* JSON text, a value at a time: parsed whole, it takes dozens of times its size. */
#ifndef SIM_JSON_H
#define SIM_JSON_H

#include <json-c/json.h>

#include "text.h"

struct json_text {
	const char *start, *at, *end;
	json_tokener *tokener;
	struct diag *diag;
};

struct json_text json_begin(const char *text, struct diag *diag);
void json_finish(struct json_text *json);

/* The next character that is no blank; 0 at the end. */
char json_peek(struct json_text *json);
/* Moves past @mark if it comes next. */
bool json_skip(struct json_text *json, char mark);
/* NULL on an error. */
json_object *json_next(struct json_text *json);
/* Names the present line, and returns false. */
bool json_fail(const struct json_text *json, const char *fault);

#endif /* SIM_JSON_H */
