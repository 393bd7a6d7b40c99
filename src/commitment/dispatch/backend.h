/* The solver behind a dispatch's LP, which maximises. A small LP goes to GLPK. A large one goes to
 * our own dual simplex, for which a unit's whole cost curve is one column, and whose pivots cost
 * about what they would in one period. Private to this folder. */
#ifndef DC_COMMITMENT_DISPATCH_BACKEND_H
#define DC_COMMITMENT_DISPATCH_BACKEND_H

#include "solver/piecewise/piecewise.h"

typedef struct {
    dc_lp *glpk; /* one of these two is NULL */
    dc_pwl *pwl;
    dc_arena work;
    bool grown; /* since the last solve */
    dc_lp_limits limits;
} dc_backend;

/* Close it even if this fails. */
dc_status dc_backend_open(bool piecewise, dc_lp_limits limits, dc_arena *arena,
                          dc_backend *backend);
void dc_backend_close(dc_backend *backend);

/* Columns that are added one after another get consecutive numbers. */
int dc_backend_add_column(dc_backend *backend, double lower, double upper, double profit);

/* Our simplex leaves a row that seldom binds out of its basis until it is violated. */
int dc_backend_add_row(dc_backend *backend, double lower, double upper, const dc_term *terms,
                       size_t count, bool seldom_binds);

void dc_backend_fix_at_zero(dc_backend *backend, int column);
dc_status dc_backend_solve(dc_backend *backend, dc_lp_outcome *outcome);

double dc_backend_value(const dc_backend *backend, int column);
double dc_backend_reduced_profit(const dc_backend *backend, int column);

/* 0 for the row DC_NONE. */
double dc_backend_dual(const dc_backend *backend, int row);

#endif
