/* What all kinds of change share: selecting rows, working out new numbers, and adding or dropping
 * rows. */
#include "scenario/editing.h"

#include "base/c_locale.h"
#include "market/lookup.h"
#include "market/rows.h"

#include <string.h>

bool dc_selects_place(const dc_editing *e, dc_change_column column, const char *place) {
    if (dc_selects(e, column, place))
        return true;
    const dc_record *bus = dc_rows_of(&e->day->records[DC_BUSES], 0, place).at;
    return bus && dc_selects(e, column, bus->bus.region);
}

bool dc_change_has_periods(const dc_change *change) {
    return change->first_period > 1 || change->last_period < INT16_MAX;
}

bool dc_change_is_of(const dc_change *change, const char *field) {
    return change->text[DC_CHANGE_FIELD] && dc_equal_any_case(change->text[DC_CHANGE_FIELD], field);
}

double dc_changed(const dc_change *change, double number) {
    return change->action == DC_SCALE   ? number * change->value
           : change->action == DC_SHIFT ? number + change->value
           : change->action == DC_SET   ? change->value
                                        : 0;
}

double dc_factor_for(const dc_change *change, double total) {
    return change->action == DC_SCALE    ? change->value
           : change->action == DC_REMOVE ? 0
           : total > 0                   ? fmax(0, dc_changed(change, total) / total)
                                         : 1;
}

/* The rows of the other kinds may name a zone that the day does not have. */
static bool makes_places(dc_kind kind) {
    return kind != DC_BORDER_FLOWS && kind != DC_ZONE_AREAS && kind != DC_POSITION_LIMITS &&
           kind != DC_ZONES;
}

const char *dc_find_place(const dc_editing *e, dc_change_column column) {
    const char *wanted = e->change->text[column];
    for (size_t i = 0; i < e->day->curves.count; i++)
        if (dc_equal_any_case(e->day->curves.at[i].zone, wanted))
            return e->day->curves.at[i].zone;
    for (dc_kind kind = 0; kind < DC_KIND_COUNT; kind++)
        for (const dc_field *field = dc_kinds[kind].fields; field->name; field++)
            for (size_t i = 0; field->type == DC_FIELD_LOCATION && makes_places(kind) &&
                               i < e->day->records[kind].count;
                 i++)
                if (dc_equal_any_case(e->day->records[kind].at[i].text[field->slot], wanted))
                    return e->day->records[kind].at[i].text[field->slot];
    return NULL;
}

dc_status dc_find_field(const dc_editing *e, dc_kind kind, const dc_field **field) {
    char list[DC_MESSAGE_SIZE] = "";
    for (*field = dc_kinds[kind].fields; (*field)->name; ++*field) {
        if (dc_field_is_text(*field) || (*field)->type == DC_FIELD_SIDE)
            continue;
        if (dc_change_is_of(e->change, (*field)->name))
            return DAYCLEAR_OK;
        dc_append(list, sizeof list, ", ", "%s", (*field)->name);
    }
    return DC_FAIL(e->arena->error, "the field is one of %s", list);
}

dc_status dc_need_market(const dc_editing *e, bool pool, const char *advice) {
    return e->pool == pool ? DAYCLEAR_OK
                           : DC_FAIL(e->arena->error, "that is for %s; %s",
                                     pool ? "pools, and this market is an auction"
                                          : "auctions, and this market is a pool",
                                     advice);
}

void dc_sort_rows(dc_day_inputs *day, dc_kind kind) {
    dc_part_sort(
        &(dc_part){kind, .records = day->records[kind].at, .count = day->records[kind].count});
}

dc_status dc_add_row(dc_editing *e, dc_kind kind, dc_record row) {
    dc_kind sharing_names = kind == DC_UNITS     ? DC_STORAGE
                            : kind == DC_STORAGE ? DC_UNITS
                            : kind == DC_LINES   ? DC_LINKS
                            : kind == DC_LINKS   ? DC_LINES
                                                 : kind;
    if (dc_row_index(&e->day->records[kind], row.place) >= 0 ||
        dc_row_index(&e->day->records[sharing_names], row.place) >= 0)
        return DC_FAIL(e->arena->error, "the name %s is taken", row.place);
    DC_TRY(dc_pool_row_check(kind, &row, e->arena->error));
    DC_TRY(DC_PUSH(e->arena, &e->day->records[kind], row));
    dc_sort_rows(e->day, kind);
    e->selected = true;
    return DAYCLEAR_OK;
}

void dc_drop_marked(dc_records *rows) {
    size_t kept = 0;
    for (size_t i = 0; i < rows->count; i++)
        if (!rows->at[i].mark)
            rows->at[kept++] = rows->at[i];
    rows->count = kept;
}
