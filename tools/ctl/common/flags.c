// SPDX-License-Identifier: GPL-2.0
/* Flags, and mistakes on the command line. */
#include <ctype.h>
#include <net/if.h>
#include <stdarg.h>
#include <stdbool.h>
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

/* All that "show --config" prints must pass as it is. */
static bool is_flag(const char *word, const char *before)
{
	return word[0] == '-' && word[1] && !isdigit((unsigned char)word[1]) &&
	       !if_nametoindex(word) && strcasecmp(before, "name") != 0;
}

/* Moves argv[optind] to the end of the words that have been passed over. */
static void pass_over(char **argv, int *words)
{
	char *word = argv[optind++];

	argv[++*words] = word;
}

int next_flag(int argc, char **argv, const struct option *flags)
{
	static int words;
	bool is_short;
	int flag;

	while (optind < argc && !is_flag(argv[optind], argv[words]))
		pass_over(argv, &words);
	if (optind == argc || !strcmp(argv[optind], "--")) {
		for (optind += optind < argc; optind < argc;)
			pass_over(argv, &words);
		optind = argc - words;
		memmove(argv + optind, argv + 1, words * sizeof(*argv));
		return -1;
	}

	is_short = argv[optind][1] != '-';
	flag = getopt_long(argc, argv, "+:", flags, NULL);
	if (flag == ':')
		exit(misuse("%s needs a value", argv[optind - 1]));
	if (flag == '?' && is_short)
		exit(misuse("%s has no flag -%c", argv[0], optopt));
	if (flag == '?')
		exit(misuse("%s has no flag %s", argv[0], argv[optind - 1]));
	return flag;
}
