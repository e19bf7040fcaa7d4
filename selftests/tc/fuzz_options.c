// SPDX-License-Identifier: GPL-2.0
/*
 * libFuzzer target for the option parser. Beyond what the sanitizers see, a
 * refusal has to carry a remedy, and whatever is accepted has to be in range
 * and to survive being printed and typed back in.
 */
#undef NDEBUG
#include <assert.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "../../tc/options.h"

#define MAX_WORDS	64

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

/* Each word is an allocation of its own, so that ASan sees an overrun. */
static int split(const char *text, size_t size, char **words)
{
	const char *end = text + size;
	int count = 0;

	while (text < end && count < MAX_WORDS) {
		const char *space = memchr(text, ' ', end - text) ?: end;

		words[count] = strndup(text, space - text);
		assert(words[count]);
		count++;
		text = space + (space < end);
	}
	return count;
}

static void free_words(char **words, int count)
{
	while (count--)
		free(words[count]);
}

static void check_refusal(const char *error)
{
	assert(strstr(error, "; "));
	assert(strlen(error) < LHPF_TEXT_SIZE - 1);
}

static void check_accepted(const struct lhpf_options *options)
{
	char text[LHPF_TEXT_SIZE], error[LHPF_TEXT_SIZE], *words[MAX_WORDS];
	struct lhpf_options again;
	int count, refused;

	lhpf_format_options(options, text);
	count = split(text, strlen(text), words);
	refused = lhpf_parse_qdisc(count, words, &again, error);
	free_words(words, count);
	assert(!refused);

	for (const struct lhpf_option *o = lhpf_option_table; o->word; o++) {
		__u64 value = options->value[o->attr];

		assert(again.given[o->attr] == options->given[o->attr]);
		assert(again.value[o->attr] == value);
		assert(!options->given[o->attr] ||
		       (value >= o->min && value <= o->max) ||
		       (o->special && value == o->special_value) ||
		       (o->unset && value == o->unset_value) ||
		       (o->off_word && value == o->off_value));
	}
}

/* Statistics have no bounds, so try the whole range of each unit. */
static void check_number(__u64 value)
{
	for (int unit = LHPF_UNIT_COUNT; unit <= LHPF_UNIT_TIME; unit++) {
		struct lhpf_number_text number = lhpf_format_number(value, unit);
		__u64 again = 0;
		int status = lhpf_parse_number(number.text, unit, &again);

		/* Sizes and rates are parsed as a u64 of bits. */
		assert((status == LHPF_NUMBER_OK && again == value) ||
		       (status == LHPF_NUMBER_OVERFLOW && value > UINT64_MAX / 8));
	}
}

static void check_address(const uint8_t *data, size_t size)
{
	char text[LHPF_ADDRESS_TEXT_SIZE];
	bool known = size == 4 || size == 6 || size == 16;

	assert(lhpf_format_address(data, size, text) == known);
	assert(!known || strpbrk(text, ".:"));
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	char error[LHPF_TEXT_SIZE], *words[MAX_WORDS];
	int count = split((const char *)data, size, words);
	struct lhpf_options options;
	__u64 number = 0;

	if (lhpf_parse_qdisc(count, words, &options, error))
		check_refusal(error);
	else
		check_accepted(&options);
	if (lhpf_parse_class(count, words, &options, error))
		check_refusal(error);
	free_words(words, count);

	memcpy(&number, data, size < sizeof(number) ? size : sizeof(number));
	check_number(number);
	check_address(data, size);
	return 0;
}
