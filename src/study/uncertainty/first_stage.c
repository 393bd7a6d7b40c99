/* The first stage: the pool's whole MILP (formulation/milp.h), with a residual demand in place of
 * the wind and the penalties (U2), and with ramps that hold however the reserve is deployed
 * (U3). */
#include "study/uncertainty/hedge.h"

#include "commitment/subproblem/period_cost.h"
#include "formulation/milp.h"
#include "market/lookup.h"

#include <assert.h>
#include <string.h>

static const dc_record *offer_of(const dc_hedge *h, const dc_unit *unit) {
    return dc_rows_of(&h->wind.day->inputs->records[DC_BALANCING_OFFERS], 0, unit->name).at;
}

/* If there are balancing offers, only the units that have one hold reserve. */
static dc_status offer_reserve(const dc_hedge *h, dc_unit *unit) {
    const dc_record *row = offer_of(h, unit);
    bool by_offer = h->wind.day->inputs->records[DC_BALANCING_OFFERS].count > 0;
    if (unit->renewable || (by_offer && !row))
        return DAYCLEAR_OK;
    dc_reserve_offer up = {DC_UP, INFINITY, 0};
    dc_reserve_offer down = {DC_DOWN, INFINITY, 0};
    if (row) {
        up.max_mw = dc_given_or(row->balancing_offer.up_mw, INFINITY);
        down.max_mw = dc_given_or(row->balancing_offer.down_mw, INFINITY);
        up.price = down.price = dc_given_or(row->balancing_offer.holding_price, 0);
    }
    DC_TRY(DC_PUSH(h->arena, &unit->reserves, up));
    return DC_PUSH(h->arena, &unit->reserves, down);
}

static void leave_out_network_and_reserve(dc_pool *pool) {
    pool->branches.count = pool->forced_links.count = pool->interfaces.count = 0;
    pool->branches_by_period = NULL;
    pool->products.count = 0;
    for (dc_unit *unit = pool->units.at; unit < pool->units.at + pool->units.count; unit++) {
        memset(&unit->reserves, 0, sizeof unit->reserves);
        for (int period = 0; period < pool->period_count; period++)
            unit->periods[period].reserves = NULL;
    }
}

dc_status dc_hedge_take_pool(dc_hedge *hedge, dc_pool *pool) {
    dc_arena *arena = hedge->arena;
    size_t periods = (size_t)pool->period_count;
    double *no_requirement = NULL;
    DC_TRY(DC_ALLOC(arena, no_requirement, periods));
    DC_TRY(DC_ALLOC(arena, hedge->margin_up_mw, periods));
    DC_TRY(DC_ALLOC(arena, hedge->margin_down_mw, periods));
    for (size_t i = 0; i < pool->products.count * periods; i++)
        if (!pool->products.at[i / periods].down)
            hedge->margin_up_mw[i % periods] +=
                pool->products.at[i / periods].requirement_mw[i % periods];
    leave_out_network_and_reserve(pool);
    dc_pool *own = dc_arena_copy(arena, pool, 1, sizeof *pool);
    DC_TRY(DC_CHECK(own));
    hedge->pool = own;
    own->units.at = dc_arena_copy(arena, pool->units.at, pool->units.count, sizeof(dc_unit));
    DC_TRY(DC_CHECK(own->units.at));
    DC_TRY(DC_PUSH(arena, &own->products, (dc_reserve_product){"up", false, no_requirement}));
    DC_TRY(DC_PUSH(arena, &own->products, (dc_reserve_product){"down", true, no_requirement}));
    for (size_t i = 0; i < own->units.count; i++) {
        dc_unit *unit = &own->units.at[i];
        DC_TRY(offer_reserve(hedge, unit));
        if (hedge->wind.uncertain[i])
            DC_TRY(DC_ALLOC(arena, unit->periods, periods));
        for (size_t t = 0; hedge->wind.uncertain[i] && t < periods; t++)
            unit->periods[t].offer = pool->units.at[i].periods[t].offer;
    }
    return DAYCLEAR_OK;
}

/* The stop before the horizon counts in the first period. */
static int period_of(dc_milp_index index) {
    return index.period == DC_NONE ? 0 : index.period;
}

/* Where the column's number is kept; NULL if the study does not need it. */
static int *place_of(const dc_hedge *h, const dc_milp_column *column) {
    dc_milp_index index = column->index;
    size_t slot = (size_t)index.owner * (size_t)h->pool->period_count + (size_t)period_of(index);
    switch (column->kind) {
    case DC_VAR_ON:
        return &h->units[slot].on;
    case DC_VAR_ABOVE_MIN:
        return &h->units[slot].above_min;
    case DC_VAR_RESERVE:
        return index.detail == DC_UP ? &h->units[slot].up : &h->units[slot].down;
    case DC_VAR_CHARGE:
        return &h->storages[slot].charge;
    case DC_VAR_DISCHARGE:
        return &h->storages[slot].discharge;
    case DC_VAR_STORED:
        return &h->storages[slot].stored;
    case DC_VAR_CHARGING:
        return &h->storages[slot].charging;
    case DC_VAR_ORDER:
        return &h->bids[index.owner];
    default:
        return NULL;
    }
}

static dc_status index_columns(dc_hedge *h, const dc_milp *milp) {
    const dc_pool *pool = h->pool;
    size_t slots = pool->units.count * (size_t)pool->period_count;
    DC_TRY(DC_ALLOC(h->arena, h->units, slots));
    DC_TRY(DC_ALLOC(h->arena, h->storages, pool->storages.count * (size_t)pool->period_count));
    DC_TRY(DC_ALLOC(h->arena, h->bids, pool->bids.count));
    DC_TRY(DC_ALLOC(h->arena, h->recourses, pool->period_count));
    for (size_t i = 0; i < slots; i++)
        h->units[i] = (dc_unit_columns){DC_NONE, DC_NONE, DC_NONE, DC_NONE};
    for (size_t i = 0; i < pool->bids.count; i++)
        h->bids[i] = DC_NONE;
    for (int i = 0; i < (int)milp->columns.count; i++) {
        int *place = place_of(h, &milp->columns.at[i]);
        if (place)
            *place = i;
    }
    return DAYCLEAR_OK;
}

/* The balance leaves a residual demand to the second stage (U2). */
static void add_residual_demand(dc_hedge *h, dc_milp *milp, int row) {
    dc_milp_index index = milp->rows.at[row].index;
    int column =
        dc_milp_add_column(milp, (dc_milp_column){DC_VAR_OTHER, index, -INFINITY, INFINITY});
    h->recourses[index.period].residual = column;
    dc_milp_put(milp, row, column, 1);
}

/* Adds the reserve that the row lacks to hold for any deployment (U3). */
static void add_reserve_to_ramp(const dc_hedge *h, dc_milp *milp, int row) {
    dc_milp_row_kind kind = milp->rows.at[row].kind;
    dc_milp_index index = milp->rows.at[row].index;
    const dc_unit_columns *now = dc_columns_of(h, (size_t)index.owner, index.period);
    if (kind == DC_EQ_SHUTDOWN_TRAJECTORY)
        dc_milp_put(milp, row, now->up, 1);
    if (kind == DC_EQ_RAMP_DOWN)
        dc_milp_put(milp, row, now->down, 1);
    if (kind != DC_EQ_SHUTDOWN_TRAJECTORY && index.period > 0)
        dc_milp_put(milp, row, kind == DC_EQ_RAMP_UP ? now[-1].down : now[-1].up, 1);
}

static void amend_row(dc_hedge *h, dc_milp *milp, int row) {
    dc_milp_row_kind kind = milp->rows.at[row].kind;
    if (kind == DC_EQ_BALANCE)
        add_residual_demand(h, milp, row);
    else if (kind == DC_EQ_RAMP_UP || kind == DC_EQ_RAMP_DOWN || kind == DC_EQ_SHUTDOWN_TRAJECTORY)
        add_reserve_to_ramp(h, milp, row);
}

/* Only the commitment and the storage modes are branched on: starts and stops are whole wherever
 * the commitment is. Shortage and surplus belong to the second stage, and are fixed at 0. */
static dc_status add_columns(dc_hedge *h, const dc_milp *milp) {
    int index = 0;
    for (const dc_milp_column *c = milp->columns.at; c < milp->columns.at + milp->columns.count;
         c++) {
        int period = period_of(c->index);
        bool second_stage = c->kind == DC_VAR_SHORTAGE || c->kind == DC_VAR_SURPLUS;
        double branching_weight = c->kind == DC_VAR_ON
                                      ? 1 + h->pool->units.at[c->index.owner].periods[period].max_mw
                                      : c->kind == DC_VAR_CHARGING;
        DC_TRY(dc_benders_add_variable(
            &h->benders,
            (dc_variable){c->lower, second_stage ? 0 : c->upper, c->cost, branching_weight, period},
            &index));
    }
    for (int i = 0; i < (int)milp->columns.count; i++) {
        dc_variable square = {0, INFINITY, 1, .block = h->benders.variables.at[i].block};
        if (milp->columns.at[i].quadratic_cost == 0)
            continue;
        DC_TRY(dc_benders_add_variable(&h->benders, square, &index));
        DC_TRY(DC_PUSH(h->arena, &h->squares,
                       (dc_square_column){index, i, milp->columns.at[i].quadratic_cost}));
    }
    return DAYCLEAR_OK;
}

static int compare_by_row(const void *a, const void *b) {
    const dc_milp_entry *left = a;
    const dc_milp_entry *right = b;
    return left->row != right->row ? DC_COMPARE(left->row, right->row)
                                   : DC_COMPARE(left->column, right->column);
}

static dc_status add_rows(dc_hedge *h, dc_milp *milp) {
    const dc_milp_entry *e = milp->entries.at;
    dc_sort(milp->entries.at, milp->entries.count, sizeof *e, compare_by_row);
    for (int i = 0; i < (int)milp->rows.count; i++) {
        const dc_milp_row *row = &milp->rows.at[i];
        for (; e < milp->entries.at + milp->entries.count && e->row == i; e++)
            dc_sum_add(&h->benders.sum, e->column, e->value);
        DC_TRY(dc_benders_add_row(&h->benders, row->lower, row->upper, period_of(row->index),
                                  row->kind == DC_EQ_BALANCE ? DC_ROW_PERMANENT : DC_ROW_LAZY));
    }
    return DAYCLEAR_OK;
}

/* Unless it offers otherwise, a unit asks its highest marginal cost and gives back its lowest. */
static double deployment_price(const dc_hedge *h, const dc_unit *unit, int period, int direction) {
    const dc_unit_period *limits = &unit->periods[period];
    const dc_record *row = offer_of(h, unit);
    double to_mw = 0;
    double mw = direction == DC_UP ? fmax(limits->min_mw, limits->max_mw - DC_HEDGE_BELOW_MAX_MW)
                                   : limits->min_mw;
    double own = dc_offer_piece(limits->offer, mw, &to_mw) + 2 * limits->offer->quadratic_cost * mw;
    if (!row)
        return own;
    return direction == DC_UP ? row->balancing_offer.up_price : row->balancing_offer.down_price;
}

/* The largest possible loss is at least this unit's output with its reserve (U7). */
static dc_status add_unit_loss_row(dc_hedge *h, size_t unit, int period) {
    const dc_unit_columns *c = dc_columns_of(h, unit, period);
    dc_sum *sum = &h->benders.sum;
    dc_sum_add(sum, h->recourses[period].largest, -1);
    dc_sum_add(sum, c->on, h->pool->units.at[unit].periods[period].min_mw);
    dc_sum_add(sum, c->above_min, 1);
    if (c->up != DC_NONE)
        dc_sum_add(sum, c->up, 1);
    return dc_benders_add_row(&h->benders, -INFINITY, 0, period, DC_ROW_LAZY);
}

static dc_status add_recourse(dc_hedge *h, int period) {
    const dc_pool *pool = h->pool;
    dc_recourse *r = &h->recourses[period];
    *r = (dc_recourse){r->residual,
                       DC_NONE,
                       pool->period_h,
                       dc_option_number(h->clearing, "--spill-cost", 0),
                       pool->penalties.shortage,
                       pool->penalties.surplus};
    if (dc_option_text(h->clearing, "--cover-unit-loss"))
        DC_TRY(dc_benders_add_variable(&h->benders, (dc_variable){0, INFINITY, .block = period},
                                       &r->largest));
    for (size_t i = 0; i < pool->units.count; i++) {
        const dc_unit *unit = &pool->units.at[i];
        const dc_unit_columns *c = dc_columns_of(h, i, period);
        if (r->largest != DC_NONE && c->above_min != DC_NONE && !unit->renewable)
            DC_TRY(add_unit_loss_row(h, i, period));
        for (int direction = DC_UP; direction <= DC_DOWN && c->up != DC_NONE; direction++)
            DC_TRY(DC_PUSH(h->arena, &r->steps,
                           (dc_merit_step){direction == DC_UP ? DC_DEPLOY_UP : DC_DEPLOY_DOWN,
                                           deployment_price(h, unit, period, direction),
                                           direction == DC_UP ? c->up : c->down, (int)i}));
    }
    return dc_recourse_finish(r, h->wind.cost[period], h->arena);
}

dc_status dc_hedge_build(dc_hedge *hedge) {
    dc_milp milp;
    DC_TRY(dc_milp_of_pool(hedge->pool, hedge->arena, &milp));
    /* The MILP's columns keep their numbers in the decomposition. */
    assert(hedge->benders.variables.count == 0);
    DC_TRY(index_columns(hedge, &milp));
    for (int row = 0; row < (int)milp.rows.count; row++)
        amend_row(hedge, &milp, row);
    DC_TRY(dc_milp_finish(&milp));
    DC_TRY(add_columns(hedge, &milp));
    DC_TRY(add_rows(hedge, &milp));
    DC_TRY(DC_ALLOC(hedge->arena, hedge->margin_shortages, 2 * hedge->pool->period_count));
    for (int t = 0; t < hedge->pool->period_count; t++) {
        const double penalties[] = {hedge->pool->penalties.reserve,
                                    dc_option_number(hedge->clearing, "--spill-cost", 0)};
        DC_TRY(add_recourse(hedge, t));
        for (int direction = DC_UP; direction <= DC_DOWN; direction++)
            DC_TRY(dc_benders_add_variable(
                &hedge->benders,
                (dc_variable){0, INFINITY, penalties[direction] * hedge->pool->period_h,
                              .block = t},
                &hedge->margin_shortages[2 * t + direction]));
    }
    hedge->first_stage_count = hedge->benders.variables.count;
    for (int t = 0; t < hedge->pool->period_count; t++)
        dc_recourse_set_first_stage(&hedge->recourses[t], hedge->benders.x.at);
    return DAYCLEAR_OK;
}

dc_status dc_hedge_add_margins(dc_hedge *hedge) {
    dc_sum *sum = &hedge->benders.sum;
    for (int slot = 0; slot < 2 * hedge->pool->period_count; slot++) {
        int t = slot / 2;
        const dc_recourse *r = &hedge->recourses[t];
        bool up = slot % 2 == DC_UP;
        double margin_mw = (up ? hedge->margin_up_mw : hedge->margin_down_mw)[t];
        if (margin_mw <= DC_HEDGE_ROUNDING_MW)
            continue;
        dc_sum_add(sum, hedge->margin_shortages[slot], 1);
        dc_sum_add(sum, r->residual, up ? -1 : 1);
        for (size_t i = 0; i < r->steps.count; i++)
            if (r->steps.at[i].action == (up ? DC_DEPLOY_UP : DC_DEPLOY_DOWN))
                dc_sum_add(sum, r->steps.at[i].column, 1);
        DC_TRY(dc_benders_add_row(&hedge->benders,
                                  margin_mw + (up ? -1 : 1) * hedge->wind.forecast_mw[t], INFINITY,
                                  t, DC_ROW_CUT));
    }
    return DAYCLEAR_OK;
}
