/* SPDX-License-Identifier: GPL-2.0 */
/* Surveying this machine, with what older versions set up read as if it were new. */
#ifndef LHPFCTL_MACHINE_READ_H
#define LHPFCTL_MACHINE_READ_H

#include "wiring/survey.h"

/* Each must be followed by survey_free(), whatever it returns. */
int survey_read(struct kernel *kernel, struct survey *survey);
/* Knows the devices, and the fabrics' hooks and labels. Need not visit any. */
int survey_start(struct kernel *kernel, struct survey *survey);

#endif /* LHPFCTL_MACHINE_READ_H */
