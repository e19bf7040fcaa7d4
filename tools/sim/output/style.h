/* SPDX-License-Identifier: GPL-2.0 */
/* How a line looks: each policy has one colour in every plot. */
#ifndef SIM_STYLE_H
#define SIM_STYLE_H

#include <stdbool.h>
#include <stdio.h>

/*
 * Writes gnuplot's words for a line of @policy. @variant tells apart those of one
 * family, such as qps:1 and qps:3; @measured is for a real switch's points.
 */
void style_write(FILE *script, const char *policy, unsigned int variant, bool measured);
/* Whether a record's "source" is other than the simulator. */
bool style_is_measured(const char *source);
/* Whether two policies differ at most in their options. */
bool style_same_family(const char *a, const char *b);

#endif /* SIM_STYLE_H */
