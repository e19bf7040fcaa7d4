// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>

#include "apply/apply.h"
#include "apply/command.h"
#include "apply/watch.h"
#include "common/flags.h"
#include "common/privilege.h"

#define DEFAULT_FILE	"/etc/lhpf.conf"

int apply_command(struct kernel *kernel, int argc, char **argv)
{
	static const struct option flags[] = {
		{ .name = "check", .val = 'c' },
		{ .name = "dry-run", .val = 'n' },
		{ .name = "watch", .val = 'w' },
		{}
	};
	struct pass pass = {};
	struct config config;
	int flag, mode = 0;

	while ((flag = next_flag(argc, argv, flags)) > 0) {
		if (mode && mode != flag)
			return misuse("choose one of --check, --dry-run and --watch");
		mode = flag;
	}
	if (argc - optind > 1)
		return misuse("apply takes one file");
	if (config_read(&config, argv[optind] ?: DEFAULT_FILE))
		return EXIT_FAILURE;

	pass.dry_run = mode == 'n';
	if (mode == 'w')
		pass.incomplete = has_net_admin() ? watch(&config) :
				  fail("permission denied; run it as root");
	else if (mode != 'c')
		apply(kernel, &config, &pass);
	config_free(&config);
	return pass.incomplete ? EXIT_FAILURE : EXIT_SUCCESS;
}
