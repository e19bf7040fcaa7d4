// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

#include "view/host_list.h"

/* For each direction: rate, limit, delay and drops. */
#define SIDE_COLUMNS	(4 * FIGURE_COLUMNS + 1)
#define NARROW_COLUMNS	(2 * FIGURE_COLUMNS + 1)
#define MAC_COLUMNS	18
#define IPV6_COLUMNS	40

struct ranked {
	struct host_row row;
	int order;
	double load;
};

static double port_value(const struct view *view, enum measure measure, enum side side, int port)
{
	if (!port)
		return 0;
	return side == INPUT ? value_at(view, measure, port, 0) :
			       value_at(view, measure, 0, port);
}

/* With the rest of its traffic, so that a host that passes its limit is seen to. */
static double host_value(const struct view *view, enum measure measure,
			 const struct host_row *row, enum side side)
{
	double own = port_value(view, measure, side, row->port[side]);
	double rest = port_value(view, measure, side, row->rest_port[side]);

	return measure == DELAY ? MAX(own, rest) : own + rest;
}

static int by_load(const void *left, const void *right)
{
	const struct ranked *a = left, *b = right;

	return (a->load < b->load) - (a->load > b->load) ?: a->order - b->order;
}

static int side_columns(const struct frame *frame)
{
	return frame->canvas->columns >= MAC_COLUMNS + SIDES * SIDE_COLUMNS ?
	       SIDE_COLUMNS : NARROW_COLUMNS;
}

static int name_columns(const struct frame *frame)
{
	return MIN(frame->canvas->columns - SIDES * side_columns(frame), IPV6_COLUMNS);
}

/* The rate is the hotter, the nearer it is to its limit. */
static void draw_side(const struct frame *frame, int line, enum side column_side,
		      const struct host_row *row, enum side side)
{
	int column = name_columns(frame) + (int)column_side * side_columns(frame);
	double limit = 8.0 * (double)row_rate(frame->view->now, row, side);
	double rate = host_value(frame->view, RATE, row, side);

	put(frame, line, column + 2, limit ? heat(MIN(rate, limit), limit) : STYLE_PLAIN,
	    "%6s", figure(RATE, rate).s);
	put(frame, line, column + 8, STYLE_PLAIN, "%7s", figure(RATE, limit).s);
	if (side_columns(frame) == SIDE_COLUMNS)
		put(frame, line, column + NARROW_COLUMNS, STYLE_PLAIN, "%7s%7s",
		    figure(DELAY, host_value(frame->view, DELAY, row, side)).s,
		    figure(DROPS, host_value(frame->view, DROPS, row, side)).s);
}

/* Addresses of one network differ at their ends. */
static void draw_host(const struct frame *frame, int line, const struct host_row *row)
{
	uint32_t parts = own_of(row_class(frame->view->now, row, INPUT)).parts;
	struct text remark = row->group ? text_of(" (group)") :
			     parts > 1 ? text_of(" x%u", parts) : (struct text){};
	struct text label = for_ascii(row_label(row).s);
	int room = name_columns(frame) - 1 - (int)strlen(remark.s);

	put(frame, line, 0, STYLE_PLAIN, "%.*s%s", room,
	    label.s + (row->listed ? 0 : MAX(0, (int)strlen(label.s) - room)), remark.s);
	for (enum side side = INPUT; side < SIDES; side++)
		draw_side(frame, line, side, row, side);
}

static void draw_headings(const struct frame *frame, int line)
{
	const struct host_row outside = { .port = { OUTSIDE, OUTSIDE } };

	put(frame, line, 0, STYLE_BOLD, "host");
	put(frame, line + 1, 0, STYLE_BOLD, "all together");
	for (enum side side = INPUT; side < SIDES; side++) {
		put(frame, line, name_columns(frame) + (int)side * side_columns(frame),
		    STYLE_BOLD, "%8s%7s%s", direction_words[side], "limit",
		    side_columns(frame) == SIDE_COLUMNS ? "  delay drop/s" : "");
		draw_side(frame, line + 1, side, &outside, other_side(side));
	}
}

void draw_hosts(const struct frame *frame)
{
	struct view *view = frame->view;
	struct host_row rows[MAX_HOST_ROWS];
	struct ranked ranked[MAX_HOST_ROWS];
	int count = host_rows(view->now, view->names, rows), top = HEADER_ROWS + 3;
	int room = MIN(count, frame->canvas->rows - top - FOOTER_ROWS);
	int *scroll = &view->scroll[INPUT];

	for (int i = 0; i < count; i++)
		ranked[i] = (struct ranked){ rows[i], i,
					     host_value(view, RATE, &rows[i], INPUT) +
					     host_value(view, RATE, &rows[i], OUTPUT) };
	qsort(ranked, count, sizeof(*ranked), by_load);

	draw_headings(frame, top - 2);
	*scroll = MAX(0, MIN(*scroll, count - room));
	for (int i = 0; i < room; i++)
		draw_host(frame, top + i, &ranked[*scroll + i].row);
	put(frame, frame->canvas->rows - 1, 0, STYLE_PLAIN,
	    "%d of %d hosts, in bit/s  q quit  h matrix%s", room, count,
	    room < count ? "  arrows scroll" : "");
}
