/* Wide tables, with a column for each zone, bus, unit or period. Each cell is read as a row of its
 * own, in which the cell's heading fills one more of the mapping's columns. */
#ifndef DC_IMPORT_CORE_WIDE_H
#define DC_IMPORT_CORE_WIDE_H

#include "import/core/table.h"

/* A heading as the label of a period: "7" for "Period 7". NULL if it is no such label. */
const char *dc_heading_as_time(const char *heading);

/* Whether a column is one that people add to a table, such as a total or the year. */
bool dc_heading_is_auxiliary(const char *key);

/* Fills the layout's list of wide columns. */
dc_status dc_wide_find_columns(dc_table *table);

/* Makes the mapping's columns show that one of the list. */
void dc_wide_select(dc_table *table, size_t index);

#endif
