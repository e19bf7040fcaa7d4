// SPDX-License-Identifier: GPL-2.0
#include <math.h>
#include <stdlib.h>

#include "../util.h"
#include "matrix.h"

void matrix_init(struct matrix *m, unsigned int inputs, unsigned int outputs)
{
	*m = (struct matrix){ .inputs = inputs, .outputs = outputs };
	m->cells = xcalloc((size_t)inputs * outputs, sizeof(*m->cells));
	for (enum side side = INPUTS; side < SIDES; side++) {
		m->names[side] = xcalloc(matrix_ports(m, side), sizeof(*m->names[side]));
		for (unsigned int port = 0; port < matrix_ports(m, side); port++)
			m->names[side][port] = xformat("%u", port + 1);
	}
}

void matrix_free(struct matrix *m)
{
	for (enum side side = INPUTS; side < SIDES; side++) {
		for (unsigned int port = 0; port < matrix_ports(m, side); port++)
			free(m->names[side][port]);
		free(m->names[side]);
	}
	free(m->cells);
	*m = (struct matrix){ 0 };
}

void matrix_name_port(struct matrix *m, enum side side, unsigned int port, char *name)
{
	free(m->names[side][port]);
	m->names[side][port] = name;
	m->named[side] = true;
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
