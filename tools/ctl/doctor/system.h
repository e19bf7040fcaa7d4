/* SPDX-License-Identifier: GPL-2.0 */
/* Reading files and running programs, for the checks. */
#ifndef LHPFCTL_DOCTOR_SYSTEM_H
#define LHPFCTL_DOCTOR_SYSTEM_H

#include <stdbool.h>

#include "common/text.h"

/* Empty if the file cannot be read. */
struct text first_line(const char *path);
/* Empty if there is no such program. Looks in sbin too, whatever PATH is. */
struct text find_program(const char *name);
/* Whether the program succeeded; @output is the first line that it wrote. */
bool run_program(const char *const *argv, struct text *output);

#endif /* LHPFCTL_DOCTOR_SYSTEM_H */
