/* SPDX-License-Identifier: GPL-2.0 */
/* Finds a captured frame's addresses and ports. */
#ifndef SIM_HEADERS_H
#define SIM_HEADERS_H

#include "seen.h"

/* @link is one of libpcap's DLT_ values. */
bool headers_know_link(int link);
/* False if the @size bytes at @frame hold no IP addresses. Ports that were cut off are 0. */
bool headers_find_flow(int link, const uint8_t *frame, size_t size, struct flow_key *key);

#endif /* SIM_HEADERS_H */
