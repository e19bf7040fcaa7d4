/* SPDX-License-Identifier: GPL-2.0 */
/* What keeps a limit or a switch from doing what was meant, and the remedy. */
#ifndef LHPFCTL_WIRING_TROUBLE_H
#define LHPFCTL_WIRING_TROUBLE_H

#include "common/text.h"

enum severity {
	DOUBTFUL,	/* it is hooked, and may not do what was meant */
	LEAKY,		/* it is hooked, and some packets do get past */
	BARRED,		/* it cannot be hooked, or does not exist */
};

struct trouble {
	enum severity severity;
	struct text fault;	/* starts with the device's name */
	struct text remedy;
};

#endif /* LHPFCTL_WIRING_TROUBLE_H */
