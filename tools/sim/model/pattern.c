// SPDX-License-Identifier: GPL-2.0
/* The built-in traffic patterns, and those made from a matrix of rates. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "../util.h"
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
	enum sources sources;
} builtins[] = {
	{ "uniform", uniform, SOURCES_BY_INPUT },
	{ "quasi-diagonal", quasi_diagonal, SOURCES_BY_INPUT },
	{ "log-diagonal", log_diagonal, SOURCES_BY_INPUT },
	{ "diagonal", diagonal, SOURCES_BY_INPUT },
	{ "bernoulli", uniform, SOURCES_BY_VOQ },
	{ "zipf", uniform, SOURCES_ZIPF },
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

void pattern_from_rates(struct pattern *pattern, const char *name, const struct matrix *rates)
{
	struct matrix *m = &pattern->shares;

	*pattern = (struct pattern){
		.name = xformat("%s", name), .shares = *rates,
		.own_load = matrix_heaviest_port(rates),
	};
	for (size_t i = 0; i < (size_t)m->inputs * m->outputs; i++)
		m->cells[i] /= pattern->own_load;
}

void pattern_init(struct pattern *pattern, const char *name, unsigned int ports)
{
	const struct builtin *builtin = find_builtin(name);
	struct matrix m;

	if (!builtin)
		die("no pattern is called \"%s\"", name);
	matrix_init(&m, ports, ports);
	for (unsigned int input = 0; input < ports; input++)
		for (unsigned int offset = 0; offset < ports; offset++)
			*matrix_cell(&m, input, (input + offset) % ports) =
				builtin->share(ports, offset);
	pattern_from_rates(pattern, name, &m);
	pattern->own_load = 0;
	pattern->sources = builtin->sources;
}

void pattern_free(struct pattern *pattern)
{
	matrix_free(&pattern->shares);
	free(pattern->name);
}
