#include "pricing/marginal.h"

#include <string.h>

static dc_status publish(const dc_zone_result *result, int period, const char *location,
                         dc_arena *arena, dc_outcome *outcome) {
    return DC_PUSH(arena, &outcome->prices,
                   (dc_price){DC_MARGINAL, location, period, result->price, result->price_low,
                              result->price_high});
}

/* An area with a book of its own in the period keeps that book's price. */
static bool has_own_price(const dc_day *day, const dc_outcome *outcome, const dc_zone_area *area) {
    for (int zone = 0; zone < day->zone_count; zone++)
        if (zone != area->zone && strcmp(day->zones[zone], area->area) == 0)
            return outcome->zones[dc_zone_slot(day, area->period, zone)].priced;
    return false;
}

dc_status dc_price_marginal(const dc_day *day, dc_arena *arena, dc_outcome *outcome) {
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
