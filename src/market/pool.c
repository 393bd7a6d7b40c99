#include "market/pool.h"

#include <math.h>

double dc_offer_cost_per_h(const dc_offer *offer, double mw) {
    const dc_cost_point *point = offer->points.at;
    double curved = offer->quadratic_cost * mw * mw;
    if (offer->points.count == 1)
        return point->cost_per_h + curved;
    while (point + 2 < offer->points.at + offer->points.count && point[1].mw < mw)
        point++;
    double slope = (point[1].cost_per_h - point->cost_per_h) / (point[1].mw - point->mw);
    return point->cost_per_h + slope * (mw - point->mw) + curved;
}

double dc_offer_start_cost(const dc_offer *offer, double off_h) {
    size_t reached = offer->starts.count;
    while (reached > 1 && offer->starts.at[reached - 1].off_h > off_h + 1e-9)
        reached--;
    return reached ? offer->starts.at[reached - 1].cost : 0;
}

void dc_pool_spill_mw(const dc_pool *pool, double *spill_mw) {
    for (size_t slot = 0; slot < dc_bus_slot(pool, pool->period_count, 0); slot++)
        spill_mw[slot] = fmax(0, -pool->demand_mw[slot]);
    for (const dc_unit *unit = pool->units.at; unit < pool->units.at + pool->units.count; unit++)
        for (int period = 0; period < pool->period_count; period++)
            if (unit->periods[period].available)
                spill_mw[dc_bus_slot(pool, period, unit->bus)] +=
                    fmax(0, unit->periods[period].max_mw);
}
