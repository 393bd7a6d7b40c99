/* Sets up the day that is being priced, and moves prices into its settlement. */
#include "pricing/task.h"

#include "commitment/subproblem/column.h"
#include "market/flows.h"
#include "market/storage.h"
#include "pricing/tolerances.h"

#include <string.h>

/* A cyclic unit's first level is the one that the whole horizon chose. */
static dc_status shorten_storage(const dc_pool *kept, const dc_storage_schedule *own,
                                 bool looks_ahead, dc_arena *arena, dc_storage *storage) {
    if (storage->cyclic && !looks_ahead)
        return DAYCLEAR_OK;
    storage->final_mwh = fmax(0, own->stored_mwh[kept->kept_count - 1] - DC_FINAL_LEVEL_SLACK_MWH);
    if (!storage->cyclic)
        return DAYCLEAR_OK;
    storage->cyclic = false;
    storage->initial_mwh = fmax(0, own->stored_mwh[0] + kept->period_h * own->spill_mw[0] -
                                       dc_storage_intake_mwh(kept, storage, own, 0)) /
                           storage->periods->retention;
    storage->periods =
        dc_arena_copy(arena, storage->periods, (size_t)kept->kept_count, sizeof *storage->periods);
    DC_TRY(DC_CHECK(storage->periods));
    /* The schedule may have spilled more at first than a known level would allow. */
    double max_spill_mw = storage->periods->max_spill_mw;
    dc_storage_fit_limits(kept, storage);
    storage->periods->max_spill_mw = fmax(storage->periods->max_spill_mw, max_spill_mw);
    return DAYCLEAR_OK;
}

static dc_status shorten_budget(const dc_budget *whole, dc_budget_result result, int kept_count,
                                dc_arena *arena, dc_budget *budget) {
    bool starts_later = whole->first_period >= kept_count;
    *budget = *whole;
    budget->end_period = whole->end_period < kept_count ? whole->end_period : kept_count;
    budget->min = starts_later ? -INFINITY : result.min;
    budget->max = starts_later ? INFINITY : result.max;
    memset(&budget->terms, 0, sizeof budget->terms);
    for (size_t i = 0; i < whole->terms.count; i++)
        if (whole->terms.at[i].period < kept_count)
            DC_TRY(DC_PUSH(arena, &budget->terms, whole->terms.at[i]));
    return DAYCLEAR_OK;
}

static dc_status drop_look_ahead(const dc_pool_outcome *pooled, dc_arena *arena, dc_pool *kept) {
    *kept = pooled->pool;
    kept->period_count = kept->kept_count;
    while (kept->bids.count && kept->bids.at[kept->bids.count - 1].period >= kept->kept_count)
        kept->bids.count--;
    DC_TRY(DC_ALLOC(arena, kept->storages.at, kept->storages.count));
    for (size_t i = 0; i < kept->storages.count; i++) {
        kept->storages.at[i] = pooled->pool.storages.at[i];
        DC_TRY(shorten_storage(kept, &pooled->schedule.storages[i],
                               pooled->pool.period_count > kept->kept_count, arena,
                               &kept->storages.at[i]));
    }
    DC_TRY(DC_ALLOC(arena, kept->budgets.at, kept->budgets.count));
    for (size_t i = 0; i < kept->budgets.count; i++)
        DC_TRY(shorten_budget(&pooled->pool.budgets.at[i], pooled->schedule.budgets[i],
                              kept->kept_count, arena, &kept->budgets.at[i]));
    return DAYCLEAR_OK;
}

static dc_status allocate_prices(const dc_pricing_task *task, dc_settlement *s) {
    const dc_pool *pool = task->pool;
    if (!pool)
        return DC_ALLOC(task->arena, s->price, dc_zone_slot(task->day, task->day->period_count, 0));
    DC_TRY(DC_ALLOC(task->arena, s->price, dc_bus_slot(pool, pool->period_count, 0)));
    DC_TRY(DC_ALLOC(task->arena, s->energy_price, dc_bus_slot(pool, pool->period_count, 0)));
    DC_TRY(DC_ALLOC(task->arena, s->interface_price,
                    (size_t)pool->period_count * pool->interfaces.count));
    DC_TRY(DC_ALLOC(task->arena, s->budget_price, pool->budgets.count));
    return DC_ALLOC(task->arena, s->reserve_price,
                    (size_t)pool->period_count * pool->products.count);
}

dc_status dc_task_start(dc_pricing_task *task, dc_settlement *settlement) {
    const dc_pool_outcome *pooled = task->outcome->pooled;
    dc_pool *kept = NULL;
    if (pooled) {
        DC_TRY(DC_ALLOC(task->arena, kept, 1));
        DC_TRY(drop_look_ahead(pooled, task->arena, kept));
        task->pool = kept;
        task->schedule = &pooled->schedule;
    }
    return allocate_prices(task, settlement);
}

/* A limit that binds is the one to which the flow is nearer. */
static dc_priced_limit binding_limit(const dc_pool *pool, dc_outage_flow flow) {
    const dc_branch *line = &dc_branches_in(pool, flow.period)[flow.branch];
    double room_mw = dc_flow_limit_mw(line, 1, flow.outage != DC_NONE) - flow.flow_mw;
    double reverse_room_mw = dc_flow_limit_mw(line, -1, flow.outage != DC_NONE) + flow.flow_mw;
    return (dc_priced_limit){flow.period, flow.branch, flow.outage,
                             reverse_room_mw < room_mw ? -1 : 1, flow.shadow_price};
}

static dc_status list_priced_interfaces(const dc_pricing_task *task, const dc_schedule *dispatch,
                                        dc_priced_limits *limits) {
    int count = (int)task->pool->interfaces.count;
    for (int slot = 0; slot < task->pool->period_count * count; slot++) {
        double price = dispatch->interface_price[slot];
        if (price != 0)
            DC_TRY(DC_PUSH(task->arena, limits,
                           (dc_priced_limit){slot / count,
                                             dc_interface_place(task->pool, slot % count), DC_NONE,
                                             price < 0 ? -1 : 1, fabs(price)}));
    }
    return DAYCLEAR_OK;
}

dc_status dc_list_priced_limits(const dc_pricing_task *task, const dc_schedule *dispatch,
                                dc_priced_limits *limits) {
    const dc_pool *pool = task->pool;
    int count = (int)pool->branches.count;
    *limits = (dc_priced_limits){0};
    for (int slot = 0; slot < pool->period_count * count; slot++)
        if (dispatch->shadow_price[slot] > 0 && !pool->branches.at[slot % count].link)
            DC_TRY(DC_PUSH(task->arena, limits,
                           binding_limit(pool, (dc_outage_flow){slot / count, slot % count, DC_NONE,
                                                                dispatch->flow_mw[slot],
                                                                dispatch->shadow_price[slot]})));
    for (size_t i = 0; i < dispatch->outage_flows.count; i++) {
        const dc_outage_flow *flow = &dispatch->outage_flows.at[i];
        if (flow->period < pool->period_count)
            DC_TRY(DC_PUSH(task->arena, limits, binding_limit(pool, *flow)));
    }
    return list_priced_interfaces(task, dispatch, limits);
}

static double scheduled_flow_mw(const dc_pricing_task *task, dc_grid *grid, dc_priced_limit limit) {
    const dc_schedule *schedule = task->schedule;
    const double *flow_mw = &schedule->flow_mw[(size_t)limit.period * task->pool->branches.count];
    for (size_t i = 0; !grid && limit.outage != DC_NONE && i < schedule->outage_flows.count; i++) {
        const dc_outage_flow *flow = &schedule->outage_flows.at[i];
        if (flow->period == limit.period && flow->branch == limit.branch &&
            flow->outage == limit.outage)
            return flow->flow_mw;
    }
    return grid ? dc_grid_flow_after(dc_grid_in(grid, limit.period), flow_mw, limit.branch,
                                     limit.outage)
                : flow_mw[limit.branch];
}

static dc_status add_interface_price(const dc_pricing_task *task, dc_priced_limit limit,
                                     dc_settlement *settlement) {
    const dc_pool *pool = task->pool;
    int index = dc_interface_at(pool, limit.branch);
    const dc_interface *interface = &pool->interfaces.at[index];
    const dc_interface_period *now = &interface->periods[limit.period];
    double mw = dc_interface_flow_mw(pool, task->schedule->flow_mw, limit.period, index);
    settlement->interface_price[(size_t)limit.period * pool->interfaces.count + (size_t)index] +=
        limit.direction * limit.price;
    return DC_PUSH(
        task->arena, &settlement->limits,
        (dc_limit_price){limit.period, interface->name, NULL, limit.price,
                         limit.direction > 0 ? now->limit_mw - mw : now->reverse_limit_mw + mw,
                         limit.direction});
}

void dc_clear_limit_prices(const dc_pricing_task *task, dc_settlement *settlement) {
    const dc_pool *pool = task->pool;
    settlement->limits.count = 0;
    if (pool)
        memset(settlement->interface_price, 0,
               (size_t)pool->period_count * pool->interfaces.count * sizeof(double));
}

dc_status dc_add_limit_price(const dc_pricing_task *task, dc_grid *grid, dc_priced_limit limit,
                             dc_settlement *settlement) {
    if (limit.price <= 0)
        return DAYCLEAR_OK;
    if (dc_interface_at(task->pool, limit.branch) != DC_NONE)
        return add_interface_price(task, limit, settlement);
    const dc_branch *lines = dc_branches_in(task->pool, limit.period);
    const dc_branch *line = &lines[limit.branch];
    double limit_mw = dc_flow_limit_mw(line, limit.direction, limit.outage != DC_NONE);
    return DC_PUSH(
        task->arena, &settlement->limits,
        (dc_limit_price){limit.period, line->name,
                         limit.outage == DC_NONE ? NULL : lines[limit.outage].name, limit.price,
                         limit_mw - limit.direction * scheduled_flow_mw(task, grid, limit)});
}

dc_status dc_take_prices(const dc_pricing_task *task, dc_grid *grid, const dc_schedule *dispatch,
                         dc_settlement *settlement) {
    const dc_pool *pool = task->pool;
    size_t size = dc_bus_slot(pool, pool->period_count, 0) * sizeof(double);
    dc_priced_limits limits;
    memcpy(settlement->price, dispatch->price, size);
    memcpy(settlement->energy_price, dispatch->energy_price, size);
    memcpy(settlement->reserve_price, dispatch->reserve_price,
           (size_t)pool->period_count * pool->products.count * sizeof(double));
    for (size_t i = 0; i < pool->budgets.count; i++)
        settlement->budget_price[i] = pool->budgets.at[i].first_period < pool->kept_count
                                          ? dispatch->budgets[i].shadow_price
                                          : 0;
    DC_TRY(dc_list_priced_limits(task, dispatch, &limits));
    for (size_t i = 0; i < limits.count; i++)
        DC_TRY(dc_add_limit_price(task, grid, limits.at[i], settlement));
    return DAYCLEAR_OK;
}

dc_status dc_add_statement(const dc_pricing_task *task, dc_statement statement,
                           dc_settlement *settlement) {
    settlement->make_whole += statement.make_whole;
    settlement->lost_opportunity += statement.lost_opportunity;
    return DC_PUSH(task->arena, &settlement->statements, statement);
}

double dc_reserve_revenue(const dc_pricing_task *task, const double *reserve_price, size_t unit,
                          int period) {
    const dc_unit *u = &task->pool->units.at[unit];
    const double *mw = &task->schedule->units[unit].reserve_mw[(size_t)period * u->reserves.count];
    double revenue = 0;
    reserve_price += (size_t)period * task->pool->products.count;
    for (size_t i = 0; i < u->reserves.count; i++)
        revenue += mw[i] * reserve_price[u->reserves.at[i].product];
    return revenue;
}

dc_status dc_add_flow_limit_price(const dc_pricing_task *task, size_t limit, double price,
                                  dc_settlement *settlement) {
    const dc_flow_limit *own = &task->day->limits.at[limit];
    const dc_flow_result *flow = &task->outcome->limit_flows[limit];
    if (price <= 0 || !flow->cleared)
        return DAYCLEAR_OK;
    return DC_PUSH(
        task->arena, &settlement->limits,
        (dc_limit_price){own->period, own->name, NULL, price, own->margin_mw - flow->flow_mw});
}

static dc_status take_auction_prices(const dc_pricing_task *task, dc_settlement *s) {
    const dc_day *day = task->day;
    for (size_t slot = 0; slot < dc_zone_slot(day, day->period_count, 0); slot++)
        s->price[slot] = task->outcome->zones[slot].price;
    for (size_t i = 0; i < day->limits.count; i++)
        DC_TRY(dc_add_flow_limit_price(task, i, task->outcome->limit_flows[i].shadow_price, s));
    for (size_t i = 0; i < task->outcome->side_limits.count; i++)
        DC_TRY(DC_PUSH(task->arena, &s->limits, task->outcome->side_limits.at[i]));
    return DAYCLEAR_OK;
}

dc_status dc_take_marginal_prices(const dc_pricing_task *task, dc_settlement *settlement) {
    dc_clear_limit_prices(task, settlement);
    return task->pool ? dc_take_prices(task, NULL, task->schedule, settlement)
                      : take_auction_prices(task, settlement);
}

static void set_own_prices(const dc_pool *pool, const dc_settlement *settlement, double *prices) {
    const double *interface_price = settlement->interface_price;
    for (int period = 0; period < pool->period_count; period++)
        for (int i = 0; i < (int)pool->interfaces.count; i++)
            prices[dc_own_variable(pool, period, dc_interface_owner(pool, i), DC_OWN_LINK_FLOW)] =
                -*interface_price++;
    for (size_t i = 0; i < pool->budgets.count; i++) {
        const dc_budget *budget = &pool->budgets.at[i];
        for (size_t at = 0; at < budget->terms.count; at++) {
            dc_budget_term term = budget->terms.at[at];
            prices[dc_own_variable(pool, term.period, term.unit, DC_OWN_POWER)] -=
                settlement->budget_price[i] * term.weight;
        }
    }
}

dc_status dc_linking_prices(const dc_pricing_task *task, const dc_settlement *settlement,
                            double **prices) {
    const dc_pool *pool = task->pool;
    bool has_own = pool->budgets.count + pool->interfaces.count > 0;
    DC_TRY(DC_ALLOC(task->arena, *prices,
                    has_own ? dc_all_variable_count(pool) : dc_system_variable_count(pool)));
    set_own_prices(pool, settlement, *prices);
    for (int period = 0; period < pool->period_count; period++) {
        memcpy(&(*prices)[dc_power_variable(pool, period, 0)],
               &settlement->price[dc_bus_slot(pool, period, 0)],
               (size_t)pool->bus_count * sizeof(double));
        memcpy(&(*prices)[dc_reserve_variable(pool, period, 0)],
               &settlement->reserve_price[(size_t)period * pool->products.count],
               pool->products.count * sizeof(double));
    }
    return DAYCLEAR_OK;
}

void dc_total_lost_opportunity(dc_settlement *settlement) {
    dc_settlement *s = settlement;
    s->network_lost_opportunity = fmax(0, s->network_lost_opportunity);
    s->reserve_lost_opportunity = fmax(0, s->reserve_lost_opportunity);
    s->lost_opportunity =
        fmax(0, s->lost_opportunity) + s->network_lost_opportunity + s->reserve_lost_opportunity;
}
