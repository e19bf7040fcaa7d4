// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "document.h"

/* The longest is a GC's, at about 100 bytes a container. */
#define MAX_MIB		1
#define MAX_BYTES	(MAX_MIB << 20)

static struct json_object *parse(const char *text, size_t size)
{
	struct json_tokener *tokener = must_have(json_tokener_new());
	struct json_object *document;
	enum json_tokener_error error;
	size_t end;

	json_tokener_set_flags(tokener, JSON_TOKENER_STRICT | JSON_TOKENER_VALIDATE_UTF8);
	document = json_tokener_parse_ex(tokener, text, (int)size + 1);
	error = json_tokener_get_error(tokener);
	end = json_tokener_get_parse_end(tokener);
	json_tokener_free(tokener);

	if (error || end < size)
		refuse(UNDECODABLE, "the configuration is not JSON: %s at byte %zu",
		       json_tokener_error_desc(error ?: json_tokener_error_parse_unexpected), end);
	else if (!json_object_is_type(document, json_type_object))
		refuse(UNDECODABLE, "the configuration is not a JSON object");
	else
		return document;
	json_object_put(document);
	return NULL;
}

struct json_object *read_document(void)
{
	char *text = allocate(MAX_BYTES + 1, 1);
	size_t size = fread(text, 1, MAX_BYTES + 1, stdin);
	struct json_object *document = NULL;

	if (ferror(stdin))
		refuse(IO_FAILURE, "cannot read the configuration: %s", strerror(errno));
	else if (size > MAX_BYTES)
		refuse(UNDECODABLE, "the configuration is longer than %d MiB", MAX_MIB);
	else
		document = size ? parse(text, size) : json_object_new_object();
	free(text);
	return document;
}

/* Of keys that differ only in case, the last counts. */
static bool find(struct json_object *object, const char *key, struct json_object **value)
{
	struct json_object_iter each;
	bool found = false;

	*value = NULL;
	if (!object)
		return false;
	json_object_object_foreachC(object, each) {
		if (strcasecmp(each.key, key) != 0)
			continue;
		*value = each.val;
		found = true;
	}
	return found;
}

bool has_key(struct json_object *object, const char *key)
{
	struct json_object *value;

	return find(object, key, &value);
}

int get_value(struct json_object *object, const char *key, enum json_type type,
	      struct json_object **value)
{
	static const char *const types[] = {
		[json_type_int]		= "a whole number",
		[json_type_object]	= "an object",
		[json_type_array]	= "a list",
		[json_type_string]	= "a string",
	};

	find(object, key, value);
	if (!*value || json_object_is_type(*value, type))
		return 0;
	return refuse(UNDECODABLE, "%s must be %s, not %.40s", key, types[type],
		      json_object_to_json_string(*value));
}

int get_text(struct json_object *object, const char *key, const char **text)
{
	struct json_object *value;

	*text = "";
	if (get_value(object, key, json_type_string, &value))
		return -1;
	if (value)
		*text = json_object_get_string(value);
	if (value && strlen(*text) != (size_t)json_object_get_string_len(value))
		return refuse(UNDECODABLE, "%s holds a NUL character", key);
	return 0;
}

size_t length_of(struct json_object *array)
{
	return array ? json_object_array_length(array) : 0;
}

struct json_object *object_at(struct json_object *array, size_t index, const char *key)
{
	struct json_object *element = json_object_array_get_idx(array, index);

	if (json_object_is_type(element, json_type_object))
		return element;
	refuse(UNDECODABLE, "%s must be a list of objects", key);
	return NULL;
}
