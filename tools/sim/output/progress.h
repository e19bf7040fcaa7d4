/* SPDX-License-Identifier: GPL-2.0 */
/* One line on standard error that says how far a long run has come. Any thread may write it. */
#ifndef SIM_PROGRESS_H
#define SIM_PROGRESS_H

#include <stdbool.h>

#include "../util.h"

/* Until this is called, nothing is shown. */
void progress_begin(void);
/* Takes the line off a terminal, before results are printed. */
void progress_end(void);

/* Sets the line's first part, which stays: "3 of 24 runs done". */
PRINTF_LIKE(1) void progress_stage(const char *format, ...);
/* Whether the line is to be written again. Cheap enough for every thousandth slot. */
bool progress_due(void);
PRINTF_LIKE(1) void progress_show(const char *format, ...);

#endif /* SIM_PROGRESS_H */
