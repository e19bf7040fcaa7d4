/* SPDX-License-Identifier: GPL-2.0 */
/* An opened file: text, which is held in memory, or single packets, which are not. */
#ifndef SIM_SOURCE_H
#define SIM_SOURCE_H

#include "recording.h"

struct source {
	char *text;			/* from text_decode(); NULL for a recording */
	enum file_format format;	/* of a recording */
	struct recording recording;
};

/* On failure there is nothing to free. */
bool source_take(struct source *source, const char *bytes, size_t size, const struct reading *how,
		 struct diag *diag);
/* Exits on an error. A @path of "-" is standard input. */
void source_load(struct source *source, const char *path, const struct reading *how);
void source_free(struct source *source);

#endif /* SIM_SOURCE_H */
