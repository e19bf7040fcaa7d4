/* SPDX-License-Identifier: GPL-2.0 */
/* One backlog, set out both for the core's matcher and for the oracle. */
#ifndef KUNIT_BOARD_H
#define KUNIT_BOARD_H

#include "core.h"
#include "harness.h"
#include "judge.h"

/**
 * struct board - a backlog and the latest matching on it
 * @test: the running case
 * @random: state for random_below()
 * @ready: the ports that may be used
 * @all_ready: @ready holds them all
 * @policy: of the latest matching
 * @answer: the latest matching
 * @problem: the backlog among the ready ports, as of board_pose()
 * @bytes: in each VOQ
 * @scale: the weight of a byte at each port
 * @pool: memory for the VOQs of @graph
 * @start_pool: likewise for @start
 * @graph: the core's copy of the backlog
 * @start: a graph that is a matching, for board_start_from()
 * @matcher: keeps its state from one graph to the next, as in a qdisc
 */
struct board {
	struct kunit *test;
	u64 random;
	struct lhpf_set ready[LHPF_SIDES];
	bool all_ready;
	struct lhpf_policy policy;
	struct answer answer;
	struct problem problem;
	u32 bytes[ORACLE_PORTS][ORACLE_PORTS];
	u32 scale[2][ORACLE_PORTS];
	struct lhpf_voq *pool;
	struct lhpf_voq *start_pool;
	struct lhpf_graph graph;
	struct lhpf_graph start;
	struct lhpf_matcher matcher;
};

/* Every policy, with every choice of the options that it takes. */
#define POLICY_VARIANTS	(__TC_LHPF_POLICY_MAX + 2 * (2 * __TC_LHPF_START_MAX - 1))
struct lhpf_policy policy_variant(unsigned int index);
bool policy_covers_critical(const struct lhpf_policy *policy);

struct board *board_new(struct kunit *test);
/* Leaves an empty backlog and a fresh matcher. */
void board_resize(struct board *b, int inputs, int outputs);
void board_set(struct board *b, int in, int out, u32 bytes);
void board_randomize(struct board *b);
/* Holds some ports back, and gives others more weight a byte. */
void board_handicap(struct board *b);
/* Call after changing the backlog. */
void board_pose(struct board *b);
/* Calls @check, already posed, on each graph up to 3 x 3 with lengths 0 to 2. */
void board_each_small(struct board *b, void (*check)(struct board *b));

/* Makes @start, which gives each input's output, the previous matching. */
void board_start_from(struct board *b, const int *start);
/* Fills in b->answer, and ends the test unless it is a matching. */
void board_match(struct board *b, struct lhpf_policy policy, const struct lhpf_pins *pins);
/* Ends the test, showing the board, if there is a @fault. */
void board_verdict(struct board *b, const char *fault);

#endif /* KUNIT_BOARD_H */
