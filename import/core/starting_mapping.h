/* Guesses a mapping for a table of no known format. It is only shown, never used unasked. */
#ifndef DC_IMPORT_CORE_STARTING_MAPPING_H
#define DC_IMPORT_CORE_STARTING_MAPPING_H

#include "import/core/survey.h"

/* *text is that of a mapping file, in the arena. What cannot be guessed has an empty value. */
dc_status dc_starting_mapping(dc_survey *survey, const char *file_name, dc_arena *arena,
                              const char **text);

#endif
