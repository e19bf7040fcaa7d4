/* SPDX-License-Identifier: GPL-2.0 */
/* A file in any format as a matrix: the guess, the choice among several, and the unit. */
#ifndef SIM_FILE_H
#define SIM_FILE_H

#include "../model/matrix.h"
#include "reading.h"
#include "text.h"

/* As --format and the output spell them, by enum file_format. */
extern const char *const file_format_names[FILE_FORMATS];

/* The format that the user gave, or that marks in @text reveal; FILE_GUESS for a plain table. */
enum file_format file_marked_format(const char *text, const struct reading *how);

/* Cuts up @text. On failure there is nothing to free, and @m has only its format, if any. */
bool file_parse(struct matrix *m, char *text, const struct reading *how, struct diag *diag);
/* These print any warning, and exit on an error. The first is given the file's @text. */
void file_read(struct matrix *m, const char *path, char *text, const struct reading *how);
void file_load(struct matrix *m, const char *path, const struct reading *how);

#endif /* SIM_FILE_H */
