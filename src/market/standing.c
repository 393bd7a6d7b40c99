/* Lays a standing kind's rows for single periods over its rows for the whole day. */
#include "market/standing.h"

#include "market/horizon.h"
#include "market/lookup.h"
#include "market/rows.h"

#include <string.h>

typedef struct dc_rows_by_period {
    int last_period;      /* that has rows of its own */
    dc_records *in_force; /* [period]; empty where that is as in [0], the whole day's */
} dc_rows_by_period;

static dc_part part_of(dc_kind kind, const dc_records *rows) {
    return (dc_part){kind, .records = rows->at, .count = rows->count};
}

static bool has_period_rows(const dc_part *part) {
    return dc_kinds[part->kind].by_period && part->count > 0 &&
           part->records[part->count - 1].period > 0;
}

/* The first row of a period that has the places of `row`; NULL if there is none. */
static const dc_record *find(const dc_part *part, int period, const dc_record *row) {
    dc_records named = dc_rows_of(&(dc_records){part->records, part->count}, period, row->place);
    for (size_t i = 0; i < named.count; i++)
        if (dc_kinds[part->kind].places == 1 ||
            strcmp(named.at[i].other_place, row->other_place) == 0)
            return &named.at[i];
    return NULL;
}

static bool is_given(const dc_field *field, const dc_record *row) {
    return dc_field_is_text(field) ? row->text[field->slot] != NULL
                                   : !isnan(dc_record_number(row, field->slot));
}

dc_status dc_standing_check(const dc_part *part, dc_error *error) {
    for (size_t i = 0; has_period_rows(part) && i < part->count; i++) {
        const dc_record *row = &part->records[i];
        const dc_record *whole = row->period > 0 ? find(part, 0, row) : NULL;
        for (const dc_field *field = dc_kinds[part->kind].fields; whole && field->name; field++)
            if (dc_field_has(field, DC_SAME_ALL_DAY) && is_given(field, row) &&
                dc_field_differs(field, row, whole))
                return dc_pool_row_refuse(part->kind, row, field->name, error,
                                          "its %s holds for a whole day, and cannot differ in "
                                          "period %d",
                                          field->name, row->period);
    }
    return DAYCLEAR_OK;
}

void dc_standing_yield(dc_part *undated, const dc_records *dated) {
    if (!has_period_rows(undated))
        return;
    dc_part over = part_of(undated->kind, dated);
    size_t kept = 0;
    for (size_t i = 0; i < undated->count; i++)
        if (!find(&over, 0, &undated->records[i]))
            undated->records[kept++] = undated->records[i];
    undated->count = kept;
}

/* Adds a copy of the row, for another period, that shares no number with it. */
static dc_status push_copy(dc_kind kind, dc_record row, int period, dc_arena *arena,
                           dc_records *rows) {
    size_t outside_numbers = (size_t)dc_kinds[kind].outside_numbers;
    row.period = (int16_t)period;
    if (outside_numbers) {
        row.outside = dc_arena_copy(arena, row.outside, outside_numbers, sizeof *row.outside);
        DC_TRY(DC_CHECK(row.outside));
    }
    return DC_PUSH(arena, rows, row);
}

/* Both are sorted, and have no period and places in common. */
static dc_status merge(dc_kind kind, const dc_records *more, dc_arena *arena, dc_records *rows) {
    size_t own = rows->count;
    for (size_t i = 0; i < more->count; i++)
        DC_TRY(DC_PUSH(arena, rows, more->at[i]));
    for (size_t other = more->count, at = rows->count; other > 0;) {
        bool own_is_later =
            own > 0 && dc_record_compare_place(&rows->at[own - 1], &more->at[other - 1],
                                               dc_kinds[kind].places) > 0;
        rows->at[--at] = own_is_later ? rows->at[--own] : more->at[--other];
    }
    return DAYCLEAR_OK;
}

static dc_status add_stand_ins(dc_kind kind, dc_arena *arena, dc_records *rows) {
    dc_records stand_ins = {0};
    dc_part all = part_of(kind, rows);
    for (size_t from = 0, end = 0; from < all.count; from = end) {
        dc_records fresh = {0};
        dc_part known = part_of(kind, &stand_ins);
        for (; end < all.count && all.records[end].period == all.records[from].period; end++) {
            dc_record row = all.records[end];
            row.stand_in = true;
            if (!find(&all, 0, &row) && !find(&known, 0, &row))
                DC_TRY(push_copy(kind, row, 0, arena, &fresh));
        }
        DC_TRY(merge(kind, &fresh, arena, &stand_ins));
    }
    return merge(kind, &stand_ins, arena, rows);
}

/* Gives each row for one period the whole day's DC_SAME_ALL_DAY columns. */
static void share_whole_day_columns(const dc_part *part) {
    for (dc_record *row = part->records; row < part->records + part->count; row++) {
        const dc_record *whole = row->period > 0 ? find(part, 0, row) : NULL;
        for (const dc_field *field = dc_kinds[part->kind].fields; whole && field->name; field++) {
            if (!dc_field_has(field, DC_SAME_ALL_DAY))
                continue;
            if (dc_field_is_text(field))
                row->text[field->slot] = whole->text[field->slot];
            else
                dc_record_set_number(row, field->slot, dc_record_number(whole, field->slot));
        }
    }
}

dc_status dc_standing_open(dc_day_inputs *day, dc_arena *arena) {
    for (dc_kind kind = 0; kind < DC_KIND_COUNT; kind++) {
        dc_part part = part_of(kind, &day->records[kind]);
        dc_error fault = {""};
        if (!has_period_rows(&part) || !dc_kinds[kind].unique)
            continue;
        DC_TRY(add_stand_ins(kind, arena, &day->records[kind]));
        part = part_of(kind, &day->records[kind]);
        if (dc_standing_check(&part, &fault) != DAYCLEAR_OK) {
            day->standing_fault = dc_arena_text(arena, fault.message);
            DC_TRY(DC_CHECK(day->standing_fault));
        }
        share_whole_day_columns(&part);
    }
    return DAYCLEAR_OK;
}

dc_status dc_standing_split(dc_day_inputs *day, dc_kind kind, const char *name, int first_period,
                            int last_period, dc_arena *arena) {
    dc_records *rows = &day->records[kind];
    dc_part all = part_of(kind, rows);
    dc_records whole = dc_rows_of(rows, 0, name);
    dc_records copies = {0};
    int last = (int)fmin(last_period, fmax(day->calendar_periods, dc_pool_day_periods(day)));
    for (int period = first_period; period <= last; period++)
        for (size_t i = 0; i < whole.count; i++)
            if (!whole.at[i].stand_in && !find(&all, period, &whole.at[i]))
                DC_TRY(push_copy(kind, whole.at[i], period, arena, &copies));
    return merge(kind, &copies, arena, rows);
}

static dc_status index_by_period(dc_kind kind, dc_records *rows, dc_arena *arena,
                                 dc_rows_by_period *index) {
    dc_part all = part_of(kind, rows);
    size_t whole_count = 0;
    share_whole_day_columns(&all);
    index->last_period = all.records[all.count - 1].period;
    DC_TRY(DC_ALLOC(arena, index->in_force, index->last_period + 1));
    for (; all.records[whole_count].period == 0; whole_count++)
        if (!all.records[whole_count].stand_in)
            DC_TRY(DC_PUSH(arena, &index->in_force[0], all.records[whole_count]));
    dc_part whole = part_of(kind, &index->in_force[0]);
    for (size_t from = whole_count, end = from; from < all.count; from = end) {
        int period = all.records[from].period;
        for (; end < all.count && all.records[end].period == period; end++)
            all.records[end].period = 0;
        dc_part own = {kind, .records = &all.records[from], .count = end - from};
        DC_TRY(dc_part_underlay(&own, &whole, arena));
        index->in_force[period] = (dc_records){own.records, own.count, own.count};
    }
    rows->count = whole_count;
    return DAYCLEAR_OK;
}

dc_status dc_standing_close(dc_day_inputs *day, dc_arena *arena) {
    for (dc_kind kind = 0; kind < DC_KIND_COUNT; kind++) {
        dc_part part = part_of(kind, &day->records[kind]);
        if (!has_period_rows(&part))
            continue;
        DC_TRY(DC_ALLOC(arena, day->by_period[kind], 1));
        DC_TRY(index_by_period(kind, &day->records[kind], arena, day->by_period[kind]));
    }
    return DAYCLEAR_OK;
}

const dc_records *dc_standing_rows(const dc_day_inputs *day, dc_kind kind, int period) {
    const dc_rows_by_period *index = day->by_period[kind];
    if (!index)
        return &day->records[kind];
    bool own = period <= index->last_period && index->in_force[period].count > 0;
    return &index->in_force[own ? period : 0];
}

dc_records dc_standing_named(const dc_day_inputs *day, dc_kind kind, int period, const char *name) {
    return dc_rows_of(dc_standing_rows(day, kind, period), 0, name);
}
