/* SPDX-License-Identifier: GPL-2.0 */
/* The paper's claims about delay, judged on runs that share their arrivals. */
#ifndef SIM_CLAIMS_H
#define SIM_CLAIMS_H

#include "../model/simulate.h"
#include "../output/report.h"

/* The lines of a delay figure. From ALPHA_TENTH on, alpha rises. */
enum curve {
	CURVE_MVM, CURVE_OQ, CURVE_ZERO_PLUS, CURVE_ALPHA_TENTH, CURVE_ALPHA_HALF, CURVE_MWM,
	CURVE_ALPHA_TWO, CURVE_COUNT
};

struct figure {
	const char *name;
	const struct run *runs;		/* by curve, then load */
	size_t loads;
};

static inline const struct run *figure_run(const struct figure *figure, enum curve curve,
					   size_t load)
{
	return &figure->runs[curve * figure->loads + load];
}

/* How the comparisons behind one claim came out. */
struct tally {
	unsigned int agree, unclear, against;
};

void claim_append(json_object *claims, const char *claim, const char *subject, struct tally tally);
/* @bursty has the first loads of @bernoulli. */
void claims_judge_delay(json_object *claims, const struct figure *bernoulli,
			const struct figure *bursty);

#endif /* SIM_CLAIMS_H */
