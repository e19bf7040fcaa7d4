/* SPDX-License-Identifier: GPL-2.0 */
/* The values of options. Each parser exits on a bad one, naming @option. */
#ifndef SIM_VALUES_H
#define SIM_VALUES_H

#include "../input/reading.h"
#include "../model/fabric.h"
#include "../model/traffic.h"
#include "../output/completions.h"

#define FORMAT_CHOICES "matrix|edges|flat|mtx|sndlib|totem|coflow|hpcc|htsim|conversations|capture|arrivals"

double value_real(const char *option, const char *text, double least, double most);
/* May end in k, M or G, for powers of 1000. */
uint32_t value_whole(const char *option, const char *text, double least, double most);
/* A whole number up to 100, with or without %. */
uint32_t value_percent(const char *option, const char *text);
/* Whether @text is @yes, if it is one of the two. */
bool value_either(const char *option, const char *text, const char *yes, const char *no);
/* Such as 64KB, 1MB or 1500, in bytes; a kilobyte has 1024. */
double value_bytes(const char *option, const char *text);
/* Such as 10gbit or 2.5M, in bytes a second. */
double value_rate(const char *option, const char *text);
/* Such as 10ms, in seconds. */
double value_time(const char *option, const char *text);
/* The same, but above 0, and a bare number counts seconds. */
double value_duration(const char *option, const char *text);
/* Such as ms, in seconds. */
double value_time_unit(const char *option, const char *text);
enum file_format value_format(const char *option, const char *text);
/* BYTES, BYTES:WEIGHT,... or "imix". */
struct size_mix value_sizes(const char *option, const char *text);
/* Rising sizes, with commas between. */
struct size_bounds value_bounds(const char *option, const char *text);
/* LOAD or FIRST:LAST:STEP, cut up in place. Returns how many it wrote, at most @room. */
size_t value_loads(const char *option, char *text, double *loads, size_t room);
/* inN=PARTS and outN=PARTS, with commas between. */
void value_parts(const char *option, const char *text, struct fabric_options *fabric);

#endif /* SIM_VALUES_H */
