/* What follows from a storage unit's energy balance (C7). */
#ifndef DC_MARKET_STORAGE_H
#define DC_MARKET_STORAGE_H

#include "market/pool.h"

/* Sets each period's max_spill_mw, and lowers min_mwh and final_mwh to what charging can attain. So
 * the unit always has a schedule. */
void dc_storage_fit_limits(const dc_pool *pool, dc_storage *storage);

static inline double dc_storage_least_mwh(const dc_pool *pool, const dc_storage *storage,
                                          int period) {
    return fmax(storage->periods[period].min_mwh,
                period + 1 < pool->period_count ? 0 : storage->final_mwh);
}

static inline double dc_scheduled_charge_mw(const dc_storage_schedule *own, int period) {
    return fmax(0, -own->output_mw[period]) + own->simultaneous_mw[period];
}

static inline double dc_scheduled_discharge_mw(const dc_storage_schedule *own, int period) {
    return fmax(0, own->output_mw[period]) + own->simultaneous_mw[period];
}

/* What the period's inflow, charge and discharge add to the energy. */
double dc_storage_intake_mwh(const dc_pool *pool, const dc_storage *storage,
                             const dc_storage_schedule *own, int period);

/* Where water is worth nothing within the horizon, an LP may spill it early, and the next day would
 * lack it. This puts each spill off until it is needed. `scratch` has room for each period. */
void dc_storage_spill_late(const dc_pool *pool, const dc_storage *storage, dc_storage_schedule *own,
                           double *scratch);

#endif
