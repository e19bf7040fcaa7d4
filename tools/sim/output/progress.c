// SPDX-License-Identifier: GPL-2.0
#include <pthread.h>
#include <stdarg.h>
#include <stdatomic.h>
#include <stdio.h>
#include <time.h>
#include <unistd.h>

#include "progress.h"

#define ERASE_LINE	"\033[K"	/* from the cursor on */
#define LINE_SIZE	160

/* A terminal's line is redrawn; a log gets a new one, so less often. */
#define TERMINAL_INTERVAL_S	1
#define LOG_FIRST_S		3
#define LOG_INTERVAL_S		10

static struct {
	_Atomic time_t due;	/* 0 while nothing is to be shown */
	time_t started;
	bool terminal, drawn;
	pthread_mutex_t lock;
	char stage[LINE_SIZE];
} line = { .lock = PTHREAD_MUTEX_INITIALIZER };

void progress_begin(void)
{
	line.terminal = isatty(STDERR_FILENO);
	line.started = time(NULL);
	line.due = line.started + (line.terminal ? TERMINAL_INTERVAL_S : LOG_FIRST_S);
}

void progress_end(void)
{
	if (line.terminal && line.drawn)
		fputs(ERASE_LINE, stderr);
	line.due = 0;
	line.drawn = false;
	line.stage[0] = '\0';
}

bool progress_due(void)
{
	return line.due && time(NULL) >= line.due;
}

static void draw(const char *detail)
{
	time_t now = time(NULL);

	if (!progress_due())
		return;
	line.due = now + (line.terminal ? TERMINAL_INTERVAL_S : LOG_INTERVAL_S);
	line.drawn = true;
	fprintf(stderr, "%s%s%s, %ld s%s", line.stage, *line.stage && *detail ? "; " : "", detail,
		(long)(now - line.started), line.terminal ? ERASE_LINE "\r" : "\n");
}

void progress_stage(const char *format, ...)
{
	va_list args;

	pthread_mutex_lock(&line.lock);
	va_start(args, format);
	vsnprintf(line.stage, sizeof(line.stage), format, args);
	va_end(args);
	draw("");
	pthread_mutex_unlock(&line.lock);
}

void progress_show(const char *format, ...)
{
	char detail[LINE_SIZE];
	va_list args;

	va_start(args, format);
	vsnprintf(detail, sizeof(detail), format, args);
	va_end(args);
	pthread_mutex_lock(&line.lock);
	draw(detail);
	pthread_mutex_unlock(&line.lock);
}
