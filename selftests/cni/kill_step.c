// SPDX-License-Identifier: GPL-2.0
/* Preloaded into the CNI plugin, kills it just before its KILL_STEP-th change, from 1. */
#include <dlfcn.h>
#include <linux/rtnetlink.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/socket.h>

/* Types come in fours: new, delete, get and set. */
#define IS_READING(type)	((type) % 4 == RTM_GETLINK % 4)

ssize_t sendmsg(int fd, const struct msghdr *message, int flags)
{
	typeof(sendmsg) *real = dlsym(RTLD_NEXT, "sendmsg");
	const struct nlmsghdr *request = message->msg_iov[0].iov_base;
	const char *step = getenv("KILL_STEP");
	static long changes;

	if (step && !IS_READING(request->nlmsg_type) && ++changes == strtol(step, NULL, 10))
		raise(SIGKILL);
	return real(fd, message, flags);
}
