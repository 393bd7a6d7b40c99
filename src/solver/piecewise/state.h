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
    double value;
    double weight; /* steepest edge, while it is basic */
    dc_pwl_cost cost;
    int at;                  /* its piece if it is basic, and else its breakpoint */
    int position;            /* in the basis, or DC_NONE */
    int row;                 /* whose sum it is, or DC_NONE */
    bool piecewise;          /* its cost is the caller's */
    bool lazy;               /* its row was added as such */
    bool auxiliary;          /* a column that stays basic, or a definition that stays nonbasic */
    double shift;            /* added to its slopes, against stalling */
    double bounds[2], slope; /* the cost's arrays, if it has one piece */
} dc_pwl_variable;

/* All that a ratio test reads of most variables, kept apart so that it stays in the cache. */
typedef struct {
    double price;
    /* The shifted slopes on either side of a nonbasic variable; infinite where it cannot move. */
    double next_slope[2];
} dc_pwl_pricing;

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
    dc_matrix rows;        /* all of them, with their own variables' entries of -1 last */
    dc_matrix columns;     /* of the active rows; an inactive row has only its own variable */
    dc_matrix active_rows; /* without the auxiliary variables, which are never priced */
    bool has_auxiliaries;
    dc_sparse_vector definitions; /* [place]: marks their rows */

    dc_pwl_pricing *pricing; /* [variable] */
    int *basic;              /* [position] */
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
    dc_pwl_crossing *heap; /* with room for each variable */
    size_t heap_count;
    DC_VECTOR(dc_pwl_crossing) passed;
    dc_term *tableau_terms;
};

static inline bool dc_pwl_is_fixed(const dc_pwl_variable *v) {
    return v->cost.breaks[0] == v->cost.breaks[v->cost.count];
}

/* Call after a variable has entered or left the basis, or moved to another breakpoint. */
static inline void dc_pwl_find_next_slopes(dc_pwl *lp, int variable) {
    const dc_pwl_variable *v = &lp->variables.at[variable];
    double *next = lp->pricing[variable].next_slope;
    bool moves = v->position == DC_NONE && !dc_pwl_is_fixed(v);
    next[0] = moves && v->at > 0 ? v->cost.slopes[v->at - 1] + v->shift : -INFINITY;
    next[1] = moves && v->at < v->cost.count ? v->cost.slopes[v->at] + v->shift : INFINITY;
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

/* Fails numerically. In simplex.c. */
dc_status dc_pwl_give_up(const dc_pwl *lp);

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

/* Sets `column` to the variable's, solved. */
void dc_pwl_solve_column(dc_pwl *lp, int variable);

/* Sets duals_step and prices_step. */
void dc_pwl_price_row(dc_pwl *lp, int position);

/* ---- auxiliary.c ---- */

/* Call after a factorisation. If that left an auxiliary column out or took a definition's variable
 * in, this exchanges them and sets *changed: the basis must then be factorised again. */
dc_status dc_pwl_settle_auxiliaries(dc_pwl *lp, bool *changed);

/* ---- ratio_test.c ---- */

typedef struct {
    dc_pwl_crossing entering; /* its variable is DC_NONE if there is none */
    double violation_left;    /* if all the variables in the row go as far as they can */
} dc_pwl_ratio;

/* Finds the step along prices_step that gains most. Leaves the crossings before it in `passed`. */
dc_status dc_pwl_ratio_test(dc_pwl *lp, int leaving, dc_pwl_ratio *ratio);

#endif
