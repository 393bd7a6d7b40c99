#include "commitment/subproblem/subproblems.h"

#include <math.h>

static dc_status enlist(dc_subproblems *agents, dc_subproblem_kind kind, size_t index, int period) {
    dc_subproblem agent = {kind, (int)index, period, (int)agents->list.count};
    return DC_PUSH(agents->arena, &agents->list, agent);
}

static dc_status enlist_renewable(dc_subproblems *agents, size_t index) {
    const dc_pool *pool = agents->pool;
    const dc_unit *unit = &pool->units.at[index];
    for (int period = 0; period < pool->period_count; period++) {
        const dc_unit_period *limits = &unit->periods[period];
        if (limits->available && limits->min_mw < limits->max_mw) {
            DC_TRY(enlist(agents, DC_SUBPROBLEM_RENEWABLE, index, period));
        } else if (limits->available) {
            agents->load_mw[dc_bus_slot(pool, period, unit->bus)] -= limits->min_mw;
            agents->fixed_cost += dc_offer_cost_per_h(limits->offer, limits->min_mw);
        }
    }
    return DAYCLEAR_OK;
}

static dc_status enlist_network(dc_subproblems *agents, int period) {
    const dc_pool *pool = agents->pool;
    for (size_t i = 0; i < pool->branches.count; i++)
        if (pool->branches.at[i].link)
            DC_TRY(enlist(agents, DC_SUBPROBLEM_LINK, i, period));
    for (int bus = 0; bus < pool->bus_count; bus++) {
        size_t slot = dc_bus_slot(pool, period, bus);
        if (dc_pool_max_shortage_mw(pool, period, bus) > 0 || agents->spill_mw[slot] > 0)
            DC_TRY(enlist(agents, DC_SUBPROBLEM_BUS, (size_t)bus, period));
    }
    for (size_t i = 0; i < pool->products.count; i++)
        if (!pool->products.at[i].down && pool->products.at[i].requirement_mw[period] > 0)
            DC_TRY(enlist(agents, DC_SUBPROBLEM_PRODUCT, i, period));
    return DAYCLEAR_OK;
}

dc_status dc_subproblems_group_identical(dc_subproblems *agents) {
    const dc_unit *units = agents->pool->units.at;
    dc_subproblem *list = agents->list.at;
    int placed = 0;
    DC_TRY(DC_ALLOC(agents->arena, agents->order, agents->list.count));
    for (int agent = 0; agent < (int)agents->list.count; agent++) {
        if (list[agent].twin != agent)
            continue;
        agents->order[placed++] = agent;
        for (int other = agent + 1; other < agents->unit_count; other++) {
            if (list[other].twin == other &&
                dc_units_are_identical(agents->pool, &units[list[agent].index],
                                       &units[list[other].index])) {
                list[other].twin = agent;
                agents->order[placed++] = other;
            }
        }
    }
    return DAYCLEAR_OK;
}

static dc_status equip(dc_subproblems *agents) {
    const dc_pool *pool = agents->pool;
    dc_arena *arena = agents->arena;
    size_t slots = dc_bus_slot(pool, pool->period_count, 0);
    DC_TRY(
        DC_CHECK(agents->load_mw = dc_arena_copy(arena, pool->demand_mw, slots, sizeof(double))));
    DC_TRY(DC_ALLOC(arena, agents->spill_mw, slots));
    dc_pool_max_surplus_mw(pool, agents->spill_mw);
    DC_TRY(DC_ALLOC(arena, agents->stage.sales, pool->products.count));
    DC_TRY(DC_ALLOC(arena, agents->levels, pool->period_count + 1));
    DC_TRY(DC_ALLOC(arena, agents->course.goods,
                    (size_t)pool->period_count + pool->products.count + 2));
    DC_TRY(DC_ALLOC(arena, agents->course.modes, pool->period_count));
    return dc_programme_new(pool, arena, &agents->programme);
}

dc_status dc_subproblems_list(const dc_pool *pool, dc_arena *arena, dc_subproblems *agents) {
    *agents = (dc_subproblems){.pool = pool, .arena = arena};
    DC_TRY(equip(agents));
    for (size_t i = 0; i < pool->units.count; i++)
        if (!pool->units.at[i].renewable)
            DC_TRY(enlist(agents, DC_SUBPROBLEM_UNIT, i, 0));
    agents->unit_count = (int)agents->list.count;
    for (size_t i = 0; i < pool->storages.count; i++)
        DC_TRY(enlist(agents, DC_SUBPROBLEM_STORAGE, i, 0));
    agents->moded_count = (int)agents->list.count;
    for (size_t i = 0; i < pool->units.count; i++)
        if (pool->units.at[i].renewable)
            DC_TRY(enlist_renewable(agents, i));
    for (size_t i = 0; i < pool->bids.count; i++)
        DC_TRY(enlist(agents, DC_SUBPROBLEM_BID, i, pool->bids.at[i].period));
    for (int period = 0; period < pool->period_count; period++)
        DC_TRY(enlist_network(agents, period));
    return DAYCLEAR_OK;
}

static void respond_as_renewable(dc_subproblems *agents, const dc_subproblem *agent,
                                 const double *prices, dc_master_column *course) {
    dc_unit_stage *stage = &agents->stage;
    double mw = 0;
    dc_stage_prepare(&agents->shop, agents->pool, &agents->pool->units.at[agent->index],
                     agent->period, prices, NULL, stage);
    dc_convex loss = dc_stage_net_cost(&agents->shop, stage, stage->limits->max_mw, INFINITY);
    dc_convex_minimum(&loss, &mw);
    dc_stage_record(stage, mw, stage->limits->max_mw, course);
}

static void respond_as_bid(const dc_pool *pool, const dc_bid *bid, const double *prices,
                           dc_master_column *course) {
    int good = dc_power_variable(pool, bid->period, bid->bus);
    double sign = dc_supply_sign(bid->side);
    double rise = bid->price_end - bid->price;
    double share = rise == 0 ? sign * (prices[good] - bid->price) > 0
                             : fmin(1, fmax(0, (prices[good] - bid->price) / rise));
    dc_column_add(course, good, sign * share * bid->quantity_mw);
    course->cost = sign * share * bid->quantity_mw * (bid->price + share * rise / 2);
}

static void respond_as_link(const dc_pool *pool, const dc_subproblem *agent, const double *prices,
                            dc_master_column *course) {
    const dc_branch *link = &pool->branches.at[agent->index];
    int from = dc_power_variable(pool, agent->period, link->from);
    int to = dc_power_variable(pool, agent->period, link->to);
    double mw = DC_COMPARE(prices[to], prices[from]) * link->limit_mw;
    dc_column_add(course, from, -mw);
    dc_column_add(course, to, mw);
}

/* Sells mw of the good at the penalty, if that pays. `kind` is what it counts as in cuts. */
static bool fall_short(const dc_subproblems *agents, int good, int kind, double mw, double penalty,
                       const double *prices, dc_master_column *course) {
    const dc_pool *pool = agents->pool;
    int own =
        dc_own_variable(pool, good / dc_variables_per_period(pool), (int)pool->units.count, kind);
    if (mw <= 0 || prices[good] + (agents->itemised ? prices[own] : 0) <= penalty)
        return false;
    dc_column_add(course, good, mw);
    dc_column_add(course, own, agents->itemised ? mw : 0);
    course->cost = penalty * mw;
    return true;
}

static void respond_as_product(const dc_subproblems *agents, const dc_subproblem *agent,
                               const double *prices, dc_master_column *course) {
    const dc_pool *pool = agents->pool;
    (void)fall_short(agents, dc_reserve_variable(pool, agent->period, agent->index),
                     DC_OWN_RESERVE_UP,
                     pool->products.at[agent->index].requirement_mw[agent->period],
                     pool->penalties.reserve, prices, course);
}

static void respond_as_bus(const dc_subproblems *agents, const dc_subproblem *agent,
                           const double *prices, dc_master_column *course) {
    const dc_pool *pool = agents->pool;
    size_t slot = dc_bus_slot(pool, agent->period, agent->index);
    int good = dc_power_variable(pool, agent->period, agent->index);
    (void)fall_short(agents, good, DC_OWN_POWER,
                     dc_pool_max_shortage_mw(pool, agent->period, agent->index),
                     pool->penalties.shortage, prices, course);
    if (prices[good] < -pool->penalties.surplus) {
        dc_column_add(course, good, -agents->spill_mw[slot]);
        course->cost += pool->penalties.surplus * agents->spill_mw[slot];
    }
}

dc_status dc_subproblem_solve(dc_subproblems *agents, int agent, const double *prices,
                              const uint8_t *barred, dc_master_column *course) {
    const dc_pool *pool = agents->pool;
    const dc_subproblem *who = &agents->list.at[agent];
    if (who->kind == DC_SUBPROBLEM_UNIT)
        return dc_programme_solve(agents->programme, &pool->units.at[who->index], prices, barred,
                                  course);
    do {
        DC_TRY(dc_piece_buffer_clear(&agents->shop, agents->arena));
        *course = agents->course;
        if (who->kind == DC_SUBPROBLEM_STORAGE)
            dc_storage_respond(agents, &pool->storages.at[who->index], prices, barred, course);
        else if (who->kind == DC_SUBPROBLEM_RENEWABLE)
            respond_as_renewable(agents, who, prices, course);
        else if (who->kind == DC_SUBPROBLEM_BID)
            respond_as_bid(pool, &pool->bids.at[who->index], prices, course);
        else if (who->kind == DC_SUBPROBLEM_LINK)
            respond_as_link(pool, who, prices, course);
        else if (who->kind == DC_SUBPROBLEM_PRODUCT)
            respond_as_product(agents, who, prices, course);
        else
            respond_as_bus(agents, who, prices, course);
    } while (agents->shop.full);
    return DAYCLEAR_OK;
}
