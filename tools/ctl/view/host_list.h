/* SPDX-License-Identifier: GPL-2.0 */
/* A frame of "lhpfctl top" for a limit: its hosts, the busiest first. */
#ifndef LHPFCTL_VIEW_HOST_LIST_H
#define LHPFCTL_VIEW_HOST_LIST_H

#include "view/frame.h"

void draw_hosts(const struct frame *frame);

#endif /* LHPFCTL_VIEW_HOST_LIST_H */
