// SPDX-License-Identifier: GPL-2.0
/* "lhpfctl switch up" and "down". switch.h describes the wiring. */
#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <unistd.h>

#include "common/flags.h"
#include "switch/command.h"
#include "switch/converge.h"
#include "switch/plan.h"

#define LOCK_TRIES	600
#define LOCK_PAUSE_US	100000

/*
 * Runs that overlap, as from the hooks of containers that start together,
 * take turns. The namespace's own file is a lock that leaves nothing behind,
 * and exit releases it. Anyone may hold it, so the wait has an end.
 */
static int take_turn(void)
{
	int fd = open("/proc/self/ns/net", O_RDONLY | O_CLOEXEC);

	for (int tries = 0; tries < LOCK_TRIES; tries++) {
		if (fd < 0 || !flock(fd, LOCK_EX | LOCK_NB) ||
		    errno != EWOULDBLOCK)
			return 0;
		usleep(LOCK_PAUSE_US);
	}
	return fail("another \"lhpfctl switch\" has been running for a minute");
}

/* From here on, the run ends complete or undone, not half way. */
static void defer_signals(void)
{
	sigset_t signals;

	sigemptyset(&signals);
	sigaddset(&signals, SIGHUP);
	sigaddset(&signals, SIGINT);
	sigaddset(&signals, SIGTERM);
	sigaddset(&signals, SIGPIPE);
	sigprocmask(SIG_BLOCK, &signals, NULL);
}

static void roll_back(struct actor *actor, struct layout *before)
{
	struct survey survey = {};
	struct layout now;

	/* What failed may have been the connection itself. */
	kernel_close(actor->kernel);
	if (kernel_open(actor->kernel) ||
	    survey_read(actor->kernel, ALL_FILTERS, &survey) ||
	    layout_read(actor->kernel, &survey, before->name, &now) ||
	    converge(actor, &survey, &now, before))
		fail("could not undo every step; to clean up, run: lhpfctl switch down %s",
		     for_shell(before->name).s);
	else
		fail("everything is as it was before");
	survey_free(&survey);
}

static void print_ports(const struct survey *survey, const struct layout *layout)
{
	printf("%s: lhpf 1:\n", for_terminal(layout->name).s);
	puts("port  input   output  device");
	for (int port = 1; port < PORT_SLOTS; port++) {
		const struct site *site = site_at(survey, layout->members[port]);

		if (site)
			printf("%4d  1:%02x00  1:00%02x  %s\n", port, port, port,
			       for_terminal(site->name).s);
	}
	printf("%4d  1:%02x00  -       (this host)\n", host_input(layout),
	       host_input(layout));
}

static void print_ports_json(const struct survey *survey,
			     const struct layout *layout)
{
	const char *comma = "";

	printf("{\"device\":\"%s\",\"handle\":\"1:\",\"host_input\":%d,\"ports\":[",
	       for_json(layout->name).s, host_input(layout));
	for (int port = 1; port < PORT_SLOTS; port++) {
		const struct site *site = site_at(survey, layout->members[port]);

		if (!site)
			continue;
		printf("%s{\"port\":%d,\"device\":\"%s\"}", comma, port,
		       for_json(site->name).s);
		comma = ",";
	}
	puts("]}");
}

static bool is_option_word(const char *word)
{
	for (const struct lhpf_option *o = lhpf_option_table; o->word; o++)
		if (!strcmp(word, o->word) ||
		    (o->off_word && !strcmp(word, o->off_word)))
			return true;
	return false;
}

/* Devices come first; "dev" marks one whose name is an option's word. */
static int parse_wish(const struct kernel *kernel, int argc, char **argv,
		      bool with_options, struct wish *wish)
{
	static const int wiring[] = { TCA_LHPF_INPUTS, TCA_LHPF_OUTPUTS,
				      TCA_LHPF_INPUT_KEY, TCA_LHPF_OUTPUT_KEY };
	char error[LHPF_TEXT_SIZE];
	int i;

	*wish = (struct wish){ .devices = argv };
	for (i = 0; i < argc; i++) {
		if (!strcmp(argv[i], "dev") && i + 1 < argc)
			i++;
		else if (with_options && (is_option_word(argv[i]) ||
					  (i && !link_named(kernel, argv[i]))))
			break;
		wish->devices[wish->count++] = argv[i];
	}
	if (!wish->count)
		return misuse("switch needs a bridge or a list of devices");

	if (lhpf_parse_qdisc(argc - i, argv + i, &wish->options, error)) {
		if (!is_option_word(argv[i]))
			fail("there is no device named %s", argv[i]);
		return misuse("%s", error);
	}
	for (size_t w = 0; w < ARRAY_SIZE(wiring); w++)
		if (wish->options.given[wiring[w]])
			return misuse("the devices decide inputs, outputs, input and output; leave those options out");
	return 0;
}

static int switch_up(struct actor *actor, struct survey *survey,
		     const struct wish *wish, bool json)
{
	struct layout before, want;
	int orphans;

	if (remove_orphans(actor, survey, &orphans) ||
	    plan(actor->kernel, survey, wish, &before, &want))
		return -1;
	if (converge(actor, survey, &before, &want)) {
		/* Without the privilege, not even the first step was taken. */
		if (actor->kernel->ack.error != -EPERM)
			roll_back(actor, &before);
		return -1;
	}
	if (!actor->dry_run)
		(json ? print_ports_json : print_ports)(survey, &want);
	return 0;
}

static int switch_down(struct actor *actor, struct survey *survey,
		       const struct wish *wish)
{
	struct rtnl_link *ifb = NULL;
	struct layout now, nothing = {};
	int orphans;

	for (int i = 0; i < wish->count && !ifb; i++)
		ifb = switch_of(actor->kernel, survey, wish->devices[i]);
	if (remove_orphans(actor, survey, &orphans))
		return -1;
	if (!ifb)
		return orphans ? 0 : fail("%s is not part of a switch",
					  wish->devices[0]);
	return layout_read(actor->kernel, survey, rtnl_link_get_name(ifb), &now) ||
	       converge(actor, survey, &now, &nothing);
}

int switch_command(struct kernel *kernel, int argc, char **argv)
{
	static const struct option flags[] = {
		{ .name = "dry-run", .val = 'n' },
		{ .name = "json", .val = 'j' },
		{}
	};
	struct actor actor = { .kernel = kernel };
	struct survey survey;
	struct wish wish;
	bool json = false, up;
	int flag, err;

	while ((flag = next_flag(argc, argv, flags)) > 0) {
		actor.dry_run |= flag == 'n';
		json |= flag == 'j';
	}
	argc -= optind + 1;
	argv += optind + 1;
	up = argc >= 0 && !strcmp(argv[-1], "up");
	if (!up && (argc < 0 || strcmp(argv[-1], "down") != 0))
		return misuse("switch needs \"up\" or \"down\"");
	if (json && (actor.dry_run || !up))
		return misuse("--json is for the port map, which only a real \"switch up\" prints");

	if (parse_wish(kernel, argc, argv, up, &wish))
		return EXIT_USAGE;

	if (!actor.dry_run) {
		if (take_turn())
			return EXIT_FAILURE;
		defer_signals();
	}
	err = survey_read(kernel, ALL_FILTERS, &survey) ||
	      (up ? switch_up(&actor, &survey, &wish, json) :
		    switch_down(&actor, &survey, &wish));
	survey_free(&survey);
	return err ? EXIT_FAILURE : EXIT_SUCCESS;
}
