/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Sets of ports, as bitmaps. <linux/bitmap.h> goes out of line above one word,
 * and user space lacks it.
 */
#ifndef LHPF_SET_H
#define LHPF_SET_H

#include "env.h"

#define LHPF_SET_WORDS		4
#define LHPF_SET_BITS		(LHPF_SET_WORDS * 64)

struct lhpf_set {
	u64 word[LHPF_SET_WORDS];
};

static inline bool lhpf_set_has(const struct lhpf_set *set, unsigned int port)
{
	return (set->word[port / 64] >> (port % 64)) & 1;
}

static inline void lhpf_set_add(struct lhpf_set *set, unsigned int port)
{
	set->word[port / 64] |= 1ULL << (port % 64);
}

static inline void lhpf_set_del(struct lhpf_set *set, unsigned int port)
{
	set->word[port / 64] &= ~(1ULL << (port % 64));
}

static inline bool lhpf_set_any(const struct lhpf_set *set)
{
	return set->word[0] | set->word[1] | set->word[2] | set->word[3];
}

static inline unsigned int lhpf_set_count(const struct lhpf_set *set)
{
	return hweight64(set->word[0]) + hweight64(set->word[1]) +
	       hweight64(set->word[2]) + hweight64(set->word[3]);
}

static inline void lhpf_set_clear(struct lhpf_set *set)
{
	*set = (struct lhpf_set){};
}

static inline void lhpf_set_copy(struct lhpf_set *dst, const struct lhpf_set *src)
{
	*dst = *src;
}

/* @dst = @a & @b. Returns whether that has a member. */
static inline bool lhpf_set_and(struct lhpf_set *dst, const struct lhpf_set *a,
				const struct lhpf_set *b)
{
	dst->word[0] = a->word[0] & b->word[0];
	dst->word[1] = a->word[1] & b->word[1];
	dst->word[2] = a->word[2] & b->word[2];
	dst->word[3] = a->word[3] & b->word[3];
	return lhpf_set_any(dst);
}

/* @dst = @a & ~@b. Returns whether that has a member. */
static inline bool lhpf_set_andnot(struct lhpf_set *dst, const struct lhpf_set *a,
				   const struct lhpf_set *b)
{
	dst->word[0] = a->word[0] & ~b->word[0];
	dst->word[1] = a->word[1] & ~b->word[1];
	dst->word[2] = a->word[2] & ~b->word[2];
	dst->word[3] = a->word[3] & ~b->word[3];
	return lhpf_set_any(dst);
}

/* @dst |= @src */
static inline void lhpf_set_merge(struct lhpf_set *dst, const struct lhpf_set *src)
{
	dst->word[0] |= src->word[0];
	dst->word[1] |= src->word[1];
	dst->word[2] |= src->word[2];
	dst->word[3] |= src->word[3];
}

#define lhpf_word_for_each(port, word, first)					\
	for (u64 rest_ = (word);						\
	     rest_ && ((port) = (first) + __ffs64(rest_), true); rest_ &= rest_ - 1)

/* Visits the members from the lowest. It is two loops: leave it by return. */
#define lhpf_set_for_each(port, set)						\
	for (unsigned int i_ = 0; i_ < LHPF_SET_WORDS; i_++)			\
		lhpf_word_for_each(port, (set)->word[i_], i_ * 64)

/* The lowest member. @set must have one. */
static inline unsigned int lhpf_set_first(const struct lhpf_set *set)
{
	const u64 *word = set->word;
	unsigned int i = !word[0] + !(word[0] | word[1]) + !(word[0] | word[1] | word[2]);

	return i * 64 + __ffs64(word[i]);
}

/* Moves the lowest member to @port. Returns false if there is none. */
static inline bool lhpf_set_pop(struct lhpf_set *set, unsigned int *port)
{
	unsigned int i;

	for (i = 0; i < LHPF_SET_WORDS; i++) {
		if (set->word[i]) {
			*port = i * 64 + __ffs64(set->word[i]);
			set->word[i] &= set->word[i] - 1;
			return true;
		}
	}
	return false;
}

/* The first member after @port, going round. @set must have a member. */
static inline unsigned int lhpf_set_after(const struct lhpf_set *set, unsigned int port)
{
	unsigned int start = port + 1, i = start / 64 % LHPF_SET_WORDS;
	u64 word = set->word[i] & (~0ULL << (start % 64));

	while (!word) {
		i = (i + 1) % LHPF_SET_WORDS;
		word = set->word[i];
	}
	return i * 64 + __ffs64(word);
}

/* Like lhpf_set_pop(), but takes the first member after @port. */
static inline bool lhpf_set_pop_after(struct lhpf_set *set, unsigned int *port)
{
	if (!lhpf_set_any(set))
		return false;
	*port = lhpf_set_after(set, *port);
	lhpf_set_del(set, *port);
	return true;
}

#endif /* LHPF_SET_H */
