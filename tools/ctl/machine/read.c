// SPDX-License-Identifier: GPL-2.0
#include <string.h>

#include "legacy/read.h"
#include "machine/read.h"

int survey_start(struct kernel *kernel, struct survey *survey)
{
	if (survey_links(kernel, survey) || legacy_survey(survey))
		return -1;

	for_each_site(fabric, survey) {
		const struct site *owner = fabric->label.role ?
					   site_at(survey, fabric->hooks->owner) : NULL;

		if (owner)
			memcpy(fabric->label.device, owner->name, IFNAMSIZ);
	}
	return 0;
}

int survey_read(struct kernel *kernel, struct survey *survey)
{
	if (survey_start(kernel, survey) || survey_visit_all(survey))
		return -1;
	survey->old_module = module_lacks_link(kernel);
	if (nft_hooks_read(kernel, &survey->nft))
		return -1;
	legacy_mark_hooks(survey);
	return 0;
}
