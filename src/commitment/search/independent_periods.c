/* Where nothing couples the periods, one tree would grow as the product of their trees. A search
 * for each period costs only their sum. */
#include "commitment/search/independent_periods.h"

#include "commitment/rows/rows.h"

#include <math.h>

static bool is_uncoupled_in(const dc_unit *unit, int period) {
    const dc_unit_period *now = &unit->periods[period];
    const dc_unit_period *before = period ? now - 1 : now;
    if (now->offer->stop_cost > 0)
        return false;
    return !now->available ||
           (dc_offer_start_cost(now->offer, INFINITY) == 0 &&
            fmin(now->start_mw, fmin(now->stop_mw, now->stop_with_reserve_mw)) >= now->max_mw &&
            (period == 0 || (now->ramp_up_mw >= now->max_mw - before->min_mw &&
                             now->ramp_down_mw >= before->max_mw - now->min_mw)));
}

bool dc_periods_are_independent(const dc_pool *pool) {
    bool independent = pool->storages.count == 0 && !dc_pool_has_side_constraints(pool);
    for (size_t i = 0; independent && i < pool->units.count; i++) {
        const dc_unit *unit = &pool->units.at[i];
        if (unit->renewable)
            continue;
        independent = unit->min_up_periods == 1 && unit->min_down_periods == 1 &&
                      unit->initial.held_periods <= 1;
        for (int period = 0; independent && period < pool->period_count; period++)
            independent = is_uncoupled_in(unit, period);
    }
    return independent;
}

dc_status dc_pool_period(const dc_pool *pool, int period, dc_arena *arena, dc_pool *alone) {
    *alone = *pool;
    alone->period_count = alone->kept_count = 1;
    alone->demand_mw += dc_bus_slot(pool, period, 0);
    if (pool->branches_by_period)
        alone->branches_by_period += period;
    DC_TRY(DC_ALLOC(arena, alone->units.at, pool->units.count));
    for (size_t i = 0; i < pool->units.count; i++) {
        dc_unit *unit = &alone->units.at[i];
        *unit = pool->units.at[i];
        unit->periods += period;
        unit->initial = period ? (dc_unit_start){.hours = INFINITY} : unit->initial;
    }
    DC_TRY(DC_ALLOC(arena, alone->products.at, pool->products.count));
    for (size_t i = 0; i < pool->products.count; i++) {
        alone->products.at[i] = pool->products.at[i];
        alone->products.at[i].requirement_mw += period;
    }
    alone->bids.at = NULL;
    alone->bids.count = alone->bids.capacity = 0;
    for (size_t i = 0; i < pool->bids.count; i++) {
        dc_bid bid = pool->bids.at[i];
        bid.period -= period;
        if (bid.period == 0)
            DC_TRY(DC_PUSH(arena, &alone->bids, bid));
    }
    return DAYCLEAR_OK;
}
