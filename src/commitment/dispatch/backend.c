#include "commitment/dispatch/backend.h"

#include "commitment/tolerances.h"

#include <math.h>

dc_status dc_backend_open(bool piecewise, dc_lp_limits limits, dc_arena *arena,
                          dc_backend *backend) {
    *backend = (dc_backend){.work.error = arena->error, .limits = limits};
    if (piecewise)
        return dc_pwl_new(arena, &backend->pwl);
    DC_TRY(dc_lp_new(arena->error, &backend->glpk));
    dc_lp_limit(backend->glpk, limits);
    return DAYCLEAR_OK;
}

void dc_backend_close(dc_backend *backend) {
    dc_lp_free(backend->glpk);
    dc_arena_free(&backend->work);
}

int dc_backend_add_column(dc_backend *backend, double lower, double upper, double profit) {
    backend->grown = true;
    return backend->glpk ? dc_lp_add_column(backend->glpk, lower, upper, profit)
                         : dc_pwl_add_column(backend->pwl, lower,
                                             isinf(upper) ? DC_FARTHEST_BOUND : upper, -profit);
}

int dc_backend_add_row(dc_backend *backend, double lower, double upper, const dc_term *terms,
                       size_t count, bool seldom_binds) {
    backend->grown = true;
    return backend->glpk ? dc_lp_add_row(backend->glpk, lower, upper, terms, count)
                         : dc_pwl_add_row(backend->pwl, lower, upper, terms, count, seldom_binds);
}

void dc_backend_fix_at_zero(dc_backend *backend, int column) {
    if (backend->glpk)
        dc_lp_set_column_bounds(backend->glpk, column, 0, 0);
    else
        dc_pwl_set_bounds(backend->pwl, column, 0, 0);
}

dc_status dc_backend_solve(dc_backend *backend, dc_lp_outcome *outcome) {
    if (backend->glpk)
        return dc_lp_solve(backend->glpk, outcome);
    if (backend->grown)
        DC_TRY(dc_pwl_finish_in(backend->pwl, &backend->work));
    backend->grown = false;
    return dc_pwl_solve(backend->pwl, backend->limits, outcome);
}

double dc_backend_value(const dc_backend *backend, int column) {
    return backend->glpk ? dc_lp_value(backend->glpk, column) : dc_pwl_value(backend->pwl, column);
}

double dc_backend_reduced_profit(const dc_backend *backend, int column) {
    if (backend->glpk)
        return dc_lp_reduced_profit(backend->glpk, column);
    return dc_pwl_is_basic(backend->pwl, column)
               ? 0
               : dc_pwl_price(backend->pwl, column) -
                     dc_pwl_cost_of(backend->pwl, column).slopes[0];
}

double dc_backend_dual(const dc_backend *backend, int row) {
    if (backend->glpk)
        return dc_lp_dual(backend->glpk, row);
    return row == DC_NONE || dc_pwl_is_basic(backend->pwl, row) ? 0
                                                                : dc_pwl_price(backend->pwl, row);
}
