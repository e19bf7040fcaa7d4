// SPDX-License-Identifier: GPL-2.0
/* Senders that repeat a recording: each packet comes at its time, whatever became of the last. */
#include <math.h>
#include <stdlib.h>

#include "../util.h"
#include "senders.h"

/* What the fabric does not keep of a packet. Its tag is the index of this. */
struct note {
	double came;
	uint32_t flow;
	uint32_t next_spare;
};

struct player {
	struct senders senders;
	struct feed *feed;
	struct fed_packet coming;
	bool fills_slots;		/* each packet does, and then counts as 1 byte */
	uint64_t packets, bytes;	/* in the fabric, as it counts them */
	struct note *notes;
	uint32_t room, spare;		/* @spare is @room if all notes are in use */
};

static void read_ahead(struct player *p)
{
	p->senders.next = p->feed->next(p->feed, &p->coming) ?
			  timescale_slots(p->senders.scale, p->coming.time) : INFINITY;
}

static void player_open(struct senders *s)
{
	const struct replay_setup *setup = s->setup;
	struct player *p = (struct player *)s;

	p->fills_slots = setup->packet_bytes && !setup->fabric.paced;
	s->fabric = fabric_new(&setup->policy, &setup->fabric, setup->ports->inputs,
			       setup->ports->outputs, p->fills_slots ? 1 : setup->slot_bytes);
	p->feed = setup->open_feed(setup->recording);
	read_ahead(p);
}

static uint32_t note_packet(struct player *p, double came)
{
	uint32_t tag = p->spare;

	if (tag == p->room) {
		p->room += p->room / 2 + 1;
		p->notes = xresize(p->notes, p->room, sizeof(*p->notes));
		for (uint32_t i = tag; i < p->room; i++)
			p->notes[i].next_spare = i + 1;
	}
	p->spare = p->notes[tag].next_spare;
	p->notes[tag] = (struct note){ .came = came, .flow = p->coming.flow };
	return tag;
}

static struct offer player_offer(struct senders *s, double now)
{
	struct player *p = (struct player *)s;
	struct offer offer = { 0 };

	for (; s->next <= now + SAME_TIME; read_ahead(p)) {
		const struct flow *flow = &s->setup->list->flows[p->coming.flow];
		uint32_t bytes = p->fills_slots ? 1 : p->coming.bytes;

		p->packets++;
		p->bytes += bytes;
		if (p->packets > MAX_BACKLOG || p->bytes > MAX_BACKLOG_BYTES)
			die("%s: the backlog has reached the simulator's limit of 2^25 packets or 2 GiB; give --limit, or a higher --rate",
			    s->setup->policy.name);
		fabric_add(s->fabric, (struct lhpf_pair){ flow->port[INPUTS], flow->port[OUTPUTS] },
			   bytes, note_packet(p, fmin(s->next, now)));
		offer.packets++;
		offer.bytes += p->coming.bytes;
	}
	return offer;
}

static uint32_t player_forget(struct senders *s, const struct departure *packet)
{
	struct player *p = (struct player *)s;

	p->packets--;
	p->bytes -= packet->bytes;
	p->notes[packet->tag].next_spare = p->spare;
	p->spare = packet->tag;
	return p->notes[packet->tag].flow;
}

static struct parcel player_sent(struct senders *s, const struct departure *packet)
{
	return (struct parcel){ player_forget(s, packet), s->setup->packet_bytes ?: packet->bytes,
				((struct player *)s)->notes[packet->tag].came };
}

static void player_close(struct senders *s)
{
	struct player *p = (struct player *)s;

	p->feed->close(p->feed);
	free(p->notes);
}

const struct senders_kind packet_senders = {
	.size = sizeof(struct player), .open = player_open, .offer = player_offer,
	.sent = player_sent, .dropped = player_forget, .close = player_close,
};
