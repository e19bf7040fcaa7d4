/* SPDX-License-Identifier: GPL-2.0 */
/* The command line, and the commands that it leads to. */
#ifndef SIM_OPTIONS_H
#define SIM_OPTIONS_H

#include "../input/reading.h"
#include "../model/simulate.h"
#include "../output/completions.h"

#define MAX_LIST 256

enum command_bit {
	RUN	= 1 << 0,
	SWEEP	= 1 << 1,
	CLEAR	= 1 << 2,
	MATCH	= 1 << 3,
	PAPER	= 1 << 4,
	MATRIX	= 1 << 5,
	ARRIVALS = 1 << 6,
	PLOT	= 1 << 7,
	REPLAY	= 1 << 8,
	FLOWS	= 1 << 9,
};

/* Lists are empty where the user gave none, except @policies. */
struct options {
	struct policy policies[MAX_LIST];
	double loads[MAX_LIST], bursts[MAX_LIST];
	unsigned int ports[MAX_LIST];
	const char *traffics[MAX_LIST];
	size_t policy_count, load_count, burst_count, port_count, traffic_count;

	struct scenario scenario;	/* all but policy, pattern and load */
	struct reading reading;
	struct workers workers;
	enum format format;
	struct size_bounds bounds;
	const char *file, *sizes, *plot, *out;
	uint32_t slot;
	double rate, delay, seconds;	/* bytes a second, and seconds; 0 unless given */
	bool schedule, textbook, whole_flows, summary, paired;
};

struct command {
	const char *name;
	enum command_bit bit;
	const char *summary, *example;
	void (*run)(const struct options *options);
};

/* @argv starts at the command's name. Exits on an error, and after --help. */
void options_parse(struct options *options, const struct command *command, int argc, char **argv);

void command_run(const struct options *options);
void command_sweep(const struct options *options);
void command_clear(const struct options *options);
void command_replay(const struct options *options);
void command_match(const struct options *options);
void command_paper(const struct options *options);
void command_matrix(const struct options *options);
void command_arrivals(const struct options *options);
void command_flows(const struct options *options);
void command_plot(const struct options *options);

#endif /* SIM_OPTIONS_H */
