/* The LP that bounds a node of the search: the model, each cell's hull and free steps, and cuts
 * that are added when violated and removed when they have been slack for a while. */
#ifndef DC_AUCTION_RELAXATION_MASTER_H
#define DC_AUCTION_RELAXATION_MASTER_H

#include "auction/relaxation/complementarity.h"
#include "auction/relaxation/paradox_cuts.h"
#include "auction/relaxation/step_cuts.h"

/* A no-good cut: no valid selection makes all of these decisions. */
typedef struct {
    const dc_decision *decisions;
    size_t count;
    bool in_lp;
} dc_conflict;

typedef struct {
    dc_paradox_cut paradox; /* owns its terms; has none for other cuts */
    int conflict;           /* DC_NONE for other cuts */
    int age;                /* nodes since it last bound */
} dc_cut;

typedef struct {
    const dc_book *book;
    dc_lp_limits limits; /* to be set by the caller */
    dc_model model;
    dc_hull *hulls;                /* [cell] */
    dc_step_columns *step_columns; /* [cell] */
    dc_complementarity complementarity;
    dc_paradox_cuts paradox_cuts;
    DC_VECTOR(dc_conflict) conflicts;
    DC_VECTOR(dc_cut) cuts; /* the LP's last rows */
    int first_cut_row;
    double constant, precision;
    dc_state *state;          /* [bid] as the LP has them */
    double *accept;           /* [bid] in the last solution */
    double *gain, *cut_price; /* [cell] */
    int32_t *best_vertex;
    int *old_rows;
    size_t old_row_capacity;
    long solves;
    bool rule_relaxed; /* leave the rules out for now */
} dc_master;

/* `prices` [cell] are a guess at the solution's. The bound may be `precision` above the LP's true
 * optimum. Free the master even if this fails. */
dc_status dc_master_build(const dc_book *book, const double *prices, double precision,
                          dc_master *master);
void dc_master_free(dc_master *master);

/* Moves to a node, with the states of its orders and then its complementarity pairs. The box must
 * stay as it is until the next move. */
dc_status dc_master_move(dc_master *master, const dc_state *state, const dc_span *spans,
                         const double *low, const double *high);

/* Sets *bound, to -INFINITY if the node is infeasible. Stops early once it is down to the cutoff.
 */
dc_status dc_master_solve(dc_master *master, double cutoff, double *bound);

/* Forbids every selection that agrees with all the orders that are not open. */
dc_status dc_master_forbid(dc_master *master, const dc_state *state);

#endif
