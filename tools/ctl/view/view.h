/* SPDX-License-Identifier: GPL-2.0 */
/* One frame of "lhpfctl top", drawn in ASCII with no terminal at hand. */
#ifndef LHPFCTL_VIEW_H
#define LHPFCTL_VIEW_H

#include "view/format.h"

#define MIN_ROWS	14
#define MIN_COLUMNS	60

/* Heat runs from 1, barely used, to HEAT_LEVELS, the hottest VOQ. */
#define HEAT_LEVELS	5

enum { STYLE_PLAIN, STYLE_BOLD = HEAT_LEVELS + 1 };	/* or a heat */

struct cell {
	char glyph;
	unsigned char style;
};

struct canvas {
	int rows, columns;
	struct cell *cells;
};

enum measure { BACKLOG, RATE, DELAY, DROPS, MEASURES };

static const char *const measure_names[MEASURES] = {
	"backlog", "rate", "delay", "drops"
};

struct view {
	const struct snapshot *now;
	const struct snapshot *before;	/* the same shape, or the same snapshot */
	const struct port_names *names;
	enum measure measure;
	bool zoomed;		/* show figures even if only some ports fit */
	int scroll[SIDES];	/* ports skipped when zoomed; drawing clamps it */
};

/* Allocates @canvas->cells, for the caller to free. */
void draw_view(struct view *view, struct canvas *canvas);

#endif /* LHPFCTL_VIEW_H */
