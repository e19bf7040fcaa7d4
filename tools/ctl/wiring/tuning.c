// SPDX-License-Identifier: GPL-2.0
#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "netlink/stab.h"
#include "wiring/tuning.h"

#define MAX_STAB_BYTES	65535

static const struct {
	const char *word;
	long min, max;
} stab_settings[STAB_WORDS] = {
	[STAB_LINKLAYER] = { "linklayer", 0, 0 },
	[STAB_OVERHEAD]	 = { "overhead", -MAX_STAB_BYTES, MAX_STAB_BYTES },
	[STAB_MPU]	 = { "mpu", 0, MAX_STAB_BYTES },
	[STAB_MTU]	 = { "mtu", 1, TC_LHPF_MAX_QUANTUM },
	[STAB_TSIZE]	 = { "tsize", 2, STAB_MAX_SLOTS },
};

const char *take_word(struct words *words)
{
	if (!words->count)
		return NULL;
	words->count--;
	return *words->at++;
}

bool take_keyword(struct words *words, const char *keyword)
{
	return words->count && !strcasecmp(*words->at, keyword) && take_word(words);
}

int take_device(struct words *words, const char *what, char name[IFNAMSIZ])
{
	const char *word = take_word(words);

	if (!word)
		return fail("%s", what);
	if (!*word || strlen(word) >= IFNAMSIZ || strpbrk(word, "/: "))
		return fail("there is no device named \"%s\": a name has 1 to %d bytes, none of them '/', ':' or a space",
			    word, IFNAMSIZ - 1);
	snprintf(name, IFNAMSIZ, "%s", word);
	return 0;
}

struct text lower_case(const char *word)
{
	struct text text = text_of("%s", word ? word : "");

	for (char *c = text.s; *c; c++)
		*c = (char)tolower((unsigned char)*c);
	return text;
}

/* Providers sell Mbps, and mean bits. */
static void warn_of_bytes(const char *typed, uint64_t rate)
{
	const char *unit = strcasestr(typed, "bps");

	if (unit)
		warning("%s is %s, since bps means bytes a second, as in tc; for bits, write %.*sbit",
			typed, rate_text(rate).s, (int)(unit - typed), typed);
}

int take_rate(struct words *words, const char *keyword, uint64_t *rate)
{
	const char *word = take_word(words);
	struct text value = lower_case(word);
	char *argv[] = { "rate", value.s }, error[LHPF_TEXT_SIZE];
	struct lhpf_options options;

	if (!word)
		return fail("%s needs a rate, such as 10mbit, or \"unlimited\"",
			    keyword);
	if (lhpf_parse_class(2, argv, &options, error)) {
		/* The rest of the parser's message speaks of tc's own words. */
		error[strcspn(error, ";")] = '\0';
		return fail("%s: %s; use a rate from %s to %s, or \"unlimited\"",
			    keyword, error, rate_text(TC_LHPF_MIN_RATE).s,
			    rate_text(TC_LHPF_MAX_RATE).s);
	}
	*rate = options.value[TCA_LHPF_RATE64];
	warn_of_bytes(word, *rate);
	return 0;
}

int take_rates(struct words *words, const char *prefix, struct rates *rates)
{
	for (enum side side = INPUT; side < SIDES; side++) {
		struct text keyword = text_of("%s%s", prefix, direction_words[side]);

		if (!take_keyword(words, keyword.s))
			continue;
		rates->given[side] = true;
		return take_rate(words, keyword.s, &rates->value[side]) ?: 1;
	}
	return 0;
}

static const struct lhpf_option *find_option(const char *word)
{
	for (const struct lhpf_option *o = lhpf_option_table; o->word; o++)
		if (!strcasecmp(word, o->word) ||
		    (o->off_word && !strcasecmp(word, o->off_word)))
			return o;
	return NULL;
}

bool is_option_word(const char *word)
{
	return find_option(word) && !strcmp(word, lower_case(word).s);
}

bool is_tuning_word(const char *word)
{
	for (int i = 0; i < STAB_WORDS; i++)
		if (!strcasecmp(word, stab_settings[i].word))
			return true;
	return find_option(word) || !strcasecmp(word, "stab") ||
	       !strcasecmp(word, "nostab");
}

/* Returns the parser's guess at what was meant, or nothing. */
static struct text guess_option(const char *word)
{
	struct text typed = lower_case(word);
	char *argv[] = { typed.s }, error[LHPF_TEXT_SIZE];
	struct lhpf_options options;
	const char *guess;

	lhpf_parse_qdisc(1, argv, &options, error);
	guess = strstr(error, "did you mean");
	return text_of("%s", guess ? guess : "");
}

bool resembles_option(const char *word)
{
	return guess_option(word).s[0];
}

static int take_stab_value(struct words *words, int setting, long *value)
{
	const char *word;
	char *end;

	if (setting == STAB_LINKLAYER) {
		if (take_keyword(words, "atm") || take_keyword(words, "adsl"))
			*value = TC_LINKLAYER_ATM;
		else if (take_keyword(words, "ethernet"))
			*value = TC_LINKLAYER_ETHERNET;
		else
			return fail("linklayer takes ethernet, atm or adsl");
		return 0;
	}
	word = take_word(words) ?: "";
	*value = strtol(word, &end, 10);
	if (!*word || *end || *value < stab_settings[setting].min ||
	    *value > stab_settings[setting].max)
		return fail("%s takes a whole number from %ld to %ld, not \"%s\"",
			    stab_settings[setting].word, stab_settings[setting].min,
			    stab_settings[setting].max, word);
	return 0;
}

static int take_option(struct words *words, const struct lhpf_option *option,
		       struct lhpf_options *options)
{
	struct text word = lower_case(take_word(words));
	bool has_value = option->kind != LHPF_OPTION_FLAG && words->count &&
			 !strcmp(word.s, option->word);
	const char *typed = has_value ? take_word(words) : "";
	struct text value = lower_case(typed);
	char *argv[] = { word.s, value.s }, error[LHPF_TEXT_SIZE];
	struct lhpf_options one;

	switch (option->attr) {
	case TCA_LHPF_INPUTS:
	case TCA_LHPF_OUTPUTS:
	case TCA_LHPF_INPUT_KEY:
	case TCA_LHPF_OUTPUT_KEY:
		return fail("lhpfctl decides inputs, outputs, input and output; leave those options out");
	}
	if (lhpf_parse_qdisc(1 + has_value, argv, &one, error))
		return fail("%s", error);
	if (option->unit == LHPF_UNIT_RATE)
		warn_of_bytes(typed, one.value[option->attr]);
	set_option(options, option->attr, one.value[option->attr]);
	return 0;
}

int take_tuning(struct words *words, const char *others, struct tuning *tuning)
{
	const char *word = *words->at;

	if (find_option(word))
		return take_option(words, find_option(word), &tuning->options);
	for (int i = 0; i < STAB_WORDS; i++) {
		if (!take_keyword(words, stab_settings[i].word))
			continue;
		tuning->stab_given[i] = true;
		return take_stab_value(words, i, &tuning->stab[i]);
	}
	if (take_keyword(words, "nostab")) {
		tuning->no_stab = true;
		return 0;
	}
	if (take_keyword(words, "stab")) {
		for (int i = 0; words->count && i < STAB_WORDS; i++)
			if (!strcasecmp(*words->at, stab_settings[i].word))
				return 0;
		return fail("stab needs linklayer, overhead, mpu, mtu or tsize");
	}
	if (!strcasecmp(word, "parts"))
		return fail("parts is for one host or port; give it to \"limit DEV host\" or \"switch rate\"");
	if (resembles_option(word))
		return fail("unknown option \"%s\"; %s", word, guess_option(word).s);
	return fail("unknown option \"%s\"; use %s, stab, or an option of tc-lhpf(8)",
		    word, others);
}

void set_option(struct lhpf_options *options, int attr, uint64_t value)
{
	options->given[attr] = true;
	options->value[attr] = value;
}

/* A test holds these to the module's. */
uint64_t option_default(int attr, bool textbook)
{
	static const uint64_t defaults[TCA_LHPF_MAX + 1] = {
		[TCA_LHPF_LIMIT]	 = 10240,
		[TCA_LHPF_MEMORY_LIMIT]	 = 32 << 20,
		[TCA_LHPF_GUARD]	 = 1000,
		[TCA_LHPF_TARGET]	 = 5000,
		[TCA_LHPF_INTERVAL]	 = 100000,
		[TCA_LHPF_AQM]		 = true,
		[TCA_LHPF_ECN]		 = true,
		[TCA_LHPF_EXPRESS]	 = true,
		[TCA_LHPF_SPLIT_GSO]	 = true,
		[TCA_LHPF_SHARE]	 = 50,
		[TCA_LHPF_FLOWS]	 = TC_LHPF_FLOWS_AUTO,
		[TCA_LHPF_PIECE]	 = 1500,
		[TCA_LHPF_INPUT_RATE64]	 = TC_LHPF_RATE_DEFAULT,
		[TCA_LHPF_OUTPUT_RATE64] = TC_LHPF_RATE_DEFAULT,
	};

	if (textbook && attr == TCA_LHPF_GUARD)
		return TC_LHPF_GUARD_OFF;
	if (textbook && (attr == TCA_LHPF_AQM || attr == TCA_LHPF_EXPRESS))
		return false;
	return defaults[attr];
}

void tune_stab(const struct tuning *tuning, struct tc_sizespec *stab)
{
	const bool *given = tuning->stab_given;

	if (tuning->no_stab)
		*stab = (struct tc_sizespec){};
	if (given[STAB_LINKLAYER])
		stab->linklayer = tuning->stab[STAB_LINKLAYER];
	if (given[STAB_OVERHEAD])
		stab->overhead = (int)tuning->stab[STAB_OVERHEAD];
	if (given[STAB_MPU])
		stab->mpu = tuning->stab[STAB_MPU];
	if (given[STAB_MTU])
		stab->mtu = tuning->stab[STAB_MTU];
	if (given[STAB_TSIZE])
		stab->tsize = tuning->stab[STAB_TSIZE];
	stab_complete(stab);
}

void print_tuning(const struct lhpf_options *options,
		  const struct lhpf_options *usual, const struct tc_sizespec *stab)
{
	bool textbook = options->value[TCA_LHPF_TEXTBOOK];
	struct lhpf_options unusual = *options;
	char words[LHPF_TEXT_SIZE];

	for (int attr = 0; attr <= TCA_LHPF_MAX; attr++)
		if (attr <= TCA_LHPF_OUTPUT_KEY || options->value[attr] ==
		    (usual->given[attr] ? usual->value[attr] :
					  option_default(attr, textbook)))
			unusual.given[attr] = false;
	lhpf_format_options(&unusual, words);
	printf("%s%s%s", *words ? " " : "", words, stab_words(stab).s);
}
