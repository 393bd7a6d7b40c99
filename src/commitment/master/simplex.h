/* The primal simplex method on the master: the cheapest blend of each agent's known courses.
 *
 * Every row may be missed either way at a price, so any basis is a start and the duals stay in a
 * box. Nothing here has to be exact: bounds come from the agents, and schedules from the dispatch.
 */
#ifndef DC_COMMITMENT_MASTER_SIMPLEX_H
#define DC_COMMITMENT_MASTER_SIMPLEX_H

#include "commitment/master/basis.h"

typedef struct {
    dc_entry *entry;
    int row;
    double score;
} dc_candidate;

typedef struct {
    dc_basis_matrix basis;
    dc_arena *arena;
    const double *low, *high; /* [row]: the box; the caller's */
    double *duals;            /* [row]; the caller's */
    double *prices;           /* [good], from the duals */
    double bar_cost;          /* on top of a barred course's own, to drive it out */
    double slack_mw;          /* the size of a slack's step, to compare it with a course's */
    DC_VECTOR(dc_candidate) candidates, corners;
    long steps;
} dc_simplex;

/* Goes on until no course would gain more than `tolerance`, or for a limited number of steps. */
dc_status dc_simplex_solve(dc_simplex *simplex, double tolerance);

/* Cost less revenue at the present duals. */
static inline double dc_entry_loss(const dc_simplex *simplex, const dc_entry *entry) {
    return dc_column_net_cost(&entry->course, simplex->prices) +
           (entry->barred ? simplex->bar_cost : 0);
}

#endif
