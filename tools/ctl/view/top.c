// SPDX-License-Identifier: GPL-2.0
/* "lhpfctl top": the terminal, the keys and the clock. */
#include <curses.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/param.h>
#include <unistd.h>

#include "common/flags.h"
#include "view/reading.h"
#include "view/top.h"
#include "view/view.h"

#define MIN_INTERVAL	0.1	/* s */
#define MAX_INTERVAL	3600.0
#define FIRST_INTERVAL	0.2	/* rates need a second reading, so take it soon */

struct top {
	struct kernel *kernel;
	const char *device;
	double interval;
	bool color;
	struct snapshot now, before;
	struct port_names names;
	struct view view;
};

static int take_reading(struct top *top)
{
	struct snapshot fresh;

	if (read_device(top->kernel, top->device, &fresh, &top->names))
		return -1;
	snapshot_free(&top->before);
	top->before = top->now;
	top->now = fresh;
	top->view.now = &top->now;
	top->view.before = memcmp(top->before.ports, fresh.ports,
				  sizeof(fresh.ports)) ? &top->now : &top->before;
	return 0;
}

/* Prints one frame as plain text, without its run of empty lines. */
static int run_once(struct top *top)
{
	struct winsize size = {};
	struct canvas canvas;
	bool gap = false;

	usleep((useconds_t)(top->interval * 1e6));
	if (take_reading(top))
		return -1;
	ioctl(STDOUT_FILENO, TIOCGWINSZ, &size);
	canvas = (struct canvas){ .rows = size.ws_row ? size.ws_row : 24,
				  .columns = size.ws_col ? size.ws_col : 80 };
	draw_view(&top->view, &canvas);

	for (int row = 0; row < canvas.rows; row++) {
		const struct cell *line = &canvas.cells[(size_t)row * canvas.columns];
		int length = canvas.columns;

		while (length && line[length - 1].glyph == ' ')
			length--;
		for (int column = 0; column < length; column++)
			putchar(line[column].glyph);
		if (length || !gap)
			putchar('\n');
		gap = !length;
	}
	free(canvas.cells);
	return 0;
}

static void start_colors(void)
{
	static const short heats[HEAT_LEVELS] = {
		COLOR_BLUE, COLOR_CYAN, COLOR_GREEN, COLOR_YELLOW, COLOR_RED
	};

	start_color();
	use_default_colors();
	for (short i = 0; i < HEAT_LEVELS; i++)
		init_pair((short)(i + 1), i % (HEAT_LEVELS - 1) ? COLOR_BLACK :
								  COLOR_WHITE,
			  heats[i]);
}

static void paint(struct top *top)
{
	struct canvas canvas = { .rows = LINES, .columns = COLS };

	draw_view(&top->view, &canvas);
	for (int i = 0; i < canvas.rows * canvas.columns; i++) {
		struct cell cell = canvas.cells[i];
		chtype look = cell.style == STYLE_BOLD ? A_BOLD :
			      top->color ? COLOR_PAIR(cell.style) : A_NORMAL;

		mvaddch(i / canvas.columns, i % canvas.columns, cell.glyph | look);
	}
	refresh();
	free(canvas.cells);
}

static void on_key(struct view *view, int key)
{
	if (key == 'm')
		view->measure = (view->measure + 1) % MEASURES;
	view->matrix ^= key == 'h';
	view->zoomed ^= key == 'z';
	view->scroll[INPUT] += (key == KEY_DOWN) - (key == KEY_UP) +
			       10 * ((key == KEY_NPAGE) - (key == KEY_PPAGE));
	view->scroll[OUTPUT] += (key == KEY_RIGHT) - (key == KEY_LEFT);
}

/* Serves keys until @deadline. Returns false if it is time to quit. */
static bool serve_keys(struct top *top, double deadline)
{
	double left;
	int key;

	do {
		paint(top);
		left = deadline - monotonic_seconds();
		timeout((int)(MAX(left, 0) * 1000) + 1);
		key = getch();
		/* A terminal that has hung up fails every read at once. */
		if (key == 'q' || key == 'Q' || !isatty(STDIN_FILENO))
			return false;
		on_key(&top->view, key);
	} while (key != ERR && left > 0);
	return true;
}

static int run_live(struct top *top)
{
	SCREEN *screen = newterm(NULL, stdout, stdin);
	double interval = MIN(FIRST_INTERVAL, top->interval);
	int err = 0;

	if (!screen)
		return fail("cannot drive this terminal; set TERM, or use --once");
	cbreak();
	noecho();
	curs_set(0);
	keypad(stdscr, TRUE);
	top->color &= has_colors();
	if (top->color)
		start_colors();

	/* An error message must wait until the screen is back. */
	setvbuf(stderr, NULL, _IOFBF, BUFSIZ);
	while (!err && serve_keys(top, monotonic_seconds() + interval)) {
		err = take_reading(top);
		interval = top->interval;
	}
	endwin();
	delscreen(screen);
	return err;
}

static int parse_interval(const char *word, double *interval)
{
	char *end;

	*interval = strtod(word, &end);
	if (!*end && *interval >= MIN_INTERVAL && *interval <= MAX_INTERVAL)
		return 0;
	return misuse("--interval takes seconds, from %g to %g, not \"%s\"",
		      MIN_INTERVAL, MAX_INTERVAL, word);
}

static int parse_measure(const char *word, enum measure *measure)
{
	for (*measure = 0; *measure < MEASURES; ++*measure)
		if (!strcmp(word, measure_names[*measure]))
			return 0;
	return misuse("--map takes backlog, rate, delay or drops, not \"%s\"",
		      word);
}

int top_command(struct kernel *kernel, int argc, char **argv)
{
	static const struct option flags[] = {
		{ .name = "interval", .has_arg = required_argument, .val = 'i' },
		{ .name = "map", .has_arg = required_argument, .val = 'm' },
		{ .name = "no-color", .val = 'c' },
		{ .name = "once", .val = 'o' },
		{}
	};
	bool once = !isatty(STDIN_FILENO) || !isatty(STDOUT_FILENO);
	const char *no_color = getenv("NO_COLOR");
	struct top top = {
		.kernel = kernel,
		.interval = 1,
		.color = !no_color || !*no_color,
		.view.names = &top.names,
	};
	int flag, err;

	while ((flag = next_flag(argc, argv, flags)) > 0) {
		if ((flag == 'i' && parse_interval(optarg, &top.interval)) ||
		    (flag == 'm' && parse_measure(optarg, &top.view.measure)))
			return EXIT_USAGE;
		top.view.matrix |= flag == 'm';
		top.color &= flag != 'c';
		once |= flag == 'o';
	}
	if (argc - optind != 1)
		return misuse("top needs one device");
	top.device = argv[optind];

	err = take_reading(&top) || (once ? run_once(&top) : run_live(&top));
	snapshot_free(&top.now);
	snapshot_free(&top.before);
	names_free(&top.names);
	return err ? EXIT_FAILURE : EXIT_SUCCESS;
}
