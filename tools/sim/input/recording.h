/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A file of single packets, a capture or a list of arrivals, of any length. It
 * is read once to find its flows, and again for each replay.
 */
#ifndef SIM_RECORDING_H
#define SIM_RECORDING_H

#include "../model/feed.h"
#include "pairs.h"
#include "reading.h"

/* Starts as zeros, but for @fd. */
struct recording {
	int fd;			/* of a file that can be read at any offset; not its own */
	struct reading how;
	void *flows;		/* their numbers, by their keys */
	uint64_t packets;
	uint32_t smallest, largest;	/* bytes */
	double end;		/* the last packet's time */
};

/* Adds the flows to @pairs, and fills @m. On failure, only @r is left to free. */
bool recording_read(struct recording *r, struct pairs *pairs, struct matrix *m,
		    const struct reading *how, struct diag *diag);
void recording_free(struct recording *r);

/* Several can be read at once. These exit if the file has changed. */
struct feed *recording_feed(const struct recording *r);

#endif /* SIM_RECORDING_H */
