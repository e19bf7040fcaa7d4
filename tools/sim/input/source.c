// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#include "arrivals.h"
#include "capture.h"
#include "foreign.h"
#include "source.h"
#include "uapi/pkt_sched_lhpf.h"

#define MAX_TEXT_MIB	64
#define CHUNK		((size_t)64 * 1024)

static bool is_capture(const char *bytes, size_t size, const struct reading *how)
{
	return how->format == FILE_CAPTURE || capture_recognise(bytes, size);
}

static bool is_arrivals(const char *text, const struct reading *how)
{
	if (how->format)
		return how->format == FILE_ARRIVALS;
	return !how->columns && !how->pick && !how->header && !how->labels &&
	       arrivals_recognise(text, how->timed);
}

static void write_all(int fd, const char *bytes, size_t size)
{
	for (ssize_t written; size; bytes += written, size -= written) {
		written = write(fd, bytes, size);
		if (written < 0)
			die("cannot copy the packets to a temporary file: %s", strerror(errno));
	}
}

static struct source recording_of(enum file_format format, int fd)
{
	if (fd < 0)
		die("cannot make a temporary file: %s", strerror(errno));
	return (struct source){ .format = format, .recording.fd = fd };
}

static void record(struct source *source, enum file_format format, const char *bytes, size_t size)
{
	*source = recording_of(format, memfd_create("packets", MFD_CLOEXEC));
	write_all(source->recording.fd, bytes, size);
}

bool source_take(struct source *source, const char *bytes, size_t size, const struct reading *how,
		 struct diag *diag)
{
	char *text;

	if (!foreign_check_bytes(bytes, size, diag))
		return false;
	if (is_capture(bytes, size, how)) {
		record(source, FILE_CAPTURE, bytes, size);
		return true;
	}
	text = text_decode(bytes, size, diag);
	*source = (struct source){ .text = text };
	if (!text)
		return false;
	if (is_arrivals(text, how)) {
		record(source, FILE_ARRIVALS, text, strlen(text));
		free(text);
	}
	return true;
}

/* /tmp is often memory. */
static int scratch_file(void)
{
	char *path = xformat("%s/lhpf-sim.XXXXXX", getenv("TMPDIR") ?: "/var/tmp");
	int fd = mkostemp(path, O_CLOEXEC);

	if (fd < 0)
		die("cannot make %s: %s; set TMPDIR, or give a file and no pipe", path, strerror(errno));
	unlink(path);
	free(path);
	return fd;
}

/* @chunk holds the file's start. A pipe can be read only once, so it is copied. */
static struct source open_recording(enum file_format format, FILE *file, char *chunk)
{
	struct source source;
	struct stat status;

	if (!fstat(fileno(file), &status) && S_ISREG(status.st_mode) && ftello(file) == (off_t)CHUNK)
		return recording_of(format, fcntl(fileno(file), F_DUPFD_CLOEXEC, 0));
	source = recording_of(format, scratch_file());
	for (size_t size = CHUNK; size; size = fread(chunk, 1, CHUNK, file))
		write_all(source.recording.fd, chunk, size);
	return source;
}

void source_load(struct source *source, const char *path, const struct reading *how)
{
	FILE *file = strcmp(path, "-") ? fopen(path, "rb") : stdin;
	enum file_format streamed = FILE_GUESS;
	struct diag diag = { 0 };
	char *bytes = NULL;
	size_t size = 0, got;

	if (!file)
		die("%s: %s", path, strerror(errno));
	do {
		bytes = xresize(bytes, size + CHUNK + 1, 1);
		got = fread(bytes + size, 1, CHUNK, file);
		size += got;
		bytes[size] = '\0';
		if (size == CHUNK && !foreign_check_bytes(bytes, size, &diag))
			die("%s: %s", text_name(path), diag.error);
		if (size == CHUNK && capture_recognise(bytes, size))
			streamed = FILE_CAPTURE;
		else if (size == CHUNK && is_arrivals(bytes, how) && arrivals_recognise(bytes, true))
			streamed = FILE_ARRIVALS;
		if (size > (size_t)MAX_TEXT_MIB << 20)
			die("%s: too large; the limits are %d MiB and %d ports a side",
			    text_name(path), MAX_TEXT_MIB, TC_LHPF_MAX_PORTS);
	} while (got == CHUNK && !streamed);
	if (streamed)
		*source = open_recording(streamed, file, bytes);
	if (ferror(file))
		die("%s: %s", text_name(path), strerror(errno));
	if (!streamed && !source_take(source, bytes, size, how, &diag))
		die("%s: %s", text_name(path), diag.error);
	if (file != stdin)
		fclose(file);
	free(bytes);
}

void source_free(struct source *source)
{
	if (!source->text)
		close(source->recording.fd);
	recording_free(&source->recording);
	free(source->text);
}
