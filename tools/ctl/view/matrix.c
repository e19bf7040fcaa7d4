// SPDX-License-Identifier: GPL-2.0
#include <string.h>
#include <sys/param.h>

#include "view/matrix.h"

#define NAME_COLUMNS	14	/* number, mark and device of an input */
#define RANGE_COLUMNS	9	/* "253-255* " */
#define LEADER_ROWS	3	/* a heading, and the heaviest ports */

static const char shades[HEAT_LEVELS + 2] = " .:+#@";
static const char *const headings[MEASURES] = {
	"bytes", "bit/s", "delay", "drop/s"
};

/* Ports of one side, from @first to @last. Port 0 stands for the total. */
struct range {
	int first, last;
};

static double greatest(const struct view *view, struct range inputs,
		       struct range outputs)
{
	double most = 0;

	for (int input = inputs.first; input <= inputs.last; input++) {
		for (int output = outputs.first; output <= outputs.last; output++) {
			double value = value_at(view, view->measure, input, output);

			most = MAX(most, value);
		}
	}
	return most;
}

static struct text port_figure(const struct view *view, enum measure measure,
			       enum side side, int port)
{
	return figure(measure, side == INPUT ? value_at(view, measure, port, 0) :
					       value_at(view, measure, 0, port));
}

static char mark(const struct frame *frame, enum side side, struct range ports)
{
	for (int port = ports.first; port <= ports.last; port++)
		if (is_critical(port_at(frame->view->now, side, port),
				frame->heaviest))
			return '*';
	return ' ';
}

static void draw_footer(const struct frame *frame, const char *keys)
{
	int row = frame->canvas->rows - 1;

	put(frame, row, 0, STYLE_PLAIN, "0       %-6s  * critical  q quit  m map%s%s",
	    figure(frame->view->measure, frame->hottest).s,
	    frame->view->names->of_limit ? "  h hosts" : "", keys);
	for (int level = 1; level <= HEAT_LEVELS; level++)
		put(frame, row, 1 + level, level, "%c", shades[level]);
}

/* How many ports of each side have room for figures. */
static int figures_room(const struct frame *frame, enum side side)
{
	if (side == INPUT)
		return frame->canvas->rows - HEADER_ROWS - 3 - MEASURES - FOOTER_ROWS;
	return (frame->canvas->columns - NAME_COLUMNS - 1) / FIGURE_COLUMNS - MEASURES;
}

static struct range visible(const struct frame *frame, enum side side)
{
	int room = MIN(figures_room(frame, side), frame->ports[side]);
	int *scroll = &frame->view->scroll[side];

	*scroll = MAX(0, MIN(*scroll, frame->ports[side] - room));
	return (struct range){ *scroll + 1, *scroll + room };
}

static void draw_totals(const struct frame *frame, int row, int column,
			enum side side, int port)
{
	for (enum measure measure = 0; measure < MEASURES; measure++)
		put(frame, row + (side == OUTPUT ? (int)measure : 0),
		    column + (side == INPUT ? (int)measure * FIGURE_COLUMNS : 0),
		    STYLE_PLAIN, "%7s", port ?
		    port_figure(frame->view, measure, side, port).s :
		    headings[measure]);
}

static void draw_figures(const struct frame *frame)
{
	struct range inputs = visible(frame, INPUT), outputs = visible(frame, OUTPUT);
	const struct view *view = frame->view;
	int top = HEADER_ROWS + 3, bottom = top + inputs.last - inputs.first + 1;
	int column = NAME_COLUMNS;

	put(frame, top - 1, 0, STYLE_BOLD, " in \\ out");
	draw_totals(frame, bottom, NAME_COLUMNS - FIGURE_COLUMNS - 1, OUTPUT, 0);
	for (int out = outputs.first; out <= outputs.last; out++) {
		struct text shown = for_ascii(port_label(view->now, view->names, OUTPUT, out).s);

		/* Devices of one kind differ at the end of their names. */
		put(frame, top - 2, column, STYLE_PLAIN, "%7s",
		    shown.s + MAX(0, (int)strlen(shown.s) - 6));
		put(frame, top - 1, column + 1, STYLE_BOLD, "%6d%c", out,
		    mark(frame, OUTPUT, (struct range){ out, out }));
		for (int in = inputs.first; in <= inputs.last; in++) {
			double value = value_at(view, view->measure, in, out);
			int level = heat(value, frame->hottest);

			put(frame, top + in - inputs.first, column + 1, level,
			    "%6s%c", figure(view->measure, value).s, shades[level]);
		}
		draw_totals(frame, bottom, column, OUTPUT, out);
		column += FIGURE_COLUMNS;
	}

	draw_totals(frame, top - 1, column + 1, INPUT, 0);
	for (int in = inputs.first; in <= inputs.last; in++, top++) {
		struct text shown = for_ascii(port_label(view->now, view->names, INPUT, in).s);

		if (port_at(view->now, INPUT, in)->address.size)
			shown = text_of("%s", shown.s + MAX(0, (int)strlen(shown.s) - 10));
		put(frame, top, 0, STYLE_BOLD, "%3d%c%.10s", in,
		    mark(frame, INPUT, (struct range){ in, in }), shown.s);
		draw_totals(frame, top, column + 1, INPUT, in);
		put(frame, top, column + 1, STYLE_PLAIN, "|");
	}
}

/* The @index-th run of @fold ports. */
static struct range run_of(const struct frame *frame, enum side side, int fold,
			   int index)
{
	return (struct range){ index * fold + 1,
			       MIN((index + 1) * fold, frame->ports[side]) };
}

static bool outranks(const struct class_reply *a, const struct class_reply *b)
{
	if (weight_of(a) != weight_of(b))
		return weight_of(a) > weight_of(b);
	return a->counters.bytes > b->counters.bytes;
}

static void draw_leaders(const struct frame *frame, enum side side, int row)
{
	const struct snapshot *now = frame->view->now;
	int column = side == INPUT ? 0 : 5 + MEASURES * FIGURE_COLUMNS + 5;
	bool shown[PORT_SLOTS] = {};

	put(frame, row, column, STYLE_BOLD, "%s", side_names[side]);
	draw_totals(frame, row, column + 6, INPUT, 0);
	for (int rank = 0; rank < frame->ports[side] &&
	     ++row < frame->canvas->rows - FOOTER_ROWS; rank++) {
		int best = 0;

		for (int port = 1; port <= frame->ports[side]; port++)
			if (!shown[port] &&
			    (!best || outranks(port_at(now, side, port),
					       port_at(now, side, best))))
				best = port;
		shown[best] = true;
		put(frame, row, column, STYLE_BOLD, "%5d%c", best,
		    mark(frame, side, (struct range){ best, best }));
		for (enum measure measure = 0; measure < MEASURES; measure++)
			put(frame, row, column + 6 + (int)measure * FIGURE_COLUMNS,
			    STYLE_PLAIN, "%7s",
			    port_figure(frame->view, measure, side, best).s);
	}
}

/* Where ports outnumber the cells, a cell shows the hottest of its VOQs. */
static void draw_map(const struct frame *frame)
{
	const struct range total = {}, all = { 1, frame->ports[OUTPUT] };
	const struct view *view = frame->view;
	int height = frame->canvas->rows - HEADER_ROWS - 2 - LEADER_ROWS - FOOTER_ROWS;
	int width = frame->canvas->columns - RANGE_COLUMNS - FIGURE_COLUMNS;
	int down = howmany(frame->ports[INPUT], height);
	int across = howmany(frame->ports[OUTPUT], width);
	int rows = howmany(frame->ports[INPUT], down);
	int runs = howmany(frame->ports[OUTPUT], across);
	int wide = MIN(width / runs, 4), top = HEADER_ROWS + 1;
	double busiest = greatest(view, total, all);

	put(frame, top - 1, 0, STYLE_BOLD, "in \\ out");
	put(frame, top + rows, 0, STYLE_BOLD, "    all");
	for (int x = 0; x < runs; x++) {
		struct range outputs = run_of(frame, OUTPUT, across, x);
		int column = RANGE_COLUMNS + x * wide;

		if (x % howmany(4, wide) == 0)
			put(frame, top - 1, column, STYLE_BOLD, "%d", outputs.first);
		for (int y = 0; y <= rows; y++) {
			int level = y == rows ?
				heat(greatest(view, total, outputs), busiest) :
				heat(greatest(view, run_of(frame, INPUT, down, y),
					      outputs), frame->hottest);

			for (int i = 0; i < wide; i++)
				put(frame, top + y, column + i, level, "%c",
				    shades[level]);
		}
		if (mark(frame, OUTPUT, outputs) == '*')
			put(frame, top + rows, column, STYLE_BOLD, "*");
	}

	for (int y = 0; y < rows; y++) {
		struct range inputs = run_of(frame, INPUT, down, y);
		struct text label = inputs.first == inputs.last ?
			text_of("%d", inputs.first) :
			text_of("%d-%d", inputs.first, inputs.last);

		put(frame, top + y, 0, STYLE_BOLD, "%7s%c|", label.s,
		    mark(frame, INPUT, inputs));
		put(frame, top + y, RANGE_COLUMNS + runs * wide, STYLE_PLAIN, "|%6s",
		    figure(view->measure, greatest(view, inputs, total)).s);
	}
	draw_leaders(frame, INPUT, top + rows + 1);
	draw_leaders(frame, OUTPUT, top + rows + 1);
}

void draw_matrix(struct frame *frame)
{
	const int *ports = frame->ports;

	frame->heaviest = heaviest_weight(frame->view->now);
	frame->hottest = greatest(frame->view, (struct range){ 1, ports[INPUT] },
				  (struct range){ 1, ports[OUTPUT] });
	if (ports[INPUT] <= figures_room(frame, INPUT) &&
	    ports[OUTPUT] <= figures_room(frame, OUTPUT)) {
		draw_figures(frame);
		draw_footer(frame, "");
	} else if (frame->view->zoomed) {
		draw_figures(frame);
		draw_footer(frame, "  z zoom out  arrows scroll");
	} else {
		draw_map(frame);
		draw_footer(frame, "  z zoom in");
	}
}
