/* SPDX-License-Identifier: GPL-2.0 */
/* A matrix of packet counts or rates, one row an input. */
#ifndef SIM_MATRIX_H
#define SIM_MATRIX_H

#include "../input/layout.h"

#define MATRIX_MAX_COUNT	1e9	/* packets in a cell */
#define MATRIX_MAX_RATE		1e15

struct matrix {
	unsigned int inputs, outputs;
	double *cells;		/* row by row; finite and not negative */
};

/* How to read a file. Zeros mean "work it out". */
struct matrix_format {
	bool rates;		/* cells may be fractions */
	enum choice header, labels;
	char decimal_mark;
};

static inline double *matrix_cell(const struct matrix *m, unsigned int input, unsigned int output)
{
	return &m->cells[(size_t)input * m->outputs + output];
}

void matrix_init(struct matrix *m, unsigned int inputs, unsigned int outputs);
void matrix_free(struct matrix *m);
double matrix_row_sum(const struct matrix *m, unsigned int input);
double matrix_column_sum(const struct matrix *m, unsigned int output);
double matrix_sum(const struct matrix *m);
/* The greatest row or column sum. */
double matrix_heaviest_port(const struct matrix *m);

/* The paper's example, on which edge weights need 2N - 3 slots and ports N. */
void matrix_clearance_example(struct matrix *m, unsigned int ports);

/* Cuts up @text. On failure there is nothing to free. */
bool matrix_parse(struct matrix *m, char *text, const struct matrix_format *format,
		  struct diag *diag);
/* These print any warning, and exit on an error. The first is given the file's @text. */
void matrix_read(struct matrix *m, const char *path, char *text, const struct matrix_format *format);
void matrix_load(struct matrix *m, const char *path, const struct matrix_format *format);

#endif /* SIM_MATRIX_H */
