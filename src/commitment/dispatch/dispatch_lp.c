#include "commitment/dispatch/dispatch_lp.h"

#include <math.h>

dc_status dc_layout_add_stack(dc_layout_lp *layout, dc_stack stack, double factor) {
    for (int i = 0; i < stack.count; i++)
        DC_TRY(DC_PUSH(layout->arena, &layout->terms, (dc_term){stack.first + i, factor}));
    return DAYCLEAR_OK;
}

int dc_layout_end_row(dc_layout_lp *layout, double lower, double upper) {
    int row = dc_lp_add_row(layout->lp, lower, upper, layout->terms.at, layout->terms.count);
    layout->terms.count = 0;
    return row;
}

double dc_stack_mw(const dc_layout_lp *layout, dc_stack stack) {
    double mw = stack.base_mw;
    for (int i = 0; i < stack.count; i++)
        mw += dc_lp_value(layout->lp, stack.first + i);
    return mw;
}

static dc_status add_source(dc_layout_lp *l, int column, int good, double sign) {
    return DC_PUSH(l->arena, &l->sources[good / dc_variables_per_period(l->pool)],
                   (dc_source_column){column, good, sign});
}

/* Adds a column from 0 up to the stack. */
static dc_status supply(dc_layout_lp *l, dc_stack *stack, int good, double sign, double most_mw,
                        double cost) {
    int column = dc_lp_add_column(l->lp, 0, most_mw, -cost);
    stack->first = stack->count++ ? stack->first : column;
    return add_source(l, column, good, sign);
}

/* The square is of the stack's columns alone; their costs have the rest. */
static dc_status add_square(dc_layout_lp *l, dc_stack stack, double factor) {
    stack.base_mw = 0;
    if (factor == 0 || stack.count == 0)
        return DAYCLEAR_OK;
    return DC_PUSH(l->arena, &l->squares,
                   (dc_square){stack, factor, dc_lp_add_column(l->lp, 0, INFINITY, -1)});
}

static dc_status add_reserve(dc_layout_lp *l, const dc_unit *unit, int period, bool down,
                             double room_mw, dc_stack *stack) {
    for (size_t i = 0; room_mw > 0 && i < unit->reserves.count; i++) {
        const dc_reserve_offer *offer = &unit->reserves.at[i];
        if (l->pool->products.at[offer->product].down == down &&
            dc_is_required(l->pool, offer, period))
            DC_TRY(supply(l, stack, dc_reserve_variable(l->pool, period, offer->product), 1,
                          fmin(offer->max_mw, room_mw), offer->price));
    }
    return DAYCLEAR_OK;
}

/* A column for each piece of the curve between the minimum and most_mw. */
static dc_status add_output(dc_layout_lp *l, const dc_unit_period *limits, int good, double most_mw,
                            dc_stack *output) {
    const dc_offer *offer = limits->offer;
    double bent_mw = fmax(0, limits->min_mw - offer->quadratic_from_mw);
    int straight = 0;
    double mw = limits->min_mw;
    while (mw < most_mw) {
        double to = 0;
        double cost = dc_offer_piece(offer, mw, &to) + 2 * offer->quadratic_cost * bent_mw;
        DC_TRY(supply(l, output, good, 1, fmin(to, most_mw) - mw, cost));
        straight += mw < offer->quadratic_from_mw;
        mw = to;
    }
    return add_square(l, (dc_stack){output->first + straight, output->count - straight},
                      offer->quadratic_cost);
}

static dc_status add_unit_period(dc_layout_lp *l, const dc_unit *unit, int period,
                                 dc_unit_place *place) {
    const dc_unit_period *limits = &unit->periods[period];
    bool starts = !unit->renewable && !(period ? place[-1].on : unit->initial.on);
    bool stops = !unit->renewable && period + 1 < l->pool->period_count && !place[1].on;
    double top = dc_top_mw(limits, starts, stops);
    double most = fmin(top, stops ? limits->stop_mw : INFINITY);
    int good = dc_power_variable(l->pool, period, unit->bus);
    place->output.base_mw = limits->min_mw;
    l->base_mw[good] += limits->min_mw;
    DC_TRY(add_output(l, limits, good, most, &place->output));
    DC_TRY(add_reserve(l, unit, period, false, top - limits->min_mw, &place->up));
    DC_TRY(add_reserve(l, unit, period, true, most - limits->min_mw, &place->down));
    if (place->up.count) {
        DC_TRY(dc_layout_add_stack(l, place->output, 1));
        DC_TRY(dc_layout_add_stack(l, place->up, 1));
        dc_layout_end_row(l, -INFINITY, top - limits->min_mw);
    }
    if (place->down.count) {
        DC_TRY(dc_layout_add_stack(l, place->output, 1));
        DC_TRY(dc_layout_add_stack(l, place->down, -1));
        dc_layout_end_row(l, 0, INFINITY);
    }
    return DAYCLEAR_OK;
}

/* `barred` is NULL for a renewable. */
static dc_status add_unit(dc_layout_lp *l, size_t index, const uint8_t *barred) {
    const dc_unit *unit = &l->pool->units.at[index];
    for (int period = 0; period < l->pool->period_count; period++)
        *dc_place_of(l, index, period) = (dc_unit_place){
            .on = barred ? barred[period] & DC_OFF : unit->periods[period].available,
            .rise_row = -1,
            .fall_row = -1};
    for (int period = 0; period < l->pool->period_count; period++)
        if (dc_place_of(l, index, period)->on)
            DC_TRY(add_unit_period(l, unit, period, dc_place_of(l, index, period)));
    return DAYCLEAR_OK;
}

static dc_status add_storage(dc_layout_lp *l, const dc_storage *storage, const uint8_t *barred,
                             int *columns) {
    const dc_pool *pool = l->pool;
    for (int period = 0; period < pool->period_count; period++) {
        int good = dc_power_variable(pool, period, storage->bus);
        dc_stack stack = {0};
        DC_TRY(supply(l, &stack, good, -1, barred[period] & DC_OFF ? 0 : storage->charge_mw, 0));
        DC_TRY(supply(l, &stack, good, 1, barred[period] & DC_ON ? 0 : storage->discharge_mw,
                      storage->discharge_cost));
        columns[period] = stack.first;
        int level =
            dc_lp_add_column(l->lp, period + 1 < pool->period_count ? 0 : storage->final_mwh,
                             storage->capacity_mwh, 0);
        dc_term change[] = {
            {level, 1},
            {stack.first + DC_CHARGE, -pool->period_h * storage->charge_efficiency},
            {stack.first + DC_DISCHARGE, pool->period_h / storage->discharge_efficiency},
            {level - DC_STORAGE_COLUMNS, -1}};
        double before_mwh = period ? 0 : storage->initial_mwh;
        dc_lp_add_row(l->lp, before_mwh, before_mwh, change, period ? 4 : 3);
    }
    return DAYCLEAR_OK;
}

static dc_status add_bid(dc_layout_lp *l, const dc_bid *bid, int *column) {
    dc_stack stack = {0};
    double sign = dc_supply_sign(bid->side);
    DC_TRY(supply(l, &stack, dc_power_variable(l->pool, bid->period, bid->bus), sign,
                  bid->quantity_mw, sign * bid->price));
    *column = stack.first;
    return bid->quantity_mw > 0
               ? add_square(l, stack, fabs(bid->price_end - bid->price) / (2 * bid->quantity_mw))
               : DAYCLEAR_OK;
}

static dc_status add_network(dc_layout_lp *l, int period) {
    const dc_pool *pool = l->pool;
    for (size_t i = 0; i < pool->branches.count; i++) {
        const dc_branch *link = &pool->branches.at[i];
        if (!link->link)
            continue;
        int column = l->links[(size_t)period * pool->branches.count + i] =
            dc_lp_add_column(l->lp, -link->limit_mw, link->limit_mw, 0);
        DC_TRY(add_source(l, column, dc_power_variable(pool, period, link->from), -1));
        DC_TRY(add_source(l, column, dc_power_variable(pool, period, link->to), 1));
    }
    for (int bus = 0; l->lenient && bus < pool->bus_count; bus++) {
        size_t slot = dc_bus_slot(pool, period, bus);
        int good = dc_power_variable(pool, period, bus);
        dc_stack stack = {0};
        DC_TRY(supply(l, &stack, good, 1, dc_pool_max_shortage_mw(pool, period, bus),
                      pool->penalties.shortage));
        DC_TRY(supply(l, &stack, good, -1, l->agents->spill_mw[slot], pool->penalties.surplus));
        l->buses[slot] = stack.first;
    }
    return DAYCLEAR_OK;
}

static double factor_in(const dc_layout_lp *l, int index, int good) {
    const dc_linking_row *row = &l->rows->list.at[index];
    int bus = good - dc_power_variable(l->pool, row->period, 0);
    return row->kind != DC_ROW_LIMIT  ? l->rows->row_of[good] == index
           : bus < l->pool->bus_count ? row->factors[bus]
                                      : 0;
}

static dc_status tie(dc_layout_lp *l, int index) {
    const dc_linking_row *row = &l->rows->list.at[index];
    double need = row->need;
    /* A whole commitment meets every cut. */
    if (row->kind == DC_ROW_CUT)
        return DC_PUSH(l->arena, &l->tying_rows, -1);
    for (int good = dc_power_variable(l->pool, row->period, 0);
         good < dc_power_variable(l->pool, row->period + 1, 0); good++)
        need -= factor_in(l, index, good) * l->base_mw[good];
    for (size_t i = 0; i < l->sources[row->period].count; i++) {
        const dc_source_column *source = &l->sources[row->period].at[i];
        dc_term term = {source->column, source->sign * factor_in(l, index, source->good)};
        /* A link's two ends come one after the other. */
        if (l->terms.count && l->terms.at[l->terms.count - 1].index == term.index)
            term.value += l->terms.at[--l->terms.count].value;
        if (fabs(term.value) > 1e-12)
            DC_TRY(DC_PUSH(l->arena, &l->terms, term));
    }
    if (row->kind != DC_ROW_BALANCE)
        DC_TRY(DC_PUSH(l->arena, &l->terms,
                       (dc_term){dc_lp_add_column(l->lp, 0, INFINITY, -row->penalty), 1}));
    int made = dc_layout_end_row(l, need, row->kind == DC_ROW_BALANCE ? need : INFINITY);
    return DC_PUSH(l->arena, &l->tying_rows, made);
}

dc_status dc_layout_tie(dc_layout_lp *layout) {
    while (layout->tying_rows.count < layout->rows->list.count)
        DC_TRY(tie(layout, (int)layout->tying_rows.count));
    return DAYCLEAR_OK;
}

static dc_status allocate(dc_layout_lp *l) {
    const dc_pool *pool = l->pool;
    size_t periods = (size_t)pool->period_count;
    int goods = dc_power_variable(pool, pool->period_count, 0);
    DC_TRY(DC_ALLOC(l->arena, l->units, pool->units.count * periods));
    DC_TRY(DC_ALLOC(l->arena, l->storages, pool->storages.count * periods));
    DC_TRY(DC_ALLOC(l->arena, l->bids, pool->bids.count));
    DC_TRY(DC_ALLOC(l->arena, l->links, pool->branches.count * periods));
    DC_TRY(DC_ALLOC(l->arena, l->buses, dc_bus_slot(pool, pool->period_count, 0)));
    DC_TRY(DC_ALLOC(l->arena, l->sources, periods));
    DC_TRY(DC_ALLOC(l->arena, l->base_mw, goods));
    DC_TRY(DC_ALLOC(l->arena, l->supply_mw, goods));
    return DC_ALLOC(l->arena, l->prices, l->rows->good_count);
}

dc_status dc_layout_build(dc_layout_lp *layout, const uint8_t *barred) {
    dc_layout_lp *l = layout;
    const dc_pool *pool = l->pool;
    size_t periods = (size_t)pool->period_count;
    DC_TRY(allocate(l));
    /* Each period's fixed renewables are in the rows' needs already. */
    for (int period = 0; period < pool->period_count; period++)
        for (int bus = 0; bus < pool->bus_count; bus++)
            l->base_mw[dc_power_variable(pool, period, bus)] =
                l->agents->load_mw[dc_bus_slot(pool, period, bus)] -
                pool->demand_mw[dc_bus_slot(pool, period, bus)];
    for (size_t i = 0; i < pool->units.count; i++) {
        DC_TRY(add_unit(l, i, pool->units.at[i].renewable ? NULL : barred));
        barred += pool->units.at[i].renewable ? 0 : periods;
    }
    for (size_t i = 0; i < pool->storages.count; i++, barred += periods)
        DC_TRY(add_storage(l, &pool->storages.at[i], barred, &l->storages[i * periods]));
    for (size_t i = 0; i < pool->bids.count; i++)
        DC_TRY(add_bid(l, &pool->bids.at[i], &l->bids[i]));
    for (int period = 0; period < pool->period_count; period++)
        DC_TRY(add_network(l, period));
    return dc_layout_tie(l);
}
