/* SPDX-License-Identifier: GPL-2.0 */
/* A file in any format as a matrix or as flows: the guess, the choice among several, and the unit. */
#ifndef SIM_FILE_H
#define SIM_FILE_H

#include "source.h"

/* As --format and the output spell them, by enum file_format. */
extern const char *const file_format_names[FILE_FORMATS];

/* The format that the user gave, or that marks in @source reveal; FILE_GUESS for a plain table. */
enum file_format file_marked_format(const struct source *source, const struct reading *how);

/*
 * Cuts up @source's text. @flows is NULL unless @how->timed, and the cells of @m are then
 * of no use. On failure there is nothing to free, and @m has only its format, if any.
 */
bool file_parse(struct matrix *m, struct flow_list *flows, struct source *source,
		const struct reading *how, struct diag *diag);
/* These print any warning, and exit on an error. */
void file_read(struct matrix *m, struct flow_list *flows, const char *path, struct source *source,
	       const struct reading *how);
void file_load(struct matrix *m, const char *path, const struct reading *how);

#endif /* SIM_FILE_H */
