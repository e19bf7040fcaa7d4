// SPDX-License-Identifier: GPL-2.0
#include <string.h>

#include "style.h"

/* gnuplot's point types: each open shape is followed by the filled one. */
enum shape { SQUARE = 4, CIRCLE = 6, TRIANGLE = 8, WEDGE = 10, DIAMOND = 12, SHAPES = 5 };

enum dash { SOLID = 1, DASHED = 2, FIRST_OTHER_DASH = 3, OTHER_DASHES = 3 };

/*
 * The policies that are compared most have Okabe and Ito's colours, which
 * colour-blind readers can tell apart. Like colours have unlike shapes.
 */
static const struct look {
	const char *family, *colour;
	enum shape shape;
} looks[] = {
	{ "mvm", "#d55e00", CIRCLE }, { "mwm", "#0072b2", SQUARE },
	{ "islip", "#009e73", TRIANGLE }, { "oq", "#000000", DIAMOND },
	{ "sw-qps", "#cc79a7", WEDGE }, { "serena", "#56b4e9", DIAMOND },
	{ "qps", "#e69f00", SQUARE }, { "ilqf", "#777777", CIRCLE },
	{ "lhpf", "#882255", SQUARE }, { "critical", "#aa4499", TRIANGLE },
	{ "gmm", "#999933", WEDGE }, { "msm", "#332288", TRIANGLE },
	{ "maximal", "#8c510a", DIAMOND }, { "bvn", "#117733", CIRCLE },
	{ "mwm-alpha", "#44aa99", TRIANGLE }, { "mwm-0+", "#7b3fe4", WEDGE },
	{ "", "#b0a090", CIRCLE },	/* any other */
};

bool style_is_measured(const char *source)
{
	return *source && strcmp(source, "simulated") != 0;
}

bool style_same_family(const char *a, const char *b)
{
	size_t length = strcspn(a, ":");

	return length == strcspn(b, ":") && !strncmp(a, b, length);
}

void style_write(FILE *script, const char *policy, unsigned int variant, bool measured)
{
	const struct look *look = looks;
	unsigned int shape, dash = measured ? DASHED : SOLID;

	while (*look->family && !style_same_family(look->family, policy))
		look++;
	shape = SQUARE + (look->shape - SQUARE + 2 * variant) % (2 * SHAPES);
	if (variant && !measured)
		dash = FIRST_OTHER_DASH + (variant - 1) % OTHER_DASHES;
	fprintf(script, "lw 1.6 dt %u pt %u ps %g lc rgb '%s'", dash, shape + !measured,
		measured ? 1.6 : 0.7, look->colour);
}
