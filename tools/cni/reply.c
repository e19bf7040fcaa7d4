// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <stdarg.h>
#include <stdlib.h>

#include "reply.h"

static enum error_code first_code;
static struct text first_message;

int refuse(enum error_code code, const char *format, ...)
{
	va_list args;

	if (first_code)
		return -1;
	first_code = code;
	va_start(args, format);
	vsnprintf(first_message.s, sizeof(first_message.s), format, args);
	va_end(args);
	return -1;
}

int kernel_refused(const struct kernel *kernel, const char *what)
{
	return refuse(kernel->ack.error == -EAGAIN ? TRY_LATER : KERNEL_REFUSED, "cannot %s: %s",
		      what, kernel_error(kernel).s);
}

static struct json_object *error_object(void)
{
	struct json_object *error = must_have(json_object_new_object());

	json_object_object_add(error, "code", json_object_new_int(first_code));
	/* It may quote any bytes, and ends up in logs and in a pod's events. */
	json_object_object_add(error, "msg", json_object_new_string(for_ascii(first_message.s).s));
	return error;
}

int reply(const char *version, struct json_object *result)
{
	if (first_code)
		result = error_object();
	if (result) {
		json_object_object_add(result, "cniVersion", json_object_new_string(version));
		puts(json_object_to_json_string_ext(result, JSON_C_TO_STRING_NOSLASHESCAPE));
	}
	return fflush(stdout) || first_code ? EXIT_FAILURE : EXIT_SUCCESS;
}
