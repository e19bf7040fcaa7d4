/* SPDX-License-Identifier: GPL-2.0 */
/* Numbers as spreadsheets write them: 1234.5, 1,234.5, 1 234,5, 50%, 1/3. */
#ifndef SIM_NUMBER_H
#define SIM_NUMBER_H

#include <stdbool.h>

#define BINARY_KILO 1024

/* Reads all of @text as a finite number, @decimal_mark being '.' or ','. */
bool number_parse(const char *text, char decimal_mark, double *value);

/* The same, but it may end in a unit of bytes: 64KB, 1.5 MiB, 2M. A K is @kilo, a Ki 1024. */
bool number_parse_size(const char *text, char decimal_mark, double kilo, double *value);
/* The bytes in such a @unit; 0 if it is none. */
double number_unit_bytes(const char *unit, double kilo);
/* Whether @word is such a unit and hardly anything else: kB, MiB or bytes, but not B or M. */
bool number_is_unit(const char *word);

/* Whether @text is a number or a size with either mark. 1B and 1T are more likely names. */
bool number_like(const char *text);

/* Like ceil(), but keeps 1.1 / 0.1 at 11. */
double number_round_up(double quotient);

#endif /* SIM_NUMBER_H */
