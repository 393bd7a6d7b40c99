/* The primal simplex method on the master (C14), over the columns that are known. A row may be
 * missed either way: a unit short costs high[row], and a unit over earns low[row]. So any choice of
 * keys is feasible, and the duals stay in that box (C18). An inexact answer costs only time, as
 * bounds come from the subproblems and schedules from the dispatch. */
#ifndef DC_COMMITMENT_MASTER_SIMPLEX_H
#define DC_COMMITMENT_MASTER_SIMPLEX_H

#include "commitment/master/basis.h"

/* A column that may enter, or if `entry` is NULL a slack. */
typedef struct {
    dc_entry *entry;
    int index; /* of the column's subproblem, or of the slack's row or position */
    double score;
} dc_candidate;

typedef struct {
    dc_basis_matrix basis;
    dc_arena *arena;
    const double *low, *high; /* [row]: the box; the caller's */
    double *duals;            /* [row]; the caller's */
    double *prices;           /* [variable], from the duals */
    double exclusion_cost;    /* added to an excluded column's cost, to drive it out */

    const double *deadline; /* by dc_seconds; may be NULL */

    bool *all_buses; /* [period] as for dc_rows_price_resources */
    DC_VECTOR(dc_candidate) candidates, breakpoints;
    long steps;
} dc_simplex;

/* Pivots until no reduced cost is below -tolerance, for a limited number of steps, or until the
 * deadline. */
dc_status dc_simplex_solve(dc_simplex *simplex, double tolerance);

/* Cost less revenue at the present duals. */
static inline double dc_entry_net_cost(const dc_simplex *simplex, const dc_entry *entry) {
    return dc_column_net_cost(&entry->column, simplex->prices) +
           (entry->excluded ? simplex->exclusion_cost : 0);
}

#endif
