/* SPDX-License-Identifier: GPL-2.0 */
/* One frame of "lhpfctl top", drawn in ASCII with no terminal at hand. */
#ifndef LHPFCTL_VIEW_VIEW_H
#define LHPFCTL_VIEW_VIEW_H

#include "view/frame.h"

#define MIN_ROWS	14
#define MIN_COLUMNS	60

/* Allocates @canvas->cells, for the caller to free. */
void draw_view(struct view *view, struct canvas *canvas);

#endif /* LHPFCTL_VIEW_VIEW_H */
