/* A blend can run a third of a unit to cover a third of its size. Mixed-integer rounding of each
 * period's need for capacity makes it pay for the whole unit, or find the rest elsewhere. */
#include "commitment/master/cuts.h"

#include <math.h>

static const double least_efficacy = 0.02;

/* A unit covers at most size_mw while it is on. If it is `loose` that is its minimum, and what it
 * gives above that counts in full. */
typedef struct {
    int unit;
    double size_mw, on;
    double above_mw, range_mw; /* of a loose one */
    bool loose;
    bool taken; /* counted as on, less what it is off */
} part;

/* The parts, and any shortage, must cover the need. */
typedef struct {
    dc_relaxation *r;
    int period;
    bool with_reserve;
    double need_mw, short_mw;
    int count;
    part *parts;
} cover;

/* What all but the units could supply. */
static double other_supply_mw(const dc_subproblems *agents, int period) {
    const dc_pool *pool = agents->pool;
    double mw = 0;
    for (const dc_subproblem *a = agents->list.at; a < agents->list.at + agents->list.count; a++) {
        if (a->kind == DC_SUBPROBLEM_STORAGE)
            mw += pool->storages.at[a->index].discharge_mw;
        else if (a->kind == DC_SUBPROBLEM_RENEWABLE && a->period == period)
            mw += pool->units.at[a->index].periods[period].max_mw;
        else if (a->kind == DC_SUBPROBLEM_BID && a->period == period &&
                 pool->bids.at[a->index].side == DC_SELL)
            mw += pool->bids.at[a->index].quantity_mw;
    }
    return mw;
}

static double reserve_up_mw(const dc_pool *pool, int period) {
    double mw = 0;
    for (size_t i = 0; i < pool->products.count; i++)
        mw += pool->products.at[i].down ? 0 : pool->products.at[i].requirement_mw[period];
    return mw;
}

static double given_mw(const cover *c, int seller) {
    const double *own = &c->r->supply_mw[dc_own_variable(c->r->pool, c->period, seller, 0)];
    return own[DC_OWN_POWER] + (c->with_reserve ? own[DC_OWN_RESERVE_UP] : 0);
}

static void describe(cover *c) {
    const dc_pool *pool = c->r->pool;
    const dc_subproblems *agents = &c->r->agents;
    c->need_mw =
        (c->with_reserve ? reserve_up_mw(pool, c->period) : 0) - other_supply_mw(agents, c->period);
    for (int bus = 0; bus < pool->bus_count; bus++)
        c->need_mw += agents->load_mw[dc_bus_slot(pool, c->period, bus)];
    c->short_mw = given_mw(c, (int)pool->units.count);
    c->count = 0;
    for (int agent = 0; agent < agents->unit_count; agent++) {
        int unit = agents->list.at[agent].index;
        const dc_unit_period *limits = &pool->units.at[unit].periods[c->period];
        if (!limits->available)
            continue;
        double on = c->r->supply_mw[dc_own_variable(pool, c->period, unit, DC_OWN_ON)];
        double above_mw = given_mw(c, unit) - on * limits->min_mw;
        double range_mw = limits->max_mw - limits->min_mw;
        bool loose = above_mw < on * range_mw / 2 - 1e-6;
        c->parts[c->count++] = (part){
            unit, loose ? limits->min_mw : limits->max_mw, on, above_mw, range_mw, loose, on > 0.5};
    }
}

/* The need, less the parts that are taken, in whole steps and a rest. */
typedef struct {
    double step_mw, rest_mw, need_mw;
} rounding;

static double rounded_mw(rounding r, double mw) {
    double steps = floor(mw / r.step_mw);
    return steps * r.rest_mw + fmin(r.rest_mw, mw - steps * r.step_mw);
}

static double weight_of(rounding r, const part *p) {
    return p->taken ? -rounded_mw(r, -p->size_mw) : rounded_mw(r, p->size_mw);
}

/* Returns how far the blend is from meeting the cut. */
static double round_off(const cover *c, double step_mw, rounding *r) {
    double left_mw = c->need_mw;
    for (const part *p = c->parts; p < c->parts + c->count; p++)
        left_mw -= p->taken ? p->size_mw : 0;
    *r = (rounding){step_mw, left_mw - floor(left_mw / step_mw) * step_mw};
    if (r->rest_mw < 0.01 * step_mw || r->rest_mw > 0.99 * step_mw)
        return 0;
    double met_mw = c->short_mw;
    double squares = 0;
    r->need_mw = rounded_mw(*r, left_mw);
    for (const part *p = c->parts; p < c->parts + c->count; p++) {
        double weight = weight_of(*r, p);
        r->need_mw += p->taken ? weight : 0;
        met_mw += weight * p->on + (p->loose ? p->above_mw : 0);
        squares += p->on > 1e-6 && p->on < 1 - 1e-6 ? weight * weight : 0;
    }
    return (r->need_mw - met_mw) / sqrt(squares + r->rest_mw * r->rest_mw);
}

static double best_step(const cover *c, rounding *best) {
    double most = 0;
    for (const part *p = c->parts; p < c->parts + c->count; p++) {
        for (int split = 1; p->size_mw > 1e-3 && p->on > 1e-6 && split <= 2; split++) {
            rounding r;
            double efficacy = round_off(c, p->size_mw / split, &r);
            *best = efficacy > most ? r : *best;
            most = fmax(most, efficacy);
        }
    }
    return most;
}

/* Tries each unit that is partly on the other way. */
static double best_rounding(cover *c, rounding *best) {
    double most = best_step(c, best);
    for (part *p = c->parts; p < c->parts + c->count; p++) {
        if (p->on < 1e-6 || p->on > 1 - 1e-6)
            continue;
        rounding r = {0};
        p->taken = !p->taken;
        double efficacy = best_step(c, &r);
        p->taken = efficacy > most ? p->taken : !p->taken;
        *best = efficacy > most ? r : *best;
        most = fmax(most, efficacy);
    }
    return most;
}

static void count_in_full(const cover *c, double *own) {
    own[DC_OWN_POWER] = 1;
    own[DC_OWN_RESERVE_UP] = c->with_reserve;
}

static dc_status add_cut(const cover *c, rounding r) {
    const dc_pool *pool = c->r->pool;
    dc_rows *rows = &c->r->rows;
    dc_linking_row cut = {DC_ROW_CUT, c->period, -1, -1, .need = r.need_mw, .penalty = INFINITY};
    DC_TRY(DC_ALLOC(rows->arena, cut.factors, (pool->units.count + 1) * DC_OWN_KINDS));
    count_in_full(c, &cut.factors[pool->units.count * DC_OWN_KINDS]);
    for (const part *p = c->parts; p < c->parts + c->count; p++) {
        double *own = &cut.factors[(size_t)p->unit * DC_OWN_KINDS];
        own[DC_OWN_ON] = weight_of(r, p) - (p->loose ? p->size_mw : 0);
        if (p->loose)
            count_in_full(c, own);
    }
    DC_TRY(DC_PUSH(rows->arena, &rows->cuts[c->period], (int)rows->list.count));
    return DC_PUSH(rows->arena, &rows->list, cut);
}

dc_status dc_cuts_add(dc_relaxation *relaxation) {
    cover c = {relaxation};
    DC_TRY(DC_ALLOC(relaxation->arena, c.parts, relaxation->agents.unit_count));
    for (c.period = 0; c.period < relaxation->pool->period_count; c.period++) {
        for (int reserve = reserve_up_mw(relaxation->pool, c.period) > 0; reserve >= 0; reserve--) {
            rounding r = {0};
            c.with_reserve = reserve;
            describe(&c);
            if (best_rounding(&c, &r) > least_efficacy)
                DC_TRY(add_cut(&c, r));
        }
    }
    return DAYCLEAR_OK;
}
