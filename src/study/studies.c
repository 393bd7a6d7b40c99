#include "study/studies.h"

#include <string.h>

const dc_engine *const dc_studies[] = {&dc_frontier,     &dc_commitment_study, &dc_strategy,
                                       &dc_siting_study, &dc_response_study,   NULL};

dc_status dc_study_named(const char *name, const dc_engine **study, dc_error *error) {
    char list[DC_NAME_SIZE] = "";
    for (size_t i = 0; (*study = dc_studies[i]) != NULL; i++) {
        if (strcmp((*study)->name, name) == 0)
            return DAYCLEAR_OK;
        dc_append(list, sizeof list, ", ", "%s", (*study)->name);
    }
    return DC_MISUSE(error, "there is no study \"%s\"; there are %s", name, list);
}
