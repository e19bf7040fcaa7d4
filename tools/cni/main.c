// SPDX-License-Identifier: GPL-2.0
/*
 * The chained CNI plugin "lhpf", which makes a node's pods the ports of one
 * crossbar. This file picks the command and the version. node.h tells how the
 * node is changed, and Documentation/kubernetes.rst how the plugin is used.
 */
#include <stdlib.h>
#include <string.h>

#include "commands.h"

enum version { V0_3_0, V0_3_1, V0_4_0, V1_0_0, V1_1_0, VERSIONS };

static const char *const versions[VERSIONS] = {
	"0.3.0", "0.3.1", "0.4.0", "1.0.0", NEWEST_VERSION
};

static const struct command {
	const char *name;
	int (*run)(struct call *call);
	enum version since;
} commands[] = {
	{ "ADD", command_add, V0_3_0 },
	{ "DEL", command_del, V0_3_0 },
	{ "CHECK", command_check, V0_4_0 },
	{ "GC", command_gc, V1_1_0 },
	{ "STATUS", command_status, V1_1_0 },
};

static struct json_object *version_result(void)
{
	struct json_object *result = must_have(json_object_new_object());
	struct json_object *list = must_have(json_object_new_array());

	for (enum version version = V0_3_0; version < VERSIONS; version++)
		json_object_array_add(list, json_object_new_string(versions[version]));
	json_object_object_add(result, "supportedVersions", list);
	return result;
}

static const struct command *find_command(const char *name)
{
	for (size_t i = 0; i < ARRAY_SIZE(commands); i++)
		if (!strcmp(name, commands[i].name))
			return &commands[i];
	refuse(BAD_ENVIRONMENT, "CNI_COMMAND must be ADD, DEL, CHECK, GC, STATUS or VERSION");
	return NULL;
}

/* Sets @spoken to the configuration's version, if that is one of ours. */
static int agree_on_version(const struct call *call, const struct command *command,
			    const char **spoken)
{
	enum version version = V0_3_0;
	const char *wanted;

	if (get_text(call->config, "cniVersion", &wanted))
		return -1;
	while (version < VERSIONS && strcmp(wanted, versions[version]) != 0)
		version++;
	if (version < VERSIONS)
		*spoken = versions[version];
	if (version == VERSIONS || version < command->since)
		return refuse(BAD_VERSION, "cniVersion is \"%.20s\", and %s needs one from %s to %s",
			      wanted, command->name, versions[command->since], NEWEST_VERSION);
	return 0;
}

int main(void)
{
	const char *name = getenv("CNI_COMMAND"), *version = NEWEST_VERSION;
	const struct command *command;
	struct call call = {};

	if (!name) {
		fprintf(stderr, "CNI plugin lhpf %s, for CNI %s to %s. Container runtimes run it.\n",
			LHPF_VERSION, versions[V0_3_0], NEWEST_VERSION);
		name = "";
	}
	if (!strcmp(name, "VERSION")) {
		/* The answer names the caller's version, whichever that is. */
		call.config = read_document();
		if (call.config && !get_text(call.config, "cniVersion", &name) && *name)
			version = name;
		return reply(version, version_result());
	}

	command = find_command(name);
	call.config = command ? read_document() : NULL;
	if (call.config && !agree_on_version(&call, command, &version) && !read_network(&call))
		command->run(&call);
	return reply(version, call.result);
}
