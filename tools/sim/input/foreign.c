// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>
#include <string.h>

#include "cdf.h"
#include "foreign.h"
#include "uapi/pkt_sched_lhpf.h"

/* ID ARRIVAL_MS FLOWS SOURCES DESTINATIONS, then SOURCE DESTINATION MEGABYTES for each flow */
#define SINCRONIA_HEAD	5
#define SINCRONIA_COUNT	2
#define SINCRONIA_FLOW	3

bool foreign_check_bytes(const char *bytes, size_t size, struct diag *diag)
{
	static const struct {
		const char *magic, *tool;
	} packers[] = {
		{ "\x1f\x8b", "gzip" }, { "\xfd" "7zXZ", "xz" }, { "\x28\xb5\x2f\xfd", "zstd" },
		{ "\x04\x22\x4d\x18", "lz4" }, { "BZh91AY&SY", "bzip2" },
	};

	for (size_t i = 0; i < COUNT_OF(packers); i++)
		if (text_starts_with(bytes, size, packers[i].magic, strlen(packers[i].magic)))
			return diag_fail(diag, "this is compressed; give - for the file, and pipe \"%s -dc FILE\" into the command",
					 packers[i].tool);
	return !text_starts_with(bytes, size, "PK\3\4", 4) ||
	       diag_fail(diag, "this is a workbook or a ZIP archive; save it as CSV, or unpack it");
}

static bool is_sincronia(const struct grid *grid)
{
	for (unsigned int i = 1; i < grid->count; i++)
		if (grid->rows[i].used != SINCRONIA_HEAD + SINCRONIA_FLOW *
					  strtod(grid_cell(&grid->rows[i], SINCRONIA_COUNT), NULL))
			return false;
	return grid->count > 1 && grid->rows->used == 2 && strtod(grid->rows->cells[1], NULL) > 0;
}

/* Small numbers could as well be hosts, or packets. */
static bool is_size_cdf(const struct grid *grid)
{
	struct size_cdf cdf;
	bool found = cdf_read(&cdf, grid, '\0', &(struct diag){ 0 }) && cdf.count > 2 &&
		     cdf.points->probability < 1 && cdf.points[cdf.count - 1].bytes > TC_LHPF_MAX_PORTS;

	free(cdf.points);
	return found;
}

bool foreign_check_grid(const struct grid *grid, struct diag *diag)
{
	if (is_sincronia(grid))
		return diag_fail(diag, "this is a coflow trace of Sincronia's, which is not read. To list its single flows: awk 'NR == 1 { print \"src,dst,size_mb,start_ms\" } { for (i = 6; i < NF; i += 3) print $i \",\" $(i + 1) \",\" $(i + 2) \",\" $2 }' FILE");
	if (is_size_cdf(grid))
		return diag_fail(diag, "this is a distribution of sizes, from which \"lhpf-sim flows --sizes FILE\" draws flows; if it is traffic, give --format matrix or --format edges");
	return true;
}
