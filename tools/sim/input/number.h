/* SPDX-License-Identifier: GPL-2.0 */
/* Numbers as spreadsheets write them: 1234.5, 1,234.5, 1 234,5, 50%, 1/3. */
#ifndef SIM_NUMBER_H
#define SIM_NUMBER_H

#include <stdbool.h>

/* Reads all of @text as a finite number, @decimal_mark being '.' or ','. */
bool number_parse(const char *text, char decimal_mark, double *value);

/* Whether @text is a number with either mark. */
bool number_like(const char *text);

/* Like ceil(), but keeps 1.1 / 0.1 at 11. */
double number_round_up(double quotient);

#endif /* SIM_NUMBER_H */
