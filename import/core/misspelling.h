/* Whether one word looks like a misspelling of another. Words are compared as keys (dc_key_of). */
#ifndef DC_IMPORT_CORE_MISSPELLING_H
#define DC_IMPORT_CORE_MISSPELLING_H

#include "import/core/format.h"

/* Whether the keys are equal but for one letter that is added, changed or swapped with the next.
 * Members of a numbered family, such as NO1 and NO2, do not match. */
bool dc_keys_nearly_match(const char *a, const char *b);

/* The optional column, absent from the file, that an unread heading probably means; or NULL. */
const char *dc_column_meant(const dc_layout *layout, const char *heading_key);

#endif
