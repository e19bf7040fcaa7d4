/* SPDX-License-Identifier: GPL-2.0 */
/* A frame of "lhpfctl top" for the VOQs: figures if the ports fit, or else a map. */
#ifndef LHPFCTL_VIEW_MATRIX_H
#define LHPFCTL_VIEW_MATRIX_H

#include "view/frame.h"

void draw_matrix(struct frame *frame);

#endif /* LHPFCTL_VIEW_MATRIX_H */
