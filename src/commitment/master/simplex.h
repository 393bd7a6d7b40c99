/* The primal simplex method on the master (C14), over the columns that are known. A row may be
 * missed either way: a unit short costs high[row], and a unit over earns low[row]. So any choice of
 * keys is feasible, and the duals stay in that box (C18). An inexact answer costs only time, as
 * bounds come from the subproblems and schedules from the dispatch. */
#ifndef DC_COMMITMENT_MASTER_SIMPLEX_H
#define DC_COMMITMENT_MASTER_SIMPLEX_H

#include "commitment/master/basis.h"

/* A column in a solve, as pricing reads it. A subproblem's lie side by side. */
typedef struct {
    dc_entry *entry;
    dc_master_column difference; /* the entry's */
} dc_priced_column;

/* A column that may enter, or if `column` is NULL a slack. */
typedef struct {
    const dc_priced_column *column;
    int index; /* of the column's subproblem, or of the slack's row or position */
    double score;
} dc_candidate;

/* A weight that falls in a step: that at a position, or else that of a subproblem's key. */
typedef struct {
    double weight, rate;
    int position, subproblem;
} dc_blocker;

typedef struct {
    dc_basis_matrix basis;
    dc_arena *arena;
    const double *low, *high; /* [row]: the box; the caller's */
    double *duals;            /* [row]; the caller's */
    double *prices;           /* [variable], from the duals */
    double exclusion_cost;    /* added to an excluded column's cost, to drive it out */

    const double *deadline; /* by dc_seconds; may be NULL */

    bool *all_buses; /* [period] as for dc_rows_price_resources */
    DC_VECTOR(dc_priced_column) priced;
    size_t cursor;             /* where the next scan of those begins */
    dc_arena difference_arena; /* the caller frees it */
    int listing;               /* how often the bases have been chosen */
    int listing_solves;        /* since then */
    double *amounts;           /* [variable or row]: scratch, left at 0 */
    dc_term *terms;            /* scratch */
    int scratch_count;
    DC_VECTOR(dc_candidate) candidates, breakpoints;
    /* Scratch for a step, with room for `step_capacity` positions. */
    int *moving_columns, *moving_slacks;
    dc_blocker *blockers;
    int step_capacity;
    long steps;
} dc_simplex;

/* Pivots until no reduced cost is below -tolerance, for a limited number of steps, or until the
 * deadline. */
dc_status dc_simplex_solve(dc_simplex *simplex, double tolerance);

/* ---- entering.c ---- */

/* Sets each entry's difference, and lists the columns to price. */
dc_status dc_simplex_list_columns(dc_simplex *s);

/* Lists the subproblems whose reduced costs score best, each with its best column. Of many
 * columns it scans only the next section that has any. */
dc_status dc_simplex_shortlist(dc_simplex *s, double tolerance);

/* Drops the candidates that no longer gain. Returns the best of the rest and of the slacks; its
 * index is DC_NONE if nothing gains. */
dc_candidate dc_simplex_pick(dc_simplex *s, double tolerance, bool rescore);

static inline int dc_compare_candidates(const void *a, const void *b) {
    const dc_candidate *left = a;
    const dc_candidate *right = b;
    return left->score != right->score ? DC_COMPARE(left->score, right->score)
                                       : DC_COMPARE(left->index, right->index);
}

/* Cost less revenue at the present duals. */
static inline double dc_entry_net_cost(const dc_simplex *simplex, const dc_entry *entry) {
    return dc_column_net_cost(&entry->column, simplex->prices) +
           (entry->excluded ? simplex->exclusion_cost : 0);
}

#endif
