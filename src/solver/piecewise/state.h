/* What the files of the piecewise-linear simplex share.
 *
 * Between pivots the basis is dual feasible: a basic variable's price is its piece's slope, and a
 * nonbasic one sits at a breakpoint with its price between the slopes on either side. */
#ifndef DC_SOLVER_PIECEWISE_STATE_H
#define DC_SOLVER_PIECEWISE_STATE_H

#include "solver/piecewise/factors.h"
#include "solver/piecewise/piecewise.h"
#include "solver/piecewise/tolerances.h"

#include <math.h>

typedef struct {
    double price, value;
    dc_pwl_cost cost;
    int at;                  /* its piece if it is basic, and else its breakpoint */
    int position;            /* in the basis, or DC_NONE */
    int row;                 /* whose sum it is, or DC_NONE */
    bool piecewise;          /* its cost is the caller's */
    bool lazy;               /* its row was added as such */
    double shift;            /* added to its slopes, against stalling */
    double weight;           /* steepest edge, while it is basic */
    double bounds[2], slope; /* the cost's arrays, if it has one piece */
} dc_pwl_variable;

/* A variable reaches the slope of one of its pieces after a step of this length. */
typedef struct {
    double step;
    double rate; /* at which its price moves */
    int variable, piece;
} dc_pwl_crossing;

struct dc_pwl {
    dc_arena *lasting; /* for the programme itself */
    dc_arena *arena;   /* for the solver's matrices and factors */
    bool out_of_memory;
    DC_VECTOR(dc_pwl_variable) variables;
    DC_VECTOR(int) slack_of_row;
    DC_VECTOR(int) row_starts;
    DC_VECTOR(bool) active; /* [row] false while a lazy row is left out */
    int row_count, variable_count;
    dc_matrix rows;    /* all of them, with their own variables' entries of -1 last */
    dc_matrix columns; /* of the active rows; an inactive row has only its own variable */
    dc_matrix active_rows;

    int *basic; /* [position] */
    dc_factors factors;
    bool factorised;
    bool prices_stale;
    long pivots;
    double price_noise; /* how far a price may be on the wrong side of a slope */
    /* [position] the squared violation over the weight, for the violated ones */
    dc_sparse_vector scores;
    dc_sparse_vector duals_step;  /* [place] the leaving variable's row of the basis's inverse */
    dc_sparse_vector prices_step; /* [variable] its row of the tableau */
    dc_sparse_vector column, moves;
    DC_VECTOR(dc_pwl_crossing) heap, passed;
    dc_term *tableau_terms;
};

static inline bool dc_pwl_is_fixed(const dc_pwl_variable *v) {
    return v->cost.breaks[0] == v->cost.breaks[v->cost.count];
}

static inline double dc_pwl_tolerance(double value) {
    return DC_PWL_PRIMAL_TOLERANCE + DC_PWL_RELATIVE_PRIMAL_TOLERANCE * fabs(value);
}

/* How far a basic variable is above (+) or below (-) its piece. */
static inline double dc_pwl_violation(const dc_pwl_variable *v) {
    const double *piece = &v->cost.breaks[v->at];
    return v->value > piece[1]   ? v->value - piece[1]
           : v->value < piece[0] ? v->value - piece[0]
                                 : 0;
}

/* Call after a basic variable's value, piece or weight has changed. */
static inline void dc_pwl_score(dc_pwl *lp, int position) {
    const dc_pwl_variable *v = &lp->variables.at[lp->basic[position]];
    double violation = dc_pwl_violation(v);
    dc_sparse_remove(&lp->scores, position);
    if (fabs(violation) > dc_pwl_tolerance(v->value) &&
        (v->row == DC_NONE || lp->active.at[v->row]))
        dc_sparse_add(&lp->scores, position, violation * violation / v->weight);
}

/* ---- basis.c ---- */

/* Rebuilds the matrices from the active rows. */
dc_status dc_pwl_load_rows(dc_pwl *lp);

/* Factorises if need be, computes prices if they are stale, puts the nonbasic variables where their
 * prices want them, and computes the basic values. */
dc_status dc_pwl_refresh(dc_pwl *lp);

/* Computes the inactive rows' values, and activates those within the margin of a bound or beyond
 * it. *count is how many. */
dc_status dc_pwl_activate_rows(dc_pwl *lp, double margin, int *count);

/* Adds a variable's column, times a factor, to a vector of rows. */
void dc_pwl_add_to(const dc_pwl *lp, int variable, double factor, dc_sparse_vector *v);

/* Sets duals_step and prices_step. */
void dc_pwl_price_row(dc_pwl *lp, int position);

/* ---- ratio_test.c ---- */

typedef struct {
    dc_pwl_crossing entering; /* its variable is DC_NONE if there is none */
    double violation_left;    /* if all the variables in the row go as far as they can */
} dc_pwl_ratio;

/* Finds the step along prices_step that gains most. Leaves the crossings before it in `passed`. */
dc_status dc_pwl_ratio_test(dc_pwl *lp, int leaving, dc_pwl_ratio *ratio);

#endif
