/* Lists the columns and rows of a storage unit's LP. */
#include "commitment/subproblem/storage_model.h"

#include "market/products.h"

#include "market/storage.h"

typedef struct {
    const dc_pool *pool;
    const dc_storage *storage;
    dc_arena *arena;
    dc_storage_model *model;
} builder;

static dc_status add_column(const builder *b, dc_storage_column column) {
    return DC_PUSH(b->arena, &b->model->columns, column);
}

static dc_status add_columns(const builder *b, int period) {
    const dc_pool *pool = b->pool;
    const dc_storage_period *now = &b->storage->periods[period];
    int power = dc_power_variable(pool, period, b->storage->bus);
    DC_TRY(add_column(b, (dc_storage_column){0, now->charge_mw, now->charge_cost, power, -1}));
    DC_TRY(add_column(b, (dc_storage_column){0, now->discharge_mw, now->discharge_cost, power, 1}));
    DC_TRY(add_column(b, (dc_storage_column){dc_storage_least_mwh(pool, b->storage, period),
                                             now->capacity_mwh, 0, power, 0}));
    for (size_t i = 0; i < b->storage->reserve_count; i++) {
        const dc_reserve_offer *offer = &now->reserves[i];
        double most_mw = dc_product_is_wanted(pool, offer->product, period)
                             ? fmin(offer->max_mw, now->charge_mw + now->discharge_mw)
                             : 0;
        DC_TRY(add_column(b, (dc_storage_column){0, most_mw, offer->price,
                                                 dc_reserve_variable(pool, period, offer->product),
                                                 1}));
    }
    return b->model->spill == DC_NONE
               ? DAYCLEAR_OK
               : add_column(b, (dc_storage_column){0, now->max_spill_mw, 0, power, 0});
}

static dc_status put(const builder *b, dc_storage_row *row, int period, int place, double value) {
    return value == 0
               ? DAYCLEAR_OK
               : DC_PUSH(b->arena, &row->terms, (dc_term){period * b->model->width + place, value});
}

/* (C7) */
static dc_status add_balance(const builder *b, int period) {
    const dc_storage_period *now = &b->storage->periods[period];
    double hours = b->pool->period_h;
    int before = period > 0 ? period - 1 : b->storage->cyclic ? b->pool->period_count - 1 : DC_NONE;
    double mwh =
        hours * now->inflow_mw + (before == DC_NONE ? now->retention * b->storage->initial_mwh : 0);
    dc_storage_row row = {mwh, mwh};
    DC_TRY(put(b, &row, period, DC_LEVEL, before == period ? 1 - now->retention : 1));
    DC_TRY(put(b, &row, period, DC_CHARGE, -hours * now->charge_efficiency));
    DC_TRY(put(b, &row, period, DC_DISCHARGE, hours / now->discharge_efficiency));
    DC_TRY(put(b, &row, before, DC_LEVEL,
               before == DC_NONE || before == period ? 0 : -now->retention));
    DC_TRY(put(b, &row, period, b->model->spill, b->model->spill == DC_NONE ? 0 : hours));
    return DC_PUSH(b->arena, &b->model->rows, row);
}

/* (C23) and (C24) in one direction, if the unit can hold such reserve in the period. */
static dc_status add_reserve_limits(const builder *b, int period, bool down) {
    const dc_storage_period *now = &b->storage->periods[period];
    double sign = down ? -1 : 1;
    double mwh_per_mw =
        DC_STORAGE_RESERVE_H * (down ? now->charge_efficiency : 1 / now->discharge_efficiency);
    dc_storage_row power = {-INFINITY, down ? now->charge_mw : now->discharge_mw};
    dc_storage_row energy = {-INFINITY, down ? now->capacity_mwh : 0};
    for (int i = 0; i < (int)b->storage->reserve_count; i++) {
        int place = DC_FIRST_RESERVE + i;
        if (b->pool->products.at[now->reserves[i].product].down != down ||
            b->model->columns.at[period * b->model->width + place].upper == 0)
            continue;
        DC_TRY(put(b, &power, period, place, 1));
        DC_TRY(put(b, &energy, period, place, mwh_per_mw));
    }
    if (power.terms.count == 0)
        return DAYCLEAR_OK;
    DC_TRY(put(b, &power, period, DC_DISCHARGE, sign));
    DC_TRY(put(b, &power, period, DC_CHARGE, -sign));
    DC_TRY(put(b, &energy, period, DC_LEVEL, -sign));
    DC_TRY(DC_PUSH(b->arena, &b->model->rows, power));
    return DC_PUSH(b->arena, &b->model->rows, energy);
}

dc_status dc_storage_model_of(const dc_pool *pool, const dc_storage *storage, dc_arena *arena,
                              dc_storage_model *model) {
    builder b = {pool, storage, arena, model};
    *model = (dc_storage_model){DC_FIRST_RESERVE + (int)storage->reserve_count, DC_NONE};
    for (int period = 0; model->spill == DC_NONE && period < pool->period_count; period++)
        if (storage->periods[period].max_spill_mw > 0)
            model->spill = model->width++;
    for (int period = 0; period < pool->period_count; period++) {
        DC_TRY(add_columns(&b, period));
        DC_TRY(add_balance(&b, period));
        DC_TRY(add_reserve_limits(&b, period, false));
        DC_TRY(add_reserve_limits(&b, period, true));
    }
    return DAYCLEAR_OK;
}
