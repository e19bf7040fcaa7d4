/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Sets of ports, as bitmaps.
 *
 * Each operation takes @wide: false if no port is above 63, when only the
 * first word is read or written. The matcher is compiled once for each value,
 * so that a narrow set lives in one register. <linux/bitmap.h> goes out of
 * line above one word, and user space lacks it.
 */
#ifndef LHPF_SET_H
#define LHPF_SET_H

#include "env.h"

#define LHPF_SET_WORDS		4
#define LHPF_SET_BITS		(LHPF_SET_WORDS * 64)
#define LHPF_NARROW_PORTS	64

struct lhpf_set {
	u64 word[LHPF_SET_WORDS];
};

static __always_inline unsigned int lhpf_word_of(unsigned int port, bool wide)
{
	return wide ? port / 64 : 0;
}

static __always_inline bool lhpf_set_has(const struct lhpf_set *set,
					 unsigned int port, bool wide)
{
	return (set->word[lhpf_word_of(port, wide)] >> (port % 64)) & 1;
}

static __always_inline void lhpf_set_add(struct lhpf_set *set,
					 unsigned int port, bool wide)
{
	set->word[lhpf_word_of(port, wide)] |= 1ULL << (port % 64);
}

/* For a condition that the processor could not predict: there is no branch. */
static __always_inline void lhpf_set_add_if(struct lhpf_set *set,
					    unsigned int port, bool condition,
					    bool wide)
{
	set->word[lhpf_word_of(port, wide)] |= (u64)condition << (port % 64);
}

static __always_inline void lhpf_set_del(struct lhpf_set *set,
					 unsigned int port, bool wide)
{
	set->word[lhpf_word_of(port, wide)] &= ~(1ULL << (port % 64));
}

static __always_inline bool lhpf_set_any(const struct lhpf_set *set, bool wide)
{
	if (!wide)
		return set->word[0];
	return set->word[0] | set->word[1] | set->word[2] | set->word[3];
}

static __always_inline unsigned int lhpf_set_count(const struct lhpf_set *set,
						   bool wide)
{
	if (!wide)
		return hweight64(set->word[0]);
	return hweight64(set->word[0]) + hweight64(set->word[1]) +
	       hweight64(set->word[2]) + hweight64(set->word[3]);
}

static __always_inline void lhpf_set_clear(struct lhpf_set *set, bool wide)
{
	if (wide)
		*set = (struct lhpf_set){};
	else
		set->word[0] = 0;
}

static __always_inline void lhpf_set_copy(struct lhpf_set *dst,
					  const struct lhpf_set *src, bool wide)
{
	if (wide)
		*dst = *src;
	else
		dst->word[0] = src->word[0];
}

/* @dst = @a & @b. Returns whether that has a member. */
static __always_inline bool lhpf_set_and(struct lhpf_set *dst,
					 const struct lhpf_set *a,
					 const struct lhpf_set *b, bool wide)
{
	dst->word[0] = a->word[0] & b->word[0];
	if (wide) {
		dst->word[1] = a->word[1] & b->word[1];
		dst->word[2] = a->word[2] & b->word[2];
		dst->word[3] = a->word[3] & b->word[3];
	}
	return lhpf_set_any(dst, wide);
}

/* @dst = @a & ~@b. Returns whether that has a member. */
static __always_inline bool lhpf_set_andnot(struct lhpf_set *dst,
					    const struct lhpf_set *a,
					    const struct lhpf_set *b, bool wide)
{
	dst->word[0] = a->word[0] & ~b->word[0];
	if (wide) {
		dst->word[1] = a->word[1] & ~b->word[1];
		dst->word[2] = a->word[2] & ~b->word[2];
		dst->word[3] = a->word[3] & ~b->word[3];
	}
	return lhpf_set_any(dst, wide);
}

/* @dst |= @src */
static __always_inline void lhpf_set_merge(struct lhpf_set *dst,
					   const struct lhpf_set *src,
					   bool wide)
{
	dst->word[0] |= src->word[0];
	if (wide) {
		dst->word[1] |= src->word[1];
		dst->word[2] |= src->word[2];
		dst->word[3] |= src->word[3];
	}
}

#define lhpf_word_for_each(port, word, first)					\
	for (u64 rest_ = (word);						\
	     rest_ && ((port) = (first) + __ffs64(rest_), true); rest_ &= rest_ - 1)

/* Visits the members from the lowest. It is two loops: leave it by return. */
#define lhpf_set_for_each(port, set, wide)					\
	for (unsigned int i_ = 0; i_ < ((wide) ? LHPF_SET_WORDS : 1); i_++)	\
		lhpf_word_for_each(port, (set)->word[i_], i_ * 64)

#define lhpf_word_for_each_after(port, word, first, after)			\
	for (u64 start_ = ((after) + 1) % 64, rest_ = ror64(word, start_);	\
	     rest_ && ((port) = (first) + (start_ + __ffs64(rest_)) % 64, true);\
	     rest_ &= rest_ - 1)

/*
 * Visits the members in an order that turns with @after: its word first, and
 * round each word from the place after it. As @after moves through the members,
 * each of them comes first once.
 */
#define lhpf_set_for_each_after(port, set, after, wide)				\
	for (unsigned int after_ = (after), words_ = (wide) ? LHPF_SET_WORDS : 1,\
	     at_ = after_ / 64 % words_, i_ = 0;				\
	     i_ < words_; i_++, at_ = (at_ + 1) % words_)			\
		lhpf_word_for_each_after(port, (set)->word[at_], at_ * 64, after_)

/* The lowest member. @set must have one. */
static __always_inline unsigned int lhpf_set_first(const struct lhpf_set *set,
						   bool wide)
{
	const u64 *word = set->word;
	unsigned int i = 0;

	if (wide)
		i = !word[0] + !(word[0] | word[1]) +
		    !(word[0] | word[1] | word[2]);
	return i * 64 + __ffs64(word[i]);
}

/* Moves the lowest member to @port. Returns false if there is none. */
static __always_inline bool lhpf_set_pop(struct lhpf_set *set,
					 unsigned int *port, bool wide)
{
	unsigned int i;

	for (i = 0; i < (wide ? LHPF_SET_WORDS : 1); i++) {
		if (set->word[i]) {
			*port = i * 64 + __ffs64(set->word[i]);
			set->word[i] &= set->word[i] - 1;
			return true;
		}
	}
	return false;
}

/* The first member after @port, going round. @set must have a member. */
static __always_inline unsigned int lhpf_set_after(const struct lhpf_set *set,
						   unsigned int port, bool wide)
{
	unsigned int start = port + 1, i;
	u64 word;

	if (!wide)
		return (start + __ffs64(ror64(set->word[0], start))) % 64;

	i = start / 64 % LHPF_SET_WORDS;
	word = set->word[i] & (~0ULL << (start % 64));
	while (!word) {
		i = (i + 1) % LHPF_SET_WORDS;
		word = set->word[i];
	}
	return i * 64 + __ffs64(word);
}

/* Like lhpf_set_pop(), but takes the first member after @port. */
static __always_inline bool lhpf_set_pop_after(struct lhpf_set *set,
					       unsigned int *port, bool wide)
{
	if (!lhpf_set_any(set, wide))
		return false;
	*port = lhpf_set_after(set, *port, wide);
	lhpf_set_del(set, *port, wide);
	return true;
}

/*
 * Deletes from @set the first member after @port of its subset @choice, and
 * returns it. A narrow @set is ready before the member's number is, so that a
 * loop's next step can begin.
 */
static __always_inline unsigned int
lhpf_set_take_after(struct lhpf_set *set, const struct lhpf_set *choice,
		    unsigned int port, bool wide)
{
	u64 word;

	if (wide) {
		port = lhpf_set_after(choice, port, wide);
		lhpf_set_del(set, port, wide);
		return port;
	}

	word = (choice->word[0] & (~1ULL << (port % 64))) ?: choice->word[0];
	set->word[0] ^= word & -word;
	return __ffs64(word);
}

#endif /* LHPF_SET_H */
