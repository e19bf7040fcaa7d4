/* SPDX-License-Identifier: GPL-2.0 */
/* The formats that a snapshot is printed in. */
#ifndef LHPFCTL_VIEW_FORMAT_H
#define LHPFCTL_VIEW_FORMAT_H

#include "view/names.h"

static const char *const side_names[SIDES] = { "input", "output" };

typedef void format_fn(FILE *out, const struct snapshot *snapshot,
		       const struct port_names *names);

format_fn format_table, format_json, format_prometheus;

#endif /* LHPFCTL_VIEW_FORMAT_H */
