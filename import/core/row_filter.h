/* A mapping's filters on rows: keep.COLUMN and drop.COLUMN. */
#ifndef DC_IMPORT_CORE_ROW_FILTER_H
#define DC_IMPORT_CORE_ROW_FILTER_H

#include "import/core/table.h"

/* Whether the text is one of "a|b*", whatever its case. A number matches in any spelling. */
bool dc_matches_one(const char *patterns, const char *text);

/* Clears *passes if a filter stops the row. */
dc_status dc_row_passes_filters(dc_table *table, bool *passes);

/* Says how many rows the filters have left out. */
void dc_remark_on_filters(dc_table *table);

#endif
