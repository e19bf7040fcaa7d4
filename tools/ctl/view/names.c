// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>
#include <string.h>

#include "view/names.h"

void names_free(struct port_names *names)
{
	for (int port = 0; port < PORT_SLOTS; port++)
		free(names->addresses[port]);
	memset(names, 0, sizeof(*names));
}

const char *port_device(const struct port_names *names, enum side side, int port)
{
	return names->of_limit ? "" : names->name[side][port];
}

static struct host_row row_of(const struct snapshot *snapshot,
			      const struct port_names *names, enum side side, int port)
{
	struct host_row row = {
		.name = names->of_limit ? names->name[side][port] : "",
		.listed = names->addresses[port],
		.address = port_at(snapshot, side, port)->address,
	};

	row.port[side] = port;
	row.group = row.listed ? names->group[port] : is_group(&row.address);
	return row;
}

struct text port_host(const struct snapshot *snapshot,
		      const struct port_names *names, enum side side, int port)
{
	struct host_row row = row_of(snapshot, names, side, port);

	return row_label(&row);
}

struct text port_label(const struct snapshot *snapshot,
		       const struct port_names *names, enum side side, int port)
{
	if (*port_device(names, side, port))
		return text_of("%s", port_device(names, side, port));
	return port_host(snapshot, names, side, port);
}

static int by_address(const void *left, const void *right)
{
	const struct host_row *a = left, *b = right;

	return a->group - b->group ?: address_order(&a->address, &b->address);
}

/* Whether the port is that of one of the @named hosts' MAC addresses, who then has it. */
static bool join_named(const struct port_names *names, struct host_row *rows, int named,
		       const struct host_row *stranger, enum side side)
{
	for (struct host_row *row = rows; row < rows + named; row++) {
		if (address_order(&names->mac[row->port[INPUT]], &stranger->address))
			continue;
		row->rest_mac = stranger->address;
		row->rest_port[side] = stranger->port[side];
		return true;
	}
	return false;
}

struct host_row row_rest(const struct host_row *row)
{
	return (struct host_row){
		.name = "",
		.address = row->rest_mac,
		.port = { row->rest_port[INPUT], row->rest_port[OUTPUT] },
	};
}

int host_rows(const struct snapshot *snapshot, const struct port_names *names,
	      struct host_row rows[MAX_HOST_ROWS])
{
	int named = 0, count;

	for (int port = snapshot->ports[INPUT]; port > OUTSIDE; port--) {
		if (!names->addresses[port] || port > snapshot->ports[OUTPUT])
			continue;
		rows[named] = row_of(snapshot, names, INPUT, port);
		rows[named++].port[OUTPUT] = port;
	}
	count = named;
	for (enum side side = INPUT; side < SIDES; side++) {
		for (int port = OUTSIDE + 1; port <= snapshot->ports[side]; port++) {
			struct host_row row = row_of(snapshot, names, side, port);
			int i = named;

			if (row.listed || !row.address.size ||
			    join_named(names, rows, named, &row, side))
				continue;
			while (i < count && by_address(&rows[i], &row))
				i++;
			if (i == count)
				rows[count++] = row;
			rows[i].port[side] = port;
		}
	}
	qsort(rows + named, count - named, sizeof(*rows), by_address);
	return count;
}

const char *row_addresses(const struct host_row *row, struct text *buffer)
{
	*buffer = address_text(&row->address);
	return row->listed ?: buffer->s;
}

struct text row_label(const struct host_row *row)
{
	struct text buffer;

	return text_of("%s", *row->name ? row->name : row_addresses(row, &buffer));
}

const struct class_reply *row_class(const struct snapshot *snapshot,
				    const struct host_row *row, enum side side)
{
	return port_at(snapshot, side, row->port[side]);
}

uint64_t row_rate(const struct snapshot *snapshot, const struct host_row *row,
		  enum side side)
{
	struct lhpf_options options;

	if (row->port[side])
		return row_class(snapshot, row, side)->stats[TCA_LHPF_CLASS_STATS_RATE];
	qdisc_options(&snapshot->qdisc, &options);
	return side_rate(&options, side);
}
