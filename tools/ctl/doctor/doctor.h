/* SPDX-License-Identifier: GPL-2.0 */
/* What the checks of "lhpfctl doctor" share. */
#ifndef LHPFCTL_DOCTOR_H
#define LHPFCTL_DOCTOR_H

#include <stdbool.h>

#include "common/text.h"

enum verdict { PASSED, NOTED, FAILED };

/* Prints a finding, and returns whether the check is still passing. */
bool finding(enum verdict verdict, const char *subject, const char *format, ...)
	PRINTF_LIKE(3);
/* Follows a finding. Returns false. */
bool remedy(const char *format, ...) PRINTF_LIKE(1);

/* Empty if the file cannot be read. */
struct text first_line(const char *path);
/* Empty if there is no such program. Looks in sbin too, whatever PATH is. */
struct text find_program(const char *name);
/* Whether the program succeeded; @output is the first line that it wrote. */
bool run_program(const char *const *argv, struct text *output);

bool check_module(void);
bool check_plugin(void);

#endif /* LHPFCTL_DOCTOR_H */
