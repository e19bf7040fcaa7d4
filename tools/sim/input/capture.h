/* SPDX-License-Identifier: GPL-2.0 */
/* The IP packets of a pcap or pcapng file. */
#ifndef SIM_CAPTURE_H
#define SIM_CAPTURE_H

#include <stdio.h>

#include "seen.h"
#include "text.h"

struct capture;

bool capture_recognise(const char *bytes, size_t size);
/* Takes over @file. @filter is in tcpdump's words, or NULL. Returns NULL on an error. */
struct capture *capture_open(FILE *file, const char *filter, struct diag *diag);
/* Times count from the first packet. At the end it warns of all that it has left out. */
enum sight capture_next(struct capture *capture, struct seen *packet, struct diag *diag);
void capture_close(struct capture *capture);

#endif /* SIM_CAPTURE_H */
