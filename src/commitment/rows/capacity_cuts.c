/* Mixed-integer rounding (MIR) cuts (C19) on each period's need for capacity. The relaxation can
 * commit a third of a unit to cover a third of its size. A cut makes it pay for the whole unit, or
 * find the rest elsewhere. */
#include "commitment/rows/rows.h"
#include "commitment/tolerances.h"

#include <assert.h>
#include <math.h>

/* A unit's term in the capacity inequality. It covers size_mw while it is on: its maximum, or with
 * `at_minimum` its minimum, in which case what it supplies above that is a continuous term. */
typedef struct {
    int unit;
    double size_mw, on;
    double above_mw, range_mw; /* its supply above the minimum, and the most that could be */
    bool at_minimum;
    bool complemented; /* written as 1 less its state off */
} part;

/* The parts, and any shortage, must cover the need. */
typedef struct {
    dc_rows *rows;
    const double *supplied;
    int period;
    bool with_reserve;
    double need_mw, short_mw;
    int count;
    part *parts;
} cover;

/* The most by which a link with an efficiency above 1 delivers more than it takes. */
static double link_gain_mw(const dc_branch *link) {
    return fmax(0, -link->loss) *
           fmax(dc_flow_limit_mw(link, 1, false), dc_flow_limit_mw(link, -1, false));
}

/* What all but the units could supply. */
static double other_supply_mw(const dc_subproblems *subproblems, int period) {
    const dc_pool *pool = subproblems->pool;
    double mw = 0;
    for (const dc_subproblem *a = subproblems->list.at;
         a < subproblems->list.at + subproblems->list.count; a++) {
        if (a->kind == DC_SUBPROBLEM_STORAGE)
            mw += pool->storages.at[a->index].periods[period].discharge_mw;
        else if (a->kind == DC_SUBPROBLEM_LINK && a->period == period)
            mw += link_gain_mw(&dc_branches_in(pool, period)[a->index]);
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

static double given_mw(const cover *c, int owner) {
    const double *own = &c->supplied[dc_own_variable(c->rows->pool, c->period, owner, 0)];
    return own[DC_OWN_POWER] + (c->with_reserve ? own[DC_OWN_RESERVE_UP] : 0);
}

static void build_cover(cover *c) {
    const dc_pool *pool = c->rows->pool;
    const dc_subproblems *subproblems = c->rows->subproblems;
    c->need_mw = (c->with_reserve ? reserve_up_mw(pool, c->period) : 0) -
                 other_supply_mw(subproblems, c->period);
    for (int bus = 0; bus < pool->bus_count; bus++)
        c->need_mw += subproblems->net_load_mw[dc_bus_slot(pool, c->period, bus)];
    c->short_mw = given_mw(c, dc_shortage_owner(pool));
    c->count = 0;
    for (int subproblem = 0; subproblem < subproblems->unit_count; subproblem++) {
        int unit = subproblems->list.at[subproblem].index;
        const dc_unit_period *limits = &pool->units.at[unit].periods[c->period];
        if (!limits->available)
            continue;
        double on = c->supplied[dc_own_variable(pool, c->period, unit, DC_OWN_ON)];
        double above_mw = given_mw(c, unit) - on * limits->min_mw;
        double range_mw = limits->max_mw - limits->min_mw;
        bool at_minimum = above_mw < on * range_mw / 2 - DC_MID_RANGE_TIE_MW;
        c->parts[c->count++] = (part){unit,       at_minimum ? limits->min_mw : limits->max_mw,
                                      on,         above_mw,
                                      range_mw,   at_minimum,
                                      on > 1 - on};
    }
}

/* The need less the complemented units, as a multiple of the divisor and a remainder. need_mw is
 * the cut's right-hand side. */
typedef struct {
    double divisor_mw, remainder_mw, need_mw;
} rounding;

/* The function G of (C19). */
static double rounded_mw(rounding r, double mw) {
    double steps = floor(mw / r.divisor_mw);
    return steps * r.remainder_mw + fmin(r.remainder_mw, mw - steps * r.divisor_mw);
}

static double coefficient_of(rounding r, const part *p) {
    return p->complemented ? -rounded_mw(r, -p->size_mw) : rounded_mw(r, p->size_mw);
}

/* Rounds by the divisor. Returns the cut's violation over its norm. */
static double mir_efficacy(const cover *c, double divisor_mw, rounding *r) {
    double left_mw = c->need_mw;
    for (const part *p = c->parts; p < c->parts + c->count; p++)
        left_mw -= p->complemented ? p->size_mw : 0;
    *r = (rounding){divisor_mw, left_mw - floor(left_mw / divisor_mw) * divisor_mw};
    if (r->remainder_mw < DC_LEAST_REMAINDER * divisor_mw ||
        r->remainder_mw > DC_MOST_REMAINDER * divisor_mw)
        return 0;
    double met_mw = c->short_mw;
    double squares = 0;
    r->need_mw = rounded_mw(*r, left_mw);
    for (const part *p = c->parts; p < c->parts + c->count; p++) {
        double weight = coefficient_of(*r, p);
        r->need_mw += p->complemented ? weight : 0;
        met_mw += weight * p->on + (p->at_minimum ? p->above_mw : 0);
        squares += p->on > DC_LEAST_WEIGHT && p->on < 1 - DC_LEAST_WEIGHT ? weight * weight : 0;
    }
    return (r->need_mw - met_mw) / sqrt(squares + r->remainder_mw * r->remainder_mw);
}

static double best_divisor(const cover *c, rounding *best) {
    double most = 0;
    for (const part *p = c->parts; p < c->parts + c->count; p++) {
        for (int split = 1; p->size_mw > DC_LEAST_DIVISOR_MW && p->on > DC_LEAST_WEIGHT &&
                            split <= DC_MOST_DIVISOR_SPLIT;
             split++) {
            rounding r;
            double efficacy = mir_efficacy(c, p->size_mw / split, &r);
            *best = efficacy > most ? r : *best;
            most = fmax(most, efficacy);
        }
    }
    return most;
}

/* Also tries each fractional unit with its complementing reversed. */
static double best_rounding(cover *c, rounding *best) {
    double most = best_divisor(c, best);
    for (part *p = c->parts; p < c->parts + c->count; p++) {
        if (p->on < DC_LEAST_WEIGHT || p->on > 1 - DC_LEAST_WEIGHT)
            continue;
        rounding r = {0};
        p->complemented = !p->complemented;
        double efficacy = best_divisor(c, &r);
        p->complemented = efficacy > most ? p->complemented : !p->complemented;
        *best = efficacy > most ? r : *best;
        most = fmax(most, efficacy);
    }
    return most;
}

static dc_status put(const cover *c, int owner, int quantity, double coefficient) {
    return dc_rows_put(c->rows, dc_own_variable(c->rows->pool, c->period, owner, quantity),
                       coefficient);
}

static dc_status put_supply(const cover *c, int owner) {
    DC_TRY(put(c, owner, DC_OWN_POWER, 1));
    return put(c, owner, DC_OWN_RESERVE_UP, c->with_reserve);
}

static dc_status add_cut(const cover *c, rounding r) {
    for (const part *p = c->parts; p < c->parts + c->count; p++) {
        DC_TRY(put(c, p->unit, DC_OWN_ON, coefficient_of(r, p) - (p->at_minimum ? p->size_mw : 0)));
        if (p->at_minimum)
            DC_TRY(put_supply(c, p->unit));
    }
    DC_TRY(put_supply(c, dc_shortage_owner(c->rows->pool)));
    return dc_rows_add(c->rows,
                       (dc_linking_row){&dc_capacity_cuts, c->period, r.need_mw, INFINITY});
}

/* Adds each period's most violated cut, with and without its reserve. */
static dc_status separate(dc_rows *rows, const double *supplied) {
    cover c = {rows, supplied};
    assert(rows->subproblems->for_cuts);
    DC_TRY(DC_ALLOC(rows->arena, c.parts, rows->subproblems->unit_count));
    for (c.period = 0; c.period < rows->pool->period_count; c.period++) {
        for (int reserve = reserve_up_mw(rows->pool, c.period) > 0; reserve >= 0; reserve--) {
            rounding r = {0};
            c.with_reserve = reserve;
            build_cover(&c);
            if (best_rounding(&c, &r) > DC_LEAST_CUT_EFFICACY)
                DC_TRY(add_cut(&c, r));
        }
    }
    return DAYCLEAR_OK;
}

const dc_row_family dc_capacity_cuts = {.separate = separate, .is_cut = true};
