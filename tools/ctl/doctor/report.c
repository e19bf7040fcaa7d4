// SPDX-License-Identifier: GPL-2.0
/* The lines of doctor's report. */
#include <stdarg.h>

#include "doctor/report.h"

static void print_line(const char *format, va_list args)
{
	struct text line;

	vsnprintf(line.s, sizeof(line.s), format, args);
	puts(for_terminal(line.s).s);
}

bool finding(enum verdict verdict, const char *subject, const char *format, ...)
{
	static const char *const words[] = { "ok", "note", "FAIL" };
	va_list args;

	printf("%-5s %s: ", words[verdict], subject);
	va_start(args, format);
	print_line(format, args);
	va_end(args);
	return verdict != FAILED;
}

bool remedy(const char *format, ...)
{
	va_list args;

	fputs("      -> ", stdout);
	va_start(args, format);
	print_line(format, args);
	va_end(args);
	return false;
}
