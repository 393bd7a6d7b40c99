/* Splits, changes and removes the rows of standing kinds. */
#include "scenario/standing_rows.h"

#include "market/rows.h"
#include "market/standing.h"

dc_status dc_split_selected(dc_editing *e, dc_kind kind, dc_row_selector selects) {
    const dc_records *rows = &e->day->records[kind];
    for (size_t i = 0;
         dc_change_has_periods(e->change) && i < rows->count && rows->at[i].period == 0; i++)
        if (selects(e, &rows->at[i]))
            DC_TRY(dc_standing_split(e->day, kind, rows->at[i].place, e->change->first_period,
                                     e->change->last_period, e->arena));
    return DAYCLEAR_OK;
}

dc_status dc_alter_number(dc_editing *e, dc_kind kind, const dc_field *field, double absent,
                          dc_record *row) {
    if (dc_change_has_periods(e->change) && dc_field_has(field, DC_SAME_ALL_DAY))
        return DC_FAIL(e->arena->error, "%s holds for a whole day", field->name);
    double after = dc_changed(e->change, dc_given_or(dc_record_number(row, field->slot), absent));
    if (field->type == DC_FIELD_FLAG && after != 0 && after != 1)
        return DC_FAIL(e->arena->error, "%s can only be set to 0 or 1", field->name);
    dc_record_set_number(row, field->slot, after);
    e->selected = true;
    return dc_pool_row_check(kind, row, e->arena->error);
}

void dc_drop_rows_naming(const dc_editing *e, dc_field_flag flag, const char *name) {
    for (dc_kind kind = 0; kind < DC_KIND_COUNT; kind++) {
        const dc_field *field = dc_kind_field(kind, flag);
        dc_records *rows = &e->day->records[kind];
        if (!field || dc_kinds[kind].aside)
            continue;
        for (size_t i = 0; i < rows->count; i++)
            rows->at[i].mark = (int8_t)(dc_compare_text(rows->at[i].text[field->slot], name) == 0);
        dc_drop_marked(rows);
    }
}
