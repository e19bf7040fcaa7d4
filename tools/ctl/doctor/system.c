// SPDX-License-Identifier: GPL-2.0
/* Reading files and running programs, for the checks. */
#include <fcntl.h>
#include <spawn.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "doctor/system.h"

/* Reads to the end, so that a program on a pipe can finish. */
static struct text take_first_line(FILE *file)
{
	struct text line = {};

	if (!file)
		return line;
	if (fgets(line.s, sizeof(line.s), file))
		line.s[strcspn(line.s, "\n")] = '\0';
	while (fgetc(file) != EOF)
		;
	fclose(file);
	return line;
}

struct text first_line(const char *path)
{
	return take_first_line(fopen(path, "re"));
}

struct text find_program(const char *name)
{
	const char *path = getenv("PATH");
	struct text found = {};
	char *folders, *rest;

	if (asprintf(&folders, "%s:/usr/sbin:/sbin", path ? path : "") < 0)
		return found;
	for (char *folder = strtok_r(folders, ":", &rest); folder && !found.s[0];
	     folder = strtok_r(NULL, ":", &rest))
		if (!access(text_of("%s/%s", folder, name).s, X_OK))
			found = text_of("%s/%s", folder, name);
	free(folders);
	return found;
}

bool run_program(const char *const *argv, struct text *output)
{
	posix_spawn_file_actions_t redirections;
	int ends[2], err, status = -1;
	pid_t child;

	*output = text_of("cannot run %s", argv[0]);
	if (pipe2(ends, O_CLOEXEC))
		return false;
	posix_spawn_file_actions_init(&redirections);
	posix_spawn_file_actions_adddup2(&redirections, ends[1], STDOUT_FILENO);
	posix_spawn_file_actions_adddup2(&redirections, ends[1], STDERR_FILENO);
	err = posix_spawn(&child, find_program(argv[0]).s, &redirections, NULL,
			  (char *const *)argv, environ);
	posix_spawn_file_actions_destroy(&redirections);
	close(ends[1]);
	if (err) {
		close(ends[0]);
		return false;
	}
	*output = take_first_line(fdopen(ends[0], "r"));
	waitpid(child, &status, 0);
	return !status;
}
