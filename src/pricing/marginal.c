#include "pricing/marginal.h"

#include "market/pool_outcome.h"

#include <math.h>
#include <string.h>

static dc_status publish(const dc_zone_result *result, int period, const char *location,
                         dc_arena *arena, dc_outcome *outcome) {
    return DC_PUSH(arena, &outcome->prices,
                   (dc_price){DC_MARGINAL, location, period, result->price, result->price_low,
                              result->price_high, NAN});
}

/* An area with a book of its own in the period keeps that book's price. */
static bool has_own_price(const dc_day *day, const dc_outcome *outcome, const dc_zone_area *area) {
    for (int zone = 0; zone < day->zone_count; zone++)
        if (zone != area->zone && strcmp(day->zones[zone], area->area) == 0)
            return outcome->zones[dc_zone_slot(day, area->period, zone)].priced;
    return false;
}

static dc_status publish_buses(const dc_pool *pool, const dc_schedule *schedule, dc_arena *arena,
                               dc_outcome *outcome) {
    for (int period = 0; period < pool->kept_count; period++) {
        for (int bus = 0; bus < pool->bus_count; bus++) {
            size_t slot = dc_bus_slot(pool, period, bus);
            DC_TRY(DC_PUSH(arena, &outcome->prices,
                           (dc_price){DC_MARGINAL, pool->buses[bus], period,
                                      schedule->price[slot] + 0.0, NAN, NAN,
                                      schedule->energy_price[slot] + 0.0}));
        }
    }
    return DAYCLEAR_OK;
}

dc_status dc_price_marginal(const dc_day *day, dc_arena *arena, dc_outcome *outcome) {
    if (outcome->pooled)
        return publish_buses(&outcome->pooled->pool, &outcome->pooled->schedule, arena, outcome);
    bool *published = NULL;
    DC_TRY(DC_ALLOC(arena, published, dc_zone_slot(day, day->period_count, 0)));
    for (size_t i = 0; i < day->areas.count; i++) {
        const dc_zone_area *area = &day->areas.at[i];
        size_t slot = dc_zone_slot(day, area->period, area->zone);
        if (!outcome->zones[slot].priced || has_own_price(day, outcome, area))
            continue;
        published[slot] = true;
        DC_TRY(publish(&outcome->zones[slot], area->period, area->area, arena, outcome));
    }
    for (int period = 0; period < day->period_count; period++) {
        for (int zone = 0; zone < day->zone_count; zone++) {
            size_t slot = dc_zone_slot(day, period, zone);
            if (outcome->zones[slot].priced && !published[slot])
                DC_TRY(publish(&outcome->zones[slot], period, day->zones[zone], arena, outcome));
        }
    }
    return DAYCLEAR_OK;
}
