// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>
#include <string.h>

#include "columns.h"
#include "headings.h"
#include "layout.h"
#include "number.h"
#include "survey.h"
#include "uapi/pkt_sched_lhpf.h"

#define MAX_TITLE_ROWS	64
#define ASK_FOR_COLUMNS	"give --columns SOURCE,DESTINATION,AMOUNT, by heading or number"

struct search {
	const struct grid *grid;
	struct columns at;
	struct survey survey;
	char *heading_cells[SURVEY_COLUMNS];
	struct grid_row headings;	/* the header, lined up with the data; may be empty */
};

/* R and pandas print row numbers under no heading. */
static bool first_column_rises(const struct grid *grid, unsigned int top)
{
	double last = -1, value;

	for (; top < grid->count; top++, last = value)
		if (!number_parse(grid->rows[top].cells[0], '.', &value) || value <= last)
			return false;
	return true;
}

/* Takes @header as the headings of the rows from @top on, if it fits them. */
static bool line_up(struct search *s, const struct grid_row *header, unsigned int top)
{
	bool blanks = s->grid->delimiter == ' ', headless_first;
	unsigned int count = 0, width;

	if (top == s->grid->count || header->used >= SURVEY_COLUMNS)
		return false;
	survey_take(&s->survey, s->grid, top);
	width = s->survey.typical->used;
	headless_first = header->used + 1 == width && first_column_rises(s->grid, top);
	if (headless_first)
		s->heading_cells[count++] = "";
	for (unsigned int i = 0; i < header->used; i++)
		if (!blanks || header->used <= width || !i || !heading_is_qualifier(header->cells[i]))
			s->heading_cells[count++] = header->cells[i];
	if ((blanks || header == &s->grid->legend) && count != width)
		return false;
	s->headings = (struct grid_row){ header->line, count, count, s->heading_cells };
	s->at.header = header;
	s->at.top = top;
	s->at.width = count;
	return true;
}

/* A matrix may have ports called "in" and "out", which then label its rows too. */
static bool headings_label_rows(const struct search *s)
{
	for (unsigned int i = s->at.top; i < s->grid->count && i <= TC_LHPF_MAX_PORTS; i++)
		for (unsigned int column = 1; column < s->headings.used; column++)
			if (*s->headings.cells[column] &&
			    !strcmp(s->grid->rows[i].cells[0], s->headings.cells[column]))
				return true;
	return false;
}

static bool holds_data(const struct search *s, const struct grid_row *row)
{
	for (unsigned int column = 0; column < s->survey.columns; column++)
		if (s->survey.content[column] == HOLDS_NUMBERS && layout_is_word(grid_cell(row, column)))
			return false;
	return row->used == s->at.width;
}

static bool try_header(struct search *s, const struct grid_row *row, unsigned int top)
{
	unsigned int source, target;

	if (row->used >= SURVEY_COLUMNS || !headings_find_hosts(row, &source, &target) ||
	    !line_up(s, row, top) || !headings_find_hosts(&s->headings, &s->at.source, &s->at.target))
		return false;
	/* Names beside numbers are more likely a matrix's labels beside its cells. */
	return !headings_label_rows(s) &&
	       (s->at.width == BARE_WIDTH ||
		s->survey.content[s->at.source] == s->survey.content[s->at.target] ||
		s->survey.content[s->at.source] != HOLDS_NAMES || s->survey.names > 1);
}

/* "# from row to column" is prose. */
static bool names_an_amount(const struct grid_row *row)
{
	for (unsigned int column = 0; column < row->used; column++)
		if (role_is_amount(heading_role(row->cells[column])))
			return true;
	return false;
}

static bool find_header(struct search *s)
{
	for (unsigned int i = 0; i < s->grid->count && i < MAX_TITLE_ROWS; i++)
		if (try_header(s, &s->grid->rows[i], i + 1))
			return true;
	if (try_header(s, &s->grid->legend, 0) && holds_data(s, s->grid->rows) &&
	    (s->at.width <= BARE_WIDTH || names_an_amount(&s->headings)))
		return true;
	s->headings = (struct grid_row){ 0 };
	s->at = (struct columns){ 0 };
	return false;
}

/* With no header that we know: finds where the data starts, and any headings above it. */
static void find_data(struct search *s)
{
	const struct grid_row *rows = s->grid->rows;

	survey_take(&s->survey, s->grid, 0);
	s->at.width = s->survey.typical->used;
	while (&rows[s->at.top] < s->survey.typical && !holds_data(s, &rows[s->at.top]))
		s->at.top++;
	if (s->at.top && rows[s->at.top - 1].used == s->at.width)
		s->headings = rows[s->at.top - 1];
}

static enum role role_at(const struct search *s, unsigned int column)
{
	return heading_role(grid_cell(&s->headings, column));
}

static bool find_named_hosts(struct search *s)
{
	const struct survey *survey = &s->survey;

	if (survey_find_shared_names(survey, &s->at.source, &s->at.target))
		return true;
	s->at.source = survey_next(survey, 0, HOLDS_NAMES);
	s->at.target = survey_next(survey, s->at.source + 1, HOLDS_NAMES);
	/* Blanks also cut the labels "rack a" and "rack b" of a matrix in two. */
	return survey->names == 2 && survey->numbers == 1 &&
	       survey_next(survey, s->at.source, HOLDS_NUMBERS) > s->at.target &&
	       (s->grid->delimiter != ' ' || !survey_is_constant(survey, s->at.source));
}

/* The first two columns that no heading gives to something else. Returns how many it gives. */
static unsigned int find_plain_hosts(struct search *s)
{
	unsigned int *next = &s->at.source, amounts = 0;

	s->at.source = s->at.target = NO_COLUMN;
	for (unsigned int column = 0; column < s->survey.columns; column++) {
		if (role_is_amount(role_at(s, column))) {
			amounts++;
		} else if (next && s->survey.content[column] != HOLDS_NOTHING) {
			*next = column;
			next = next == &s->at.source ? &s->at.target : NULL;
		}
	}
	return amounts;
}

/* Several make a matrix more likely, with ports called "in" and "out" among others. */
static unsigned int count_unknown(const struct search *s)
{
	unsigned int unknown = 0;

	for (unsigned int column = 0; column < s->headings.used; column++)
		unknown += *s->headings.cells[column] &&
			   (role_at(s, column) == ROLE_UNKNOWN || role_at(s, column) == ROLE_LINK);
	return unknown;
}

bool columns_headed(const struct grid *grid)
{
	return find_header(&(struct search){ .grid = grid });
}

bool columns_recognise(const struct grid *grid)
{
	struct search s = { .grid = grid };

	if (!grid->count)
		return false;
	if (find_header(&s))
		return s.survey.names || names_an_amount(&s.headings) || count_unknown(&s) < 2;
	find_data(&s);
	if (find_named_hosts(&s))
		return true;
	if (s.survey.names || s.at.width < 2 || s.at.width > BARE_WIDTH)
		return false;
	if (grid->count - s.at.top > TC_LHPF_MAX_PORTS + 1)	/* a header of numbers */
		return true;
	/* Between blanks, "Traffic in May" would pass for headings. */
	return s.at.width == BARE_WIDTH && (grid->delimiter != ' ' || role_at(&s, 0) == ROLE_SOURCE) &&
	       find_plain_hosts(&s) == 1 && *s.headings.cells[0];
}

/* How well a column serves as the amount: 0 for not at all. */
static unsigned int amount_score(const struct search *s, const struct reading *how,
				 unsigned int column)
{
	enum role role = role_at(s, column);

	if (column == s->at.source || column == s->at.target)
		return 0;
	if (role_is_amount(role))
		return role == (reading_wants_bytes(how) ? ROLE_BYTES : ROLE_PACKETS) ? 3 : 2;
	if ((role != ROLE_UNKNOWN && role != ROLE_LINK) ||
	    (s->headings.used && !*grid_cell(&s->headings, column)))
		return 0;
	return (s->at.width == BARE_WIDTH && s->headings.used) ||
	       (column < s->survey.columns && s->survey.content[column] == HOLDS_NUMBERS);
}

static unsigned int column_of_way(const struct search *s, enum role role, enum way way)
{
	for (unsigned int column = 0; column < s->headings.used; column++)
		if (role_at(s, column) == role && heading_way(s->headings.cells[column]) == way)
			return column;
	return NO_COLUMN;
}

/* Zeek's and Argus's records give what the source sent, and what came back or the sum. */
static bool find_both_ways(struct search *s, struct diag *diag)
{
	enum role role = role_at(s, s->at.amount);
	unsigned int forth = column_of_way(s, role, WAY_FORTH), back = column_of_way(s, role, WAY_BACK);
	unsigned int total = column_of_way(s, role, WAY_BOTH);

	if (forth == NO_COLUMN || (back == NO_COLUMN && total == NO_COLUMN))
		return false;
	s->at.amount = forth;
	s->at.back_is_total = back == NO_COLUMN;
	s->at.back = s->at.back_is_total ? total : back;
	diag_warn(diag, "each line is read as two directions, from \"%.40s\" and \"%.40s\"; for one alone, " ASK_FOR_COLUMNS,
		  s->headings.cells[forth], s->headings.cells[s->at.back]);
	return true;
}

static bool find_amount(struct search *s, const struct reading *how, struct diag *diag)
{
	unsigned int best = 0, known = 0, unknown = 0;
	bool indexed = s->headings.used && !*s->headings.cells[0];

	s->at.amount = NO_COLUMN;
	s->at.back = NO_COLUMN;
	for (unsigned int column = 0; column < s->at.width; column++) {
		unsigned int score = amount_score(s, how, column);

		known += score > 1;
		unknown += score == 1;
		if (score > best) {
			best = score;
			s->at.amount = column;
		}
	}
	if (!known && unknown > 1)
		return diag_fail(diag, "line %u: more than one column may hold the amounts; " ASK_FOR_COLUMNS,
				 s->survey.typical->line);
	if (known && find_both_ways(s, diag))
		return true;
	if (role_at(s, s->at.amount) == ROLE_PACKETS && column_of_way(s, ROLE_BYTES, WAY_FORTH) != NO_COLUMN &&
	    heading_way(grid_cell(&s->headings, s->at.amount)) == WAY_BOTH)
		return diag_fail(diag, "\"%.40s\" counts both directions, and only the bytes tell them apart; give --unit, such as --unit 1500, to go by those",
				 s->headings.cells[s->at.amount]);
	if (!best && s->at.width - indexed > 2)
		diag_warn(diag, "no column holds amounts, so each line counts as 1; if one does, " ASK_FOR_COLUMNS);
	else if (best && (s->grid->of_graph || role_at(s, s->at.amount) == ROLE_LINK))
		diag_warn(diag, "\"%.40s\" is taken for traffic, but seems to describe a graph's links, as a length or a capacity does; if it is traffic, or another column is, " ASK_FOR_COLUMNS,
			  grid_cell(&s->headings, s->at.amount));
	else if (best && s->headings.used &&
		 (known > 1 || (!known && s->at.width - indexed > BARE_WIDTH)))
		diag_warn(diag, "the amounts are taken from \"%.40s\"; for another column, " ASK_FOR_COLUMNS,
			  grid_cell(&s->headings, s->at.amount));
	return true;
}

static unsigned int column_headed(const struct grid_row *row, const char *heading)
{
	for (unsigned int column = 0; column < row->used; column++)
		if (!strcasecmp(row->cells[column], heading))
			return column;
	return NO_COLUMN;
}

static bool is_column_number(const char *item)
{
	return *item && !item[strspn(item, DIGITS)];
}

static bool find_header_with(struct search *s, const char *heading)
{
	const struct grid *grid = s->grid;

	for (unsigned int i = 0; i < grid->count && i < MAX_TITLE_ROWS; i++)
		if (column_headed(&grid->rows[i], heading) != NO_COLUMN &&
		    line_up(s, &grid->rows[i], i + 1))
			return true;
	return column_headed(&grid->legend, heading) != NO_COLUMN && line_up(s, &grid->legend, 0);
}

static bool take_chosen(struct search *s, char *list, struct diag *diag)
{
	unsigned int *columns[] = { &s->at.source, &s->at.target, &s->at.amount, &s->at.start };
	const char *items[COUNT_OF(columns)], *heading = NULL;
	unsigned int count = 0;

	for (; list && count < COUNT_OF(columns); count++) {
		items[count] = text_trim(strsep(&list, ","));
		if (!is_column_number(items[count]))
			heading = items[count];
	}
	if (list || count < 2)
		return diag_fail(diag, "--columns: expected SOURCE,DESTINATION[,AMOUNT[,START]]");
	if (!(heading ? find_header_with(s, heading) : find_header(s)))
		find_data(s);
	s->at.amount = NO_COLUMN;
	s->at.back = NO_COLUMN;
	s->at.start = NO_COLUMN;
	for (unsigned int i = 0; i < count; i++) {
		unsigned long column = is_column_number(items[i]) ? strtoul(items[i], NULL, 10) - 1 :
				       column_headed(&s->headings, items[i]);

		if (column >= s->at.width)
			return diag_fail(diag, "--columns: there is no column \"%.40s\"", items[i]);
		for (unsigned int j = 0; j < i; j++)
			if (*columns[j] == column)
				return diag_fail(diag, "--columns: a column is named twice");
		*columns[i] = column;
	}
	return true;
}

static bool find_by_content(struct search *s, struct diag *diag)
{
	find_data(s);
	if (!find_named_hosts(s))
		find_plain_hosts(s);
	if (s->at.target == NO_COLUMN)
		return diag_fail(diag, "line %u: expected a source, a destination and an amount",
				 s->survey.typical->line);
	if (role_at(s, s->at.source) == ROLE_TARGET || role_at(s, s->at.target) == ROLE_SOURCE) {
		unsigned int first = s->at.source;

		s->at.source = s->at.target;
		s->at.target = first;
	}
	if (s->at.top || s->grid->legend.used == s->at.width)
		diag_warn(diag, "no headings for the hosts are known, so column %u is taken to send to column %u; if not, " ASK_FOR_COLUMNS,
			  s->at.source + 1, s->at.target + 1);
	return true;
}

/* A line under the header, with no hosts, may give the units. */
static const struct grid_row *find_units(const struct search *s)
{
	const struct grid_row *row = &s->grid->rows[s->at.top];

	return s->at.header && layout_is_blank(grid_cell(row, s->at.source)) &&
	       layout_is_blank(grid_cell(row, s->at.target)) &&
	       !number_like(grid_cell(row, s->at.amount)) ? row : NULL;
}

/* Allocated, and with its unit wherever that stands. */
static char *full_heading(const struct search *s, unsigned int column)
{
	const char *heading = grid_cell(&s->headings, column);
	const struct grid_row *header = s->at.header;

	if (s->at.units)
		return xformat("%s %s", heading, grid_cell(s->at.units, column));
	for (unsigned int i = 0; header && s->grid->delimiter == ' ' && i < header->used; i++)
		if (header->cells[i] == heading)
			return heading_with_unit(header, i);
	return xformat("%s", heading);
}

static double find_time_unit(const struct search *s)
{
	char *heading = full_heading(s, s->at.start);
	double unit = 1;

	heading_start_rank(heading, &unit);
	free(heading);
	return unit;
}

static double find_amount_unit(const struct search *s, unsigned int column, const struct reading *how,
			       struct diag *diag)
{
	char *heading = full_heading(s, column);
	double unit = heading_bytes(heading);

	if (how->timed && heading_is_rate(heading))
		diag_warn(diag, "\"%.40s\" heads rates, but each is replayed as so many bytes; \"lhpf-sim flows --traffic FILE\" draws flows at a file's rates",
			  text_trim(heading));
	free(heading);
	return unit;
}

static bool counts_packets(const struct search *s)
{
	char *heading = full_heading(s, s->at.amount);
	bool packets = s->at.amount == NO_COLUMN || heading_role(heading) == ROLE_PACKETS;

	free(heading);
	return packets;
}

/* Single flows' times would pass for the coflows'. */
static bool check_no_coflows(const struct search *s, struct diag *diag)
{
	for (unsigned int column = 0; column < s->headings.used; column++)
		if (heading_is_coflow(s->headings.cells[column]))
			return diag_fail(diag, "\"%.40s\" groups the flows, but coflows are read only from a Coflow-Benchmark trace; to replay single flows, give --columns %u,%u%s%.0u",
					 s->headings.cells[column], s->at.source + 1, s->at.target + 1,
					 s->at.amount == NO_COLUMN ? "" : ",", s->at.amount + 1);
	return true;
}

static void find_start(struct search *s, const struct reading *how, struct diag *diag)
{
	enum start_rank best = s->at.start == NO_COLUMN ? START_NONE : START_SURELY;
	double unit;

	for (unsigned int column = 0; column < s->headings.used; column++) {
		enum start_rank rank = heading_start_rank(s->headings.cells[column], &unit);

		if (rank > best && column != s->at.source && column != s->at.target &&
		    column != s->at.amount) {
			best = rank;
			s->at.start = column;
		}
	}
	s->at.time_unit = how->time_unit ?: find_time_unit(s);
	if (best == START_PERHAPS)
		diag_warn(diag, "the starts are taken from \"%.40s\"; for another column, give --columns SOURCE,DESTINATION,AMOUNT,START",
			  s->headings.cells[s->at.start]);
}

bool columns_find(struct columns *columns, const struct grid *grid, const struct reading *how,
		  struct diag *diag)
{
	struct search s = { .grid = grid };
	bool ok;

	if (!grid->count)
		return diag_fail(diag, "no traffic here: expected a line for each pair of hosts");
	if (how->columns) {
		char *list = xformat("%s", how->columns);

		ok = take_chosen(&s, list, diag);
		free(list);
	} else {
		ok = (find_header(&s) || find_by_content(&s, diag)) && find_amount(&s, how, diag) &&
		     (!how->timed || check_no_coflows(&s, diag));
	}
	if (!ok)
		return false;
	s.at.units = find_units(&s);
	s.at.amount_unit = find_amount_unit(&s, s.at.amount, how, diag);
	s.at.back_unit = find_amount_unit(&s, s.at.back, how, diag);
	if (!how->columns || !how->timed)
		s.at.start = NO_COLUMN;
	if (how->timed)
		find_start(&s, how, diag);
	s.at.in_packets = counts_packets(&s);
	if (!s.at.header && s.at.top)
		diag_warn(diag, "the pairs are read from line %u on", grid->rows[s.at.top].line);
	*columns = s.at;
	return true;
}
