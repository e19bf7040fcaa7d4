/* SPDX-License-Identifier: GPL-2.0 */
/* The lines of doctor's report. */
#ifndef LHPFCTL_DOCTOR_REPORT_H
#define LHPFCTL_DOCTOR_REPORT_H

#include <stdbool.h>

#include "common/text.h"

enum verdict { PASSED, NOTED, FAILED };

/* Prints a finding, and returns whether the check is still passing. */
bool finding(enum verdict verdict, const char *subject, const char *format, ...)
	PRINTF_LIKE(3);
/* Follows a finding. Returns false. */
bool remedy(const char *format, ...) PRINTF_LIKE(1);

#endif /* LHPFCTL_DOCTOR_REPORT_H */
