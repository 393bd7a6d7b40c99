/* Builds the dispatch's LP: (C1) to (C12) with the commitment fixed. The solver maximises, so each
 * cost enters with its sign reversed. */
#include "commitment/dispatch/dispatch_lp.h"

#include "commitment/dispatch/angles.h"
#include "commitment/tolerances.h"

#include <math.h>

dc_status dc_dispatch_add_stack(dc_dispatch_lp *model, dc_stack stack, double factor) {
    for (int i = 0; i < stack.count; i++)
        DC_TRY(DC_PUSH(model->arena, &model->terms, (dc_term){stack.first + i, factor}));
    return DAYCLEAR_OK;
}

int dc_dispatch_end_row(dc_dispatch_lp *model, double lower, double upper) {
    int row =
        dc_backend_add_row(model->lp, lower, upper, model->terms.at, model->terms.count, false);
    model->terms.count = 0;
    return row;
}

double dc_stack_mw(const dc_dispatch_lp *model, dc_stack stack) {
    double mw = stack.base_mw;
    for (int i = 0; i < stack.count; i++)
        mw += dc_backend_value(model->lp, stack.first + i);
    return mw;
}

dc_status dc_dispatch_add_source(dc_dispatch_lp *l, int column, int variable, double sign) {
    return DC_PUSH(l->arena, &l->sources[variable / dc_variables_per_period(l->pool)],
                   (dc_source_column){column, variable, sign, DC_NONE, 1});
}

void dc_dispatch_attribute(dc_dispatch_lp *l, int period, int count, int owner, int quantity) {
    size_t end = l->sources[period].count;
    for (size_t i = end - (size_t)count; dc_dispatch_names(l, owner) && i < end; i++)
        l->sources[period].at[i].own_variable = dc_own_variable(l->pool, period, owner, quantity);
}

dc_status dc_dispatch_add_supply(dc_dispatch_lp *l, dc_stack *stack, int variable, double sign,
                                 double most_mw, double cost) {
    int column = dc_backend_add_column(l->lp, 0, most_mw, -cost);
    stack->first = stack->count++ ? stack->first : column;
    return dc_dispatch_add_source(l, column, variable, sign);
}

/* Only the output above the base is squared. The cross term is in the columns' costs. */
dc_status dc_dispatch_add_square(dc_dispatch_lp *l, dc_stack stack, double factor) {
    stack.base_mw = 0;
    if (factor == 0 || stack.count == 0)
        return DAYCLEAR_OK;
    return DC_PUSH(l->arena, &l->squares,
                   (dc_square){stack, factor, dc_backend_add_column(l->lp, 0, INFINITY, -1)});
}

/* The master takes a sloped price in steps. */
static dc_status add_bid_in_steps(dc_dispatch_lp *l, const dc_bid *bid, int *column) {
    double sign = dc_supply_sign(bid->side);
    double *breaks = NULL;
    double *slopes = NULL;
    DC_TRY(DC_ALLOC(l->arena, breaks, DC_MASTER_CHORDS + 1));
    DC_TRY(DC_ALLOC(l->arena, slopes, DC_MASTER_CHORDS));
    for (int i = 0; i < DC_MASTER_CHORDS; i++) {
        double middle = (i + i + 1) / (2.0 * DC_MASTER_CHORDS);
        breaks[i + 1] = bid->quantity_mw * (i + 1) / DC_MASTER_CHORDS;
        slopes[i] = sign * (bid->price + middle * (bid->price_end - bid->price));
    }
    *column =
        dc_pwl_add_piecewise_column(l->lp->pwl, (dc_pwl_cost){breaks, slopes, DC_MASTER_CHORDS});
    return dc_dispatch_add_source(l, *column, dc_power_variable(l->pool, bid->period, bid->bus),
                                  sign);
}

static dc_status add_bid(dc_dispatch_lp *l, const dc_bid *bid, int *column) {
    dc_stack stack = {0};
    double sign = dc_supply_sign(bid->side);
    bool sloped = bid->quantity_mw > 0 && bid->price_end != bid->price;
    DC_TRY(dc_backend_begin_section(l->lp, DC_SECTION_BID, (size_t)(bid - l->pool->bids.at)));
    if (sloped && l->patterns)
        return add_bid_in_steps(l, bid, column);
    DC_TRY(dc_dispatch_add_supply(l, &stack, dc_power_variable(l->pool, bid->period, bid->bus),
                                  sign, bid->quantity_mw, sign * bid->price));
    *column = stack.first;
    return sloped ? dc_dispatch_add_square(
                        l, stack, fabs(bid->price_end - bid->price) / (2 * bid->quantity_mw))
                  : DAYCLEAR_OK;
}

static dc_status add_imbalances(dc_dispatch_lp *l, int period) {
    const dc_pool *pool = l->pool;
    for (int bus = 0; bus < pool->bus_count; bus++) {
        size_t slot = dc_bus_slot(pool, period, bus);
        if (!l->may_be_imbalanced[slot])
            continue;
        int variable = dc_power_variable(pool, period, bus);
        dc_stack stack = {0};
        DC_TRY(dc_backend_begin_section(l->lp, DC_SECTION_BUS, slot));
        DC_TRY(dc_dispatch_add_supply(l, &stack, variable, 1,
                                      dc_pool_max_shortage_mw(pool, period, bus),
                                      pool->penalties.shortage));
        dc_dispatch_attribute(l, period, 1, dc_shortage_owner(pool), DC_OWN_POWER);
        DC_TRY(dc_dispatch_add_supply(l, &stack, variable, -1, l->subproblems->max_surplus_mw[slot],
                                      pool->penalties.surplus));
        dc_dispatch_attribute(l, period, 1, dc_shortage_owner(pool), DC_OWN_SURPLUS);
        l->buses[slot] = stack.first;
    }
    return DAYCLEAR_OK;
}

/* Cuts count a shortage of reserve, so they need it as a column. */
static dc_status add_reserve_shortages(dc_dispatch_lp *l, int period) {
    const dc_pool *pool = l->pool;
    for (int product = 0; product < (int)pool->products.count; product++) {
        double mw = pool->products.at[product].requirement_mw[period];
        if (!dc_has_shortage_column(pool, product, period))
            continue;
        DC_TRY(dc_backend_begin_section(l->lp, DC_SECTION_RESERVE_SHORTAGE,
                                        (size_t)period * pool->products.count + (size_t)product));
        DC_TRY(dc_dispatch_add_supply(l, &(dc_stack){0}, dc_reserve_variable(pool, period, product),
                                      1, mw, pool->penalties.reserve));
        dc_dispatch_attribute(l, period, 1, dc_shortage_owner(pool), DC_OWN_RESERVE_UP);
    }
    return DAYCLEAR_OK;
}

static dc_status allocate(dc_dispatch_lp *l) {
    const dc_pool *pool = l->pool;
    size_t periods = (size_t)pool->period_count;

    DC_TRY(DC_ALLOC(l->arena, l->units, pool->units.count * periods));
    DC_TRY(DC_ALLOC(l->arena, l->storages, pool->storages.count));
    DC_TRY(DC_ALLOC(l->arena, l->storage_models, pool->storages.count));
    DC_TRY(DC_ALLOC(l->arena, l->bids, pool->bids.count));
    DC_TRY(DC_ALLOC(l->arena, l->links, pool->branches.count * periods));
    DC_TRY(DC_ALLOC(l->arena, l->buses, dc_bus_slot(pool, pool->period_count, 0)));
    DC_TRY(DC_ALLOC(l->arena, l->sources, periods));
    DC_TRY(DC_ALLOC(l->arena, l->base_mw, l->rows->variable_count));
    DC_TRY(DC_ALLOC(l->arena, l->supplied, l->rows->variable_count));
    return DC_ALLOC(l->arena, l->prices, l->rows->variable_count);
}

dc_status dc_dispatch_build(dc_dispatch_lp *model, const uint8_t *fixed) {
    dc_dispatch_lp *l = model;
    const dc_pool *pool = l->pool;
    size_t periods = (size_t)pool->period_count;
    DC_TRY(allocate(l));
    /* Renewables with a fixed output are in the rows' right-hand sides already. This cancels what
     * is added for them as units. */
    for (int period = 0; period < pool->period_count; period++)
        for (int bus = 0; bus < pool->bus_count; bus++)
            l->base_mw[dc_power_variable(pool, period, bus)] =
                l->subproblems->net_load_mw[dc_bus_slot(pool, period, bus)] -
                pool->demand_mw[dc_bus_slot(pool, period, bus)];
    for (size_t i = 0; i < pool->units.count; i++) {
        DC_TRY(dc_dispatch_add_unit(l, i, pool->units.at[i].renewable ? NULL : fixed));
        fixed += pool->units.at[i].renewable ? 0 : periods;
    }
    for (size_t i = 0; i < pool->storages.count; i++, fixed += periods)
        DC_TRY(dc_dispatch_add_storage(l, i, fixed));
    for (size_t i = 0; i < pool->bids.count; i++)
        DC_TRY(add_bid(l, &pool->bids.at[i], &l->bids[i]));
    for (int period = 0; period < pool->period_count; period++) {
        DC_TRY(dc_dispatch_add_links(l, period));
        DC_TRY(add_imbalances(l, period));
        if (l->patterns && l->subproblems->for_cuts)
            DC_TRY(add_reserve_shortages(l, period));
    }
    DC_TRY(dc_dispatch_repeat_ramps(l));
    DC_TRY(dc_dispatch_add_angles(l));
    DC_TRY(dc_dispatch_add_linking_rows(l));
    l->lp->earlier = l->earlier ? l->earlier->lp : NULL;
    l->earlier = NULL;
    l->guess = NULL;
    return DAYCLEAR_OK;
}
