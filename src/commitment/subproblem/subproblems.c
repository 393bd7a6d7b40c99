/* Lists a pool's subproblems, and solves those that last one period. */
#include "commitment/subproblem/subproblems.h"

#include "commitment/tolerances.h"
#include "market/flows.h"

#include <math.h>

static dc_status add_subproblem(dc_subproblems *subproblems, dc_subproblem_kind kind, size_t index,
                                int period) {
    dc_subproblem subproblem = {kind, (int)index, period, (int)subproblems->list.count};
    return DC_PUSH(subproblems->arena, &subproblems->list, subproblem);
}

static dc_status add_renewable(dc_subproblems *subproblems, size_t index) {
    const dc_pool *pool = subproblems->pool;
    const dc_unit *unit = &pool->units.at[index];
    for (int period = 0; period < pool->period_count; period++) {
        const dc_unit_period *limits = &unit->periods[period];
        if (dc_renewable_has_choice(limits)) {
            DC_TRY(add_subproblem(subproblems, DC_SUBPROBLEM_RENEWABLE, index, period));
        } else if (limits->available) {
            subproblems->net_load_mw[dc_bus_slot(pool, period, unit->bus)] -= limits->min_mw;
            subproblems->fixed_cost += dc_offer_cost_per_h(limits->offer, limits->min_mw);
        }
    }
    return DAYCLEAR_OK;
}

/* A large grid's buses share subproblems, since they seldom have a shortage or a surplus. */
static int bus_group_size(const dc_pool *pool) {
    return pool->bus_count <= DC_MOST_SINGLE_BUSES ? 1 : pool->bus_count / DC_BUS_GROUPS + 1;
}

static dc_status add_network(dc_subproblems *subproblems, int period) {
    const dc_pool *pool = subproblems->pool;
    for (size_t i = 0; i < pool->branches.count; i++)
        if (pool->branches.at[i].link && !dc_branches_in(pool, period)[i].out)
            DC_TRY(add_subproblem(subproblems, DC_SUBPROBLEM_LINK, i, period));
    for (int bus = 0; bus < pool->bus_count; bus += bus_group_size(pool)) {
        size_t slot = dc_bus_slot(pool, period, bus);
        if (bus_group_size(pool) > 1 || dc_pool_max_shortage_mw(pool, period, bus) > 0 ||
            subproblems->max_surplus_mw[slot] > 0)
            DC_TRY(add_subproblem(subproblems, DC_SUBPROBLEM_BUS, (size_t)bus, period));
    }
    for (size_t i = 0; i < pool->products.count; i++)
        if (dc_has_shortage_column(pool, (int)i, period))
            DC_TRY(add_subproblem(subproblems, DC_SUBPROBLEM_PRODUCT, i, period));
    return DAYCLEAR_OK;
}

static bool are_identical(const dc_subproblems *subproblems, int unit, int other) {
    const dc_pool *pool = subproblems->pool;
    return !subproblems->named_in_rows[unit] && !subproblems->named_in_rows[other] &&
           dc_units_are_identical(pool, &pool->units.at[unit], &pool->units.at[other]);
}

dc_status dc_subproblems_group_identical(dc_subproblems *subproblems) {

    dc_subproblem *list = subproblems->list.at;
    int placed = 0;
    DC_TRY(DC_ALLOC(subproblems->arena, subproblems->order, subproblems->list.count));
    for (int subproblem = 0; subproblem < (int)subproblems->list.count; subproblem++) {
        if (list[subproblem].first_identical != subproblem)
            continue;
        subproblems->order[placed++] = subproblem;
        for (int other = subproblem + 1; other < subproblems->unit_count; other++) {
            if (list[other].first_identical == other &&
                are_identical(subproblems, list[subproblem].index, list[other].index)) {
                list[other].first_identical = subproblem;
                subproblems->order[placed++] = other;
            }
        }
    }
    return DAYCLEAR_OK;
}

static dc_status allocate(dc_subproblems *subproblems) {
    const dc_pool *pool = subproblems->pool;
    dc_arena *arena = subproblems->arena;
    size_t slots = dc_bus_slot(pool, pool->period_count, 0);
    subproblems->net_load_mw = dc_arena_copy(arena, pool->demand_mw, slots, sizeof(double));
    DC_TRY(DC_CHECK(subproblems->net_load_mw));
    DC_TRY(DC_ALLOC(arena, subproblems->named_in_rows, dc_owner_count(pool)));
    DC_TRY(DC_ALLOC(arena, subproblems->max_surplus_mw, slots));
    dc_pool_max_surplus_mw(pool, subproblems->max_surplus_mw);
    DC_TRY(DC_ALLOC(arena, subproblems->stage.sales, pool->products.count));
    DC_TRY(DC_ALLOC(arena, subproblems->storage_solvers, pool->storages.count));
    DC_TRY(DC_ALLOC(arena, subproblems->levels, pool->period_count + 1));
    DC_TRY(DC_ALLOC(arena, subproblems->column.terms,
                    (size_t)pool->period_count * (1 + DC_OWN_KINDS + pool->products.count) +
                        pool->interfaces.count + 4 * (size_t)bus_group_size(pool)));
    DC_TRY(DC_ALLOC(arena, subproblems->column.modes, pool->period_count));
    return dc_unit_dp_new(pool, arena, &subproblems->dp);
}

dc_status dc_subproblems_list(const dc_pool *pool, dc_arena *arena, dc_subproblems *subproblems) {
    *subproblems = (dc_subproblems){.pool = pool, .arena = arena};
    DC_TRY(allocate(subproblems));
    for (size_t i = 0; i < pool->units.count; i++)
        if (!pool->units.at[i].renewable)
            DC_TRY(add_subproblem(subproblems, DC_SUBPROBLEM_UNIT, i, 0));
    subproblems->unit_count = (int)subproblems->list.count;
    for (size_t i = 0; i < pool->storages.count; i++)
        DC_TRY(add_subproblem(subproblems, DC_SUBPROBLEM_STORAGE, i, 0));
    subproblems->switched_count = (int)subproblems->list.count;
    for (size_t i = 0; i < pool->units.count; i++)
        if (pool->units.at[i].renewable)
            DC_TRY(add_renewable(subproblems, i));
    for (size_t i = 0; i < pool->bids.count; i++)
        DC_TRY(add_subproblem(subproblems, DC_SUBPROBLEM_BID, i, pool->bids.at[i].period));
    for (int period = 0; period < pool->period_count; period++)
        DC_TRY(add_network(subproblems, period));
    return DAYCLEAR_OK;
}

static void solve_renewable(dc_subproblems *subproblems, const dc_subproblem *subproblem,
                            const double *prices, dc_master_column *column) {
    dc_unit_stage *stage = &subproblems->stage;
    const dc_pool *pool = subproblems->pool;
    int period = subproblem->period;
    int unit = subproblem->index;
    const double *own =
        subproblems->named_in_rows[unit] ? &prices[dc_own_variable(pool, period, unit, 0)] : NULL;
    double mw = 0;
    dc_stage_prepare(&subproblems->buffer, pool, &pool->units.at[unit], period, prices, own, stage);
    dc_convex net_cost =
        dc_stage_net_cost(&subproblems->buffer, stage, stage->limits->max_mw, INFINITY);
    dc_convex_minimum(&net_cost, &mw);
    double up_mw = dc_stage_record(stage, mw, stage->limits->max_mw, column);
    if (own)
        dc_column_add_own(column, pool, period, unit, (const double[DC_OWN_KINDS]){0, mw, up_mw});
}

static void solve_bid(const dc_pool *pool, const dc_bid *bid, const double *prices,
                      dc_master_column *column) {
    int variable = dc_power_variable(pool, bid->period, bid->bus);
    double sign = dc_supply_sign(bid->side);
    double rise = bid->price_end - bid->price;
    double share = rise == 0 ? sign * (prices[variable] - bid->price) > 0
                             : fmin(1, fmax(0, (prices[variable] - bid->price) / rise));
    dc_column_add(column, variable, sign * share * bid->quantity_mw);
    column->cost = sign * share * bid->quantity_mw * (bid->price + share * rise / 2);
}

/* The link's factor in the interface's own variable, which is left in *variable. */
static double factor_in(const dc_subproblems *subproblems, const dc_subproblem *link, int interface,
                        int *variable) {
    const dc_pool *pool = subproblems->pool;
    int owner = dc_interface_owner(pool, interface);
    *variable = dc_own_variable(pool, link->period, owner, DC_OWN_LINK_FLOW);
    return subproblems->named_in_rows[owner]
               ? dc_interface_factor(&pool->interfaces.at[interface].periods[link->period],
                                     link->index)
               : 0;
}

static void solve_link(const dc_subproblems *subproblems, const dc_subproblem *subproblem,
                       const double *prices, dc_master_column *column) {
    const dc_pool *pool = subproblems->pool;
    const dc_branch *link = &dc_branches_in(pool, subproblem->period)[subproblem->index];
    int from = dc_power_variable(pool, subproblem->period, link->from);
    int to = dc_power_variable(pool, subproblem->period, link->to);
    int variable = 0;
    dc_link_prices own = {prices[from], prices[to]};
    for (int i = 0; i < (int)pool->interfaces.count; i++) {
        double factor = factor_in(subproblems, subproblem, i, &variable);
        own.toll -= factor == 0 ? 0 : factor * prices[variable];
    }
    dc_sent sent = dc_link_best(link, own);
    dc_column_add(column, from, (1 - link->loss) * sent.reverse_mw - sent.forward_mw);
    dc_column_add(column, to, (1 - link->loss) * sent.forward_mw - sent.reverse_mw);
    for (int i = 0; i < (int)pool->interfaces.count; i++) {
        double factor = factor_in(subproblems, subproblem, i, &variable);
        dc_column_add(column, variable, factor * (sent.forward_mw - sent.reverse_mw));
    }
    column->cost = link->tariff * (sent.forward_mw + sent.reverse_mw);
}

/* Supplies mw of the variable as a shortage, if its price exceeds the penalty. `kind` is the
 * shortage's own variable that cuts see. */
static void add_shortage(const dc_subproblems *subproblems, int variable, int kind, double mw,
                         double penalty, const double *prices, dc_master_column *column) {
    const dc_pool *pool = subproblems->pool;
    int own = dc_own_variable(pool, variable / dc_variables_per_period(pool),
                              dc_shortage_owner(pool), kind);
    if (mw <= 0 || prices[variable] + (subproblems->for_cuts ? prices[own] : 0) <= penalty)
        return;
    dc_column_add(column, variable, mw);
    dc_column_add(column, own, subproblems->for_cuts ? mw : 0);
    column->cost += penalty * mw;
}

static void solve_product(const dc_subproblems *subproblems, const dc_subproblem *subproblem,
                          const double *prices, dc_master_column *column) {
    const dc_pool *pool = subproblems->pool;
    add_shortage(subproblems, dc_reserve_variable(pool, subproblem->period, subproblem->index),
                 DC_OWN_RESERVE_UP,
                 pool->products.at[subproblem->index].requirement_mw[subproblem->period],
                 pool->penalties.reserve, prices, column);
}

static void solve_buses(const dc_subproblems *subproblems, const dc_subproblem *subproblem,
                        const double *prices, dc_master_column *column) {
    const dc_pool *pool = subproblems->pool;
    int period = subproblem->period;
    int end = subproblem->index + bus_group_size(pool);
    int surplus = dc_own_variable(pool, period, dc_shortage_owner(pool), DC_OWN_SURPLUS);
    double surplus_price = subproblems->for_cuts ? prices[surplus] : 0;
    for (int bus = subproblem->index; bus < end && bus < pool->bus_count; bus++) {
        int variable = dc_power_variable(pool, period, bus);
        if (subproblems->for_cuts || prices[variable] > pool->penalties.shortage)
            add_shortage(subproblems, variable, DC_OWN_POWER,
                         dc_pool_max_shortage_mw(pool, period, bus), pool->penalties.shortage,
                         prices, column);
        if (prices[variable] - surplus_price < -pool->penalties.surplus) {
            double mw = subproblems->max_surplus_mw[dc_bus_slot(pool, period, bus)];
            dc_column_add(column, variable, -mw);
            dc_column_add(column, surplus, subproblems->for_cuts ? mw : 0);
            column->cost += pool->penalties.surplus * mw;
        }
    }
}

dc_status dc_subproblem_solve(dc_subproblems *subproblems, int subproblem, const double *prices,
                              const uint8_t *fixed, dc_master_column *column) {
    const dc_pool *pool = subproblems->pool;
    const dc_subproblem *who = &subproblems->list.at[subproblem];
    if (who->kind == DC_SUBPROBLEM_UNIT)
        return dc_unit_dp_solve(subproblems->dp, &pool->units.at[who->index], prices,
                                subproblems->for_cuts || subproblems->named_in_rows[who->index],
                                fixed, column);
    if (who->kind == DC_SUBPROBLEM_STORAGE && dc_storage_needs_lp(&pool->storages.at[who->index]))
        return dc_storage_solve_lp(subproblems, who->index, prices, fixed, column);
    do {
        DC_TRY(dc_piece_buffer_clear(&subproblems->buffer, subproblems->arena));
        *column = subproblems->column;
        if (who->kind == DC_SUBPROBLEM_STORAGE)
            dc_storage_solve(subproblems, &pool->storages.at[who->index], prices, fixed, column);
        else if (who->kind == DC_SUBPROBLEM_RENEWABLE)
            solve_renewable(subproblems, who, prices, column);
        else if (who->kind == DC_SUBPROBLEM_BID)
            solve_bid(pool, &pool->bids.at[who->index], prices, column);
        else if (who->kind == DC_SUBPROBLEM_LINK)
            solve_link(subproblems, who, prices, column);
        else if (who->kind == DC_SUBPROBLEM_PRODUCT)
            solve_product(subproblems, who, prices, column);
        else
            solve_buses(subproblems, who, prices, column);
    } while (subproblems->buffer.full);
    return DAYCLEAR_OK;
}
