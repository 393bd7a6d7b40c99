/* The day and periods of a row that is read by a mapping. */
#ifndef DC_IMPORT_CORE_MAPPED_TIME_H
#define DC_IMPORT_CORE_MAPPED_TIME_H

#include "import/core/mapping.h"

/* A standing row for a whole day has period 0. */
dc_status dc_mapped_when(dc_table *table, dc_when *when);

/* Whether the row, or the present cell of a wide table, has no values. */
bool dc_row_is_empty(const dc_table *table);

/* Whether the rows are blocks or flexible orders that last as long as their range of time. */
static inline bool dc_range_gives_last_period(const dc_table *table) {
    dc_kind kind = ((const dc_mapping *)table->layout.format)->kind;
    return dc_is_last_period(kind, dc_kinds[kind].fields) &&
           dc_cell_position(table, DC_FIRST_FIELD_COLUMN) < 0;
}

#endif
