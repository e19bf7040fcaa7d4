/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The operations of set.h, tuned for the matcher. Each takes @wide: false if no
 * port is above 63, when only the first word is read or written. A function that
 * takes it is compiled once for each value, by __always_inline, so that a narrow
 * set lives in one register.
 *
 * The other words of its own sets then stay zero, so set.h works on them too.
 */
#ifndef LHPF_MSET_H
#define LHPF_MSET_H

#include "lhpf/graph.h"

#define LHPF_NARROW_PORTS	64

static inline bool lhpf_is_wide(const struct lhpf_graph *g)
{
	return max(g->ports[LHPF_IN], g->ports[LHPF_OUT]) > LHPF_NARROW_PORTS;
}

static inline unsigned int lhpf_word_of(unsigned int port, bool wide)
{
	return wide ? port / 64 : 0;
}

static inline bool lhpf_mset_has(const struct lhpf_set *set, unsigned int port, bool wide)
{
	return lhpf_set_has(set, wide ? port : port % 64);
}

static inline void lhpf_mset_add(struct lhpf_set *set, unsigned int port, bool wide)
{
	lhpf_set_add(set, wide ? port : port % 64);
}

/* For a condition that the processor could not predict: there is no branch. */
static inline void lhpf_mset_add_if(struct lhpf_set *set, unsigned int port, bool condition,
				    bool wide)
{
	set->word[lhpf_word_of(port, wide)] |= (u64)condition << (port % 64);
}

static inline void lhpf_mset_del(struct lhpf_set *set, unsigned int port, bool wide)
{
	lhpf_set_del(set, wide ? port : port % 64);
}

static inline bool lhpf_mset_any(const struct lhpf_set *set, bool wide)
{
	return wide ? lhpf_set_any(set) : set->word[0];
}

static inline unsigned int lhpf_mset_count(const struct lhpf_set *set, bool wide)
{
	return wide ? lhpf_set_count(set) : hweight64(set->word[0]);
}

static inline void lhpf_mset_clear(struct lhpf_set *set, bool wide)
{
	if (wide)
		lhpf_set_clear(set);
	else
		set->word[0] = 0;
}

static inline void lhpf_mset_copy(struct lhpf_set *dst, const struct lhpf_set *src, bool wide)
{
	if (wide)
		lhpf_set_copy(dst, src);
	else
		dst->word[0] = src->word[0];
}

static inline bool lhpf_mset_and(struct lhpf_set *dst, const struct lhpf_set *a,
				 const struct lhpf_set *b, bool wide)
{
	if (wide)
		return lhpf_set_and(dst, a, b);
	dst->word[0] = a->word[0] & b->word[0];
	return dst->word[0];
}

static inline bool lhpf_mset_andnot(struct lhpf_set *dst, const struct lhpf_set *a,
				    const struct lhpf_set *b, bool wide)
{
	if (wide)
		return lhpf_set_andnot(dst, a, b);
	dst->word[0] = a->word[0] & ~b->word[0];
	return dst->word[0];
}

static inline void lhpf_mset_merge(struct lhpf_set *dst, const struct lhpf_set *src, bool wide)
{
	if (wide)
		lhpf_set_merge(dst, src);
	else
		dst->word[0] |= src->word[0];
}

#define lhpf_mset_for_each(port, set, wide)					\
	for (unsigned int i_ = 0; i_ < ((wide) ? LHPF_SET_WORDS : 1); i_++)	\
		lhpf_word_for_each(port, (set)->word[i_], i_ * 64)

#define lhpf_word_for_each_after(port, word, first, after)			\
	for (u64 start_ = ((after) + 1) % 64, rest_ = ror64(word, start_);	\
	     rest_ && ((port) = (first) + (start_ + __ffs64(rest_)) % 64, true);\
	     rest_ &= rest_ - 1)

/*
 * Visits the members in an order that rotates with @after: its word first, and
 * round each word from the bit after it. As @after moves through the members,
 * each of them comes first once.
 */
#define lhpf_mset_for_each_after(port, set, after, wide)			\
	for (unsigned int after_ = (after), words_ = (wide) ? LHPF_SET_WORDS : 1,\
	     at_ = after_ / 64 % words_, i_ = 0;				\
	     i_ < words_; i_++, at_ = (at_ + 1) % words_)			\
		lhpf_word_for_each_after(port, (set)->word[at_], at_ * 64, after_)

static inline unsigned int lhpf_mset_first(const struct lhpf_set *set, bool wide)
{
	return wide ? lhpf_set_first(set) : __ffs64(set->word[0]);
}

static inline unsigned int lhpf_mset_after(const struct lhpf_set *set, unsigned int port,
					   bool wide)
{
	if (wide)
		return lhpf_set_after(set, port);
	return (port + 1 + __ffs64(ror64(set->word[0], port + 1))) % 64;
}

static inline bool lhpf_mset_pop_after(struct lhpf_set *set, unsigned int *port, bool wide)
{
	if (!lhpf_mset_any(set, wide))
		return false;
	*port = lhpf_mset_after(set, *port, wide);
	lhpf_mset_del(set, *port, wide);
	return true;
}

/*
 * Deletes from @set the first member after @port of its subset @choice, and
 * returns it. A narrow @set is ready before the member's number is, so that a
 * loop's next step can begin.
 */
static inline unsigned int lhpf_mset_take_after(struct lhpf_set *set,
						const struct lhpf_set *choice, unsigned int port,
						bool wide)
{
	u64 word;

	if (wide) {
		port = lhpf_set_after(choice, port);
		lhpf_set_del(set, port);
		return port;
	}

	word = (choice->word[0] & (~1ULL << (port % 64))) ?: choice->word[0];
	set->word[0] ^= word & -word;
	return __ffs64(word);
}

#endif /* LHPF_MSET_H */
