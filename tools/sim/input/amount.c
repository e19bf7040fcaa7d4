// SPDX-License-Identifier: GPL-2.0
#include <math.h>
#include <string.h>

#include "../model/matrix.h"
#include "amount.h"
#include "number.h"

char amount_decimal_mark(const char *cell)
{
	double value;
	bool point;

	if (!strpbrk(cell, ".,"))
		return '\0';
	point = number_parse_size(cell, '.', BINARY_KILO, &value);
	if (point == number_parse_size(cell, ',', BINARY_KILO, &value))
		return '\0';
	return point ? '.' : ',';
}

/* What is wrong with @cell, or NULL. */
static const char *find_fault(const struct reading *how, char mark, const char *cell, double *value)
{
	double kilo = how->decimal_sizes ? 1000 : BINARY_KILO;

	if (!number_parse_size(cell, '.', kilo, value) && !number_parse_size(cell, ',', kilo, value))
		return "is not a number";
	if (!mark && strpbrk(cell, ".,"))
		return "may hold a decimal mark or a thousands separator; give --decimal point or --decimal comma";
	if (!number_parse_size(cell, mark == ',' ? ',' : '.', kilo, value))
		return "does not use the same decimal mark as the rest";
	if (how->amount_unit > 0 && number_parse(cell, mark == ',' ? ',' : '.', value))
		*value *= how->amount_unit;
	if (*value < 0)
		return "is negative";
	if (*value > MATRIX_MAX_RATE)
		return "is too large";
	if (reading_wants_bytes(how))
		return NULL;
	if (*value != floor(*value) || strpbrk(cell, "%/"))
		return "is not a whole number of packets; give --unit, the amount that makes one";
	if (*value > MATRIX_MAX_COUNT)
		return "is more than the 1000000000 packets that a cell may hold; if it counts bytes, give --unit";
	return NULL;
}

bool amount_read_cell(const struct reading *how, char mark, const struct grid_row *row,
		      unsigned int column, double *value, struct diag *diag)
{
	const char *cell = grid_cell(row, column), *fault;

	*value = 0;
	if (!*cell)
		diag_warn(diag, "line %u, column %u: empty cells are read as 0", row->line, column + 1);
	if (!*cell || !strcmp(cell, "-"))
		return true;
	fault = find_fault(how, mark, cell, value);
	return !fault ||
	       diag_fail(diag, "line %u, column %u: \"%.40s\" %s", row->line, column + 1, cell, fault);
}

bool amount_read_field(const struct reading *how, const char *field, unsigned long line,
		       double *value, struct diag *diag)
{
	char mark = how->decimal_mark;
	const char *fault;

	if (!mark && !strchr(field, ','))
		mark = '.';
	fault = find_fault(how, mark, field, value);
	return !fault || diag_fail(diag, "line %lu: \"%.40s\" %s", line, field, fault);
}
