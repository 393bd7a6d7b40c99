/* A storage unit in the MILP. */
#include "market/storage.h"
#include "formulation/milp.h"

/* One period's columns. */
typedef struct {
    dc_milp_index at;
    const dc_storage_period *now;
    int charge, discharge, stored;
} columns;

/* A binary that forbids charging while discharging (C8). Every storage unit has the column. */
static void add_modes(dc_milp *milp, const dc_storage *storage, columns c) {
    int charging = dc_milp_add_column(
        milp, (dc_milp_column){DC_VAR_CHARGING, c.at, 0, !storage->simultaneous, .integer = true});
    if (storage->simultaneous)
        return;
    int row = dc_milp_add_row(milp, DC_EQ_CHARGE_MODE, c.at, -INFINITY, 0);
    dc_milp_put(milp, row, c.charge, 1);
    dc_milp_put(milp, row, charging, -c.now->charge_mw);
    row = dc_milp_add_row(milp, DC_EQ_DISCHARGE_MODE, c.at, -INFINITY, c.now->discharge_mw);
    dc_milp_put(milp, row, c.discharge, 1);
    dc_milp_put(milp, row, charging, c.now->discharge_mw);
}

/* (C7), but for the level before. Returns the row. */
static int add_level(dc_milp *milp, const dc_pool *pool, columns c, double known_before_mwh) {
    double hours = pool->period_h;
    double mwh = c.now->retention * known_before_mwh + hours * c.now->inflow_mw;
    int row = dc_milp_add_row(milp, DC_EQ_LEVEL, c.at, mwh, mwh);
    dc_milp_put(milp, row, c.stored, 1);
    dc_milp_put(milp, row, c.charge, -hours * c.now->charge_efficiency);
    dc_milp_put(milp, row, c.discharge, hours / c.now->discharge_efficiency);
    if (c.now->max_spill_mw > 0)
        dc_milp_put(
            milp, row,
            dc_milp_add_column(milp, (dc_milp_column){DC_VAR_SPILL, c.at, 0, c.now->max_spill_mw}),
            hours);
    return row;
}

/* The reserve of one direction, with (C23) and (C24). */
static void add_reserve(dc_milp *milp, const dc_pool *pool, columns c, bool down,
                        const int *requirements) {
    dc_milp_index at = {c.at.owner, c.at.period, down ? 1 : DC_NONE};
    double sign = down ? -1 : 1;
    int power = DC_NONE;
    int energy = DC_NONE;
    for (size_t i = 0; i < pool->storages.at[at.owner].reserve_count; i++) {
        const dc_reserve_offer *offer = &c.now->reserves[i];
        if (pool->products.at[offer->product].down != down)
            continue;
        if (power == DC_NONE) {
            power = dc_milp_add_row(milp, DC_EQ_RESERVE_POWER, at, -INFINITY,
                                    down ? c.now->charge_mw : c.now->discharge_mw);
            energy = dc_milp_add_row(milp, DC_EQ_RESERVE_ENERGY, at, -INFINITY,
                                     down ? c.now->capacity_mwh : 0);
            dc_milp_put(milp, power, c.discharge, sign);
            dc_milp_put(milp, power, c.charge, -sign);
            dc_milp_put(milp, energy, c.stored, -sign);
        }
        int held = dc_milp_add_column(
            milp, (dc_milp_column){DC_VAR_STORAGE_RESERVE,
                                   {at.owner, at.period, offer->product},
                                   0,
                                   fmin(offer->max_mw, c.now->charge_mw + c.now->discharge_mw),
                                   offer->price * pool->period_h});
        dc_milp_put_reserve(milp, pool, requirements, offer->product, held);
        dc_milp_put(milp, power, held, 1);
        dc_milp_put(milp, energy, held,
                    DC_STORAGE_RESERVE_H *
                        (down ? c.now->charge_efficiency : 1 / c.now->discharge_efficiency));
    }
}

static columns add_columns(dc_milp *milp, const dc_pool *pool, int index, int period) {
    const dc_storage *storage = &pool->storages.at[index];
    columns c = {{index, period, DC_NONE}, &storage->periods[period]};
    c.charge = dc_milp_add_column(milp, (dc_milp_column){DC_VAR_CHARGE, c.at, 0, c.now->charge_mw,
                                                         c.now->charge_cost * pool->period_h});
    c.discharge =
        dc_milp_add_column(milp, (dc_milp_column){DC_VAR_DISCHARGE, c.at, 0, c.now->discharge_mw,
                                                  c.now->discharge_cost * pool->period_h});
    c.stored = dc_milp_add_column(
        milp, (dc_milp_column){DC_VAR_STORED, c.at, dc_storage_least_mwh(pool, storage, period),
                               c.now->capacity_mwh});
    return c;
}

void dc_milp_add_storage(dc_milp *milp, const dc_pool *pool, int storage,
                         const dc_milp_markets *markets) {
    const dc_storage *own = &pool->storages.at[storage];
    int stored_before = DC_NONE;
    int first_level = DC_NONE;
    for (int period = 0; period < pool->period_count; period++) {
        const int *requirements = &markets->reserve[(size_t)period * pool->products.count];
        int balance = markets->balance[dc_bus_slot(pool, period, own->bus)];
        columns c = add_columns(milp, pool, storage, period);
        int level = add_level(milp, pool, c, period == 0 && !own->cyclic ? own->initial_mwh : 0);
        dc_milp_put(milp, level, stored_before, -c.now->retention);
        add_modes(milp, own, c);
        add_reserve(milp, pool, c, false, requirements);
        add_reserve(milp, pool, c, true, requirements);
        dc_milp_put(milp, balance, c.discharge, 1);
        dc_milp_put(milp, balance, c.charge, -1);
        first_level = period == 0 ? level : first_level;
        stored_before = c.stored;
    }
    if (own->cyclic)
        dc_milp_put(milp, first_level, stored_before, -own->periods->retention);
}
