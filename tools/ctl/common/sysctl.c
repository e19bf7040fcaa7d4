// SPDX-License-Identifier: GPL-2.0
#include "common/sysctl.h"
#include "common/text.h"

bool sysctl_is_on(const char *path, bool otherwise)
{
	FILE *file = fopen(text_of("/proc/sys/net/%s", path).s, "re");
	bool on;

	if (!file)
		return otherwise;
	on = fgetc(file) != '0';
	fclose(file);
	return on;
}
