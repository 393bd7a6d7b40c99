/* The pattern master (C22): the dispatch's LP, in which each unit takes a convex combination of
 * on/off patterns. Outputs, reserves and storage are free in it, so only the patterns have to be
 * generated. That takes tens of rounds, and the basis is sparse however many limits bind.
 *
 * A weight in the basis ties all periods together, which makes pivots several times slower. So a
 * rough solve holds the weights fixed in the LP, and moves each a step toward its unit's best
 * pattern in each round (Frank and Wolfe's method, with the steps of successive averages).
 *
 * New patterns change many rows, so the LP is then built anew, and starts from the last one's
 * basis.
 */
#include "commitment/master/master.h"

#include "commitment/dispatch/dispatch_lp.h"
#include "commitment/tolerances.h"

#include <assert.h>
#include <math.h>
#include <string.h>

typedef struct {
    dc_arena arena;
    dc_backend backend;
    dc_dispatch_lp model;
} master_lp;

struct dc_pattern_master {
    dc_patterns *patterns;   /* [unit of the pool] */
    bool *may_be_imbalanced; /* [period][bus] */
    uint8_t *fixings;        /* [period]: scratch */
    double renewable_cost;   /* of their minimum outputs */
    master_lp lps[2];        /* the present one and the one before, by turns */
    master_lp *lp;           /* NULL before the first solve */
    bool stale;              /* it lacks some of the columns */
};

static dc_patterns *patterns_of(const dc_relaxation *r, int unit) {
    return &r->patterns->patterns[r->subproblems.list.at[unit].index];
}

static double renewable_cost(const dc_pool *pool) {
    double cost = 0;
    for (const dc_unit *unit = pool->units.at; unit < pool->units.at + pool->units.count; unit++)
        for (int period = 0; unit->renewable && period < pool->period_count; period++) {
            const dc_unit_period *limits = &unit->periods[period];
            cost += limits->available ? dc_offer_cost_per_h(limits->offer, limits->min_mw) : 0;
        }
    return cost;
}

static dc_status open_master(dc_relaxation *r) {
    const dc_pool *pool = r->pool;
    DC_TRY(DC_ALLOC(r->arena, r->patterns, 1));
    struct dc_pattern_master *m = r->patterns;
    m->renewable_cost = renewable_cost(pool);
    DC_TRY(DC_ALLOC(r->arena, m->patterns, pool->units.count));
    DC_TRY(DC_ALLOC(r->arena, m->may_be_imbalanced, dc_bus_slot(pool, pool->period_count, 0)));
    return DC_ALLOC(r->arena, m->fixings, pool->period_count);
}

static void close_master(dc_relaxation *r) {
    for (size_t i = 0; r->patterns && i < DC_COUNT(r->patterns->lps); i++) {
        dc_backend_close(&r->patterns->lps[i].backend);
        dc_arena_free(&r->patterns->lps[i].arena);
    }
}

static void prepare_cuts(dc_relaxation *r) {
    r->patterns->stale = true;
}

/* It leaves at the next rebuild. */
static void retire(dc_pattern *pattern) {
    pattern->weight = 0;
    pattern->idle_solves = DC_MOST_IDLE_PATTERN_SOLVES + 1;
}

static void apply_fixings(dc_relaxation *r, int subproblem) {
    if (subproblem >= r->subproblems.unit_count) {
        r->patterns->stale = true;
        return;
    }
    dc_patterns *all = patterns_of(r, subproblem);
    bool is_settled = !memchr(dc_fixings_of(r, subproblem), DC_FREE, (size_t)r->pool->period_count);
    for (dc_pattern *own = all->at; own < all->at + all->count; own++) {
        own->excluded = dc_relaxation_excludes(r, subproblem, own->modes);
        if (own->excluded && is_settled) {
            retire(own);
            r->patterns->stale = true;
        }
    }
}

static bool needs_column(const dc_relaxation *r, int subproblem) {
    if (subproblem >= r->subproblems.unit_count)
        return false;
    const dc_patterns *all = patterns_of(r, subproblem);
    bool has_one = false;
    for (const dc_pattern *own = all->at; own < all->at + all->count; own++) {
        if (own->excluded && own->weight > 0)
            return true;
        has_one = has_one || !own->excluded;
    }
    return !has_one;
}

static void remove_lightest(dc_patterns *all) {
    int lightest = 0;
    for (int i = 1; i < all->count; i++) {
        const dc_pattern *own = &all->at[i];
        const dc_pattern *other = &all->at[lightest];
        if (own->weight != other->weight ? own->weight < other->weight
                                         : own->idle_solves > other->idle_solves)
            lightest = i;
    }
    dc_patterns_remove(all, lightest);
}

static dc_status add_column(dc_relaxation *r, int unit, const dc_master_column *column) {
    dc_patterns *all = patterns_of(r, unit);
    dc_pattern *known = dc_patterns_find(all, r->pool, column->modes);
    if (known) {
        known->idle_solves = 0;
        return DAYCLEAR_OK;
    }
    if (all->count == DC_MOST_PATTERNS)
        remove_lightest(all);
    r->patterns->stale = true;
    return dc_patterns_add(all, r->pool, &r->pool->units.at[r->subproblems.list.at[unit].index],
                           column->modes, r->arena);
}

static const uint8_t *heaviest(const dc_relaxation *r, int unit, double *weight) {
    const dc_patterns *all = patterns_of(r, unit);
    const dc_pattern *best = all->at;
    for (const dc_pattern *own = all->at; own < all->at + all->count; own++)
        best = own->weight > best->weight ? own : best;
    *weight = best->weight;
    return best->modes;
}

/* The gain is over the best schedule with the unit's heaviest pattern. */
static dc_status offer_pattern(dc_relaxation *r, int unit, const dc_master_column *column,
                               double least_gain, bool *added) {
    dc_pattern *known = dc_patterns_find(patterns_of(r, unit), r->pool, column->modes);
    if (known) {
        known->idle_solves = 0;
        return DAYCLEAR_OK;
    }
    double weight = 0;
    const uint8_t *modes = heaviest(r, unit, &weight);
    dc_master_column present;
    for (int period = 0; period < r->pool->period_count; period++)
        r->patterns->fixings[period] = dc_fixing_to(modes[period]);
    DC_TRY(dc_subproblem_solve(&r->subproblems, unit, r->prices, r->patterns->fixings, &present));
    if (dc_column_net_cost(column, r->prices) >=
        dc_column_net_cost(&present, r->prices) - least_gain)
        return DAYCLEAR_OK;
    *added = true;
    return add_column(r, unit, column);
}

static void step_toward(const dc_relaxation *r, int unit, const uint8_t *modes) {
    dc_patterns *all = patterns_of(r, unit);
    dc_pattern *best = dc_patterns_find(all, r->pool, modes);
    double step = fmax(DC_LEAST_AVERAGING_STEP,
                       DC_AVERAGING_STEP / ((double)r->rounds + DC_AVERAGING_OFFSET));
    if (!best)
        return;
    best->weight = 1;
    for (dc_pattern *own = all->at; own < all->at + all->count; own++) {
        if (own == best)
            continue;
        own->weight *= 1 - step;
        if (own->weight < DC_LEAST_AVERAGED_WEIGHT)
            retire(own);
        best->weight -= own->weight;
    }
}

/* A bus gets columns for a shortage and a surplus once its price has passed a penalty. */
static void allow_imbalance(dc_relaxation *r, const dc_master_column *column, bool *added) {
    const dc_pool *pool = r->pool;
    for (const dc_term *term = column->terms; term < column->terms + column->count; term++) {
        if (term->index >= dc_system_variable_count(pool))
            continue;
        bool *allowed =
            &r->patterns
                 ->may_be_imbalanced[dc_bus_slot(pool, dc_variable_period(pool, term->index),
                                                 term->index % dc_variables_per_period(pool))];
        *added = *added || !*allowed;
        r->patterns->stale = r->patterns->stale || !*allowed;
        *allowed = true;
    }
}

static dc_status offer_column(dc_relaxation *r, int subproblem, const dc_master_column *column,
                              double least_gain, bool *added) {
    if (subproblem < r->subproblems.unit_count) {
        DC_TRY(offer_pattern(r, subproblem, column, least_gain, added));
        if (r->averaging_rounds)
            step_toward(r, subproblem, column->modes);
        *added = *added || r->averaging_rounds;
        return DAYCLEAR_OK;
    }
    if (r->subproblems.list.at[subproblem].kind == DC_SUBPROBLEM_BUS)
        allow_imbalance(r, column, added);
    return DAYCLEAR_OK;
}

/* A unit keeps at least one pattern that fits its fixings. */
static void remove_idle(dc_patterns *all) {
    int usable = 0;
    for (int i = 0; i < all->count; i++)
        usable += !all->at[i].excluded;
    for (int i = all->count - 1; i >= 0; i--) {
        const dc_pattern *own = &all->at[i];
        if (own->idle_solves <= DC_MOST_IDLE_PATTERN_SOLVES || (!own->excluded && usable == 1))
            continue;
        usable -= !own->excluded;
        dc_patterns_remove(all, i);
    }
}

static dc_status rebuild(dc_relaxation *r) {
    struct dc_pattern_master *m = r->patterns;
    master_lp *next = &m->lps[m->lp == m->lps];
    dc_arena work = next->backend.work;
    for (int unit = 0; unit < r->subproblems.unit_count; unit++)
        remove_idle(patterns_of(r, unit));
    next->arena.error = r->arena->error;
    work.error = r->arena->error;
    dc_arena_reset(&next->arena);
    next->model = (dc_dispatch_lp){r->pool,
                                   &r->subproblems,
                                   &r->rows,
                                   &next->arena,
                                   &next->backend,
                                   m->may_be_imbalanced,
                                   m->lp ? &m->lp->model : NULL,
                                   m->patterns,
                                   r->centre};
    dc_status status = dc_backend_open(true, (dc_lp_limits){r->stop}, &next->arena, &next->backend);
    next->backend.work = work; /* its memory serves again */
    DC_TRY(status);
    DC_TRY(dc_dispatch_build(&next->model, r->fixed));
    m->lp = next;
    m->stale = false;
    return DAYCLEAR_OK;
}

/* The last pattern that fits the fixings takes whatever weight the others lack. */
static void hold_weights(dc_pwl *lp, const dc_patterns *all) {
    const dc_pattern *last = all->at;
    double left_mw = all->size_mw;
    for (const dc_pattern *own = all->at; own < all->at + all->count; own++)
        last = own->excluded ? last : own;
    for (const dc_pattern *own = all->at; own < all->at + all->count; own++) {
        double mw = own->excluded ? 0
                    : own == last ? left_mw
                                  : fmin(left_mw, own->weight * all->size_mw);
        dc_pwl_set_bounds(lp, own->column, mw, mw);
        left_mw -= mw;
    }
}

static void free_weights(dc_pwl *lp, const dc_patterns *all) {
    for (const dc_pattern *own = all->at; own < all->at + all->count; own++)
        dc_pwl_set_bounds(lp, own->column, 0, own->excluded ? 0 : all->size_mw);
}

static void set_bounds_and_box(const dc_relaxation *r, const dc_dispatch_lp *l) {
    for (int unit = 0; unit < r->subproblems.unit_count; unit++) {
        const dc_patterns *all = patterns_of(r, unit);
        if (all->count > 1 && r->averaging_rounds)
            hold_weights(l->lp->pwl, all);
        else if (all->count > 1)
            free_weights(l->lp->pwl, all);
    }
    for (size_t row = 0; row < r->row_count; row++) {
        double *slopes = l->linking_rows.at[row].slopes;
        if (slopes) {
            slopes[0] = -r->high[row];
            slopes[1] = -r->low[row];
        }
    }
    dc_pwl_note_new_slopes(l->lp->pwl);
}

/* Returns the cost of the patterns that have no column, being their units' only ones. */
static double read_weights(const dc_relaxation *r, const dc_dispatch_lp *l) {
    double cost = 0;
    for (int unit = 0; unit < r->subproblems.unit_count; unit++) {
        dc_patterns *all = patterns_of(r, unit);
        cost += all->count == 1 ? all->at->cost : 0;
        for (dc_pattern *own = all->at; own < all->at + all->count; own++) {
            double weight =
                all->count == 1 ? 1 : dc_backend_value(l->lp, own->column) / all->size_mw;
            own->weight = weight > DC_LEAST_FRACTIONALITY && !own->excluded ? weight : 0;
            own->idle_solves = own->weight > 0 ? 0 : own->idle_solves + 1;
        }
    }
    return cost;
}

static void read_rows(dc_relaxation *r, dc_dispatch_lp *l) {
    for (size_t row = 0; row < r->row_count; row++) {
        dc_dispatch_row *own = &l->linking_rows.at[row];
        r->duals[row] = -dc_backend_dual(l->lp, own->row);
        r->missed[row] = own->row == DC_NONE ? 0 : own->rhs - dc_backend_value(l->lp, own->row);
        own->idle_solves = r->duals[row] > DC_LEAST_SHADOW_PRICE ? 0 : own->idle_solves + 1;
    }
    dc_rows_price(&r->rows, r->duals, l->prices);
    dc_dispatch_find_supplied(l);
    memcpy(r->supplied, l->supplied, (size_t)r->rows.variable_count * sizeof *r->supplied);
}

static void count_work(dc_relaxation *r, const dc_dispatch_lp *l, long pivots) {
    double binding = 0;
    for (size_t row = 0; row < r->row_count; row++)
        binding += r->centre[row] != 0;
    r->work += DC_WORK_PER_LP_VARIABLE * (double)dc_pwl_variable_count(l->lp->pwl) +
               DC_WORK_PER_BINDING_ROW * binding * (double)pivots;
}

static dc_status solve(dc_relaxation *r, double least_gain, bool first, dc_master_result *result) {
    struct dc_pattern_master *m = r->patterns;
    dc_lp_outcome outcome = DC_LP_STOPPED;
    (void)least_gain;
    (void)first;
    if (m->stale || !m->lp)
        DC_TRY(rebuild(r));
    assert(m->lp);
    dc_dispatch_lp *l = &m->lp->model;
    DC_TRY(dc_dispatch_add_linking_rows(l));
    set_bounds_and_box(r, l);
    long pivots = dc_pwl_pivot_count(l->lp->pwl);
    l->lp->limits.deadline_s = r->deadline;
    DC_TRY(dc_backend_solve(l->lp, &outcome));
    count_work(r, l, dc_pwl_pivot_count(l->lp->pwl) - pivots);
    if (outcome == DC_LP_INFEASIBLE)
        return DC_FAIL_NUMERICALLY(r->arena->error, "the units' patterns have no dispatch");
    result->value = INFINITY;
    if (outcome != DC_LP_OPTIMAL)
        return DAYCLEAR_OK;
    result->value = m->renewable_cost + read_weights(r, l) + dc_pwl_objective(l->lp->pwl);
    read_rows(r, l);
    DC_TRY(dc_dispatch_add_violated_ramps(l, &result->violation_mw));
    return dc_dispatch_restore_violated_rows(l, &result->violation_mw);
}

/* Storage has no modes here. */
static void add_shares(const dc_relaxation *r, int subproblem, int mode, double *shares) {
    if (subproblem >= r->subproblems.unit_count)
        return;
    const dc_patterns *all = patterns_of(r, subproblem);
    for (const dc_pattern *own = all->at; own < all->at + all->count; own++)
        for (int period = 0; own->weight > 0 && period < r->pool->period_count; period++)
            shares[period] += own->modes[period] & mode ? own->weight : 0;
}

const dc_dispatch_lp *dc_relaxation_last_lp(const dc_relaxation *relaxation) {
    return relaxation->by_patterns && relaxation->patterns->lp ? &relaxation->patterns->lp->model
                                                               : NULL;
}

const dc_master dc_pattern_master = {
    .open = open_master,
    .close = close_master,
    .prepare_cuts = prepare_cuts,
    .apply_fixings = apply_fixings,
    .needs_column = needs_column,
    .add_column = add_column,
    .offer_column = offer_column,
    .solve = solve,
    .add_shares = add_shares,
    .heaviest = heaviest,
    .first_radius = DC_FIRST_PATTERN_RADIUS,
    .least_radius = DC_LEAST_PATTERN_RADIUS,
    .kept_radii = DC_KEPT_PATTERN_RADII,
    .smoothing = DC_PATTERN_SMOOTHING_FACTOR,
    .violation_price = DC_VIOLATION_PRICE,
    .separation_gap = INFINITY,
    .always_prices = true,
};
