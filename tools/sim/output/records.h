/* SPDX-License-Identifier: GPL-2.0 */
/* What was simulated and what came of it, as JSON records. */
#ifndef SIM_RECORDS_H
#define SIM_RECORDS_H

#include "../model/simulate.h"
#include "report.h"

/* What a reader must know before trusting the figures, in a word or two; or "". */
const char *run_caveat(const struct run *run);
json_object *run_record(const struct run *run);
/* How far its mean delay is above that of @first, which saw the same arrivals. */
void put_paired(json_object *record, const struct run *run, const struct run *first);

/* Each is null where it is not in force. */
void put_guard(json_object *record, const struct fabric_options *fabric);
void put_share(json_object *record, const struct fabric_options *fabric);
void put_limit(json_object *record, uint32_t limit);
void put_loss(json_object *record, uint64_t drops, uint64_t arrivals);
/* Its ports' numbers, from 1, and names. */
void put_pair(json_object *record, const struct matrix *m, unsigned int input, unsigned int output);

/* The format that @m was read in, and its ports' names if the file gave any. */
void put_origin(json_object *record, const struct matrix *m);
void put_names(json_object *record, const struct matrix *m);
/* The same for people: a line on standard output, if @m came from a file. */
void print_origin(const char *name, const struct matrix *m);

#endif /* SIM_RECORDS_H */
