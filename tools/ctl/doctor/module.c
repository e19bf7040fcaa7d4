// SPDX-License-Identifier: GPL-2.0
/* Whether the running kernel can have sch_lhpf, and if not, why. */
#include <errno.h>
#include <glob.h>
#include <linux/pkt_sched.h>
#include <sched.h>
#include <stdlib.h>
#include <string.h>
#include <sys/utsname.h>
#include <sys/wait.h>
#include <unistd.h>

#include "doctor/module.h"
#include "doctor/report.h"
#include "doctor/system.h"
#include "netlink/hooks.h"

#define MODULE		"sch_lhpf"
#define MODULES		"/lib/modules/"
#define LOOPBACK	1	/* its ifindex in every namespace */

enum trial { WORKS, UNKNOWN_KIND, REFUSED, NOT_TRIED };

static struct text module_field(const char *field)
{
	const char *const argv[] = { "modinfo", "-F", field, MODULE, NULL };
	struct text value;

	return run_program(argv, &value) ? value : text_of("%s", "");
}

static enum trial add_to_loopback(void)
{
	struct tcmsg root = { .tcm_ifindex = LOOPBACK, .tcm_parent = TC_H_ROOT };
	struct kernel kernel;
	int err;

	if (unshare(CLONE_NEWNET) || kernel_open(&kernel))
		return NOT_TRIED;
	err = kernel_talk(&kernel, tc_request(RTM_NEWQDISC,
					      NLM_F_CREATE | NLM_F_EXCL, root,
					      "lhpf"), NULL, NULL);
	if (err == -EPERM)
		return NOT_TRIED;
	return !err ? WORKS : err == -ENOENT ? UNKNOWN_KIND : REFUSED;
}

/* Does what tc would, autoloading and all, in a namespace of its own. */
static enum trial try_qdisc(void)
{
	pid_t child;
	int status;

	fflush(stdout);
	child = fork();
	if (!child)
		_exit(add_to_loopback());
	if (child < 0 || waitpid(child, &status, 0) < 0 || !WIFEXITED(status))
		return NOT_TRIED;
	return WEXITSTATUS(status);
}

/* Returns a release that has the module where DKMS or make puts it. */
static struct text installed_for(const char *release)
{
	struct text pattern = text_of(MODULES "%s/{updates,extra}{,/dkms}/" MODULE ".ko*",
				      release);
	struct text found = {};
	glob_t files;

	if (!glob(pattern.s, GLOB_BRACE, NULL, &files)) {
		const char *rest = files.gl_pathv[0] + strlen(MODULES);

		found = text_of("%.*s", (int)strcspn(rest, "/"), rest);
	}
	globfree(&files);
	return found;
}

static bool explain_absence(const char *release)
{
	struct text other = installed_for("*");

	if (installed_for(release).s[0]) {
		finding(FAILED, "module", "installed for %s, but modprobe does not know of it",
			release);
		return remedy("run: depmod %s", release);
	}
	if (other.s[0])
		finding(FAILED, "module", "built for %s, but not for this kernel, %s",
			other.s, release);
	else
		finding(FAILED, "module", "not installed for this kernel, %s", release);

	if (access(text_of(MODULES "%s/build/Makefile", release).s, F_OK))
		remedy("install this kernel's headers: apt install linux-headers-%s",
		       release);
	if (!access("/var/lib/dkms/sch-lhpf", F_OK))
		return remedy("build it: dkms autoinstall -k %s", release);
	return remedy("install the package sch-lhpf-dkms, or run \"make install\" in the source");
}

static bool signatures_enforced(void)
{
	struct text lockdown = first_line("/sys/kernel/security/lockdown");

	return first_line("/sys/module/module/parameters/sig_enforce").s[0] == 'Y' ||
	       (lockdown.s[0] && !strstr(lockdown.s, "[none]"));
}

static bool suggest_signing(void)
{
	return remedy("let DKMS build and sign it, then enrol its key and reboot: mokutil --import /var/lib/dkms/mok.pub");
}

/* The reasons that can be seen without loading anything. */
static bool check_file(const char *release)
{
	struct text path = module_field("filename"), built_for;

	if (access(path.s, F_OK))
		return explain_absence(release);

	built_for = module_field("vermagic");
	built_for.s[strcspn(built_for.s, " ")] = '\0';
	if (strcmp(built_for.s, release) != 0) {
		finding(FAILED, "module", "%s was built for %s, not for this kernel, %s",
			path.s, built_for.s, release);
		return remedy("build it again: make install KDIR=" MODULES "%s/build",
			      release);
	}
	if (signatures_enforced() && !module_field("sig_id").s[0]) {
		finding(FAILED, "module", "%s is unsigned, and this kernel demands signatures (Secure Boot)",
			path.s);
		return suggest_signing();
	}
	if (first_line("/proc/sys/kernel/modules_disabled").s[0] == '1') {
		finding(FAILED, "module", "kernel.modules_disabled forbids loading it");
		return remedy("name " MODULE " in /etc/modules-load.d/ and reboot");
	}
	return true;
}

static bool explain_no_autoload(void)
{
	const char *const argv[] = { "modprobe", MODULE, NULL };
	struct text complaint;

	if (run_program(argv, &complaint)) {
		finding(FAILED, "module", "modprobe loads it, and now has, but the kernel did not on demand");
		return remedy("look for a blacklist in /etc/modprobe.d/, or name " MODULE " in /etc/modules-load.d/");
	}
	finding(FAILED, "module", "it does not load: %s", complaint.s);
	if (signatures_enforced())
		return suggest_signing();
	return remedy("\"dmesg | tail\" has the kernel's reason; building it again often cures it");
}

static bool report_loaded(struct kernel *kernel)
{
	struct text version = first_line("/sys/module/" MODULE "/version");

	if (module_lacks_link(kernel)) {
		finding(NOTED, "module", OLD_MODULE "; running limits and switches go on");
		remedy(RELOAD_MODULE);
		remedy("if it is new, the kernel lacks NETFILTER_INGRESS, NETFILTER_EGRESS or NET_CLS_ACT");
		return true;
	}
	if (!version.s[0] || !strcmp(version.s, LHPF_VERSION))
		return finding(PASSED, "module", MODULE " is loaded");
	finding(NOTED, "module", "version %s is loaded, and lhpfctl is " LHPF_VERSION,
		version.s);
	remedy(RELOAD_MODULE);
	return true;
}

bool check_module(struct kernel *kernel)
{
	bool loaded = !access("/sys/module/" MODULE, F_OK);
	struct utsname system;

	uname(&system);
	if (!loaded && !check_file(system.release))
		return false;

	switch (try_qdisc()) {
	case WORKS:
		return report_loaded(kernel);
	case UNKNOWN_KIND:
		return explain_no_autoload();
	case REFUSED:
		finding(FAILED, "module", "it is loaded, but refuses even a bare qdisc");
		return remedy("\"dmesg | tail\" may say why; memory may be short");
	default:
		return loaded ? report_loaded(kernel) :
			finding(PASSED, "module", "installed for %s (as root, doctor would try to load it too)",
				system.release);
	}
}
