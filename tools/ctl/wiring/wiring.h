/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A switch and a limit are wired alike: one ifb with an lhpf qdisc, the fabric,
 * and hooks on other devices that redirect packets to it. The ifb hands each
 * packet back to the hook's device, with a flag that lets it past the hook.
 *
 * The redirect overwrites the device that a packet came in by. Whatever the
 * fabric must know besides the hook's device therefore travels as a tag in the
 * skb priority, which the fabric clears. Marks are never touched.
 *
 * All state lives in the kernel. Every change is the same three moves: survey
 * what is there, plan a layout, and converge on it. Taking down converges on
 * no layout, and a rollback on the one first surveyed.
 *
 * These are the numbers by which the rules are found again.
 */
#ifndef LHPFCTL_WIRING_WIRING_H
#define LHPFCTL_WIRING_WIRING_H

#include "netlink/rule.h"

/* On a hooked device. */
enum {
	PREF_TAG = 76,		/* early, but not where others insist on being */
	PREF_RETURN = 65532,	/* AT_ROOT only: what the ifb hands back */
	PREF_V1_HOST,		/* version 1 named the host's input at each exit */
	PREF_INPUTS,		/* tags what could not be tagged on its way in */
	PREF_REDIRECT,
	PREF_OVERHEARD = PREF_INPUTS,	/* at a bridge's ingress */
	PREF_STAMP = PREF_REDIRECT,	/* at a routed port's */
};

/* In the fabric's first chain. The prefs below these are the user's. */
enum {
	PREF_UNTAGGED = 65530,
	PREF_ON_ENTRY,		/* redirected at an ingress, and tagged so */
	PREF_MEMBERS,		/* for each hooked device: its cookie and chain */
};

/* The fabric's other chains count from here. */
#define FIRST_CHAIN	0x4c4800
#define CHAINS		0x200

/* A tag is TAG:II0E. TAG tells fabrics apart, and II is an input. */
#define TAG_MAJOR	0xffff0000U
#define TAG_INPUT	0x0000ff00U
#define TAG_ON_ENTRY	0x00000001U

/* From 4000: to 7fff:, so that a tag names no class of a likely qdisc. */
static inline uint32_t tag_of(uint32_t owner, int input)
{
	return (0x4000 | (owner & 0x3fff)) << 16 | input << 8;
}

#endif /* LHPFCTL_WIRING_WIRING_H */
