// SPDX-License-Identifier: GPL-2.0
#include <math.h>
#include <stdlib.h>

#include "../util.h"
#include "matrix.h"

void matrix_init(struct matrix *m, unsigned int inputs, unsigned int outputs)
{
	m->inputs = inputs;
	m->outputs = outputs;
	m->cells = xcalloc((size_t)inputs * outputs, sizeof(*m->cells));
}

void matrix_free(struct matrix *m)
{
	free(m->cells);
	m->cells = NULL;
}

double matrix_row_sum(const struct matrix *m, unsigned int input)
{
	double sum = 0;

	for (unsigned int output = 0; output < m->outputs; output++)
		sum += *matrix_cell(m, input, output);
	return sum;
}

double matrix_column_sum(const struct matrix *m, unsigned int output)
{
	double sum = 0;

	for (unsigned int input = 0; input < m->inputs; input++)
		sum += *matrix_cell(m, input, output);
	return sum;
}

double matrix_sum(const struct matrix *m)
{
	double sum = 0;

	for (unsigned int input = 0; input < m->inputs; input++)
		sum += matrix_row_sum(m, input);
	return sum;
}

double matrix_heaviest_port(const struct matrix *m)
{
	double heaviest = 0;

	for (unsigned int input = 0; input < m->inputs; input++)
		heaviest = fmax(heaviest, matrix_row_sum(m, input));
	for (unsigned int output = 0; output < m->outputs; output++)
		heaviest = fmax(heaviest, matrix_column_sum(m, output));
	return heaviest;
}

void matrix_clearance_example(struct matrix *m, unsigned int ports)
{
	matrix_init(m, ports, ports);
	for (unsigned int output = 0; output + 1 < ports; output++) {
		*matrix_cell(m, 0, output) = 1;
		*matrix_cell(m, output + 1, output) = ports - 1;
	}
}
