/* Changes to a pool's energy budgets and emission caps. */
#include "base/c_locale.h"
#include "scenario/standing_rows.h"

static bool selects_budget(const dc_editing *e, const dc_record *row) {
    const dc_record *unit = dc_rows_of(&e->day->records[DC_UNITS], 0, row->budget.unit).at;
    return unit && dc_selects_unit(e, unit);
}

/* Without a field the maximum changes, and any minimum in proportion. */
static dc_status alter_budget(dc_editing *e, dc_record *row) {
    const dc_field *field = NULL;
    if (e->change->text[DC_CHANGE_FIELD]) {
        DC_TRY(dc_find_field(e, DC_ENERGY_BUDGETS, &field));
        return dc_alter_number(e, DC_ENERGY_BUDGETS, field, 0, row);
    }
    row->budget.min_mwh *= dc_factor_for(e->change, row->budget.max_mwh);
    row->budget.max_mwh = fmax(0, dc_changed(e->change, row->budget.max_mwh));
    row->mark = (int8_t)(e->change->action == DC_REMOVE);
    e->selected = true;
    return DAYCLEAR_OK;
}

dc_status dc_alter_energy_budgets(dc_editing *e) {
    dc_records *rows = &e->day->records[DC_ENERGY_BUDGETS];
    for (size_t i = 0; i < rows->count; i++)
        if (selects_budget(e, &rows->at[i]))
            DC_TRY(alter_budget(e, &rows->at[i]));
    dc_drop_marked(rows);
    return dc_need_market(e, true, "it has no units");
}

dc_status dc_alter_emission_caps(dc_editing *e) {
    dc_records *rows = &e->day->records[DC_EMISSION_CAPS];
    for (size_t i = 0; i < rows->count; i++) {
        dc_record *row = &rows->at[i];
        if (!dc_selects(e, DC_CHANGE_ZONE, row->cap.region))
            continue;
        row->cap.cap_t = dc_changed(e->change, row->cap.cap_t);
        row->mark = (int8_t)(e->change->action == DC_REMOVE);
        e->selected = true;
    }
    dc_drop_marked(rows);
    return dc_need_market(e, true, "it has no emissions");
}

/* Where the market has one for the same span too, the tighter holds. */
static dc_status add(dc_editing *e, dc_kind kind, dc_record row) {
    DC_TRY(DC_PUSH(e->arena, &e->day->records[kind], row));
    dc_sort_rows(e->day, kind);
    e->selected = true;
    return DAYCLEAR_OK;
}

dc_status dc_add_energy_budget(dc_editing *e) {
    const dc_records *units = &e->day->records[DC_UNITS];
    dc_record row = dc_record_new(0, 0);
    row.budget.first_day = e->change->text[DC_CHANGE_FROM_DAY];
    row.budget.last_day = e->change->text[DC_CHANGE_TO_DAY];
    row.budget.max_mwh = e->change->value;
    for (size_t i = 0; i < units->count && units->at[i].period == 0; i++) {
        row.budget.unit = units->at[i].place;
        if (dc_selects(e, DC_CHANGE_NAME, row.budget.unit))
            DC_TRY(add(e, DC_ENERGY_BUDGETS, row));
    }
    return dc_need_market(e, true, "it has no units");
}

dc_status dc_add_emission_cap(dc_editing *e) {
    const dc_records *buses = &e->day->records[DC_BUSES];
    dc_record row = dc_record_new(0, 0);
    DC_TRY(dc_need_market(e, true, "it has no emissions"));
    row.cap.first_day = e->change->text[DC_CHANGE_FROM_DAY];
    row.cap.last_day = e->change->text[DC_CHANGE_TO_DAY];
    row.cap.cap_t = e->change->value;
    if (!e->change->text[DC_CHANGE_ZONE])
        return add(e, DC_EMISSION_CAPS, row);
    for (size_t i = 0; i < buses->count; i++) {
        row.cap.region = buses->at[i].bus.region;
        if (row.cap.region && dc_equal_any_case(row.cap.region, e->change->text[DC_CHANGE_ZONE]))
            return add(e, DC_EMISSION_CAPS, row);
    }
    return DAYCLEAR_OK;
}
