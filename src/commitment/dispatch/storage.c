/* Storage units in the dispatch. */
#include "market/storage.h"
#include "commitment/dispatch/dispatch_lp.h"
#include "commitment/tolerances.h"

static dc_status add_column(dc_dispatch_lp *l, size_t storage, const uint8_t *fixed, int index) {
    const dc_storage_model *model = &l->storage_models[storage];
    const dc_storage_column *own = &model->columns.at[index];
    int owner = dc_storage_owner(l->pool, (int)storage);
    int place = index % model->width;
    double upper = dc_storage_upper(&l->pool->storages.at[storage], model, fixed, index);
    dc_source_column source = {dc_backend_add_column(l->lp, own->lower, upper, -own->cost),
                               own->variable, own->sign, DC_NONE, 1};
    if (l->subproblems->named_in_rows[owner] && place < DC_OWN_KINDS)
        source.own_variable = dc_own_variable(l->pool, index / model->width, owner, place);
    if (index == 0)
        l->storages[storage] = source.column;
    return DC_PUSH(l->arena, &l->sources[index / model->width], source);
}

dc_status dc_dispatch_add_storage(dc_dispatch_lp *model, size_t storage, const uint8_t *fixed) {
    dc_dispatch_lp *l = model;
    dc_storage_model *own = &l->storage_models[storage];
    DC_TRY(dc_backend_begin_section(l->lp, DC_SECTION_STORAGE, storage));
    DC_TRY(dc_storage_model_of(l->pool, &l->pool->storages.at[storage], l->arena, own));
    for (int i = 0; i < (int)own->columns.count; i++)
        DC_TRY(add_column(l, storage, fixed, i));
    for (size_t i = 0; i < own->rows.count; i++) {
        const dc_storage_row *row = &own->rows.at[i];
        for (size_t at = 0; at < row->terms.count; at++)
            DC_TRY(DC_PUSH(l->arena, &l->terms,
                           (dc_term){l->storages[storage] + row->terms.at[at].index,
                                     row->terms.at[at].value}));
        dc_dispatch_end_row(l, row->lower, row->upper);
    }
    return DAYCLEAR_OK;
}

static int first_column(const dc_dispatch_lp *l, size_t storage, int period) {
    return l->storages[storage] + period * l->storage_models[storage].width;
}

/* The net change of energy can always be reached in one mode, so the LP stays feasible. */
void dc_dispatch_fix_storage_modes(dc_dispatch_lp *model, size_t storage, bool *changed) {
    const dc_storage *own = &model->pool->storages.at[storage];
    for (int period = 0; !own->simultaneous && period < model->pool->period_count; period++) {
        const dc_storage_period *now = &own->periods[period];
        int column = first_column(model, storage, period);
        double in_mw = dc_backend_value(model->lp, column + DC_CHARGE);
        double out_mw = dc_backend_value(model->lp, column + DC_DISCHARGE);
        if (fmin(in_mw, out_mw) <= DC_DISPATCH_FEASIBILITY_MW)
            continue;
        bool fills = in_mw * now->charge_efficiency >= out_mw / now->discharge_efficiency;
        dc_backend_fix_at_zero(model->lp, column + (fills ? DC_DISCHARGE : DC_CHARGE));
        *changed = true;
    }
}

static void read_period(const dc_dispatch_lp *l, size_t index, int t, dc_storage_schedule *s) {
    const dc_storage *storage = &l->pool->storages.at[index];
    const dc_storage_period *now = &storage->periods[t];
    int column = first_column(l, index, t);
    int spill = l->storage_models[index].spill;
    double in_mw = dc_dispatch_volume(l, column + DC_CHARGE);
    double out_mw = dc_dispatch_volume(l, column + DC_DISCHARGE);
    s->output_mw[t] = out_mw - in_mw;
    s->simultaneous_mw[t] = storage->simultaneous ? fmin(in_mw, out_mw) : 0;
    s->stored_mwh[t] = fmin(dc_dispatch_volume(l, column + DC_LEVEL), now->capacity_mwh);
    s->spill_mw[t] = spill == DC_NONE ? 0 : dc_dispatch_volume(l, column + spill);
    double cost = dc_scheduled_discharge_mw(s, t) * now->discharge_cost +
                  dc_scheduled_charge_mw(s, t) * now->charge_cost;
    for (size_t i = 0; i < storage->reserve_count; i++) {
        double mw = dc_dispatch_volume(l, column + DC_FIRST_RESERVE + (int)i);
        s->reserve_mw[(size_t)t * storage->reserve_count + i] = mw;
        cost += mw * now->reserves[i].price;
    }
    s->cost[t] = l->pool->period_h * cost;
}

dc_status dc_dispatch_read_storage(const dc_dispatch_lp *model, size_t storage,
                                   dc_schedule *schedule) {
    const dc_pool *pool = model->pool;
    dc_storage_schedule *own = &schedule->storages[storage];
    double *scratch = NULL;
    for (int period = 0; period < pool->period_count; period++) {
        read_period(model, storage, period, own);
        schedule->period_cost[period] += own->cost[period];
    }
    if (model->storage_models[storage].spill == DC_NONE)
        return DAYCLEAR_OK;
    DC_TRY(DC_ALLOC(model->arena, scratch, pool->period_count));
    dc_storage_spill_late(pool, &pool->storages.at[storage], own, scratch);
    return DAYCLEAR_OK;
}
