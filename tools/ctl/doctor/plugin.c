// SPDX-License-Identifier: GPL-2.0
/* Whether tc knows lhpf. tc itself calls every failure "Unknown qdisc". */
#include <dlfcn.h>
#include <glob.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "doctor/plugin.h"
#include "doctor/report.h"
#include "doctor/system.h"

#define PLUGIN		"q_lhpf.so"
#define USUAL_PLACES	"/usr{,/local}/lib{,64,/*-linux-*}{,/tc}/" PLUGIN

/* tc cannot be asked for its folder, but has it among its strings. */
static struct text built_in_folder(const char *tc)
{
	FILE *program = fopen(tc, "re");
	struct text folder = {};
	char *string = NULL;
	size_t room = 0;

	while (program && !folder.s[0] &&
	       getdelim(&string, &room, '\0', program) > 0) {
		const char *tail = strstr(string, "/tc");

		if (string[0] == '/' && tail && strstr(string, "/lib") &&
		    (!strcmp(tail, "/tc") || !strcmp(tail, "/tc/")))
			folder = text_of("%.*s/tc", (int)(tail - string), string);
	}
	free(string);
	if (program)
		fclose(program);
	return folder;
}

static struct text find_stray(void)
{
	char *self = realpath("/proc/self/exe", NULL);
	struct text found = {};
	glob_t files;

	if (!glob(USUAL_PLACES, GLOB_BRACE, NULL, &files)) {
		found = text_of("%s", files.gl_pathv[0]);
	} else if (self) {
		/* In a build folder, bin/ and tc/ lie side by side. */
		*strrchr(self, '/') = '\0';
		if (!access(text_of("%s/../tc/" PLUGIN, self).s, F_OK))
			found = text_of("%s/../tc/" PLUGIN, self);
	}
	globfree(&files);
	free(self);
	return found;
}

static bool explain_broken(const char *path)
{
	void *plugin = dlopen(path, RTLD_LAZY);

	finding(FAILED, "plugin", "tc cannot use %s: %s", path,
		plugin ? "it does not fit this tc" : dlerror());
	if (plugin)
		dlclose(plugin);
	return remedy("install it again: the package sch-lhpf-tools, or \"make install\"");
}

static bool explain_missing(const char *folder, const char *usual)
{
	struct text stray = find_stray();

	if (!stray.s[0]) {
		finding(FAILED, "plugin", PLUGIN " is missing from %s", folder);
		return remedy("install the package sch-lhpf-tools, or run \"make install\" in the source");
	}
	finding(FAILED, "plugin", "it is at %s, but tc looks in %s", stray.s,
		folder);
	if (!access(text_of("%s/" PLUGIN, usual).s, F_OK))
		return remedy("unset TC_LIB_DIR");
	return remedy("copy it there: install -D -m 644 %s %s/" PLUGIN, stray.s,
		      folder);
}

bool check_plugin(void)
{
	const char *const help[] = { "tc", "qdisc", "add", "lhpf", "help", NULL };
	struct text tc = find_program("tc"), usual, answer, path;
	const char *override = getenv("TC_LIB_DIR"), *folder;

	if (!tc.s[0]) {
		finding(FAILED, "plugin", "there is no tc");
		return remedy("install the package iproute2");
	}
	usual = built_in_folder(tc.s);
	folder = override ? override : usual.s[0] ? usual.s : "/usr/lib/tc";
	path = text_of("%s/" PLUGIN, folder);

	run_program(help, &answer);
	if (!strstr(answer.s, "inputs"))
		return access(path.s, F_OK) ? explain_missing(folder, usual.s) :
					      explain_broken(path.s);
	if (override && access(text_of("%s/" PLUGIN, usual.s).s, F_OK))
		return finding(NOTED, "plugin", "tc finds %s only through TC_LIB_DIR, which sudo drops",
			       path.s);
	return finding(PASSED, "plugin", "tc loads %s", path.s);
}
