// SPDX-License-Identifier: GPL-2.0
/* The commands matrix and arrivals, which hand a workload to people and to other programs. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "../input/text.h"
#include "../output/records.h"
#include "plan.h"

static void print_matrix_json(const struct options *o, const char *name, const struct matrix *m,
			      bool bursty)
{
	json_object *record = record_new(), *rows;

	put_text(record, "traffic", name);
	put_text(record, "format", m->format);
	put_count(record, "inputs", m->inputs);
	put_count(record, "outputs", m->outputs);
	put_names(record, m);
	put_real(record, "load", o->load_count ? o->loads[0] : NAN);
	put_flag(record, "bursty", bursty);
	put(record, "unit", m->unit > 0 && !o->load_count ? exact_number(m->unit) : NULL);
	put(record, "heaviest_port", exact_number(matrix_heaviest_port(m)));
	rows = put(record, "matrix", list_new());
	for (unsigned int input = 0; input < m->inputs; input++) {
		json_object *row = append(rows, list_new());

		for (unsigned int output = 0; output < m->outputs; output++)
			append(row, exact_number(*matrix_cell(m, input, output)));
	}
	print_json(record);
	json_object_put(record);
}

static void print_matrix_csv(const struct matrix *m)
{
	fputs("from\\to", stdout);
	for (unsigned int output = 0; output < m->outputs; output++) {
		putchar(',');
		print_csv_text(m->names[OUTPUTS][output]);
	}
	for (unsigned int input = 0; input < m->inputs; input++) {
		putchar('\n');
		print_csv_text(m->names[INPUTS][input]);
		for (unsigned int output = 0; output < m->outputs; output++)
			printf(",%.15g", *matrix_cell(m, input, output));
	}
	putchar('\n');
}

static void print_matrix_table(const struct matrix *m)
{
	struct column *columns = xcalloc(m->outputs + 2, sizeof(*columns));
	json_object *rows = list_new();

	columns[0] = (struct column){ "name", "from\\to", 0 };
	for (unsigned int output = 0; output < m->outputs; output++)
		columns[output + 1] = (struct column){ xformat("%u", output),
						       m->names[OUTPUTS][output], ANY_DECIMALS };
	for (unsigned int input = 0; input < m->inputs; input++) {
		json_object *row = append(rows, record_new());

		put_text(row, "name", m->names[INPUTS][input]);
		for (unsigned int output = 0; output < m->outputs; output++)
			put_real(row, columns[output + 1].key, *matrix_cell(m, input, output));
	}
	print_table(rows, columns);
	json_object_put(rows);
	for (unsigned int output = 0; output < m->outputs; output++)
		free((char *)columns[output + 1].key);
	free(columns);
}

static void print_matrix(const struct options *o, const char *name, const struct matrix *m,
			 bool bursty)
{
	if (o->format == FORMAT_JSON) {
		print_matrix_json(o, name, m, bursty);
	} else if (o->format == FORMAT_CSV) {
		print_matrix_csv(m);
	} else {
		print_matrix_table(m);
		print_origin(name, m);
	}
}

static void print_as_written(const struct options *o, const char *path)
{
	char *name = text_printable(text_name(path));
	struct matrix m;

	plan_load_rates(&m, path, o);
	print_matrix(o, name, &m, false);
	matrix_free(&m);
	free(name);
}

void command_matrix(const struct options *o)
{
	double load = o->load_count ? o->loads[0] : 1;
	struct matrix *m;
	struct plan plan;

	if (o->traffic_count && !pattern_is_builtin(o->traffics[0]) && !o->load_count) {
		print_as_written(o, o->traffics[0]);
		return;
	}
	plan = plan_make(o, &load, 1);
	m = &plan.patterns->shares;
	for (size_t i = 0; i < (size_t)m->inputs * m->outputs; i++)
		m->cells[i] *= load;
	print_matrix(o, plan.patterns->name, m, plan.patterns->sources == SOURCES_ZIPF);
	plan_free(&plan);
}

static void print_arrival(uint32_t slot, const struct arrival *arrival)
{
	printf("%u %u %u %u\n", slot, arrival->input + 1, arrival->output + 1, arrival->bytes);
}

void command_arrivals(const struct options *o)
{
	struct plan plan;

	if (!o->scenario.slots)
		die_usage("give --slots, such as --slots 1000");
	plan = plan_make(o, o->load_count ? o->loads : NULL, 1);
	simulate_arrivals(&plan.runs->scenario, print_arrival);
	plan_free(&plan);
}
