/* SPDX-License-Identifier: GPL-2.0 */
/* What the parts of lhpfwitness share. */
#ifndef WITNESS_H
#define WITNESS_H

#include <linux/skbuff.h>

/* Room for a snapshot's fields. A record that needs more would end without its newline. */
#define SNAPSHOT_TEXT	8192

/* Writes at most SNAPSHOT_TEXT + skb->len bytes, and returns how many. */
size_t snapshot_write(char *to, const char *point, const struct sk_buff *skb);

/* Each stands for what some card, socket or filter leaves in a packet. */
enum costume {
	COSTUME_NONE,
	COSTUME_NOTES,
	COSTUME_UNREADABLE,
	COSTUME_DECRYPTED,
};

int costume_init(void);
void costume_exit(void);
void costume_put_on(enum costume costume, struct sk_buff *skb, bool received);
void costume_take_off(enum costume costume, struct sk_buff *skb);

#endif /* WITNESS_H */
