/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The few kernel helpers that the core uses, and their stand-ins in user
 * space, so that one source serves the module, KUnit and the simulator.
 */
#ifndef LHPF_ENV_H
#define LHPF_ENV_H

#ifdef __KERNEL__

#include <linux/bitops.h>
#include <linux/kernel.h>
#include <linux/math64.h>
#include <linux/string.h>
#include <linux/time64.h>
#include <linux/types.h>

#else

#include <linux/types.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

typedef __u8 u8;
typedef __u16 u16;
typedef __u32 u32;
typedef __u64 u64;
typedef __s32 s32;
typedef __s64 s64;

#define U16_MAX		UINT16_MAX
#define U32_MAX		UINT32_MAX
#define S64_MAX		INT64_MAX
#define S64_MIN		INT64_MIN
#define NSEC_PER_SEC	1000000000L

#define likely(condition) __builtin_expect(!!(condition), 1)
#define unlikely(condition) __builtin_expect(!!(condition), 0)
#define noinline_for_stack __attribute__((__noinline__))
#define __maybe_unused __attribute__((__unused__))

#define READ_ONCE(x) (x)
#define WRITE_ONCE(x, value) ((x) = (value))

#define min(a, b) ({ typeof(a) a_ = (a), b_ = (b); a_ < b_ ? a_ : b_; })
#define max(a, b) ({ typeof(a) x_ = (a), y_ = (b); x_ > y_ ? x_ : y_; })
#define clamp(value, low, high) min(max(value, low), high)

#define DIV_ROUND_UP(n, d) ({ typeof(d) d_ = (d); ((n) + d_ - 1) / d_; })

static inline unsigned int fls64(u64 word)
{
	return word ? 64 - __builtin_clzll(word) : 0;
}

static inline unsigned int __ffs64(u64 word)
{
	return __builtin_ctzll(word);
}

static inline unsigned int hweight64(u64 word)
{
	return __builtin_popcountll(word);
}

static inline u64 ror64(u64 word, unsigned int bits)
{
	return (word >> (bits % 64)) | (word << (-bits % 64));
}

static inline u64 div_u64(u64 dividend, u32 divisor)
{
	return dividend / divisor;
}

static inline u64 div64_u64(u64 dividend, u64 divisor)
{
	return dividend / divisor;
}

#endif /* __KERNEL__ */

/* Spares a local from CONFIG_INIT_STACK_ALL_ZERO. Older kernels lack it. */
#ifndef __uninitialized
#define __uninitialized
#endif

#include "../uapi/pkt_sched_lhpf.h"

#endif /* LHPF_ENV_H */
