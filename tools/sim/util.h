/* SPDX-License-Identifier: GPL-2.0 */
/* Fatal errors, warnings and allocation that cannot fail. */
#ifndef SIM_UTIL_H
#define SIM_UTIL_H

#include <stddef.h>

#define PRINTF_LIKE(n)	__attribute__((format(printf, n, (n) + 1)))
#define COUNT_OF(array)	(sizeof(array) / sizeof((array)[0]))

#define EXIT_USAGE	2

PRINTF_LIKE(1) _Noreturn void die(const char *format, ...);
PRINTF_LIKE(1) _Noreturn void die_usage(const char *format, ...);
PRINTF_LIKE(1) void warning(const char *format, ...);

void *must_have(void *allocated) __attribute__((returns_nonnull));
void *xcalloc(size_t count, size_t size) __attribute__((returns_nonnull));
void *xresize(void *array, size_t count, size_t size) __attribute__((returns_nonnull));
PRINTF_LIKE(1) char *xformat(const char *format, ...);

#endif /* SIM_UTIL_H */
