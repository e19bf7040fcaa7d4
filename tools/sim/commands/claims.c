// SPDX-License-Identifier: GPL-2.0
#include <math.h>

#include "../util.h"
#include "claims.h"

/* The paper says "quite similar", and gives no number. */
#define NEAR	0.05

static struct estimate delay(const struct figure *figure, enum curve curve, size_t load)
{
	return batches_delay(&figure_run(figure, curve, load)->result.batches);
}

static struct estimate difference(const struct figure *figure, enum curve a, enum curve b,
				  size_t load)
{
	return batches_delay_difference(&figure_run(figure, a, load)->result.batches,
					&figure_run(figure, b, load)->result.batches);
}

/* A comparison counts for or against only if its whole interval does. */
static void count_below(struct tally *tally, struct estimate estimate, double limit)
{
	if (estimate.mean + estimate.margin < limit)
		tally->agree++;
	else if (estimate.mean - estimate.margin > limit)
		tally->against++;
	else
		tally->unclear++;
}

static const char *verdict(struct tally tally)
{
	if (tally.against)
		return tally.agree ? "holds in part" : "does not hold";
	if (tally.unclear)
		return tally.agree ? "holds where clear" : "undecided";
	return "holds";
}

void claim_append(json_object *claims, const char *claim, const char *subject, struct tally tally)
{
	json_object *record = append(claims, record_new());

	put_text(record, "claim", claim);
	put_text(record, "subject", subject);
	put_count(record, "for", tally.agree);
	put_count(record, "unclear", tally.unclear);
	put_count(record, "against", tally.against);
	put_text(record, "verdict", verdict(tally));
}

static void judge_against_weights(json_object *claims, const struct figure *figure)
{
	struct tally below_mwm = { 0 }, near = { 0 };

	for (size_t load = 0; load < figure->loads; load++) {
		struct estimate gap = difference(figure, CURVE_MVM, CURVE_ZERO_PLUS, load);

		count_below(&below_mwm, difference(figure, CURVE_MVM, CURVE_MWM, load), 0);
		gap.mean = fabs(gap.mean);
		count_below(&near, gap, NEAR * delay(figure, CURVE_ZERO_PLUS, load).mean);
	}
	claim_append(claims, "mvm's delay is below mwm's", figure->name, below_mwm);
	claim_append(claims, "mvm's is within 5 % of mwm-0+'s", figure->name, near);
}

static void judge_alpha(json_object *claims, const struct figure *figure)
{
	struct tally falls = { 0 }, no_worse = { 0 };

	for (size_t load = 0; load < figure->loads; load++) {
		for (enum curve curve = CURVE_ALPHA_TENTH; curve < CURVE_ALPHA_TWO; curve++)
			count_below(&falls, difference(figure, curve, curve + 1, load), 0);
		count_below(&no_worse, difference(figure, CURVE_MVM, CURVE_ALPHA_TENTH, load), 0);
	}
	claim_append(claims, "delay falls as alpha falls", figure->name, falls);
	claim_append(claims, "mvm is no worse than alpha 0.1", figure->name, no_worse);
}

void claims_judge_delay(json_object *claims, const struct figure *bernoulli,
			const struct figure *bursty)
{
	struct tally higher = { 0 };

	judge_against_weights(claims, bernoulli);
	/* The paper claims these for Bernoulli arrivals alone. */
	judge_alpha(claims, bernoulli);
	judge_against_weights(claims, bursty);
	for (size_t load = 0; load < bursty->loads; load++) {
		struct estimate a = delay(bernoulli, CURVE_MVM, load), b = delay(bursty, CURVE_MVM, load);

		count_below(&higher, (struct estimate){ a.mean - b.mean, a.margin + b.margin }, 0);
	}
	claim_append(claims, "bursts raise the delay", bursty->name, higher);
}
