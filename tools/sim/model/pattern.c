// SPDX-License-Identifier: GPL-2.0
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "traffic.h"

/* Each gives the share of input i's packets that go to output i + @offset. */
static double uniform(unsigned int ports, unsigned int offset)
{
	(void)offset;
	return 1.0 / ports;
}

static double quasi_diagonal(unsigned int ports, unsigned int offset)
{
	return offset ? 0.5 / (ports - 1) : 0.5;
}

static double log_diagonal(unsigned int ports, unsigned int offset)
{
	return exp2(ports - 1 - offset) / (exp2(ports) - 1);
}

static double diagonal(unsigned int ports, unsigned int offset)
{
	(void)ports;
	return offset < 2 ? (2 - offset) / 3.0 : 0;
}

static const struct builtin {
	const char *name;
	double (*share)(unsigned int ports, unsigned int offset);
	bool bursty;
} builtins[] = {
	{ "uniform", uniform, false },
	{ "quasi-diagonal", quasi_diagonal, false },
	{ "log-diagonal", log_diagonal, false },
	{ "diagonal", diagonal, false },
	{ "zipf", uniform, true },
};

static const struct builtin *find_builtin(const char *name)
{
	for (size_t i = 0; i < COUNT_OF(builtins); i++)
		if (!strcmp(name, builtins[i].name))
			return &builtins[i];
	return NULL;
}

bool pattern_is_builtin(const char *name)
{
	return find_builtin(name);
}

static void load_rates(struct matrix *m, const char *path, const struct matrix_format *format)
{
	struct matrix_format rates = *format;

	if (strcmp(path, "-") != 0 && access(path, F_OK))
		die_usage("--traffic: \"%s\" is no file, nor one of uniform, quasi-diagonal, log-diagonal, diagonal and zipf",
			  path);
	rates.rates = true;
	matrix_load(m, path, &rates);
	if (matrix_sum(m) == 0)
		die("%s: every rate is 0", text_name(path));
}

void pattern_init(struct pattern *pattern, const char *name, unsigned int ports,
		  const struct matrix_format *format)
{
	const struct builtin *builtin = find_builtin(name);
	struct matrix *m = &pattern->shares;
	double heaviest;

	if (builtin) {
		matrix_init(m, ports, ports);
		for (unsigned int input = 0; input < ports; input++)
			for (unsigned int offset = 0; offset < ports; offset++)
				*matrix_cell(m, input, (input + offset) % ports) =
					builtin->share(ports, offset);
	} else {
		load_rates(m, name, format);
	}
	heaviest = matrix_heaviest_port(m);
	for (size_t i = 0; i < (size_t)m->inputs * m->outputs; i++)
		m->cells[i] /= heaviest;
	pattern->name = text_printable(text_name(name));
	pattern->own_load = builtin ? 0 : heaviest;
	pattern->bursty = builtin && builtin->bursty;
}

void pattern_free(struct pattern *pattern)
{
	matrix_free(&pattern->shares);
	free(pattern->name);
}
