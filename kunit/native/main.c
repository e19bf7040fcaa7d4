// SPDX-License-Identifier: GPL-2.0
/* lhpf-kunit [-s SEED] [-e EFFORT] [GLOB]: run the cases SUITE.CASE, as KTAP. */
#include <err.h>
#include <fnmatch.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "../harness.h"

#define MAX_ALLOCATIONS	256
#define MAX_EFFORT	100000

struct kunit {
	bool failed;
	jmp_buf abort;
	size_t allocation_count;
	void *allocations[MAX_ALLOCATIONS];
};

unsigned int test_seed = 1;
unsigned int test_effort = 1;

static struct kunit_suite *suites;

void kunit_register(struct kunit_suite *suite)
{
	suite->next = suites;
	suites = suite;
}

void *kunit_kzalloc(struct kunit *test, size_t size, int flags)
{
	(void)flags;
	if (test->allocation_count == MAX_ALLOCATIONS)
		return NULL;
	test->allocations[test->allocation_count] = calloc(1, size);
	return test->allocations[test->allocation_count++];
}

void kunit_info(struct kunit *test, const char *format, ...)
{
	char text[512];
	va_list args;

	(void)test;
	va_start(args, format);
	vsnprintf(text, sizeof(text), format, args);
	va_end(args);
	if (text[strspn(text, " ")])
		printf("#   %.*s\n", (int)strcspn(text, "\n"), text);
}

void kunit_fail(struct kunit *test, const char *file, int line, const char *condition)
{
	test->failed = true;
	printf("# %s:%d: expected %s\n", file, line, condition);
}

void kunit_abort(struct kunit *test)
{
	longjmp(test->abort, 1);
}

static bool passes(const struct kunit_case *test_case)
{
	static struct kunit test;

	test.failed = false;
	if (!setjmp(test.abort))
		test_case->run_case(&test);
	while (test.allocation_count)
		free(test.allocations[--test.allocation_count]);
	return !test.failed;
}

static unsigned int number(const char *text, unsigned long least, unsigned long most)
{
	char *end;
	unsigned long value = strtoul(text, &end, 10);

	if (end == text || *end || value < least || value > most)
		errx(2, "\"%s\" is not a number from %lu to %lu", text, least, most);
	return value;
}

/* Returns the glob. */
static const char *parse_options(int argc, char **argv)
{
	int option;

	while ((option = getopt(argc, argv, "s:e:")) != -1) {
		if (option == 's')
			test_seed = number(optarg, 0, U32_MAX);
		else if (option == 'e')
			test_effort = number(optarg, 1, MAX_EFFORT);
		else
			break;
	}
	if (option != -1 || argc > optind + 1)
		errx(2, "usage: lhpf-kunit [-s SEED] [-e EFFORT] [GLOB]");
	return optind < argc ? argv[optind] : "*";
}

int main(int argc, char **argv)
{
	const char *glob = parse_options(argc, argv);
	unsigned int count = 0, failures = 0;
	char name[256];

	setlinebuf(stdout);
	printf("KTAP version 1\n# seed %u, effort %u\n", test_seed, test_effort);
	for (const struct kunit_suite *suite = suites; suite; suite = suite->next) {
		for (const struct kunit_case *c = suite->test_cases; c->run_case; c++) {
			bool ok;

			snprintf(name, sizeof(name), "%s.%s", suite->name, c->name);
			if (fnmatch(glob, name, 0))
				continue;
			ok = passes(c);
			failures += !ok;
			printf("%sok %u %s\n", ok ? "" : "not ", ++count, name);
		}
	}
	if (!count)
		errx(2, "no case matches \"%s\"", glob);
	printf("1..%u\n", count);
	return !!failures;
}
