/* Brings rows of longer periods, and rows without a period, to the periods of their day. */
#include "market/lengths.h"

#include <math.h>

void dc_curve_fit(dc_curve *curve, int minutes, const dc_day_inputs *day) {
    int length = minutes / day->period_minutes;
    curve->period *= length;
    curve->extra_periods = length - 1;
}

static dc_record fitted_order(dc_kind kind, dc_record row, int minutes, int length) {
    row.period = (int16_t)dc_first_short_period(row.period, length);
    row.minutes = (int16_t)(length > 1 && kind != DC_BLOCKS ? minutes : 0);
    if (kind != DC_COMPLEX_ORDERS)
        row.order.last_period *= length;
    if (kind == DC_FLEXIBLE_ORDERS)
        row.order.duration *= length;
    return row;
}

static dc_status push_for_periods(dc_records *rows, dc_record row, int first, int last,
                                  dc_arena *arena) {
    for (int period = first; period <= last; period++) {
        row.period = (int16_t)period;
        DC_TRY(DC_PUSH(arena, rows, row));
    }
    return DAYCLEAR_OK;
}

dc_status dc_day_take_part(dc_day_inputs *day, const dc_part *part, dc_arena *arena) {
    dc_records *rows = &day->records[part->kind];
    int length = part->period_minutes / day->period_minutes;
    for (const dc_record *row = part->records; row < part->records + part->count; row++) {
        if (row->period == 0 || length == 1)
            DC_TRY(DC_PUSH(arena, rows, *row));
        else if (dc_kind_is_orders(part->kind))
            DC_TRY(
                DC_PUSH(arena, rows, fitted_order(part->kind, *row, part->period_minutes, length)));
        else
            DC_TRY(push_for_periods(rows, *row, dc_first_short_period(row->period, length),
                                    row->period * length, arena));
    }
    return DAYCLEAR_OK;
}

static dc_status spread_kind(dc_day_inputs *day, dc_kind kind, dc_arena *arena) {
    const dc_records *rows = &day->records[kind];
    dc_records timed = {0};
    for (size_t i = 0; i < rows->count; i++)
        if (rows->at[i].period > 0)
            DC_TRY(DC_PUSH(arena, &timed, rows->at[i]));
    dc_part all = {kind, .records = timed.at, .count = timed.count};
    dc_part_sort(&all);
    for (size_t i = 0; i < rows->count; i++) {
        dc_records copies = {0};
        if (rows->at[i].period > 0)
            continue;
        DC_TRY(push_for_periods(&copies, rows->at[i], 1, day->calendar_periods, arena));
        DC_TRY(dc_part_underlay(&all, &(dc_part){kind, .records = copies.at, .count = copies.count},
                                arena));
    }
    day->records[kind] = (dc_records){all.records, all.count, all.count};
    return DAYCLEAR_OK;
}

dc_status dc_day_spread_standing(dc_day_inputs *day, dc_arena *arena) {
    for (dc_kind kind = 0; kind < DC_KIND_COUNT; kind++)
        if (dc_kinds[kind].period_optional)
            DC_TRY(spread_kind(day, kind, arena));
    return DAYCLEAR_OK;
}

int dc_order_last_period(const dc_day_inputs *day, dc_kind kind, const dc_record *row) {
    return kind == DC_COMPLEX_ORDERS ? row->period + dc_record_length(row, day->period_minutes) - 1
                                     : (int)row->order.last_period;
}

int dc_auction_day_periods(const dc_day_inputs *day) {
    int last = 0;
    for (size_t i = 0; i < day->curves.count; i++) {
        const dc_curve *curve = &day->curves.at[i].curve;
        last = (int)fmax(last, curve->period + curve->extra_periods + 1);
    }
    for (dc_kind kind = DC_BLOCKS; kind <= DC_COMPLEX_ORDERS; kind++)
        for (size_t i = 0; i < day->records[kind].count; i++)
            last = (int)fmax(last, dc_order_last_period(day, kind, &day->records[kind].at[i]));
    return last;
}
