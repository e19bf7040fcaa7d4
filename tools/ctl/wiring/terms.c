// SPDX-License-Identifier: GPL-2.0
#include "wiring/terms.h"

static int take_number(struct words *words, char *keyword, int attr, uint32_t *value)
{
	bool has_value = words->count;
	struct text word = lower_case(take_word(words));
	char *argv[] = { keyword, word.s }, error[LHPF_TEXT_SIZE];
	struct lhpf_options options;

	if (lhpf_parse_class(1 + has_value, argv, &options, error))
		return fail("%s", error);
	*value = options.value[attr];
	return 1;
}

int take_term(struct words *words, struct terms *terms)
{
	if (take_keyword(words, "burst")) {
		terms->has_burst = true;
		return take_number(words, "burst", TCA_LHPF_BURST, &terms->burst);
	}
	if (take_keyword(words, "parts")) {
		terms->has_parts = true;
		return take_number(words, "parts", TCA_LHPF_PARTS, &terms->parts);
	}
	return take_rates(words, "", &terms->rates);
}

void apply_terms(const struct terms *terms, enum side side, struct own *own)
{
	if (terms->rates.given[side])
		own->rate = terms->rates.value[side];
	if (terms->has_burst)
		own->burst = terms->burst;
	if (terms->has_parts)
		own->parts = terms->parts;
}
