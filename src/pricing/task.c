/* Sets up the day that is being priced, and moves prices into its settlement. */
#include "pricing/task.h"

#include "commitment/subproblem/column.h"
#include "pricing/tolerances.h"

#include <string.h>

static dc_status drop_look_ahead(const dc_pool_outcome *pooled, dc_arena *arena, dc_pool *kept) {
    *kept = pooled->pool;
    kept->period_count = kept->kept_count;
    while (kept->bids.count && kept->bids.at[kept->bids.count - 1].period >= kept->kept_count)
        kept->bids.count--;
    DC_TRY(DC_ALLOC(arena, kept->storages.at, kept->storages.count));
    for (size_t i = 0; i < kept->storages.count; i++) {
        kept->storages.at[i] = pooled->pool.storages.at[i];
        kept->storages.at[i].final_mwh =
            fmax(0, pooled->schedule.storages[i].stored_mwh[kept->kept_count - 1] -
                        DC_FINAL_LEVEL_SLACK_MWH);
    }
    return DAYCLEAR_OK;
}

static dc_status allocate_prices(const dc_pricing_task *task, dc_settlement *s) {
    const dc_pool *pool = task->pool;
    if (!pool)
        return DC_ALLOC(task->arena, s->price, dc_zone_slot(task->day, task->day->period_count, 0));
    DC_TRY(DC_ALLOC(task->arena, s->price, dc_bus_slot(pool, pool->period_count, 0)));
    DC_TRY(DC_ALLOC(task->arena, s->energy_price, dc_bus_slot(pool, pool->period_count, 0)));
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

dc_status dc_list_priced_limits(const dc_pricing_task *task, const dc_schedule *dispatch,
                                dc_priced_limits *limits) {
    const dc_pool *pool = task->pool;
    int count = (int)pool->branches.count;
    *limits = (dc_priced_limits){0};
    for (int slot = 0; slot < pool->period_count * count; slot++)
        if (dispatch->shadow_price[slot] > 0 && !pool->branches.at[slot % count].link)
            DC_TRY(DC_PUSH(task->arena, limits,
                           (dc_priced_limit){slot / count, slot % count, DC_NONE,
                                             dispatch->flow_mw[slot] < 0 ? -1 : 1,
                                             dispatch->shadow_price[slot]}));
    for (size_t i = 0; i < dispatch->outage_flows.count; i++) {
        const dc_outage_flow *flow = &dispatch->outage_flows.at[i];
        if (flow->period < pool->period_count)
            DC_TRY(DC_PUSH(task->arena, limits,
                           (dc_priced_limit){flow->period, flow->branch, flow->outage,
                                             flow->flow_mw < 0 ? -1 : 1, flow->shadow_price}));
    }
    return DAYCLEAR_OK;
}

static double scheduled_flow_mw(const dc_pricing_task *task, const dc_grid *grid,
                                dc_priced_limit limit) {
    const dc_schedule *schedule = task->schedule;
    const double *flow_mw = &schedule->flow_mw[(size_t)limit.period * task->pool->branches.count];
    for (size_t i = 0; !grid && limit.outage != DC_NONE && i < schedule->outage_flows.count; i++) {
        const dc_outage_flow *flow = &schedule->outage_flows.at[i];
        if (flow->period == limit.period && flow->branch == limit.branch &&
            flow->outage == limit.outage)
            return flow->flow_mw;
    }
    return grid ? dc_grid_flow_after(grid, flow_mw, limit.branch, limit.outage)
                : flow_mw[limit.branch];
}

dc_status dc_add_limit_price(const dc_pricing_task *task, const dc_grid *grid,
                             dc_priced_limit limit, dc_settlement *settlement) {
    const dc_branch *lines = task->pool->branches.at;
    const dc_branch *line = &lines[limit.branch];
    if (limit.price <= 0)
        return DAYCLEAR_OK;
    double limit_mw = limit.outage == DC_NONE ? line->limit_mw : line->emergency_limit_mw;
    return DC_PUSH(
        task->arena, &settlement->limits,
        (dc_limit_price){limit.period, line->name,
                         limit.outage == DC_NONE ? NULL : lines[limit.outage].name, limit.price,
                         limit_mw - limit.direction * scheduled_flow_mw(task, grid, limit)});
}

dc_status dc_take_prices(const dc_pricing_task *task, const dc_grid *grid,
                         const dc_schedule *dispatch, dc_settlement *settlement) {
    const dc_pool *pool = task->pool;
    size_t size = dc_bus_slot(pool, pool->period_count, 0) * sizeof(double);
    dc_priced_limits limits;
    memcpy(settlement->price, dispatch->price, size);
    memcpy(settlement->energy_price, dispatch->energy_price, size);
    memcpy(settlement->reserve_price, dispatch->reserve_price,
           (size_t)pool->period_count * pool->products.count * sizeof(double));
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
    settlement->limits.count = 0;
    return task->pool ? dc_take_prices(task, NULL, task->schedule, settlement)
                      : take_auction_prices(task, settlement);
}

dc_status dc_linking_prices(const dc_pricing_task *task, const dc_settlement *settlement,
                            double **prices) {
    const dc_pool *pool = task->pool;
    DC_TRY(DC_ALLOC(task->arena, *prices, dc_power_variable(pool, pool->period_count, 0)));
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
