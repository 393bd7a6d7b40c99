/* The highest levels that a storage unit can attain, and the least that it can spill. */
#include "market/storage.h"

/* After a period of charging in full. */
static double highest_after(const dc_pool *pool, const dc_storage_period *now, double before_mwh) {
    return now->retention * before_mwh +
           pool->period_h * (now->inflow_mw + now->charge_mw * now->charge_efficiency);
}

/* From a level e, the highest at the end is the lesser of `from_full` and retention * e + gain.
 * Returns the highest e to which that leads back. */
static double highest_cyclic_mwh(const dc_pool *pool, const dc_storage *storage) {
    double from_full_mwh = storage->periods[pool->period_count - 1].capacity_mwh;
    double gain_mwh = 0;
    double retention = 1;
    for (int period = 0; period < pool->period_count; period++) {
        const dc_storage_period *now = &storage->periods[period];
        from_full_mwh = fmin(now->capacity_mwh, highest_after(pool, now, from_full_mwh));
        gain_mwh = highest_after(pool, now, gain_mwh);
        retention *= now->retention;
    }
    return retention < 1 ? fmin(from_full_mwh, gain_mwh / (1 - retention)) : from_full_mwh;
}

void dc_storage_fit_limits(const dc_pool *pool, dc_storage *storage) {
    double highest_mwh = storage->cyclic ? highest_cyclic_mwh(pool, storage) : storage->initial_mwh;
    double top_before_mwh = storage->cyclic ? storage->periods[pool->period_count - 1].capacity_mwh
                                            : storage->initial_mwh;
    for (int period = 0; period < pool->period_count; period++) {
        dc_storage_period *now = &storage->periods[period];
        double driven_out_mwh = fmax(0, now->retention * top_before_mwh - now->capacity_mwh);
        now->max_spill_mw = now->inflow_mw + driven_out_mwh / pool->period_h;
        highest_mwh = fmin(now->capacity_mwh, highest_after(pool, now, highest_mwh));
        now->min_mwh = fmin(now->min_mwh, highest_mwh);
        top_before_mwh = now->capacity_mwh;
    }
    storage->final_mwh = fmin(storage->final_mwh, highest_mwh);
}

double dc_storage_intake_mwh(const dc_pool *pool, const dc_storage *storage,
                             const dc_storage_schedule *own, int period) {
    const dc_storage_period *now = &storage->periods[period];
    return pool->period_h *
           (now->inflow_mw + dc_scheduled_charge_mw(own, period) * now->charge_efficiency -
            dc_scheduled_discharge_mw(own, period) / now->discharge_efficiency);
}

/* The capacity less the room that downward reserve needs. */
static double usable_mwh(const dc_pool *pool, const dc_storage *storage,
                         const dc_storage_schedule *own, int period) {
    const dc_storage_period *now = &storage->periods[period];
    double mwh = now->capacity_mwh;
    for (size_t i = 0; i < storage->reserve_count; i++)
        if (pool->products.at[now->reserves[i].product].down)
            mwh -= own->reserve_mw[(size_t)period * storage->reserve_count + i] *
                   DC_STORAGE_RESERVE_H * now->charge_efficiency;
    return mwh;
}

void dc_storage_spill_late(const dc_pool *pool, const dc_storage *storage, dc_storage_schedule *own,
                           double *scratch) {
    double *most_kept_mwh = scratch; /* [period]: by how much its level may rise */
    double later_mwh = storage->cyclic ? 0 : INFINITY;
    for (int t = pool->period_count - 1; t >= 0; t--) {
        const dc_storage_period *now = &storage->periods[t];
        most_kept_mwh[t] =
            fmax(0, fmin(later_mwh, usable_mwh(pool, storage, own, t) - own->stored_mwh[t]));
        later_mwh = (most_kept_mwh[t] + pool->period_h * (now->max_spill_mw - own->spill_mw[t])) /
                    now->retention;
    }
    double kept_mwh = 0;
    for (int t = 0; t < pool->period_count; t++) {
        double spare_mwh =
            storage->periods[t].retention * kept_mwh + pool->period_h * own->spill_mw[t];
        kept_mwh = fmin(spare_mwh, most_kept_mwh[t]);
        own->stored_mwh[t] += kept_mwh;
        own->spill_mw[t] = (spare_mwh - kept_mwh) / pool->period_h;
    }
}
