/* Changes to what limits an auction's zones: their price floors and caps, and their net positions.
 * A zone without such limits gets them from `set`. */
#include "scenario/editing.h"

/* The day's zones that the change selects, in name order. */
static dc_status select_zones(const dc_editing *e, dc_names *selected) {
    dc_names zones;
    *selected = (dc_names){0};
    DC_TRY(dc_list_zones(e->day, e->arena, &zones));
    for (size_t i = 0; i < zones.count; i++)
        if (dc_selects(e, DC_CHANGE_ZONE, zones.at[i]))
            DC_TRY(DC_PUSH(e->arena, selected, zones.at[i]));
    return DAYCLEAR_OK;
}

/* Gives each selected zone a row, with no numbers, for each selected period of `first` to `last`
 * that lacks one. */
static dc_status add_missing_rows(dc_editing *e, dc_kind kind, int first, int last) {
    dc_records *rows = &e->day->records[kind];
    dc_records blanks = {0};
    dc_names zones;
    DC_TRY(select_zones(e, &zones));
    for (int period = first; period <= last; period++) {
        for (size_t i = 0; (period == 0 || dc_selects_period(e, period)) && i < zones.count; i++) {
            dc_record blank = dc_record_new(0, period);
            blank.place = zones.at[i];
            DC_TRY(DC_PUSH(e->arena, &blanks, blank));
        }
    }
    dc_part all = {kind, .records = rows->at, .count = rows->count};
    DC_TRY(dc_part_underlay(&all, &(dc_part){kind, .records = blanks.at, .count = blanks.count},
                            e->arena));
    *rows = (dc_records){all.records, all.count, all.count};
    return DAYCLEAR_OK;
}

static bool selects_row(const dc_editing *e, const dc_record *row) {
    return (row->period == 0 || dc_selects_period(e, row->period)) &&
           dc_selects(e, DC_CHANGE_ZONE, row->place);
}

static dc_status remove_rows(dc_editing *e, dc_kind kind) {
    dc_records *rows = &e->day->records[kind];
    for (size_t i = 0; i < rows->count; i++) {
        rows->at[i].mark = (int8_t)selects_row(e, &rows->at[i]);
        e->selected = e->selected || rows->at[i].mark;
    }
    dc_drop_marked(rows);
    return DAYCLEAR_OK;
}

/* A limit that the zone does not state starts from the market's. */
static dc_status alter_price_limit(dc_editing *e, dc_record *row, const dc_field *field) {
    const dc_settings *market = e->day->settings;
    bool is_floor = field->slot == DC_NUMBER_SLOT(zone.price_floor);
    double *limit = &row->number[field->slot];
    *limit = dc_changed(e->change,
                        dc_given_or(*limit, is_floor ? market->price_floor : market->price_cap));
    e->selected = true;
    if (isnan(*limit))
        return DC_FAIL(e->arena->error, "zone %s has no %s, so it can only be set", row->place,
                       field->name);
    if (dc_given_or(row->zone.price_floor, market->price_floor) >=
        dc_given_or(row->zone.price_cap, market->price_cap))
        return DC_FAIL(e->arena->error, "the cap of zone %s must be above its floor", row->place);
    return DAYCLEAR_OK;
}

dc_status dc_alter_zones(dc_editing *e) {
    const dc_records *rows = &e->day->records[DC_ZONES];
    const dc_field *field = NULL;
    DC_TRY(dc_need_market(e, false, "shortage_penalty and surplus_penalty bound its prices"));
    if (e->change->action == DC_REMOVE)
        return remove_rows(e, DC_ZONES);
    DC_TRY(dc_find_field(e, DC_ZONES, &field));
    DC_TRY(add_missing_rows(e, DC_ZONES, 0, 0));
    for (size_t i = 0; i < rows->count; i++)
        if (selects_row(e, &rows->at[i]))
            DC_TRY(alter_price_limit(e, &rows->at[i], field));
    return DAYCLEAR_OK;
}

/* An absent limit stays absent, unless it is set. */
static void alter_number(dc_editing *e, double *limit) {
    *limit = dc_changed(e->change, *limit);
    e->selected = e->selected || !isnan(*limit);
}

static dc_status alter_position_limit(dc_editing *e, dc_record *row, const dc_field *field) {
    if (field) {
        alter_number(e, &row->number[field->slot]);
    } else {
        alter_number(e, &row->position_limit.min_mw);
        alter_number(e, &row->position_limit.max_mw);
    }
    if (row->position_limit.ramp_mw_per_h < 0)
        return DC_FAIL(e->arena->error, "the ramp of zone %s would be negative", row->place);
    if (row->position_limit.min_mw > row->position_limit.max_mw)
        return DC_FAIL(e->arena->error, "in period %d, min_mw of zone %s would be above its max_mw",
                       row->period, row->place);
    return DAYCLEAR_OK;
}

/* Without a field, `scale` acts on both ends of the range. */
dc_status dc_alter_position_limits(dc_editing *e) {
    const dc_records *rows = &e->day->records[DC_POSITION_LIMITS];
    const dc_field *field = NULL;
    DC_TRY(dc_need_market(e, false, "change its lines instead"));
    if (e->change->action == DC_REMOVE)
        return remove_rows(e, DC_POSITION_LIMITS);
    if (e->change->text[DC_CHANGE_FIELD] || e->change->action != DC_SCALE)
        DC_TRY(dc_find_field(e, DC_POSITION_LIMITS, &field));
    if (e->change->action == DC_SET)
        DC_TRY(add_missing_rows(e, DC_POSITION_LIMITS, 1, e->day->calendar_periods));
    for (size_t i = 0; i < rows->count; i++)
        if (selects_row(e, &rows->at[i]))
            DC_TRY(alter_position_limit(e, &rows->at[i], field));
    return DAYCLEAR_OK;
}
