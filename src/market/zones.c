/* What limits an auction's zones: price floors and caps, and limits on net positions. A row for a
 * zone that the day does not have limits nothing. */
#include "market/assemble.h"

#include "market/lookup.h"
#include "market/price_limits.h"

/* fmin and fmax pass over a limit that is not stated. */
static dc_price_limits limits_of(double floor, double cap, dc_price_span orders) {
    return (dc_price_limits){dc_given_or(floor, fmin(orders.lowest, cap)),
                             dc_given_or(cap, fmax(orders.highest, floor)), !isnan(floor),
                             !isnan(cap)};
}

static dc_status take_zone_row(const dc_settings *settings, const dc_record *row,
                               dc_price_span orders, dc_arena *arena, dc_day *day) {
    int zone = dc_day_zone(day, row->zone.zone);
    double floor = dc_given_or(row->zone.price_floor, settings->price_floor);
    double cap = dc_given_or(row->zone.price_cap, settings->price_cap);
    if (zone == DC_NONE || (isnan(row->zone.price_floor) && isnan(row->zone.price_cap)))
        return DAYCLEAR_OK;
    if (floor >= cap)
        return DC_FAIL(arena->error,
                       "on %s, zone %s has a price_floor of %g that is not below its price_cap of "
                       "%g; what zones.csv does not state comes from market.csv",
                       day->date, row->zone.zone, floor, cap);
    if (!day->zone_limits) {
        dc_price_limits of_market = dc_zone_limits(day, zone);
        DC_TRY(DC_ALLOC(arena, day->zone_limits, day->zone_count));
        for (int other = 0; other < day->zone_count; other++)
            day->zone_limits[other] = of_market;
    }
    day->zone_limits[zone] = limits_of(floor, cap, orders);
    return DAYCLEAR_OK;
}

static void set_day_limits(dc_day *day, dc_price_limits limits) {
    day->price_floor = limits.floor;
    day->price_cap = limits.cap;
    day->floor_stated = limits.floor_stated;
    day->cap_stated = limits.cap_stated;
}

/* A widest limit counts as stated only if every zone has one. */
static dc_price_limits widest_limits(const dc_day *day) {
    dc_price_limits widest = day->zone_limits[0];
    for (int zone = 1; zone < day->zone_count; zone++) {
        dc_price_limits own = day->zone_limits[zone];
        widest = (dc_price_limits){fmin(widest.floor, own.floor), fmax(widest.cap, own.cap),
                                   widest.floor_stated && own.floor_stated,
                                   widest.cap_stated && own.cap_stated};
    }
    return widest;
}

dc_status dc_day_set_price_limits(const dc_day_inputs *inputs, dc_arena *arena, dc_day *day) {
    const dc_settings *settings = inputs->settings;
    const dc_records *rows = &inputs->records[DC_ZONES];
    dc_price_span orders = dc_day_price_span(day);
    set_day_limits(day, limits_of(settings->price_floor, settings->price_cap, orders));
    for (size_t i = 0; i < rows->count; i++)
        DC_TRY(take_zone_row(settings, &rows->at[i], orders, arena, day));
    if (day->shares_curtailment && !day->floor_stated && !day->cap_stated && !day->zone_limits)
        return DC_FAIL(arena->error,
                       "curtailment is shared, but on %s no order can be price-taking; state a "
                       "price_floor or a price_cap in market.csv or zones.csv",
                       day->date);
    if (day->zone_limits)
        set_day_limits(day, widest_limits(day));
    return DAYCLEAR_OK;
}

static dc_status make_position_limits(dc_arena *arena, dc_day *day) {
    size_t slots = dc_zone_slot(day, day->period_count, 0);
    DC_TRY(DC_ALLOC(arena, day->position_limits, slots));
    for (size_t slot = 0; slot < slots; slot++)
        day->position_limits[slot] = (dc_position_limit){-INFINITY, INFINITY, INFINITY};
    return DAYCLEAR_OK;
}

dc_status dc_day_add_position_limits(const dc_day_inputs *inputs, dc_arena *arena, dc_day *day) {
    const dc_records *rows = &inputs->records[DC_POSITION_LIMITS];
    for (size_t i = 0; i < rows->count; i++) {
        const dc_record *row = &rows->at[i];
        int zone = dc_day_zone(day, row->position_limit.zone);
        dc_position_limit limit = {dc_given_or(row->position_limit.min_mw, -INFINITY),
                                   dc_given_or(row->position_limit.max_mw, INFINITY),
                                   dc_given_or(row->position_limit.ramp_mw_per_h, INFINITY) *
                                       day->period_h};
        if (zone == DC_NONE || row->period > day->period_count ||
            (isinf(limit.min_mw) && isinf(limit.max_mw) && isinf(limit.ramp_mw)))
            continue;
        if (!day->position_limits)
            DC_TRY(make_position_limits(arena, day));
        day->position_limits[dc_zone_slot(day, row->period - 1, zone)] = limit;
    }
    return DAYCLEAR_OK;
}
