// SPDX-License-Identifier: GPL-2.0
/* Flags, and mistakes on the command line. */
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#include "common/flags.h"

int suggest_help(void)
{
	fputs("Try \"lhpfctl --help\".\n", stderr);
	return EXIT_USAGE;
}

int misuse(const char *format, ...)
{
	char message[1024];
	va_list args;

	va_start(args, format);
	vsnprintf(message, sizeof(message), format, args);
	va_end(args);
	fail("%s", message);
	return suggest_help();
}

int next_flag(int argc, char **argv, const struct option *flags)
{
	int flag = getopt_long(argc, argv, ":", flags, NULL);

	if (flag == ':')
		exit(misuse("%s needs a value", argv[optind - 1]));
	if (flag == '?' && optopt >= '0' && optopt <= '9')
		exit(misuse("put -- after \"%s\" and its flags to give a negative number",
			    argv[0]));
	if (flag == '?' && optopt && strncmp(argv[optind - 1], "--", 2) != 0)
		exit(misuse("%s has no flag -%c", argv[0], optopt));
	if (flag == '?')
		exit(misuse("%s has no flag %s", argv[0], argv[optind - 1]));
	return flag;
}
