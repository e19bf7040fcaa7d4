/* SPDX-License-Identifier: GPL-2.0 */
/* The JSON on standard input, read as the runtimes' Go would read it. */
#ifndef LHPF_CNI_DOCUMENT_H
#define LHPF_CNI_DOCUMENT_H

#include "reply.h"

/* Returns an object, which is empty for no input, or NULL after noting the error. */
struct json_object *read_document(void);

/* @object may be NULL. A key matches in any letter case, and null counts as there. */
bool has_key(struct json_object *object, const char *key);
/* Likewise. @value is NULL for null, and for a key that is absent. Another type is an error. */
int get_value(struct json_object *object, const char *key, enum json_type type,
	      struct json_object **value);
/* Likewise, with "" for NULL. */
int get_text(struct json_object *object, const char *key, const char **text);

/* @array may be NULL. */
size_t length_of(struct json_object *array);
/* NULL, after noting the error, unless the element is an object. */
struct json_object *object_at(struct json_object *array, size_t index, const char *key);

#endif /* LHPF_CNI_DOCUMENT_H */
