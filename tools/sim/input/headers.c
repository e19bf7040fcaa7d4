// SPDX-License-Identifier: GPL-2.0
#include <linux/if_ether.h>
#include <netinet/ip.h>
#include <netinet/ip6.h>
#include <pcap/dlt.h>
#include <pcap/sll.h>
#include <string.h>

#include "../util.h"
#include "headers.h"

#define NO_TYPE		SIZE_MAX	/* the IP header's own version must do */
#define LOOPBACK_HEADER	4
#define VLAN_TAG	4
#define MPLS_LABEL	4
#define MPLS_LAST_AT	2		/* the byte whose lowest bit marks the last label */
#define PPPOE_HEADER	8		/* with PPP's protocol */

static const struct link {
	int link;
	size_t header, type_at;		/* bytes */
} links[] = {
	{ DLT_EN10MB, ETH_HLEN, offsetof(struct ethhdr, h_proto) },
	{ DLT_LINUX_SLL, SLL_HDR_LEN, offsetof(struct sll_header, sll_protocol) },
	{ DLT_LINUX_SLL2, SLL2_HDR_LEN, offsetof(struct sll2_header, sll2_protocol) },
	{ DLT_NULL, LOOPBACK_HEADER, NO_TYPE }, { DLT_LOOP, LOOPBACK_HEADER, NO_TYPE },
	{ DLT_RAW, 0, NO_TYPE }, { DLT_IPV4, 0, NO_TYPE }, { DLT_IPV6, 0, NO_TYPE },
};

static const struct link *find_link(int link)
{
	for (size_t i = 0; i < COUNT_OF(links); i++)
		if (links[i].link == link)
			return &links[i];
	return NULL;
}

bool headers_know_link(int link)
{
	return find_link(link);
}

static uint16_t word_at(const uint8_t *bytes)
{
	return bytes[0] << 8 | bytes[1];
}

/* Where the IP header begins; @size or more if there is none. */
static size_t find_ip(const struct link *link, const uint8_t *frame, size_t size)
{
	size_t at = link->header;
	uint16_t type;

	if (link->type_at == NO_TYPE || size < at)
		return at;
	type = word_at(frame + link->type_at);
	for (; (type == ETH_P_8021Q || type == ETH_P_8021AD || type == ETH_P_QINQ1) &&
	       at + VLAN_TAG <= size; at += VLAN_TAG)
		type = word_at(frame + at + VLAN_TAG - sizeof(type));
	if (type == ETH_P_PPP_SES)
		return at + PPPOE_HEADER;
	while ((type == ETH_P_MPLS_UC || type == ETH_P_MPLS_MC) && at + MPLS_LABEL <= size) {
		at += MPLS_LABEL;
		if (frame[at - MPLS_LABEL + MPLS_LAST_AT] & 1)
			return at;
	}
	return type == ETH_P_IP || type == ETH_P_IPV6 ? at : size;
}

/* These two return where the transport's header begins; @size or more if there is none. */
static size_t take_ipv4(const uint8_t *packet, size_t size, struct flow_key *key)
{
	struct ip header;

	memcpy(&header, packet, sizeof(header));
	key->family = AF_INET;
	key->protocol = header.ip_p;
	memcpy(key->address[INPUTS], &header.ip_src, sizeof(header.ip_src));
	memcpy(key->address[OUTPUTS], &header.ip_dst, sizeof(header.ip_dst));
	/* Only the first fragment has ports, so none goes by them. */
	return ntohs(header.ip_off) & (IP_MF | IP_OFFMASK) ? size : header.ip_hl * sizeof(uint32_t);
}

static size_t take_ipv6(const uint8_t *packet, size_t size, struct flow_key *key)
{
	struct ip6_hdr header;
	size_t at = sizeof(header);

	memcpy(&header, packet, sizeof(header));
	key->family = AF_INET6;
	key->protocol = header.ip6_nxt;
	memcpy(key->address[INPUTS], &header.ip6_src, sizeof(header.ip6_src));
	memcpy(key->address[OUTPUTS], &header.ip6_dst, sizeof(header.ip6_dst));
	while ((key->protocol == IPPROTO_HOPOPTS || key->protocol == IPPROTO_ROUTING ||
		key->protocol == IPPROTO_DSTOPTS) && at + sizeof(struct ip6_ext) <= size) {
		key->protocol = packet[at];
		at += (packet[at + 1] + 1) * sizeof(uint64_t);
	}
	return at;
}

bool headers_find_flow(int link, const uint8_t *frame, size_t size, struct flow_key *key)
{
	size_t at = find_ip(find_link(link), frame, size);

	if (at >= size)
		return false;
	*key = (struct flow_key){ 0 };
	if (frame[at] >> 4 == 4 && size - at >= sizeof(struct ip))
		at += take_ipv4(frame + at, size - at, key);
	else if (frame[at] >> 4 == 6 && size - at >= sizeof(struct ip6_hdr))
		at += take_ipv6(frame + at, size - at, key);
	else
		return false;
	if ((key->protocol == IPPROTO_TCP || key->protocol == IPPROTO_UDP ||
	     key->protocol == IPPROTO_SCTP) && at + sizeof(key->port) <= size)
		memcpy(key->port, frame + at, sizeof(key->port));
	return true;
}
