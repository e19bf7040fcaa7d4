/* SPDX-License-Identifier: GPL-2.0 */
/* A matrix written as a table, one row an input. */
#ifndef SIM_TABLE_H
#define SIM_TABLE_H

#include "../model/matrix.h"
#include "layout.h"

/* How to read a file. Zeros mean "work it out". */
struct matrix_format {
	bool rates;		/* cells may be fractions */
	enum choice header, labels;
	char decimal_mark;
};

/* Cuts up @text. On failure there is nothing to free. */
bool matrix_parse(struct matrix *m, char *text, const struct matrix_format *format,
		  struct diag *diag);
/* These print any warning, and exit on an error. The first is given the file's @text. */
void matrix_read(struct matrix *m, const char *path, char *text, const struct matrix_format *format);
void matrix_load(struct matrix *m, const char *path, const struct matrix_format *format);

#endif /* SIM_TABLE_H */
