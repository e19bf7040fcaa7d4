/* SPDX-License-Identifier: GPL-2.0 */
/* Demands in SNDlib's XML, and TOTEM's traffic matrices. */
#ifndef SIM_XML_H
#define SIM_XML_H

#include "pairs.h"
#include "reading.h"

/* FILE_SNDLIB or FILE_TOTEM; FILE_GUESS if @text is no XML. */
enum file_format xml_recognise(const char *text);
/* Also says how many matrices there are. Entities are refused, and nothing else is opened. */
bool xml_read(struct pairs *pairs, const char *text, enum file_format format,
	      const struct reading *how, unsigned int *count, struct diag *diag);

#endif /* SIM_XML_H */
