/* SPDX-License-Identifier: GPL-2.0 */
/* What the runtime reads from standard output: a result, or the specification's error. */
#ifndef LHPF_CNI_REPLY_H
#define LHPF_CNI_REPLY_H

#include <json.h>

#include "netlink/kernel.h"

#define NEWEST_VERSION	"1.1.0"

/* Codes from 100 up are a plugin's own. */
enum error_code {
	BAD_VERSION		= 1,
	UNSUPPORTED_FIELD	= 2,
	NO_CONTAINER		= 3,
	BAD_ENVIRONMENT		= 4,
	IO_FAILURE		= 5,
	UNDECODABLE		= 6,
	BAD_CONFIGURATION	= 7,
	TRY_LATER		= 11,
	NO_MODULE		= 100,
	NO_FREE_PORT		= 101,
	KERNEL_REFUSED		= 102,
	NOT_AS_ADDED		= 103,
};

/*
 * Notes an error, and returns -1 for the caller to pass on. The first one
 * counts, so that trouble in clearing up does not hide its cause.
 */
int refuse(enum error_code code, const char *format, ...) PRINTF_LIKE(2);
/* Likewise, with the kernel's words for why it would not do @what. */
int kernel_refused(const struct kernel *kernel, const char *what);

/* Prints the error, or else @result, which may be NULL. Returns the exit status. */
int reply(const char *version, struct json_object *result);

#endif /* LHPF_CNI_REPLY_H */
