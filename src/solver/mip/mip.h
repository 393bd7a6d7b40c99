/* Small mixed-integer linear programmes (MIP), minimised by branch and cut on the dual simplex of
 * solver/piecewise.
 *
 * The programme is presolved, and its root is tightened by mixed-integer rounding (MIR) cuts.
 * Sub-MIPs around the relaxation and the incumbent find solutions, and a tree with reliability
 * branching closes the rest of the gap. Every bound is computed from duals, so it holds even if a
 * solve was stopped. Work is counted in pivots: nothing but the deadline depends on the clock. */
#ifndef DC_SOLVER_MIP_MIP_H
#define DC_SOLVER_MIP_MIP_H

#include "base/memory.h"
#include "solver/lp.h"

/* A continuous column may have an infinite bound only if the rows imply a finite one, if it is free
 * and in an equality, or if it is a slack with a positive cost. */
typedef struct {
    double lower, upper, cost;
    bool integer;
    int indicator; /* a binary column at whose 0 this column is 0 too; or DC_NONE */
    int origin;    /* set by the solver: its index in the caller's programme */
} dc_mip_column;

typedef struct {
    double lower, upper;
    dc_term *terms; /* each column at most once */
    int count;
    bool lazy;   /* it seldom binds, so it stays out of the basis until it is violated */
    bool rounds; /* it makes good cuts, even while it is slack */
} dc_mip_row;

typedef struct {
    DC_VECTOR(dc_mip_column) columns;
    DC_VECTOR(dc_mip_row) rows;
    double constant; /* of the objective */
} dc_mip;

typedef struct {
    dc_lp_limits limits; /* its stop flag, deadline and gap count */
    double absolute_gap;
    double known_cost; /* of a solution that the caller has; INFINITY if there is none */
    double cost_error; /* the most by which a true cost exceeds the objective; it narrows the gap */
    long most_pivots;  /* 0: no limit */
    void *context;
    /* Takes a better solution, of which only the integer columns are set. */
    dc_status (*take_solution)(void *context, const double *values, double cost);
    /* Takes each better lower bound on the optimum, the last one too. May be NULL. */
    void (*take_bound)(void *context, double bound);
} dc_mip_task;

/* Ends at the gap, at a limit, or where rounding keeps it from going on: the bounds tell which. */
dc_status dc_mip_solve(const dc_mip *mip, const dc_mip_task *task, dc_error *error);

#endif
