/* Changes to the standing kinds whose rows may hold in single periods; see market/standing.h. */
#ifndef DC_SCENARIO_STANDING_ROWS_H
#define DC_SCENARIO_STANDING_ROWS_H

#include "scenario/editing.h"

typedef bool (*dc_row_selector)(const dc_editing *e, const dc_record *row);

/* If the change has periods, gives all that it selects rows of their own in those. */
dc_status dc_split_selected(dc_editing *e, dc_kind kind, dc_row_selector selects);

/* After that: whether the row holds only within the change's periods. */
static inline bool dc_selects_rows_period(const dc_editing *e, const dc_record *row) {
    return !dc_change_has_periods(e->change) || dc_selects_period(e, row->period);
}

/* Changes the field, which counts as `absent` where it is not given, and checks the row. */
dc_status dc_alter_number(dc_editing *e, dc_kind kind, const dc_field *field, double absent,
                          dc_record *row);

/* Removes the rows of any kind but a study's that have the name in a column with that flag. */
void dc_drop_rows_naming(const dc_editing *e, dc_field_flag flag, const char *name);

#endif
