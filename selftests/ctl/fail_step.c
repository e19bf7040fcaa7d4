// SPDX-License-Identifier: GPL-2.0
/*
 * Preloaded into lhpfctl, makes the kernel refuse its FAIL_STEP-th change,
 * counting from 1, by giving that request a type that does not exist.
 *
 * With OLD_MODULE set, the kernel seems to lack the link type.
 *
 * With MEDDLE set, runs that command, with a number from 1 after it, whenever a
 * dump is part way through, up to MEDDLE_TIMES times.
 */
#include <dlfcn.h>
#include <linux/rtnetlink.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>

/* Types come in fours: new, delete, get and set. */
#define IS_READING(type)	((type) % 4 == RTM_GETLINK % 4)
#define NO_SUCH_TYPE		0x7ff0
/* The kernel ends a part of a dump only when it is nearly full. */
#define FULL_PART		16384

static bool is_to_fail(void)
{
	const char *step = getenv("FAIL_STEP");
	static long changes;

	return step && ++changes == strtol(step, NULL, 10);
}

static void misspell_link_type(struct nlmsghdr *request)
{
	static const char kind[] = "\x09\0\x01\0lhpf";	/* an IFLA_INFO_KIND */
	char *found = memmem(request, request->nlmsg_len, kind, sizeof(kind));

	if (found && request->nlmsg_type <= RTM_SETLINK)
		found[sizeof(kind) - 2] = 'x';
}

ssize_t sendmsg(int fd, const struct msghdr *message, int flags)
{
	ssize_t (*real)(int, const struct msghdr *, int) = dlsym(RTLD_NEXT, "sendmsg");
	struct nlmsghdr *request = message->msg_iov[0].iov_base;

	if (getenv("OLD_MODULE"))
		misspell_link_type(request);
	if (!IS_READING(request->nlmsg_type) && is_to_fail())
		request->nlmsg_type = NO_SUCH_TYPE;
	return real(fd, message, flags);
}

ssize_t recvmsg(int fd, struct msghdr *message, int flags)
{
	typeof(recvmsg) *real = dlsym(RTLD_NEXT, "recvmsg");
	ssize_t size = real(fd, message, flags);
	const char *times = getenv("MEDDLE_TIMES");
	static long done;
	char command[256];

	if (size > FULL_PART && !(flags & MSG_PEEK) && times &&
	    done < strtol(times, NULL, 10)) {
		snprintf(command, sizeof(command), "%s%ld", getenv("MEDDLE"), ++done);
		unsetenv("LD_PRELOAD");
		if (system(command))
			abort();
	}
	return size;
}
