/* The engines that do more with a day than clear it. Each has a page in docs/. */
#ifndef DC_STUDY_STUDIES_H
#define DC_STUDY_STUDIES_H

#include "market/outcome.h"

extern const dc_engine dc_frontier, dc_commitment_study, dc_strategy, dc_siting_study,
    dc_response_study;

/* Not a study, but the rule of that name. */
extern const dc_engine dc_compromise;

/* Ended by NULL. */
extern const dc_engine *const dc_studies[];

dc_status dc_study_named(const char *name, const dc_engine **study, dc_error *error);

#endif
