/* Changes to a pool's storage units and their inflows. */
#include "scenario/standing_rows.h"

#include <string.h>

/* What a field counts as where it is not given. A level that is not given stays so. */
static double default_of(const dc_field *field) {
    return strstr(field->name, "efficiency") || strcmp(field->name, "in_service") == 0 ? 1
           : dc_field_has(field, DC_SAME_ALL_DAY) && field->type == DC_FIELD_VOLUME    ? NAN
                                                                                       : 0;
}

/* The discharge of all that is selected, in the period or with 0 for the whole day. */
static double selected_mw(const dc_editing *e, int period) {
    const dc_records *rows = &e->day->records[DC_STORAGE];
    double mw = 0;
    for (size_t i = 0; i < rows->count; i++)
        if (rows->at[i].period == period && dc_selects_unit(e, &rows->at[i]))
            mw += rows->at[i].storage->discharge_mw;
    return mw;
}

static void scale_availability(const dc_editing *e, const char *name, int period, double factor) {
    const dc_records *rows = &e->day->records[DC_AVAILABILITY];
    for (size_t i = 0; i < rows->count; i++) {
        if ((period == 0 || rows->at[i].period == period) && strcmp(rows->at[i].place, name) == 0) {
            rows->at[i].availability.max_mw *= factor;
            rows->at[i].availability.min_mw *= factor;
        }
    }
}

/* In some periods only its power changes, and it keeps what it has stored. */
static void derate(const dc_editing *e, const dc_record *row, double factor) {
    row->storage->charge_mw *= factor;
    row->storage->discharge_mw *= factor;
    scale_availability(e, row->place, row->period, factor);
}

static void resize(const dc_editing *e, dc_record *row, double factor) {
    for (const dc_field *field = dc_kinds[DC_STORAGE].fields; field->name; field++)
        if (field->type == DC_FIELD_VOLUME)
            dc_record_set_number(row, field->slot, dc_record_number(row, field->slot) * factor);
    if (row->period == 0)
        scale_availability(e, row->place, 0, factor);
    row->mark = (int8_t)(factor == 0);
    if (row->mark)
        dc_drop_rows_naming(e, DC_NAMES_STORAGE, row->place);
}

dc_status dc_alter_storage(dc_editing *e) {
    dc_records *rows = &e->day->records[DC_STORAGE];
    bool by_period = dc_change_has_periods(e->change);
    const dc_field *field = NULL;
    DC_TRY(dc_need_market(e, true, "change its orders instead"));
    DC_TRY(dc_split_selected(e, DC_STORAGE, dc_selects_unit));
    double factor = dc_factor_for(e->change, selected_mw(e, 0));
    for (size_t i = 0; i < rows->count; i++) {
        dc_record *row = &rows->at[i];
        if (by_period && i > 0 && row->period != row[-1].period)
            factor = dc_factor_for(e->change, selected_mw(e, row->period));
        if (!dc_selects_rows_period(e, row) || !dc_selects_unit(e, row))
            continue;
        e->selected = true;
        if (e->change->text[DC_CHANGE_FIELD]) {
            DC_TRY(dc_find_field(e, DC_STORAGE, &field));
            DC_TRY(dc_alter_number(e, DC_STORAGE, field, default_of(field), row));
        } else if (by_period) {
            derate(e, row, factor);
        } else {
            resize(e, row, factor);
        }
    }
    dc_drop_marked(rows);
    return DAYCLEAR_OK;
}

dc_status dc_alter_inflows(dc_editing *e) {
    const dc_records *rows = &e->day->records[DC_INFLOWS];
    for (size_t i = 0; i < rows->count; i++) {
        dc_record *row = &rows->at[i];
        const dc_record *storage = dc_rows_of(&e->day->records[DC_STORAGE], 0, row->place).at;
        if (storage && dc_selects_period(e, row->period) && dc_selects_unit(e, storage)) {
            row->inflow.inflow_mw = fmax(0, dc_changed(e->change, row->inflow.inflow_mw));
            e->selected = true;
        }
    }
    return dc_need_market(e, true, "it has no storage");
}
