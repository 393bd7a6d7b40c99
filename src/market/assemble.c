/* Assembles an auction's day: numbers its zones, and builds its curves, flow-based limits and
 * border flows from the rows that name them. */
#include "market/assemble.h"

#include "market/lengths.h"
#include "market/lookup.h"

#include <stdlib.h>
#include <string.h>

static int compare_names(const void *a, const void *b) {
    return strcmp(*(const char *const *)a, *(const char *const *)b);
}

/* Keeps the list sorted, with each name once. */
static dc_status add_name(dc_arena *arena, dc_names *names, const char *name) {
    if (names->count && bsearch(&name, names->at, names->count, sizeof name, compare_names))
        return DAYCLEAR_OK;
    DC_TRY(DC_PUSH(arena, names, name));
    for (size_t i = names->count - 1; i > 0 && strcmp(names->at[i - 1], name) > 0; i--) {
        names->at[i] = names->at[i - 1];
        names->at[i - 1] = name;
    }
    return DAYCLEAR_OK;
}

void dc_unpack_name(const char **packed, char name[DC_NAME_SIZE]) {
    size_t length = *packed ? strcspn(*packed, DC_SEPARATOR) : 0;
    dc_format(name, DC_NAME_SIZE, "%.*s", (int)length, *packed ? *packed : "");
    *packed = *packed && (*packed)[length] ? *packed + length + 1 : NULL;
}

int dc_day_zone(const dc_day *day, const char *name) {
    const char **found = day->zone_count == 0 ? NULL
                                              : bsearch(&name, day->zones, (size_t)day->zone_count,
                                                        sizeof name, compare_names);
    return found ? (int)(found - day->zones) : DC_NONE;
}

dc_status dc_list_zones(const dc_day_inputs *inputs, dc_arena *arena, dc_names *zones) {
    *zones = (dc_names){0};
    const dc_records *capacities = &inputs->records[DC_CAPACITIES];
    const dc_records *borders = &inputs->records[DC_BORDER_FLOWS];
    for (size_t i = 0; i < inputs->curves.count; i++)
        DC_TRY(add_name(arena, zones, inputs->curves.at[i].zone));
    for (size_t i = 0; i < 2 * capacities->count; i++)
        DC_TRY(add_name(arena, zones, capacities->at[i / 2].text[i % 2]));
    for (size_t i = 0; i < borders->count; i++)
        DC_TRY(add_name(arena, zones, borders->at[i].border_flow.zone));
    for (int kind = DC_BLOCKS; kind <= DC_COMPLEX_ORDERS; kind++)
        for (size_t i = 0; i < inputs->records[kind].count; i++)
            DC_TRY(add_name(arena, zones, inputs->records[kind].at[i].order.zone));
    for (size_t i = 0; i < inputs->records[DC_FLOW_LIMITS].count; i++)
        DC_TRY(add_name(arena, zones, inputs->records[DC_FLOW_LIMITS].at[i].flow_limit.zone));
    return DAYCLEAR_OK;
}

static int compare_curves(const void *a, const void *b) {
    const dc_curve *left = a;
    const dc_curve *right = b;
    return left->period != right->period ? DC_COMPARE(left->period, right->period)
           : left->zone != right->zone   ? DC_COMPARE(left->zone, right->zone)
           : left->extra_periods != right->extra_periods
               ? DC_COMPARE(left->extra_periods, right->extra_periods)
               : DC_COMPARE(left->side, right->side);
}

static dc_status add_curves(const dc_day_inputs *inputs, dc_arena *arena, dc_day *day) {
    for (size_t i = 0; i < inputs->curves.count; i++) {
        dc_curve curve = inputs->curves.at[i].curve;
        curve.zone = dc_day_zone(day, inputs->curves.at[i].zone);
        DC_TRY(curve.extra_periods ? DC_PUSH(arena, &day->long_curves, curve)
                                   : DC_PUSH(arena, &day->curves, curve));
    }
    dc_sort(day->curves.at, day->curves.count, sizeof *day->curves.at, compare_curves);
    dc_sort(day->long_curves.at, day->long_curves.count, sizeof *day->long_curves.at,
            compare_curves);
    return DAYCLEAR_OK;
}

static dc_status list_long_periods(dc_arena *arena, dc_day *day) {
    DC_VECTOR(dc_long_period) all = {0};
    for (size_t i = 0; i < day->long_curves.count; i++) {
        const dc_curve *curve = &day->long_curves.at[i];
        DC_TRY(DC_PUSH(arena, &all,
                       (dc_long_period){curve->period, curve->zone, curve->extra_periods + 1}));
    }
    for (size_t i = 0; i < day->orders.count; i++) {
        const dc_order *order = &day->orders.at[i];
        for (size_t step = 0; order->extra_periods && step < order->steps.count; step++)
            DC_TRY(DC_PUSH(arena, &all,
                           (dc_long_period){order->steps.at[step].period, order->zone,
                                            order->extra_periods + 1}));
    }
    dc_sort(all.at, all.count, sizeof *all.at, dc_compare_long_periods);
    for (size_t i = 0; i < all.count; i++)
        if (i == 0 || dc_compare_long_periods(&all.at[i - 1], &all.at[i]) != 0)
            DC_TRY(DC_PUSH(arena, &day->long_periods, all.at[i]));
    return DAYCLEAR_OK;
}

static dc_status add_flow_limits(const dc_records *rows, dc_arena *arena, dc_day *day) {
    dc_part_sort(&(dc_part){DC_FLOW_LIMITS, .records = rows->at, .count = rows->count});
    DC_TRY(DC_ALLOC(arena, day->in_region, dc_zone_slot(day, day->period_count, 0)));
    for (size_t i = 0; i < rows->count && rows->at[i].period <= day->period_count; i++) {
        const dc_record *row = &rows->at[i];
        if (i == 0 || dc_record_compare_place(row - 1, row, 1) != 0) {
            dc_flow_limit limit = {row->period - 1, row->flow_limit.line, row->flow_limit.margin_mw,
                                   NULL};
            for (size_t line = 0; line < day->lines.count; line++)
                if (strcmp(day->lines.at[line].name, row->flow_limit.line) == 0)
                    limit.name = dc_arena_format(arena, "%s (flow-based)", row->flow_limit.line);
            DC_TRY(DC_CHECK(limit.name));
            DC_TRY(DC_ALLOC(arena, limit.shift_factors, day->zone_count));
            DC_TRY(DC_PUSH(arena, &day->limits, limit));
        }
        int zone = dc_day_zone(day, row->flow_limit.zone);
        day->limits.at[day->limits.count - 1].shift_factors[zone] = row->flow_limit.shift_factor;
        day->in_region[dc_zone_slot(day, row->period - 1, zone)] = true;
    }
    return DAYCLEAR_OK;
}

static int compare_pairs(const void *a, const void *b) {
    const dc_record *left = a;
    const dc_record *right = b;
    int order = strcmp(left->border_flow.zone, right->border_flow.zone);
    return order ? order
                 : strcmp(left->border_flow.external_zone, right->border_flow.external_zone);
}

static dc_status add_borders(dc_records *borders, dc_arena *arena, dc_day *day) {
    char names[DC_MESSAGE_SIZE / 2] = "";
    const dc_record *named = NULL;
    DC_TRY(DC_ALLOC(arena, day->border_export_mw, dc_zone_slot(day, day->period_count, 0)));
    dc_sort(borders->at, borders->count, sizeof *borders->at, compare_pairs);
    for (size_t i = 0; i < borders->count; i++) {
        const dc_record *row = &borders->at[i];
        if (row->period > day->period_count || row->border_flow.export_mw == 0)
            continue;
        int zone = dc_day_zone(day, row->border_flow.zone);
        day->border_export_mw[dc_zone_slot(day, row->period - 1, zone)] +=
            row->border_flow.export_mw;
        if (!named || compare_pairs(named, row) != 0)
            dc_append(names, sizeof names, ", ", "%s-%s", row->border_flow.zone,
                      row->border_flow.external_zone);
        named = row;
    }
    if (!named)
        return DAYCLEAR_OK;
    day->borders = dc_arena_text(arena, names);
    return DC_CHECK(day->borders);
}

static bool has_curve(const dc_day *day, int period, int zone) {
    dc_curve first = {.period = period, .zone = zone, .side = DC_BUY};
    size_t at =
        dc_lower_bound(&first, day->curves.at, day->curves.count, sizeof first, compare_curves);
    if (at < day->curves.count && day->curves.at[at].period == period &&
        day->curves.at[at].zone == zone)
        return true;
    for (size_t i = 0; i < day->long_curves.count && day->long_curves.at[i].period <= period; i++) {
        const dc_curve *curve = &day->long_curves.at[i];
        if (curve->zone == zone && period <= curve->period + curve->extra_periods)
            return true;
    }
    return false;
}

static dc_status add_areas(const dc_records *areas, dc_arena *arena, dc_day *day) {
    for (size_t i = 0; i < areas->count; i++) {
        const dc_record *row = &areas->at[i];
        dc_zone_area area = {row->period - 1, dc_day_zone(day, row->zone_area.zone),
                             row->zone_area.area};
        if (!day->curveless && !has_curve(day, area.period, area.zone)) {
            day->curveless =
                dc_arena_format(arena, "%s in period %d", row->zone_area.zone, row->period);
            DC_TRY(DC_CHECK(day->curveless));
        }
        if (area.zone >= 0 && area.period < day->period_count)
            DC_TRY(DC_PUSH(arena, &day->areas, area));
    }
    return DAYCLEAR_OK;
}

dc_status dc_day_assemble(dc_day_inputs *inputs, dc_arena *arena, dc_day *day) {
    *day = (dc_day){.date = inputs->date,
                    .period_count = dc_auction_day_periods(inputs),
                    .period_h = inputs->period_minutes / 60.0,
                    .basis = inputs->basis,
                    .price_pick = inputs->settings->price_pick,
                    .groups_by_ratio = inputs->settings->exclusive_groups == DC_GROUPS_RATIO_SUM,
                    .shares_curtailment = inputs->settings->curtailment == DC_CURTAIL_SHARED};
    dc_names zones;
    DC_TRY(dc_list_zones(inputs, arena, &zones));
    day->zones = zones.at;
    day->zone_count = (int)zones.count;
    DC_TRY(add_curves(inputs, arena, day));
    DC_TRY(dc_day_add_orders(inputs, arena, day));
    DC_TRY(list_long_periods(arena, day));
    DC_TRY(dc_day_set_price_limits(inputs, arena, day));
    DC_TRY(dc_day_add_position_limits(inputs, arena, day));
    DC_TRY(dc_day_add_lines(inputs, arena, day));
    DC_TRY(add_flow_limits(&inputs->records[DC_FLOW_LIMITS], arena, day));
    DC_TRY(add_borders(&inputs->records[DC_BORDER_FLOWS], arena, day));
    return add_areas(&inputs->records[DC_ZONE_AREAS], arena, day);
}
