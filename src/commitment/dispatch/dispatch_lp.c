/* Builds the dispatch's LP: (C1) to (C12) with the commitment fixed. The solver maximises, so each
 * cost enters with its sign reversed. */
#include "commitment/dispatch/dispatch_lp.h"

#include "commitment/tolerances.h"

#include <math.h>

dc_status dc_dispatch_add_stack(dc_dispatch_lp *model, dc_stack stack, double factor) {
    for (int i = 0; i < stack.count; i++)
        DC_TRY(DC_PUSH(model->arena, &model->terms, (dc_term){stack.first + i, factor}));
    return DAYCLEAR_OK;
}

static int end_row(dc_dispatch_lp *l, double lower, double upper, bool seldom_binds) {
    int row = dc_backend_add_row(l->lp, lower, upper, l->terms.at, l->terms.count, seldom_binds);
    l->terms.count = 0;
    return row;
}

int dc_dispatch_end_row(dc_dispatch_lp *model, double lower, double upper) {
    return end_row(model, lower, upper, false);
}

double dc_stack_mw(const dc_dispatch_lp *model, dc_stack stack) {
    double mw = stack.base_mw;
    for (int i = 0; i < stack.count; i++)
        mw += dc_backend_value(model->lp, stack.first + i);
    return mw;
}

static dc_status add_source(dc_dispatch_lp *l, int column, int variable, double sign) {
    return DC_PUSH(l->arena, &l->sources[variable / dc_variables_per_period(l->pool)],
                   (dc_source_column){column, variable, sign, DC_NONE});
}

/* Makes the period's last `count` sources supply an own variable too, if a row names its owner. */
static void attribute(dc_dispatch_lp *l, int period, int count, int owner, int quantity) {
    size_t end = l->sources[period].count;
    for (size_t i = end - (size_t)count; l->subproblems->named_in_rows[owner] && i < end; i++)
        l->sources[period].at[i].own_variable = dc_own_variable(l->pool, period, owner, quantity);
}

/* Adds a column, from 0 to most_mw, to the stack. */
static dc_status add_supply(dc_dispatch_lp *l, dc_stack *stack, int variable, double sign,
                            double most_mw, double cost) {
    int column = dc_backend_add_column(l->lp, 0, most_mw, -cost);
    stack->first = stack->count++ ? stack->first : column;
    return add_source(l, column, variable, sign);
}

/* Only the output above the base is squared. The cross term is in the columns' costs. */
static dc_status add_square(dc_dispatch_lp *l, dc_stack stack, double factor) {
    stack.base_mw = 0;
    if (factor == 0 || stack.count == 0)
        return DAYCLEAR_OK;
    return DC_PUSH(l->arena, &l->squares,
                   (dc_square){stack, factor, dc_backend_add_column(l->lp, 0, INFINITY, -1)});
}

static dc_status add_reserve(dc_dispatch_lp *l, const dc_unit *unit, int period, bool down,
                             double room_mw, dc_stack *stack) {
    for (size_t i = 0; room_mw > 0 && i < unit->reserves.count; i++) {
        const dc_reserve_offer *offer = &unit->reserves.at[i];
        if (l->pool->products.at[offer->product].down == down &&
            dc_is_required(l->pool, offer, period))
            DC_TRY(add_supply(l, stack, dc_reserve_variable(l->pool, period, offer->product), 1,
                              fmin(offer->max_mw, room_mw), offer->price));
    }
    return DAYCLEAR_OK;
}

/* The curve between the minimum and most_mw as one column, where the solver takes that. */
static dc_status add_curve(dc_dispatch_lp *l, const dc_unit_period *limits, int variable,
                           double most_mw, dc_stack *output) {
    double *breaks = NULL;
    double *slopes = NULL;
    int count = 0;
    DC_TRY(DC_ALLOC(l->arena, breaks, limits->offer->points.count + 2));
    DC_TRY(DC_ALLOC(l->arena, slopes, limits->offer->points.count + 1));
    for (double mw = limits->min_mw; mw < most_mw; count++) {
        double slope = dc_offer_piece(limits->offer, mw, &mw);
        slopes[count] = count > 0 ? fmax(slope, slopes[count - 1]) : slope;
        breaks[count + 1] = fmin(mw, most_mw) - limits->min_mw;
    }
    if (count == 0)
        return DAYCLEAR_OK;
    output->first = dc_pwl_add_piecewise_column(l->lp->pwl, (dc_pwl_cost){breaks, slopes, count});
    output->count = 1;
    return add_source(l, output->first, variable, 1);
}

/* A column for each piece of the curve between the minimum and most_mw. */
static dc_status add_output(dc_dispatch_lp *l, const dc_unit_period *limits, int variable,
                            double most_mw, dc_stack *output) {
    const dc_offer *offer = limits->offer;
    if (l->lp->pwl && offer->quadratic_cost == 0)
        return add_curve(l, limits, variable, most_mw, output);
    double bent_mw = fmax(0, limits->min_mw - offer->quadratic_from_mw);
    int straight = 0;
    double mw = limits->min_mw;
    while (mw < most_mw) {
        double to = 0;
        double cost = dc_offer_piece(offer, mw, &to) + 2 * offer->quadratic_cost * bent_mw;
        DC_TRY(add_supply(l, output, variable, 1, fmin(to, most_mw) - mw, cost));
        straight += mw < offer->quadratic_from_mw;
        mw = to;
    }
    return add_square(l, (dc_stack){output->first + straight, output->count - straight},
                      offer->quadratic_cost);
}

/* A period in which the unit is on: (C4) and (C6). */
static dc_status add_unit_period(dc_dispatch_lp *l, const dc_unit *unit, int period,
                                 dc_unit_columns *place) {
    const dc_unit_period *limits = &unit->periods[period];
    bool starts = !unit->renewable && !(period ? place[-1].on : unit->initial.on);
    bool stops = !unit->renewable && period + 1 < l->pool->period_count && !place[1].on;
    double top = dc_capacity_mw(limits, starts, stops);
    double most = fmin(top, stops ? limits->stop_mw : INFINITY);
    int variable = dc_power_variable(l->pool, period, unit->bus);
    place->output.base_mw = limits->min_mw;
    l->base_mw[variable] += limits->min_mw;
    int owner = (int)(unit - l->pool->units.at);
    if (l->subproblems->named_in_rows[owner]) {
        l->base_mw[dc_own_variable(l->pool, period, owner, DC_OWN_ON)] = 1;
        l->base_mw[dc_own_variable(l->pool, period, owner, DC_OWN_POWER)] = limits->min_mw;
    }
    DC_TRY(add_output(l, limits, variable, most, &place->output));
    attribute(l, period, place->output.count, owner, DC_OWN_POWER);
    DC_TRY(add_reserve(l, unit, period, false, top - limits->min_mw, &place->up));
    attribute(l, period, place->up.count, owner, DC_OWN_RESERVE_UP);
    DC_TRY(add_reserve(l, unit, period, true, most - limits->min_mw, &place->down));
    if (place->up.count) {
        DC_TRY(dc_dispatch_add_stack(l, place->output, 1));
        DC_TRY(dc_dispatch_add_stack(l, place->up, 1));
        dc_dispatch_end_row(l, -INFINITY, top - limits->min_mw);
    }
    if (place->down.count) {
        DC_TRY(dc_dispatch_add_stack(l, place->output, 1));
        DC_TRY(dc_dispatch_add_stack(l, place->down, -1));
        dc_dispatch_end_row(l, 0, INFINITY);
    }
    return DAYCLEAR_OK;
}

/* `fixed` is NULL for a renewable. */
static dc_status add_unit(dc_dispatch_lp *l, size_t index, const uint8_t *fixed) {
    const dc_unit *unit = &l->pool->units.at[index];
    for (int period = 0; period < l->pool->period_count; period++)
        *dc_columns_of(l, index, period) = (dc_unit_columns){
            .on = fixed ? fixed[period] & DC_FIX_ON : unit->periods[period].available,
            .rise_row = DC_NONE,
            .fall_row = DC_NONE};
    for (int period = 0; period < l->pool->period_count; period++)
        if (dc_columns_of(l, index, period)->on)
            DC_TRY(add_unit_period(l, unit, period, dc_columns_of(l, index, period)));
    return DAYCLEAR_OK;
}

/* (C7), and the bounds of (C8). */
static dc_status add_storage(dc_dispatch_lp *l, const dc_storage *storage, const uint8_t *fixed,
                             int *columns) {
    const dc_pool *pool = l->pool;
    int owner = dc_storage_owner(pool, (int)(storage - pool->storages.at));
    for (int period = 0; period < pool->period_count; period++) {
        int variable = dc_power_variable(pool, period, storage->bus);
        dc_stack stack = {0};
        DC_TRY(add_supply(l, &stack, variable, -1,
                          fixed[period] & DC_FIX_ON ? 0 : storage->charge_mw, 0));
        attribute(l, period, 1, owner, DC_OWN_CHARGE);
        DC_TRY(add_supply(l, &stack, variable, 1,
                          fixed[period] & DC_FIX_OFF ? 0 : storage->discharge_mw,
                          storage->discharge_cost));
        attribute(l, period, 1, owner, DC_OWN_DISCHARGE);
        columns[period] = stack.first;
        int level =
            dc_backend_add_column(l->lp, period + 1 < pool->period_count ? 0 : storage->final_mwh,
                                  storage->capacity_mwh, 0);
        DC_TRY(add_source(l, level, variable, 0));
        attribute(l, period, 1, owner, DC_OWN_ENERGY);
        dc_term change[] = {
            {level, 1},
            {stack.first + DC_CHARGE, -pool->period_h * storage->charge_efficiency},
            {stack.first + DC_DISCHARGE, pool->period_h / storage->discharge_efficiency},
            {period ? columns[period - 1] + DC_LEVEL : DC_NONE, -1}};
        double before_mwh = period ? 0 : storage->initial_mwh;
        dc_backend_add_row(l->lp, before_mwh, before_mwh, change, DC_COUNT(change) - (period == 0),
                           false);
    }
    return DAYCLEAR_OK;
}

static dc_status add_bid(dc_dispatch_lp *l, const dc_bid *bid, int *column) {
    dc_stack stack = {0};
    double sign = dc_supply_sign(bid->side);
    DC_TRY(add_supply(l, &stack, dc_power_variable(l->pool, bid->period, bid->bus), sign,
                      bid->quantity_mw, sign * bid->price));
    *column = stack.first;
    return bid->quantity_mw > 0
               ? add_square(l, stack, fabs(bid->price_end - bid->price) / (2 * bid->quantity_mw))
               : DAYCLEAR_OK;
}

static dc_status add_network(dc_dispatch_lp *l, int period) {
    const dc_pool *pool = l->pool;
    for (size_t i = 0; i < pool->branches.count; i++) {
        const dc_branch *link = &pool->branches.at[i];
        if (!link->link)
            continue;
        int column = dc_backend_add_column(l->lp, -link->limit_mw, link->limit_mw, 0);
        l->links[(size_t)period * pool->branches.count + i] = column;
        DC_TRY(add_source(l, column, dc_power_variable(pool, period, link->from), -1));
        DC_TRY(add_source(l, column, dc_power_variable(pool, period, link->to), 1));
    }
    for (int bus = 0; bus < pool->bus_count; bus++) {
        size_t slot = dc_bus_slot(pool, period, bus);
        if (!l->may_be_imbalanced[slot])
            continue;
        int variable = dc_power_variable(pool, period, bus);
        dc_stack stack = {0};
        DC_TRY(add_supply(l, &stack, variable, 1, dc_pool_max_shortage_mw(pool, period, bus),
                          pool->penalties.shortage));
        DC_TRY(add_supply(l, &stack, variable, -1, l->subproblems->max_surplus_mw[slot],
                          pool->penalties.surplus));
        l->buses[slot] = stack.first;
    }
    return DAYCLEAR_OK;
}

static double coefficient_in(const dc_row_segment *segment, int variable) {
    return dc_segment_covers(segment, variable) ? segment->coefficients[variable - segment->first]
                                                : 0;
}

/* Adds the row's terms in one period's columns, and takes its constant terms from *rhs. */
static dc_status add_period_terms(dc_dispatch_lp *l, const dc_linking_row *row, int period,
                                  double *rhs) {
    dc_row_segment system = {0};
    dc_row_segment own = {0};
    for (size_t i = 0; i < row->segments.count; i++) {
        const dc_row_segment *segment = &row->segments.at[i];
        if (segment->period != period)
            continue;
        *(segment->first < dc_system_variable_count(l->pool) ? &system : &own) = *segment;
        for (int at = 0; at < segment->count; at++)
            *rhs -= segment->coefficients[at] * l->base_mw[segment->first + at];
    }
    for (size_t i = 0; i < l->sources[period].count; i++) {
        const dc_source_column *source = &l->sources[period].at[i];
        dc_term term = {source->column, source->sign * coefficient_in(&system, source->variable) +
                                            coefficient_in(&own, source->own_variable)};
        /* A link's two ends are consecutive sources of one column. */
        if (l->terms.count && l->terms.at[l->terms.count - 1].index == term.index)
            term.value += l->terms.at[--l->terms.count].value;
        if (fabs(term.value) > DC_LEAST_DISPATCH_COEFFICIENT)
            DC_TRY(DC_PUSH(l->arena, &l->terms, term));
    }
    return DAYCLEAR_OK;
}

/* (C13), in the dispatch's columns. */
static dc_status add_linking_row(dc_dispatch_lp *l, int index) {
    const dc_linking_row *row = &l->rows->list.at[index];
    dc_dispatch_row made = {DC_NONE, DC_NONE};
    double rhs = row->rhs;
    if (row->family->is_cut)
        return DC_PUSH(l->arena, &l->linking_rows, made);
    for (int period = row->first_period; period <= row->last_period; period++)
        DC_TRY(add_period_terms(l, row, period, &rhs));
    if (!row->family->is_equality) {
        made.slack = dc_backend_add_column(l->lp, 0, INFINITY, -row->penalty);
        DC_TRY(DC_PUSH(l->arena, &l->terms, (dc_term){made.slack, 1}));
    }
    made.rhs = rhs;
    made.row =
        end_row(l, rhs, row->family->is_equality ? rhs : INFINITY, row->family->separate != NULL);
    return DC_PUSH(l->arena, &l->linking_rows, made);
}

dc_status dc_dispatch_add_linking_rows(dc_dispatch_lp *model) {
    while (model->linking_rows.count < model->rows->list.count)
        DC_TRY(add_linking_row(model, (int)model->linking_rows.count));
    return DAYCLEAR_OK;
}

static dc_status allocate(dc_dispatch_lp *l) {
    const dc_pool *pool = l->pool;
    size_t periods = (size_t)pool->period_count;

    DC_TRY(DC_ALLOC(l->arena, l->units, pool->units.count * periods));
    DC_TRY(DC_ALLOC(l->arena, l->storages, pool->storages.count * periods));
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
     * add_unit adds for them. */
    for (int period = 0; period < pool->period_count; period++)
        for (int bus = 0; bus < pool->bus_count; bus++)
            l->base_mw[dc_power_variable(pool, period, bus)] =
                l->subproblems->net_load_mw[dc_bus_slot(pool, period, bus)] -
                pool->demand_mw[dc_bus_slot(pool, period, bus)];
    for (size_t i = 0; i < pool->units.count; i++) {
        DC_TRY(add_unit(l, i, pool->units.at[i].renewable ? NULL : fixed));
        fixed += pool->units.at[i].renewable ? 0 : periods;
    }
    for (size_t i = 0; i < pool->storages.count; i++, fixed += periods)
        DC_TRY(add_storage(l, &pool->storages.at[i], fixed, &l->storages[i * periods]));
    for (size_t i = 0; i < pool->bids.count; i++)
        DC_TRY(add_bid(l, &pool->bids.at[i], &l->bids[i]));
    for (int period = 0; period < pool->period_count; period++)
        DC_TRY(add_network(l, period));
    return dc_dispatch_add_linking_rows(l);
}
