// SPDX-License-Identifier: GPL-2.0
#include <expat.h>
#include <stdlib.h>
#include <string.h>

#include "amount.h"
#include "xml.h"

#define MAX_TEXT 1024	/* bytes in a name or a number */

enum field { SOURCE, TARGET, VALUE, FIELDS };

struct reader {
	XML_Parser parser;
	const struct reading *how;
	enum file_format format;
	struct pairs *pairs;
	struct diag *diag;
	unsigned long blank_lines;	/* before the document */
	unsigned int matrices;		/* that have begun */
	bool wanted;			/* inside a demand, or the chosen IntraTM */
	bool failed;
	char *fields[FIELDS];
	size_t length;			/* of the text since the last tag; may exceed its room */
	char text[MAX_TEXT];
};

enum file_format xml_recognise(const char *text)
{
	text += strspn(text, BLANKS "\n");
	if (*text != '<')
		return FILE_GUESS;
	if (strstr(text, "IntraTM") || strstr(text, "<TrafficMatrixFile"))
		return FILE_TOTEM;
	return text[1] == '?' || text[1] == '!' || strstr(text, "demandValue") ? FILE_SNDLIB :
										 FILE_GUESS;
}

static unsigned long line_of(const struct reader *r)
{
	return r->blank_lines + XML_GetCurrentLineNumber(r->parser);
}

static void require(struct reader *r, bool ok)
{
	if (ok)
		return;
	r->failed = true;
	XML_StopParser(r->parser, XML_FALSE);
}

static bool is_tag(const char *name, const char *wanted)
{
	const char *colon = strchr(name, ':');

	return !strcmp(colon ? colon + 1 : name, wanted);
}

static const char *id_among(const char **attributes)
{
	for (; *attributes; attributes += 2)
		if (!strcmp(*attributes, "id"))
			return attributes[1];
	return "";
}

static void set_field(struct reader *r, enum field field, const char *text)
{
	free(r->fields[field]);
	r->fields[field] = text ? xformat("%s", text) : NULL;
}

static void take_text(struct reader *r, enum field field)
{
	if (r->length >= MAX_TEXT) {
		require(r, diag_fail(r->diag, "line %lu: a name or a number is too long", line_of(r)));
		return;
	}
	r->text[r->length] = '\0';
	set_field(r, field, text_trim(r->text));
}

static bool add_demand(struct reader *r)
{
	double amount;

	if (!r->fields[SOURCE] || !r->fields[TARGET] || !r->fields[VALUE])
		return diag_fail(r->diag, "line %lu: a demand lacks its source, its target or its value",
				 line_of(r));
	return amount_read_field(r->how, r->fields[VALUE], line_of(r), &amount, r->diag) &&
	       pairs_add(r->pairs, text_trim(r->fields[SOURCE]), text_trim(r->fields[TARGET]), amount,
			 line_of(r), r->diag);
}

static void start_sndlib(struct reader *r, const char *name, const char **attributes)
{
	if (is_tag(name, "demands")) {
		r->matrices = 1;
	} else if (is_tag(name, "demand")) {
		r->wanted = true;
		for (enum field field = SOURCE; field < FIELDS; field++)
			set_field(r, field, NULL);
	} else if (is_tag(name, "node") && *id_among(attributes)) {
		require(r, pairs_declare(r->pairs, id_among(attributes), line_of(r), r->diag));
	}
}

static void end_sndlib(struct reader *r, const char *name)
{
	static const char *const tags[FIELDS] = { "source", "target", "demandValue" };

	for (enum field field = SOURCE; field < FIELDS; field++)
		if (is_tag(name, tags[field]))
			take_text(r, field);
	if (is_tag(name, "demand")) {
		require(r, add_demand(r));
		r->wanted = false;
	}
}

static void start_totem(struct reader *r, const char *name, const char **attributes)
{
	if (is_tag(name, "IntraTM"))
		r->wanted = ++r->matrices == (r->how->pick ? r->how->pick : 1);
	else if (is_tag(name, "src"))
		set_field(r, SOURCE, id_among(attributes));
	else if (is_tag(name, "dst"))
		set_field(r, TARGET, id_among(attributes));
}

static void end_totem(struct reader *r, const char *name)
{
	if (is_tag(name, "IntraTM")) {
		r->wanted = false;
	} else if (is_tag(name, "src")) {
		set_field(r, SOURCE, NULL);
	} else if (is_tag(name, "dst")) {
		take_text(r, VALUE);
		require(r, !r->failed && add_demand(r));
	}
}

static void on_start(void *reader, const char *name, const char **attributes)
{
	struct reader *r = reader;

	r->length = 0;
	if (!r->failed)
		(r->format == FILE_TOTEM ? start_totem : start_sndlib)(r, name, attributes);
}

static void on_end(void *reader, const char *name)
{
	struct reader *r = reader;

	if (!r->failed && r->wanted)
		(r->format == FILE_TOTEM ? end_totem : end_sndlib)(r, name);
}

static void on_text(void *reader, const char *text, int length)
{
	struct reader *r = reader;

	if (r->length + length < MAX_TEXT)
		memcpy(r->text + r->length, text, length);
	r->length += length;
}

/* Gets the markup that has no handler of its own: a DTD's, and entities that are not XML's five. */
static void on_other(void *reader, const char *text, int length)
{
	struct reader *r = reader;

	if (length && (*text == '&' || (length >= 8 && !strncmp(text, "<!ENTITY", 8))))
		require(r, diag_fail(r->diag, "line %lu: entities are not read; write their text out",
				     line_of(r)));
}

bool xml_read(struct pairs *pairs, const char *text, enum file_format format,
	      const struct reading *how, unsigned int *count, struct diag *diag)
{
	/* The text is UTF-8 by now, whatever it declares. */
	struct reader r = {
		.parser = must_have(XML_ParserCreate("UTF-8")), .how = how, .format = format,
		.pairs = pairs, .diag = diag,
	};

	for (; *text && strchr(BLANKS "\n", *text); text++)
		r.blank_lines += *text == '\n';
	XML_SetUserData(r.parser, &r);
	XML_SetElementHandler(r.parser, on_start, on_end);
	XML_SetCharacterDataHandler(r.parser, on_text);
	XML_SetDefaultHandler(r.parser, on_other);
	if (XML_Parse(r.parser, text, (int)strlen(text), XML_TRUE) != XML_STATUS_OK && !r.failed)
		r.failed = !diag_fail(diag, "line %lu: bad XML: %s", line_of(&r),
				      XML_ErrorString(XML_GetErrorCode(r.parser)));
	XML_ParserFree(r.parser);
	for (enum field field = SOURCE; field < FIELDS; field++)
		free(r.fields[field]);
	if (r.failed)
		return false;
	if (!r.matrices)
		return diag_fail(diag, "no traffic here: expected SNDlib's <demands> or TOTEM's <IntraTM>");
	*count = r.matrices;
	return true;
}
