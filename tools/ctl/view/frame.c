// SPDX-License-Identifier: GPL-2.0
#include <stdarg.h>
#include <sys/param.h>

#include "view/frame.h"

void put(const struct frame *frame, int row, int column, int style,
	 const char *format, ...)
{
	struct canvas *canvas = frame->canvas;
	struct text text;
	va_list args;

	va_start(args, format);
	vsnprintf(text.s, sizeof(text.s), format, args);
	va_end(args);
	for (const char *c = text.s;
	     *c && row < canvas->rows && column < canvas->columns; c++, column++)
		canvas->cells[row * canvas->columns + column] =
			(struct cell){ *c, style };
}

/* A counter that went backwards was restarted. */
static double growth(uint64_t now, uint64_t before)
{
	return now > before ? (double)(now - before) : 0;
}

double per_second(const struct view *view, uint64_t now, uint64_t before)
{
	double seconds = view->now->time - view->before->time;

	return seconds > 0 ? growth(now, before) / seconds : 0;
}

double value_at(const struct view *view, enum measure measure, int input,
		int output)
{
	const struct class_reply *now = class_at(view->now, input, output);
	const struct class_reply *old = class_at(view->before, input, output);
	double sent = growth(now->counters.packets, old->counters.packets);

	switch (measure) {
	case RATE:
		return 8 * per_second(view, now->counters.bytes,
				      old->counters.bytes);
	case DROPS:
		return per_second(view, now->counters.drops, old->counters.drops);
	case DELAY:
		/* A starved queue sends nothing, and must not look idle. */
		if (sent == 0)
			return (double)now->stats[TCA_LHPF_CLASS_STATS_HEAD_DELAY];
		return growth(now->stats[TCA_LHPF_CLASS_STATS_DELAY_SUM],
			      old->stats[TCA_LHPF_CLASS_STATS_DELAY_SUM]) / sent;
	default:
		return (double)now->counters.backlog;
	}
}

struct text figure(enum measure measure, double value)
{
	if (value == 0)
		return text_of("-");
	return measure == DELAY ? duration(value) : scaled(MAX(value, 1));
}

int heat(double value, double hottest)
{
	if (value == 0)
		return STYLE_PLAIN;
	return MIN(1 + (int)(value / hottest * HEAT_LEVELS), HEAT_LEVELS);
}
