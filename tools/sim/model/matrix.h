/* SPDX-License-Identifier: GPL-2.0 */
/* A matrix of packet counts or rates, one row an input. */
#ifndef SIM_MATRIX_H
#define SIM_MATRIX_H

#include <stdbool.h>
#include <stddef.h>

#define MATRIX_MAX_COUNT	1e9	/* packets in a cell */
#define MATRIX_MAX_RATE		1e18

enum side { INPUTS, OUTPUTS, SIDES };

struct matrix {
	unsigned int inputs, outputs;
	double *cells;		/* row by row; finite and not negative */
	char **names[SIDES];	/* printable; a port's number from 1 unless a file names it */
	bool named[SIDES];	/* whether a file did */
	const char *format;	/* that it was read in, or NULL */
	double unit;		/* what 1 stands for in the file's own measure, or 0 */
};

static inline double *matrix_cell(const struct matrix *m, unsigned int input, unsigned int output)
{
	return &m->cells[(size_t)input * m->outputs + output];
}

static inline unsigned int matrix_ports(const struct matrix *m, enum side side)
{
	return side == INPUTS ? m->inputs : m->outputs;
}

void matrix_init(struct matrix *m, unsigned int inputs, unsigned int outputs);
void matrix_free(struct matrix *m);
/* Takes over @name. */
void matrix_name_port(struct matrix *m, enum side side, unsigned int port, char *name);
double matrix_row_sum(const struct matrix *m, unsigned int input);
double matrix_column_sum(const struct matrix *m, unsigned int output);
double matrix_sum(const struct matrix *m);
/* The greatest row or column sum. */
double matrix_heaviest_port(const struct matrix *m);

/* The paper's example, on which edge weights need 2N - 3 slots and ports N. */
void matrix_clearance_example(struct matrix *m, unsigned int ports);

#endif /* SIM_MATRIX_H */
