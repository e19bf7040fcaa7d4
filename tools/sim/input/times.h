/* SPDX-License-Identifier: GPL-2.0 */
/* Times as files and users write them: 0.25, 250ms, 10:00:02.5 or 2026-03-01T10:00:02Z. */
#ifndef SIM_TIMES_H
#define SIM_TIMES_H

#include <stdbool.h>

#define MAX_SECONDS 1e12

/* The seconds in s, ms, us, ns or ps, in these or other usual spellings; 0 for another word. */
double times_unit(const char *word);
/* A bare number counts in @unit, and is refused if that is 0. */
bool times_parse(const char *text, char decimal_mark, double unit, double *seconds);

#endif /* SIM_TIMES_H */
