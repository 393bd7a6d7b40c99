/* The first stage is the pool's whole MILP, with the wind and the penalties taken out of its
 * balance and with ramps that hold however the reserve is deployed. */
#include "study/uncertainty/hedge.h"

#include "commitment/subproblem/period_cost.h"
#include "formulation/milp.h"
#include "market/roster.h"

#include <string.h>

static const dc_record *offer_of(const dc_hedge *h, const dc_unit *unit) {
    return dc_rows_of(&h->wind.day->inputs->records[DC_BALANCING_OFFERS], 0, unit->name).at;
}

static dc_status offer_reserve(const dc_hedge *h, dc_unit *unit) {
    const dc_record *row = offer_of(h, unit);
    bool by_offer = h->wind.day->inputs->records[DC_BALANCING_OFFERS].count > 0;
    for (int way = DC_UP; way <= DC_DOWN && !unit->renewable && (row || !by_offer); way++)
        DC_TRY(DC_PUSH(
            h->arena, &unit->reserves,
            (dc_reserve_offer){way, dc_given_or(row ? row->number[DC_UP_MW + way] : NAN, INFINITY),
                               dc_given_or(row ? row->number[DC_HOLDING_PRICE] : NAN, 0)}));
    return DAYCLEAR_OK;
}

dc_status dc_hedge_take_pool(dc_hedge *hedge, dc_pool *pool) {
    dc_arena *arena = hedge->arena;
    size_t periods = (size_t)pool->period_count;
    double *none = NULL;
    DC_TRY(DC_ALLOC(arena, none, periods));
    DC_TRY(DC_ALLOC(arena, hedge->cover_mw, periods));
    DC_TRY(DC_ALLOC(arena, hedge->room_mw, periods));
    for (size_t i = 0; i < pool->products.count * periods; i++)
        if (!pool->products.at[i / periods].down)
            hedge->cover_mw[i % periods] +=
                pool->products.at[i / periods].requirement_mw[i % periods];
    pool->branches.count = pool->products.count = 0;
    for (size_t i = 0; i < pool->units.count; i++)
        memset(&pool->units.at[i].reserves, 0, sizeof pool->units.at[i].reserves);
    dc_pool *own = dc_arena_copy(arena, pool, 1, sizeof *pool);
    DC_TRY(DC_CHECK(hedge->pool = own));
    DC_TRY(DC_CHECK(own->units.at =
                        dc_arena_copy(arena, pool->units.at, pool->units.count, sizeof(dc_unit))));
    DC_TRY(DC_PUSH(arena, &own->products, (dc_reserve_product){"up", false, none}));
    DC_TRY(DC_PUSH(arena, &own->products, (dc_reserve_product){"down", true, none}));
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

static bool is(dc_milp_name name, const char *stem) {
    return strcmp(name.stem, stem) == 0;
}

static int period_of(const dc_hedge *h, dc_milp_name name) {
    return is(name, "order") ? h->pool->bids.at[name.numbers[0] - 1].period
                             : (int)fmax(0, name.numbers[1] - 1);
}

/* Where the column's index belongs; NULL if it is not needed. */
static int *place_of(const dc_hedge *h, dc_milp_name name) {
    size_t slot =
        (size_t)(name.numbers[0] - 1) * (size_t)h->pool->period_count + (size_t)period_of(h, name);
    if (is(name, "on") || is(name, "above_min"))
        return is(name, "on") ? &h->units[slot].on : &h->units[slot].above_min;
    if (is(name, "reserve"))
        return name.numbers[2] - 1 == DC_UP ? &h->units[slot].up : &h->units[slot].down;
    if (is(name, "charge") || is(name, "discharge"))
        return is(name, "charge") ? &h->stores[slot].charge : &h->stores[slot].discharge;
    if (is(name, "stored") || is(name, "charging"))
        return is(name, "stored") ? &h->stores[slot].stored : &h->stores[slot].charging;
    return is(name, "order") ? &h->bids[name.numbers[0] - 1] : NULL;
}

static dc_status index_columns(dc_hedge *h, const dc_milp *milp) {
    const dc_pool *pool = h->pool;
    size_t slots = pool->units.count * (size_t)pool->period_count;
    DC_TRY(DC_ALLOC(h->arena, h->units, slots));
    DC_TRY(DC_ALLOC(h->arena, h->stores, pool->storages.count * (size_t)pool->period_count));
    DC_TRY(DC_ALLOC(h->arena, h->bids, pool->bids.count));
    DC_TRY(DC_ALLOC(h->arena, h->recourses, pool->period_count));
    memset(h->units, -1, slots * sizeof *h->units);
    memset(h->bids, -1, pool->bids.count * sizeof *h->bids);
    for (int i = 0; i < (int)milp->columns.count; i++) {
        int *place = place_of(h, milp->columns.at[i].name);
        if (place)
            *place = i;
    }
    return DAYCLEAR_OK;
}

static void amend_row(dc_hedge *h, dc_milp *milp, int row) {
    dc_milp_name name = milp->rows.at[row].name;
    int period = period_of(h, name);
    if (is(name, "balance")) {
        dc_milp_column need = {DC_MILP_NAME("need", 1, period + 1), -INFINITY, INFINITY};
        dc_milp_put(milp, row, h->recourses[period].need = dc_milp_add_column(milp, need), 1);
    }
    if (!is(name, "ramp_up") && !is(name, "ramp_down") && !is(name, "descent"))
        return;
    const dc_unit_columns *now = dc_columns_of(h, (size_t)name.numbers[0] - 1, period);
    if (!is(name, "ramp_up"))
        dc_milp_put(milp, row, is(name, "descent") ? now->up : now->down, 1);
    if (!is(name, "descent") && period > 0)
        dc_milp_put(milp, row, is(name, "ramp_up") ? now[-1].down : now[-1].up, 1);
}

/* Starts and stops are whole wherever the commitment is. */
static dc_status add_columns(dc_hedge *h, const dc_milp *milp) {
    int index = 0;
    for (const dc_milp_column *c = milp->columns.at; c < milp->columns.at + milp->columns.count;
         c++) {
        int period = period_of(h, c->name);
        bool shut = is(c->name, "shortage") || is(c->name, "surplus");
        double stake = is(c->name, "on")
                           ? 1 + h->pool->units.at[c->name.numbers[0] - 1].periods[period].max_mw
                           : is(c->name, "charging");
        DC_TRY(dc_benders_add_variable(
            &h->benders, (dc_variable){c->lower, shut ? 0 : c->upper, c->cost, stake, period},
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
        DC_TRY(dc_benders_add_row(&h->benders, row->lower, row->upper, period_of(h, row->name),
                                  is(row->name, "balance") ? DC_LASTING : DC_IF_BROKEN));
    }
    return DAYCLEAR_OK;
}

/* Unless it offers otherwise, a unit asks its highest marginal cost and gives back its lowest. */
static double deployment_price(const dc_hedge *h, const dc_unit *unit, int period, int way) {
    const dc_unit_period *limits = &unit->periods[period];
    const dc_record *row = offer_of(h, unit);
    double to_mw = 0;
    double mw = way == DC_UP ? fmax(limits->min_mw, limits->max_mw - 1e-6) : limits->min_mw;
    double own = dc_offer_piece(limits->offer, mw, &to_mw) + 2 * limits->offer->quadratic_cost * mw;
    return row ? row->number[DC_UP_PRICE + way] : own;
}

static dc_status cover_unit(dc_hedge *h, size_t unit, int period) {
    const dc_unit_columns *c = dc_columns_of(h, unit, period);
    dc_sum *sum = &h->benders.sum;
    dc_sum_add(sum, h->recourses[period].largest, -1);
    dc_sum_add(sum, c->on, h->pool->units.at[unit].periods[period].min_mw);
    dc_sum_add(sum, c->above_min, 1);
    if (c->up >= 0)
        dc_sum_add(sum, c->up, 1);
    return dc_benders_add_row(&h->benders, -INFINITY, 0, period, DC_IF_BROKEN);
}

static dc_status add_recourse(dc_hedge *h, int period) {
    const dc_pool *pool = h->pool;
    dc_recourse *r = &h->recourses[period];
    *r = (dc_recourse){r->need,
                       -1,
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
        if (r->largest >= 0 && c->above_min >= 0 && !unit->renewable)
            DC_TRY(cover_unit(h, i, period));
        for (int way = DC_UP; way <= DC_DOWN && c->up >= 0; way++)
            DC_TRY(DC_PUSH(h->arena, &r->rungs,
                           (dc_rung){way == DC_UP ? DC_DEPLOY_UP : DC_DEPLOY_DOWN,
                                     deployment_price(h, unit, period, way),
                                     way == DC_UP ? c->up : c->down, (int)i}));
    }
    return dc_recourse_finish(r, h->wind.cost[period], h->arena);
}

dc_status dc_hedge_build(dc_hedge *hedge) {
    dc_milp milp;
    DC_TRY(dc_milp_of_pool(hedge->pool, hedge->arena, &milp));
    DC_TRY(index_columns(hedge, &milp));
    for (int row = 0; row < (int)milp.rows.count; row++)
        amend_row(hedge, &milp, row);
    DC_TRY(dc_milp_finish(&milp));
    DC_TRY(add_columns(hedge, &milp));
    DC_TRY(add_rows(hedge, &milp));
    DC_TRY(DC_ALLOC(hedge->arena, hedge->lacks, 2 * hedge->pool->period_count));
    for (int t = 0; t < hedge->pool->period_count; t++) {
        const double penalties[] = {hedge->pool->penalties.reserve,
                                    dc_option_number(hedge->clearing, "--spill-cost", 0)};
        DC_TRY(add_recourse(hedge, t));
        for (int way = DC_UP; way <= DC_DOWN; way++)
            DC_TRY(dc_benders_add_variable(
                &hedge->benders,
                (dc_variable){0, INFINITY, penalties[way] * hedge->pool->period_h, .block = t},
                &hedge->lacks[2 * t + way]));
    }
    hedge->first_stage = hedge->benders.variables.count;
    for (int t = 0; t < hedge->pool->period_count; t++)
        dc_recourse_look(&hedge->recourses[t], hedge->benders.x.at);
    return DAYCLEAR_OK;
}

dc_status dc_hedge_add_margins(dc_hedge *hedge) {
    dc_sum *sum = &hedge->benders.sum;
    for (int slot = 0; slot < 2 * hedge->pool->period_count; slot++) {
        int t = slot / 2;
        const dc_recourse *r = &hedge->recourses[t];
        bool up = slot % 2 == DC_UP;
        double margin_mw = (up ? hedge->cover_mw : hedge->room_mw)[t];
        if (margin_mw <= 1e-9)
            continue;
        dc_sum_add(sum, hedge->lacks[slot], 1);
        dc_sum_add(sum, r->need, up ? -1 : 1);
        for (size_t i = 0; i < r->rungs.count; i++)
            if (r->rungs.at[i].resort == (up ? DC_DEPLOY_UP : DC_DEPLOY_DOWN))
                dc_sum_add(sum, r->rungs.at[i].column, 1);
        DC_TRY(dc_benders_add_row(&hedge->benders,
                                  margin_mw + (up ? -1 : 1) * hedge->wind.forecast_mw[t], INFINITY,
                                  t, DC_AT_ONCE));
    }
    return DAYCLEAR_OK;
}
