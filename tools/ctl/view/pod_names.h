/* SPDX-License-Identifier: GPL-2.0 */
/* The names that show, top and the metrics have for a node's pods. */
#ifndef LHPFCTL_VIEW_POD_NAMES_H
#define LHPFCTL_VIEW_POD_NAMES_H

#include "view/names.h"
#include "wiring/survey.h"

/* Makes each pod a named host. Does nothing unless @site is the pods' fabric. */
int name_pods(const struct survey *survey, const struct site *site, struct port_names *names);

#endif /* LHPFCTL_VIEW_POD_NAMES_H */
