/* Solves the dispatch by row generation. Few ramps and line limits bind, so each joins the LP only
 * once it is violated, and so do the tangents to quadratic costs. */
#include "base/calendar.h"
#include "commitment/dispatch/angles.h"
#include "commitment/tolerances.h"

#include <math.h>
#include <string.h>

static dc_status add_tangent(dc_dispatch_lp *l, const dc_square *square, bool *changed) {
    double mw = dc_stack_mw(l, square->stack);
    double cost = square->factor * mw * mw;

    if (cost - dc_backend_value(l->lp, square->column) <=
        DC_TANGENT_ERROR + DC_RELATIVE_TANGENT_ERROR * cost)
        return DAYCLEAR_OK;
    DC_TRY(dc_backend_begin_section(l->lp, DC_SECTION_OTHER, 0));
    DC_TRY(dc_dispatch_add_stack(l, square->stack, -2 * square->factor * mw));
    DC_TRY(DC_PUSH(l->arena, &l->terms, (dc_term){square->column, 1}));
    dc_dispatch_end_row(l, -cost, INFINITY);
    *changed = true;
    return DAYCLEAR_OK;
}

static dc_status add_violated_limits(dc_dispatch_lp *l, bool *changed) {
    dc_dispatch_find_supplied(l);
    double violation_mw = 0;
    DC_TRY(dc_dispatch_add_violated_ramps(l, &violation_mw));
    DC_TRY(dc_dispatch_restore_violated_rows(l, &violation_mw));
    DC_TRY(dc_rows_separate(l->rows, l->supplied));
    *changed = *changed || violation_mw > 0 || l->linking_rows.count < l->rows->list.count;
    return dc_dispatch_add_linking_rows(l);
}

static dc_status add_violated(dc_dispatch_lp *l, bool *changed) {
    const dc_pool *pool = l->pool;
    *changed = false;
    for (size_t i = 0; i < l->squares.count; i++)
        DC_TRY(add_tangent(l, &l->squares.at[i], changed));
    DC_TRY(add_violated_limits(l, changed));
    /* Fixing a storage mode is a heuristic and cannot be undone, so it comes last. */
    bool converged = !*changed;
    for (size_t i = 0; converged && i < pool->storages.count; i++)
        dc_dispatch_fix_storage_modes(l, i, changed);
    return DAYCLEAR_OK;
}

typedef struct {
    dc_arena arena;
    dc_backend backend;
    dc_dispatch_lp model;
} own_lp;

/* One dispatch, which may take several LPs. Shortage and surplus columns at every bus would slow
 * each pivot, so a bus gets them only if the LP is infeasible without, or its price passes their
 * penalty. */
typedef struct {
    const dc_subproblems *subproblems;
    dc_rows *rows;
    const uint8_t *fixed;
    const dc_dispatch_lp *start;
    dc_lp_limits limits;
    dc_arena *arena;
    dc_dispatch *dispatch;
    bool piecewise;
    bool *may_be_imbalanced; /* [period][bus] */
    bool done;
    double round_started_s;
    own_lp lps[2]; /* by turns, so that each starts from the one before */
} attempts;

/* Returns whether any of those buses did not have the columns yet. */
static bool allow_imbalance(const attempts *a, int first_period, int end_period) {
    size_t first = dc_bus_slot(a->rows->pool, first_period, 0);
    size_t count = dc_bus_slot(a->rows->pool, end_period, 0) - first;
    bool changed = memchr(&a->may_be_imbalanced[first], false, count) != NULL;
    memset(&a->may_be_imbalanced[first], true, count);
    return changed;
}

static bool allow_where_prices_pass_penalty(const attempts *a, const double *prices) {
    const dc_pool *pool = a->rows->pool;
    bool changed = false;
    for (int period = 0; period < pool->period_count; period++) {
        for (int bus = 0; bus < pool->bus_count; bus++) {
            double price = prices[dc_power_variable(pool, period, bus)];
            bool *allowed = &a->may_be_imbalanced[dc_bus_slot(pool, period, bus)];
            bool passes = price > pool->penalties.shortage || price < -pool->penalties.surplus;
            changed = changed || (passes && !*allowed);
            *allowed = *allowed || passes;
        }
    }
    if (changed && !a->piecewise)
        (void)allow_imbalance(a, 0, pool->period_count);
    return changed;
}

/* Our simplex ends with the periods out of balance that it could not mend. */
static dc_status mend_infeasible(const attempts *a, const dc_dispatch_lp *l) {
    const dc_pool *pool = l->pool;
    bool changed = false;
    for (size_t i = 0; a->piecewise && i < l->linking_rows.count; i++) {
        const dc_linking_row *row = &l->rows->list.at[i];
        if (dc_is_balance_row(row) && fabs(dc_backend_value(l->lp, l->linking_rows.at[i].row) -
                                           l->linking_rows.at[i].rhs) > DC_DISPATCH_FEASIBILITY_MW)
            changed = allow_imbalance(a, row->period, row->period + 1) || changed;
    }
    return changed || allow_imbalance(a, 0, pool->period_count)
               ? DAYCLEAR_OK
               : DC_FAIL_NUMERICALLY(l->arena->error,
                                     "no dispatch fits the commitment, even with penalties");
}

static dc_status read_prices(const attempts *a, dc_dispatch_lp *l, bool *lacks_columns) {
    dc_duals *duals = &a->dispatch->duals;
    duals->count = 0;
    for (size_t row = 0; row < l->rows->list.count; row++)
        DC_TRY(DC_PUSH(a->arena, duals, 0 - dc_backend_dual(l->lp, l->linking_rows.at[row].row)));
    dc_rows_price(l->rows, duals->at, l->prices);
    *lacks_columns = allow_where_prices_pass_penalty(a, l->prices);
    return DAYCLEAR_OK;
}

/* Call after each solve. */
static dc_status watch_deadline(attempts *a, dc_dispatch_lp *l) {
    double now = dc_seconds();
    double round_s = now - a->round_started_s;
    a->round_started_s = now;
    if (!a->limits.first_solution || !(a->limits.deadline_s > 0) || a->rows->adds_no_line_limits ||
        now + DC_ROUNDS_TO_FINISH * round_s <= a->limits.deadline_s)
        return DAYCLEAR_OK;
    dc_dispatch_find_supplied(l);
    return dc_rows_have_few_overloads(a->rows, l->supplied, &a->rows->adds_no_line_limits);
}

static bool must_stop(const attempts *a) {
    return !a->limits.first_solution && a->limits.deadline_s > 0 &&
           dc_seconds() > a->limits.deadline_s;
}

/* Breaks off, with *rebuild set, once the LP lacks columns or would be faster in another form. A
 * forced overload would otherwise be given a row for every outage. */
static dc_status solve(attempts *a, dc_dispatch_lp *l, dc_lp_outcome *outcome, bool *rebuild) {
    bool changed = true;
    for (int round = 0; changed && !*rebuild; round++) {
        if (round == DC_MOST_DISPATCH_ROUNDS)
            return DC_FAIL_NUMERICALLY(l->arena->error, "the dispatch does not settle");
        DC_TRY(dc_backend_solve(l->lp, outcome));
        if (*outcome != DC_LP_OPTIMAL)
            return DAYCLEAR_OK;
        DC_TRY(watch_deadline(a, l));
        DC_TRY(add_violated(l, &changed));
        DC_TRY(read_prices(a, l, rebuild));
        *rebuild = *rebuild || (changed && dc_dispatch_needs_angles(l));
        if ((changed || *rebuild) && must_stop(a)) {
            *outcome = DC_LP_STOPPED;
            return DAYCLEAR_OK;
        }
    }
    return DAYCLEAR_OK;
}

static dc_status attempt(attempts *a, dc_dispatch_lp *l) {
    dc_dispatch *dispatch = a->dispatch;
    dc_lp_outcome outcome = DC_LP_OPTIMAL;
    bool rebuild = false;
    DC_TRY(dc_dispatch_build(l, a->fixed));
    DC_TRY(solve(a, l, &outcome, &rebuild));
    dispatch->stopped = outcome == DC_LP_STOPPED;
    a->done = dispatch->stopped;
    if (outcome != DC_LP_OPTIMAL)
        return a->done ? DAYCLEAR_OK : mend_infeasible(a, l);
    a->start = a->piecewise ? l : a->start;
    a->done = !rebuild;
    return a->done ? dc_dispatch_read(l, dispatch->duals.at, a->arena, &dispatch->schedule)
                   : DAYCLEAR_OK;
}

static void close_lp(own_lp *lp) {
    dc_backend_close(&lp->backend);
    dc_arena_free(&lp->arena);
}

/* If rounding errors stop our own simplex, GLPK takes over. */
static dc_status attempt_in_new_lp(attempts *a) {
    own_lp *lp = &a->lps[a->start == &a->lps->model];
    close_lp(lp);
    lp->arena.error = a->arena->error;
    lp->model = (dc_dispatch_lp){a->subproblems->pool, a->subproblems,       a->rows, &lp->arena,
                                 &lp->backend,         a->may_be_imbalanced, a->start};
    dc_lp_limits limits = a->limits.first_solution ? (dc_lp_limits){a->limits.stop} : a->limits;
    dc_status status = dc_backend_open(a->piecewise, limits, &lp->arena, &lp->backend);
    if (status == DAYCLEAR_OK)
        status = attempt(a, &lp->model);
    if (!a->piecewise || !dc_failed_numerically(status, a->arena->error))
        return status;
    a->piecewise = false;
    return DAYCLEAR_OK;
}

dc_status dc_dispatch_solve_from(const dc_subproblems *subproblems, dc_rows *rows,
                                 const uint8_t *fixed, const dc_dispatch_lp *start,
                                 dc_lp_limits limits, dc_arena *arena, dc_dispatch *dispatch) {
    const dc_pool *pool = rows->pool;
    size_t size = (pool->units.count + pool->storages.count) * (size_t)pool->period_count;
    attempts a = {subproblems, rows,
                  fixed,       start,
                  limits,      arena,
                  dispatch,    .piecewise = size + pool->bids.count >= DC_LEAST_PIECEWISE_DISPATCH};
    size_t slots = dc_bus_slot(pool, pool->period_count, 0);
    DC_TRY(DC_ALLOC(arena, a.may_be_imbalanced, slots));
    if (start)
        memcpy(a.may_be_imbalanced, start->may_be_imbalanced, slots);
    *dispatch = (dc_dispatch){0};
    a.round_started_s = dc_seconds();
    dc_status status = DAYCLEAR_OK;
    while (status == DAYCLEAR_OK && !a.done)
        status = attempt_in_new_lp(&a);
    for (size_t i = 0; i < DC_COUNT(a.lps); i++)
        close_lp(&a.lps[i]);
    rows->adds_no_line_limits = false;
    return status;
}

dc_status dc_dispatch_solve(const dc_subproblems *subproblems, dc_rows *rows, const uint8_t *fixed,
                            dc_lp_limits limits, dc_arena *arena, dc_dispatch *dispatch) {
    return dc_dispatch_solve_from(subproblems, rows, fixed, NULL, limits, arena, dispatch);
}
