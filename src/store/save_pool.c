/* From a pool's schedule to the store. Rows go in the order of their keys, which SQLite takes
 * fastest. */
#include "store/saving.h"

#include "market/flows.h"
#include "market/remarks.h"

/* Less than this is the solver's rounding. */
static const double NEGLIGIBLE_MW = 1e-9;

static dc_status save_units(const dc_saving *s, const dc_pool *pool, const dc_schedule *schedule,
                            int t) {
    const double *commitment_price = s->outcome->marginal->commitment_price;
    for (size_t i = 0; i < pool->units.count; i++) {
        const dc_unit *unit = &pool->units.at[i];
        const dc_unit_schedule *own = &schedule->units[i];
        dc_dispatch_row row = {
            .period = t,
            .unit = unit->name,
            .bus = pool->buses[unit->bus],
            .participant = unit->participant,
            .committed = own->on[t],
            .output_mw = own->output_mw[t],
            .cost = own->cost[t],
            .startup_cost = own->start_cost[t],
            .ramp_price = own->ramp_price[t],
            .stored_mwh = NAN,
            .spill_mw = NAN,
            .simultaneous_mw = NAN,
            .commitment_price = commitment_price[(size_t)t * pool->units.count + i],
            .available_mw = unit->periods[t].available ? unit->periods[t].max_mw : 0,
            .co2_t = unit->periods[t].co2_t_per_mwh * own->output_mw[t] * pool->period_h};
        DC_TRY(dc_write_dispatch(s->results, &row, 1));
    }
    return DAYCLEAR_OK;
}

static dc_status save_storage(const dc_saving *s, const dc_pool *pool, const dc_schedule *schedule,
                              int t) {
    for (size_t i = 0; i < pool->storages.count; i++) {
        const dc_storage *storage = &pool->storages.at[i];
        const dc_storage_schedule *own = &schedule->storages[i];
        dc_dispatch_row row = {
            .period = t,
            .unit = storage->name,
            .bus = pool->buses[storage->bus],
            .participant = storage->participant,
            .committed = fabs(own->output_mw[t]) + own->simultaneous_mw[t] > NEGLIGIBLE_MW,
            .output_mw = own->output_mw[t],
            .cost = own->cost[t],
            .startup_cost = 0,
            .ramp_price = NAN,
            .stored_mwh = own->stored_mwh[t],
            .spill_mw = own->spill_mw[t] > 0 ? own->spill_mw[t] : NAN,
            .simultaneous_mw = own->simultaneous_mw[t] > 0 ? own->simultaneous_mw[t] : NAN,
            .commitment_price = NAN,
            .available_mw = storage->periods[t].discharge_mw};
        DC_TRY(dc_write_dispatch(s->results, &row, 1));
    }
    return DAYCLEAR_OK;
}

static dc_status save_reserves(const dc_saving *s, const dc_pool *pool, const dc_schedule *schedule,
                               int t) {
    for (size_t i = 0; i < pool->units.count; i++) {
        const dc_unit *unit = &pool->units.at[i];
        for (size_t k = 0; k < unit->reserves.count; k++) {
            dc_reserve_row row = {
                .period = t,
                .unit = unit->name,
                .product = pool->products.at[unit->reserves.at[k].product].name,
                .reserve_mw = schedule->units[i].reserve_mw[(size_t)t * unit->reserves.count + k]};
            if (row.reserve_mw > NEGLIGIBLE_MW)
                DC_TRY(dc_write_reserve(s->results, &row, 1));
        }
    }
    return DAYCLEAR_OK;
}

static dc_status save_storage_reserves(const dc_saving *s, const dc_pool *pool,
                                       const dc_schedule *schedule, int t) {
    for (size_t i = 0; i < pool->storages.count; i++) {
        const dc_storage *storage = &pool->storages.at[i];
        for (size_t k = 0; k < storage->reserve_count; k++) {
            dc_reserve_row row = {
                t, storage->name, pool->products.at[storage->periods[t].reserves[k].product].name,
                schedule->storages[i].reserve_mw[(size_t)t * storage->reserve_count + k]};
            if (row.reserve_mw > NEGLIGIBLE_MW)
                DC_TRY(dc_write_reserve(s->results, &row, 1));
        }
    }
    return DAYCLEAR_OK;
}

static dc_status save_interfaces(const dc_saving *s, const dc_pool *pool,
                                 const dc_schedule *schedule, int t) {
    for (size_t i = 0; i < pool->interfaces.count; i++) {
        dc_flow_row row = {
            .period = t,
            .line = pool->interfaces.at[i].name,
            .flow_mw = dc_interface_flow_mw(pool, schedule->flow_mw, t, (int)i),
            .shadow_price = fabs(schedule->interface_price[(size_t)t * pool->interfaces.count + i]),
            .loss_mw = NAN,
            .tariff_paid = NAN,
            .congestion_rent = NAN};
        if (pool->interfaces.at[i].periods[t].members.count > 0)
            DC_TRY(dc_write_flow(s->results, &row, 1));
    }
    return DAYCLEAR_OK;
}

static dc_status save_flows(const dc_saving *s, const dc_pool *pool, const dc_schedule *schedule,
                            int t) {
    for (size_t i = 0; i < pool->branches.count; i++) {
        const dc_branch *branch = &dc_branches_in(pool, t)[i];
        dc_sent sent = dc_scheduled_sent(pool, schedule, t, i);
        double sent_mw = dc_link_is_plain(branch) ? NAN : sent.forward_mw + sent.reverse_mw;
        size_t slot = (size_t)t * pool->branches.count + i;
        /* Adding zero turns -0 into 0. */
        dc_flow_row row = {.period = t,
                           .line = branch->name,
                           .from_location = pool->buses[branch->from],
                           .to_location = pool->buses[branch->to],
                           .flow_mw = schedule->flow_mw[slot],
                           .shadow_price = schedule->shadow_price[slot] + 0.0,
                           .loss_mw = branch->loss * sent_mw,
                           .tariff_paid = branch->tariff * sent_mw * pool->period_h,
                           .congestion_rent = NAN};
        if (!branch->absent)
            DC_TRY(dc_write_flow(s->results, &row, 1));
    }
    return DAYCLEAR_OK;
}

static dc_status save_outage_flows(const dc_saving *s, const dc_pool *pool,
                                   const dc_schedule *schedule) {
    for (size_t i = 0; i < schedule->outage_flows.count; i++) {
        const dc_outage_flow *flow = &schedule->outage_flows.at[i];
        dc_outage_flow_row row = {.period = flow->period,
                                  .line = pool->branches.at[flow->branch].name,
                                  .outage = pool->branches.at[flow->outage].name,
                                  .flow_mw = flow->flow_mw,
                                  .shadow_price = flow->shadow_price};
        if (flow->period < pool->kept_count)
            DC_TRY(dc_write_outage_flow(s->results, &row, 1));
    }
    return DAYCLEAR_OK;
}

static dc_status save_violations(const dc_saving *s, const dc_pool *pool,
                                 const dc_schedule *schedule) {
    for (size_t i = 0; i < schedule->violations.count; i++) {
        const dc_violation *v = &schedule->violations.at[i];
        dc_violation_row row = {.period = v->period,
                                .kind = dc_violation_names[v->kind],
                                .location = dc_violation_place(pool, v),
                                .outage =
                                    v->outage == DC_NONE ? "" : pool->branches.at[v->outage].name,
                                .mw = v->mw,
                                .penalty = v->penalty};
        if (v->period < pool->kept_count)
            DC_TRY(dc_write_violation(s->results, &row, 1));
    }
    return DAYCLEAR_OK;
}

dc_status dc_save_pool(const dc_saving *s) {
    const dc_pool *pool = &s->outcome->pooled->pool;
    const dc_schedule *schedule = &s->outcome->pooled->schedule;
    for (int t = 0; t < pool->kept_count; t++) {
        DC_TRY(save_units(s, pool, schedule, t));
        DC_TRY(save_storage(s, pool, schedule, t));
        DC_TRY(save_reserves(s, pool, schedule, t));
        DC_TRY(save_storage_reserves(s, pool, schedule, t));
        DC_TRY(save_flows(s, pool, schedule, t));
        DC_TRY(save_interfaces(s, pool, schedule, t));
    }
    DC_TRY(save_outage_flows(s, pool, schedule));
    return save_violations(s, pool, schedule);
}
