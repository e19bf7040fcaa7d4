// SPDX-License-Identifier: GPL-2.0
/*
 * Preloaded into lhpfctl, makes the kernel refuse its FAIL_STEP-th change,
 * counting from 1, by giving that request a type that does not exist.
 */
#include <dlfcn.h>
#include <linux/rtnetlink.h>
#include <stdlib.h>
#include <sys/socket.h>

/* Types come in fours: new, delete, get and set. */
#define IS_READING(type)	((type) % 4 == RTM_GETLINK % 4)
#define NO_SUCH_TYPE		0x7ff0

ssize_t sendmsg(int fd, const struct msghdr *message, int flags)
{
	static long changes;
	ssize_t (*real)(int, const struct msghdr *, int) = dlsym(RTLD_NEXT, "sendmsg");
	struct nlmsghdr *request = message->msg_iov[0].iov_base;
	const char *step = getenv("FAIL_STEP");

	if (step && !IS_READING(request->nlmsg_type) &&
	    ++changes == strtol(step, NULL, 10))
		request->nlmsg_type = NO_SUCH_TYPE;
	return real(fd, message, flags);
}
