/* SPDX-License-Identifier: GPL-2.0 */
/* JSON objects, as pandas and graph libraries write tables, laid out as a grid. */
#ifndef SIM_FRAME_H
#define SIM_FRAME_H

#include <json-c/json.h>

#include "grid.h"
#include "reading.h"

bool frame_recognise(const char *text);
/*
 * Adds to @how what the JSON settles. Returns the document, which must outlive
 * @grid, or NULL on an error. Call grid_free() in both cases.
 */
json_object *frame_read(struct grid *grid, const char *text, struct reading *how,
			struct diag *diag);

#endif /* SIM_FRAME_H */
