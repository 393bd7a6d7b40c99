/* A storage unit's subproblem as an LP. Only its costs and bounds change between solves, so each
 * goes on from the last basis. */
#include "commitment/subproblem/storage_model.h"
#include "commitment/subproblem/subproblems.h"
#include "commitment/tolerances.h"
#include "solver/piecewise/piecewise.h"

typedef struct {
    double bounds[2], slope;
} net_cost;

typedef struct dc_storage_solver {
    dc_storage_model model;
    dc_pwl *lp;
    net_cost *costs; /* [column] */
} solver;

/* The convex hull of (C8), as in the recursion. */
static void limit_both_modes(const dc_pool *pool, const dc_storage *storage, const solver *s) {
    for (int period = 0; period < pool->period_count; period++) {
        const dc_storage_period *now = &storage->periods[period];
        int first = period * s->model.width;
        if (now->charge_mw > 0 && now->discharge_mw > 0)
            dc_pwl_add_row(s->lp, -INFINITY, now->discharge_mw,
                           (dc_term[]){{first + DC_CHARGE, now->discharge_mw / now->charge_mw},
                                       {first + DC_DISCHARGE, 1}},
                           2, true);
    }
}

static dc_status open_solver(dc_subproblems *subproblems, int index) {
    const dc_storage *storage = &subproblems->pool->storages.at[index];
    dc_arena *arena = subproblems->arena;
    solver *s = NULL;
    DC_TRY(DC_ALLOC(arena, s, 1));
    DC_TRY(dc_storage_model_of(subproblems->pool, storage, arena, &s->model));
    DC_TRY(DC_ALLOC(arena, s->costs, s->model.columns.count));
    DC_TRY(dc_pwl_new(arena, &s->lp));
    for (size_t i = 0; i < s->model.columns.count; i++)
        dc_pwl_add_column(s->lp, s->model.columns.at[i].lower, s->model.columns.at[i].upper, 0);
    for (size_t i = 0; i < s->model.rows.count; i++) {
        const dc_storage_row *row = &s->model.rows.at[i];
        dc_pwl_add_row(s->lp, row->lower, row->upper, row->terms.at, row->terms.count, false);
    }
    if (!storage->simultaneous)
        limit_both_modes(subproblems->pool, storage, s);
    subproblems->storage_solvers[index] = s;
    return dc_pwl_finish(s->lp);
}

/* DC_NONE unless the column is an own variable of a unit that a row names. */
static int own_variable(const dc_subproblems *subproblems, int index, int column) {
    int width = subproblems->storage_solvers[index]->model.width;
    int owner = dc_storage_owner(subproblems->pool, index);
    return subproblems->named_in_rows[owner] && column % width < DC_OWN_KINDS
               ? dc_own_variable(subproblems->pool, column / width, owner, column % width)
               : DC_NONE;
}

static void set_costs(const dc_subproblems *subproblems, int index, const double *prices,
                      const uint8_t *fixed) {
    const solver *s = subproblems->storage_solvers[index];
    for (int i = 0; i < (int)s->model.columns.count; i++) {
        const dc_storage_column *column = &s->model.columns.at[i];
        int own = own_variable(subproblems, index, i);
        s->costs[i] =
            (net_cost){{column->lower, dc_storage_upper(&subproblems->pool->storages.at[index],
                                                        &s->model, fixed, i)},
                       column->cost - column->sign * prices[column->variable] -
                           (own == DC_NONE ? 0 : prices[own])};
        dc_pwl_set_cost(s->lp, i, (dc_pwl_cost){s->costs[i].bounds, &s->costs[i].slope, 1}, 0);
    }
}

static double value_of(const solver *s, int column) {
    double value = fmin(dc_pwl_value(s->lp, column), s->costs[column].bounds[1]);
    return value > DC_DP_ROUNDING_MW ? value : 0;
}

static void record(const dc_subproblems *subproblems, int index, int period,
                   dc_master_column *column) {
    const solver *s = subproblems->storage_solvers[index];
    int first = period * s->model.width;
    double in_mw = value_of(s, first + DC_CHARGE);
    double out_mw = value_of(s, first + DC_DISCHARGE);
    dc_column_add(column, s->model.columns.at[first].variable, out_mw - in_mw);
    column->modes[period] = subproblems->pool->storages.at[index].simultaneous
                                ? 0
                                : (uint8_t)((out_mw > 0 ? DC_ON : 0) | (in_mw > 0 ? DC_OFF : 0));
    for (int i = first; i < first + s->model.width; i++) {
        const dc_storage_column *own = &s->model.columns.at[i];
        column->cost += own->cost * value_of(s, i);
        if (i >= first + DC_FIRST_RESERVE)
            dc_column_add(column, own->variable, own->sign * value_of(s, i));
        if (own_variable(subproblems, index, i) != DC_NONE)
            dc_column_add(column, own_variable(subproblems, index, i), value_of(s, i));
    }
}

dc_status dc_storage_solve_lp(dc_subproblems *subproblems, int storage, const double *prices,
                              const uint8_t *fixed, dc_master_column *column) {
    dc_lp_outcome outcome = DC_LP_OPTIMAL;
    if (!subproblems->storage_solvers[storage])
        DC_TRY(open_solver(subproblems, storage));
    set_costs(subproblems, storage, prices, fixed);
    DC_TRY(dc_pwl_solve(subproblems->storage_solvers[storage]->lp, (dc_lp_limits){0}, &outcome));
    *column = subproblems->column;
    if (outcome != DC_LP_OPTIMAL)
        column->cost = INFINITY;
    for (int period = 0; outcome == DC_LP_OPTIMAL && period < subproblems->pool->period_count;
         period++)
        record(subproblems, storage, period, column);
    return DAYCLEAR_OK;
}
