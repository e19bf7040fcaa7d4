// SPDX-License-Identifier: GPL-2.0
#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "../input/file.h"
#include "../input/number.h"
#include "../input/times.h"
#include "../util.h"
#include "values.h"

#define MAX_BITS	1e15
#define MIN_LOAD	1e-6
#define RANGE_SLACK	1e-9	/* keeps LAST in the range despite rounding */
#define SIMPLE_IMIX	"64:7,576:4,1500:1"

double value_real(const char *option, const char *text, double least, double most)
{
	double value;

	if (!number_parse(text, '.', &value) || value < least || value > most)
		die_usage("--%s: expected a number from %g to %g, not \"%s\"",
			  option, least, most, text);
	return value;
}

uint32_t value_whole(const char *option, const char *text, double least, double most)
{
	static const char suffixes[] = "kMG";
	char *digits = xformat("%s", text);
	size_t length = strlen(digits);
	const char *suffix = length ? strchr(suffixes, digits[length - 1]) : NULL;
	double value = 0;
	bool ok;

	if (suffix)
		digits[length - 1] = '\0';
	ok = number_parse(digits, '.', &value);
	free(digits);
	if (suffix)
		value = round(value * pow(1000, (double)(suffix - suffixes + 1)));
	if (!ok || value != floor(value) || value < least || value > most)
		die_usage("--%s: expected a whole number from %.0f to %.0f, not \"%s\"",
			  option, least, most, text);
	return (uint32_t)value;
}

uint32_t value_percent(const char *option, const char *text)
{
	size_t length = strlen(text);
	char *digits = xformat("%.*s", (int)length - (length > 1 && text[length - 1] == '%'), text);
	uint32_t percent = value_whole(option, digits, 0, 100);

	free(digits);
	return percent;
}

bool value_either(const char *option, const char *text, const char *yes, const char *no)
{
	if (strcmp(text, yes) != 0 && strcmp(text, no) != 0)
		die_usage("--%s: expected %s or %s, not \"%s\"", option, yes, no, text);
	return !strcmp(text, yes);
}

double value_bytes(const char *option, const char *text)
{
	double bytes;

	if (!number_parse_size(text, '.', BINARY_KILO, &bytes) || bytes <= 0)
		die_usage("--%s: expected a size such as 1500B, 64KB or 1MB, not \"%s\"", option, text);
	return bytes;
}

/* "Mbps" is refused, since tc takes it for bytes and most people for bits. */
double value_rate(const char *option, const char *text)
{
	static const char *const endings[] = { "", "bit", "bit/s", NULL };
	static const char prefixes[] = "kmgt";
	const char *prefix;
	char *unit;
	double bits = strtod(text, &unit);

	unit += *unit == ' ';
	prefix = *unit ? strchr(prefixes, tolower((unsigned char)*unit)) : NULL;
	if (prefix)
		bits *= pow(1000, (double)(prefix - prefixes + 1));
	if (!*unit || !text_is_among(unit + !!prefix, endings) || !(bits >= 1 && bits <= MAX_BITS))
		die_usage("--%s: expected a rate such as 500kbit, 50mbit or 10gbit, not \"%s\"", option, text);
	return bits / 8;
}

double value_time(const char *option, const char *text)
{
	double seconds = 0;

	if (strcmp(text, "0") != 0 &&
	    (strchr(text, ':') || !times_parse(text, '.', 0, &seconds) || seconds < 0))
		die_usage("--%s: expected a time such as 500us or 10ms, not \"%s\"", option, text);
	return seconds;
}

double value_duration(const char *option, const char *text)
{
	double seconds;

	if (strchr(text, ':') || !times_parse(text, '.', 1, &seconds) || seconds <= 0)
		die_usage("--%s: expected a time such as 10 or 50ms, not \"%s\"", option, text);
	return seconds;
}

double value_time_unit(const char *option, const char *text)
{
	if (times_unit(text) == 0)
		die_usage("--%s: expected s, ms, us, ns or ps, not \"%s\"", option, text);
	return times_unit(text);
}

enum file_format value_format(const char *option, const char *text)
{
	for (enum file_format format = FILE_MATRIX; format < FILE_FORMATS; format++)
		if (!strcasecmp(text, file_format_names[format]))
			return format;
	die_usage("--%s: expected " FORMAT_CHOICES ", not \"%s\"", option, text);
}

struct size_mix value_sizes(const char *option, const char *text)
{
	char *copy = xformat("%s", strcasecmp(text, "imix") ? text : SIMPLE_IMIX);
	struct size_mix mix = { 0 };

	for (char *rest = copy; rest; mix.count++) {
		char *weight = strsep(&rest, ","), *bytes = strsep(&weight, ":");

		if (mix.count == MAX_SIZES)
			die_usage("--%s: at most %d sizes", option, MAX_SIZES);
		mix.bytes[mix.count] = value_whole(option, bytes, MIN_PACKET, MAX_PACKET);
		mix.weight[mix.count] = weight ? value_real(option, weight, 1e-9, 1e9) : 1;
	}
	free(copy);
	return mix;
}

struct size_bounds value_bounds(const char *option, const char *text)
{
	char *copy = xformat("%s", text);
	struct size_bounds bounds = { 0 };

	for (char *rest = copy; rest; bounds.count++) {
		double bytes = value_bytes(option, strsep(&rest, ","));

		if (bounds.count == MAX_BOUNDS || (bounds.count && bytes <= bounds.bytes[bounds.count - 1]))
			die_usage("--%s: expected up to %d rising sizes, such as 100KB,10MB, not \"%s\"",
				  option, MAX_BOUNDS, text);
		bounds.bytes[bounds.count] = bytes;
	}
	free(copy);
	return bounds;
}

size_t value_loads(const char *option, char *text, double *loads, size_t room)
{
	double first = value_real(option, strsep(&text, ":"), MIN_LOAD, MAX_LOAD);
	double last = first, step = 1;
	size_t count;

	if (text) {
		last = value_real(option, strsep(&text, ":"), first, MAX_LOAD);
		if (!text)
			die_usage("--%s: a range is FIRST:LAST:STEP, such as 0.5:0.9:0.1", option);
		step = value_real(option, text, MIN_LOAD, MAX_LOAD);
	}
	count = (size_t)((last - first) / step + RANGE_SLACK) + 1;
	if (count > room)
		die_usage("--%s: too many loads; take longer steps", option);
	for (size_t i = 0; i < count; i++)
		loads[i] = round((first + (double)i * step) / RANGE_SLACK) / round(1 / RANGE_SLACK);
	return count;
}

void value_parts(const char *option, const char *text, struct fabric_options *fabric)
{
	char *copy = xformat("%s", text), *rest = copy;

	memset(fabric->parts, 0, sizeof(fabric->parts));
	fabric->parts_text = text;
	while (rest) {
		char *parts = strsep(&rest, ",");
		const char *name = strsep(&parts, "=");
		bool output = !strncmp(name, "out", strlen("out"));
		uint32_t port;

		if (!parts || (!output && strncmp(name, "in", strlen("in")) != 0))
			die_usage("--%s: expected a list such as in1=8,out2=3, not \"%s\"", option, text);
		port = value_whole(option, name + strlen(output ? "out" : "in"), 1, TC_LHPF_MAX_PORTS);
		fabric->parts[output][port - 1] = value_whole(option, parts, 1, TC_LHPF_MAX_PARTS);
	}
	free(copy);
}
