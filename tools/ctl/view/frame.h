/* SPDX-License-Identifier: GPL-2.0 */
/* What the frames of "lhpfctl top" share: the canvas, and the figures put on it. */
#ifndef LHPFCTL_VIEW_FRAME_H
#define LHPFCTL_VIEW_FRAME_H

#include "view/format.h"

#define HEADER_ROWS	2
#define FOOTER_ROWS	1
#define FIGURE_COLUMNS	7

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
	bool matrix;		/* even for a limit, which has a list of hosts */
	bool zoomed;		/* show figures even if only some ports fit */
	int scroll[SIDES];	/* ports skipped when zoomed; drawing clamps it */
};

struct frame {
	struct view *view;
	struct canvas *canvas;
	const int *ports;
	uint64_t heaviest;
	double hottest;		/* among the VOQs */
};

void put(const struct frame *frame, int row, int column, int style,
	 const char *format, ...) PRINTF_LIKE(5);

/* How fast a counter has grown between the two readings. */
double per_second(const struct view *view, uint64_t now, uint64_t before);
/* Of a VOQ or, with 0 for one side, a port. */
double value_at(const struct view *view, enum measure measure, int input,
		int output);
struct text figure(enum measure measure, double value);
int heat(double value, double hottest);

#endif /* LHPFCTL_VIEW_FRAME_H */
