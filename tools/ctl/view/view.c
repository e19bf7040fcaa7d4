// SPDX-License-Identifier: GPL-2.0
#include "lhpf/names.h"
#include "view/host_list.h"
#include "view/matrix.h"
#include "view/view.h"

static struct text rates_text(const struct view *view)
{
	struct lhpf_options options;
	uint64_t in, out;

	qdisc_options(&view->now->qdisc, &options);
	in = side_rate(&options, INPUT);
	out = side_rate(&options, OUTPUT);
	if (view->names->of_limit)
		return text_of("up %s  down %s", rate_text(in).s, rate_text(out).s);
	if (in != out)
		return text_of("in %s  out %s", rate_text(in).s, rate_text(out).s);
	return text_of("rate %s", rate_text(in).s);
}

/* Those that change who goes first, if they are on. */
static struct text options_text(const struct qdisc_reply *qdisc)
{
	uint64_t burst = qdisc->options[TCA_LHPF_BURST];

	return text_of("%s%s%s", burst ? "  burst " : "",
		       burst ? lhpf_format_number(burst, LHPF_UNIT_SIZE).text : "",
		       qdisc->options[TCA_LHPF_DIFFSERV] ? "  diffserv" : "");
}

static void draw_header(const struct frame *frame, bool of_hosts)
{
	const struct view *view = frame->view;
	const struct qdisc_reply *now = &view->now->qdisc;
	const struct qdisc_reply *old = &view->before->qdisc;
	uint64_t policy = now->options[TCA_LHPF_POLICY];
	uint64_t link_drops = view->now->link_drops;

	put(frame, 0, 0, STYLE_BOLD, "%s  %s%s%s  %d x %d  %s%s%s%s",
	    for_ascii(view->now->device).s,
	    policy < __TC_LHPF_POLICY_MAX ? lhpf_policy_names[policy] : "?",
	    now->options[TCA_LHPF_TEXTBOOK] ? " textbook" : "",
	    now->options[TCA_LHPF_HOLD] ? " HOLD" : "",
	    frame->ports[INPUT], frame->ports[OUTPUT],
	    rates_text(view).s, options_text(now).s, of_hosts ? "" : "  map: ",
	    of_hosts ? "" : measure_names[view->measure]);
	put(frame, 1, 0, STYLE_PLAIN,
	    "sent %sbit/s %s pkt/s  queued %sB %s pkt  dropped %s (%s/s)%s",
	    scaled(8 * per_second(view, now->counters.bytes, old->counters.bytes)).s,
	    scaled(per_second(view, now->counters.packets, old->counters.packets)).s,
	    scaled((double)now->counters.backlog).s,
	    scaled((double)now->counters.qlen).s,
	    scaled((double)now->counters.drops).s,
	    scaled(per_second(view, now->counters.drops, old->counters.drops)).s,
	    link_drops ? text_of(", " LINK_CAUSE " %s", scaled((double)link_drops).s).s : "");
}

void draw_view(struct view *view, struct canvas *canvas)
{
	struct frame frame = { .view = view, .canvas = canvas, .ports = view->now->ports };
	size_t cells = (size_t)canvas->rows * canvas->columns;
	bool of_hosts = view->names->of_limit && !view->matrix;

	canvas->cells = allocate(cells, sizeof(*canvas->cells));
	for (size_t i = 0; i < cells; i++)
		canvas->cells[i].glyph = ' ';
	if (canvas->rows < MIN_ROWS || canvas->columns < MIN_COLUMNS) {
		put(&frame, 0, 0, STYLE_PLAIN, "top needs %d x %d", MIN_COLUMNS,
		    MIN_ROWS);
		return;
	}

	draw_header(&frame, of_hosts);
	if (of_hosts)
		draw_hosts(&frame);
	else
		draw_matrix(&frame);
}
