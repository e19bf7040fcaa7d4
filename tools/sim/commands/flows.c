// SPDX-License-Identifier: GPL-2.0
/* The command flows: a workload for replays, drawn from a distribution of sizes. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "../input/cdf.h"
#include "../input/source.h"
#include "plan.h"

#define MAX_FLOWS	1e9
#define LOAD_TOLERANCE	0.02

static struct size_cdf load_sizes(const struct options *o)
{
	struct reading how = { .format = FILE_MATRIX, .decimal_mark = o->reading.decimal_mark };
	struct diag diag = { 0 };
	struct source source;
	struct size_cdf cdf;
	struct grid grid;

	source_load(&source, o->sizes, &how);
	if (!source.text)
		die("%s: this is a capture; --sizes takes " CDF_LINES, text_name(o->sizes));
	grid_split(&grid, source.text, '\0');
	if (!cdf_read(&cdf, &grid, how.decimal_mark, &diag))
		die("%s: %s", text_name(o->sizes), diag.error);
	for (unsigned int i = 0; i < diag.warning_count; i++)
		warning("%s: %s", text_name(o->sizes), diag.warnings[i]);
	grid_free(&grid);
	source_free(&source);
	return cdf;
}

/* Turns the pattern's shares into bytes a second. */
static void scale_rates(struct matrix *m, double load, const struct options *o)
{
	double scale;

	/* Unless a pattern says so, a host sends nothing to itself. */
	for (unsigned int port = 0; !o->traffic_count && m->inputs > 1 && port < m->inputs; port++)
		*matrix_cell(m, port, port) = 0;
	scale = load * o->rate / matrix_heaviest_port(m);
	for (size_t i = 0; i < (size_t)m->inputs * m->outputs; i++)
		m->cells[i] *= scale;
}

/* Returns their bytes. */
static double print_flows(const struct size_cdf *cdf, const struct matrix *rates,
			  const struct options *o)
{
	struct flow_source *source = flow_source_new(cdf, rates, o->scenario.fabric.seed);
	double bytes = 0;

	puts("src,dst,bytes,start");
	for (struct flow flow = flow_source_next(source); flow.start < o->seconds && !ferror(stdout);
	     flow = flow_source_next(source)) {
		for (enum side side = INPUTS; side < SIDES; side++) {
			print_csv_text(rates->names[side][flow.port[side]]);
			putchar(',');
		}
		printf("%.0f,%.9f\n", flow.amount, flow.start);
		bytes += flow.amount;
	}
	flow_source_free(source);
	return bytes;
}

void command_flows(const struct options *o)
{
	double load, wanted, drawn;
	struct size_cdf cdf;
	struct matrix *rates;
	struct plan plan;

	if (!o->sizes)
		die_usage("give --sizes FILE, with " CDF_LINES);
	if (!o->rate)
		die_usage("give --rate, the speed of each port, such as --rate 1gbit");
	if (!o->seconds)
		die_usage("give --seconds, the time in which flows start, such as --seconds 10");
	cdf = load_sizes(o);
	plan = plan_make(o, o->load_count ? o->loads : NULL, 1);
	if (plan.patterns->sources == SOURCES_ZIPF)
		die_usage("--traffic: zipf describes bursts of packets, and flows have Poisson starts; give uniform for the same rates");
	load = plan.runs->scenario.load;
	rates = &plan.patterns->shares;
	scale_rates(rates, load, o);
	wanted = matrix_sum(rates) * o->seconds;
	if (wanted / size_cdf_mean(&cdf) > MAX_FLOWS)
		die_usage("that makes more than %.0f flows; lower --seconds or --rate", MAX_FLOWS);

	drawn = print_flows(&cdf, rates, o);
	if (fabs(drawn / wanted - 1) > LOAD_TOLERANCE && !ferror(stdout))
		warning("by chance these flows offer load %.3g, not %g; more --seconds come nearer",
			load * drawn / wanted, load);
	plan_free(&plan);
	free(cdf.points);
}
