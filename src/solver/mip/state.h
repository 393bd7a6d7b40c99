/* What the files of the MIP solver share. */
#ifndef DC_SOLVER_MIP_STATE_H
#define DC_SOLVER_MIP_STATE_H

#include "base/random.h"
#include "solver/mip/mip.h"
#include "solver/mip/tolerances.h"
#include "solver/piecewise/piecewise.h"
#include "solver/piecewise/vector.h"

#include <math.h>

enum { DC_MIP_DOWN, DC_MIP_UP, DC_MIP_DIRECTIONS };

/* The observed gains in the bound, for a change of 1 in a column. */
typedef struct {
    double sum[DC_MIP_DIRECTIONS];
    int count[DC_MIP_DIRECTIONS];
} dc_pseudocost;

/* What the programme and its sub-MIPs share. The arrays are by the caller's columns. */
typedef struct {
    const dc_mip_task *task;
    dc_error *error;
    size_t column_count;
    double cost;
    double *best; /* the incumbent, if `found` */
    bool found;
    dc_pseudocost *pseudocosts, all_pseudocosts;
    dc_random random;
    long pivots, sub_pivots; /* in all, and in sub-MIPs */
    int sub_misses;          /* sub-MIPs in a row that found nothing */
} dc_mip_shared;

typedef struct {
    dc_mip_row row;
    int slack_rounds;
} dc_mip_cut;

/* One presolved programme, from its root to the end of its tree or to a restart. Its LP's variables
 * are the columns, then the rows, then the cuts. */
typedef struct {
    dc_mip_shared *shared;
    bool is_sub;
    dc_arena arena;
    dc_mip mip; /* with the bounds that hold in the whole tree */
    DC_VECTOR(int) integers;
    DC_VECTOR(dc_mip_cut) cuts;
    double *solution; /* [the caller's column], with the values that presolve has fixed */

    dc_pwl *lp;
    dc_arena lp_arena;
    double *lower, *upper; /* [column]: at the present node */
    double *values;        /* [variable]: of the last dc_mip_read_values */
    double *root_costs;    /* [column]: reduced costs at the root */
    double root_bound;

    double closed_bound; /* the least bound of all that has been pruned or fixed away */
    long nodes;
} dc_mip_search;

static inline int dc_mip_column_count(const dc_mip_search *s) {
    return (int)s->mip.columns.count;
}

static inline int dc_mip_row_count(const dc_mip_search *s) {
    return (int)(s->mip.rows.count + s->cuts.count);
}

/* The cuts count on from the rows. */
static inline const dc_mip_row *dc_mip_row_at(const dc_mip_search *s, int row) {
    size_t rows = s->mip.rows.count;
    return (size_t)row < rows ? &s->mip.rows.at[row] : &s->cuts.at[(size_t)row - rows].row;
}

static inline double dc_mip_fractionality(double value) {
    return fabs(value - floor(value + 0.5));
}

/* ---- presolve.c, elimination.c ---- */

/* Copies the row's terms into the arena, and appends it. */
dc_status dc_mip_copy_row(dc_arena *arena, dc_mip_row row, dc_mip *mip);

/* Substitutes each free column out, by one of its equalities. Its rows must be the solver's own. */
dc_status dc_mip_eliminate_free_columns(dc_mip *mip, dc_arena *arena);

/* Removes fixed columns and redundant rows, in place. Writes the removed columns' values to
 * solution[origin]. */
dc_status dc_mip_presolve(dc_mip *mip, dc_arena *arena, double *solution, bool *feasible);

/* By powers of two, which lose nothing. Integer columns stay as they are. */
dc_status dc_mip_scale(dc_mip *mip, dc_arena *arena);

/* ---- node_lp.c ---- */

/* A node whose bound reaches this is within the gap. */
double dc_mip_cutoff(const dc_mip_shared *shared);

bool dc_mip_is_at_limit(const dc_mip_shared *shared);

/* Builds the LP anew, from the last one's basis if there is one. The first `known_cuts` were in
 * that; those of them that have long been slack are deleted. */
dc_status dc_mip_load_lp(dc_mip_search *s, size_t known_cuts);

void dc_mip_set_bounds(dc_mip_search *s, int column, double lower, double upper);

/* *bound is INFINITY if the LP is infeasible. It holds even if the LP is not *solved. */
dc_status dc_mip_solve_lp(dc_mip_search *s, long most_pivots, double *bound, bool *solved);

void dc_mip_read_values(dc_mip_search *s);
double dc_mip_reduced_cost(const dc_mip_search *s, int column);

/* If the LP's solution is integral, it is offered to the caller at this cost. */
dc_status dc_mip_submit_if_integral(dc_mip_search *s, double cost, bool *integral);

/* Narrows an integer column's range to where its reduced cost keeps the bound below the cutoff. */
void dc_mip_narrow(dc_mip_search *s, double bound, double reduced_cost, double *lower,
                   double *upper);

/* Narrows the programme's own bounds so, by the root's duals. Returns the share that is fixed. */
double dc_mip_fix_by_root_costs(dc_mip_search *s);

/* ---- rounding.c, cuts.c ---- */

typedef struct dc_mir dc_mir;

dc_status dc_mir_new(const dc_mip_search *s, dc_arena *arena, dc_mir **mir);

/* How far the variable's value is from its nearest bound, counting that of its indicator. */
double dc_mir_bound_distance(const dc_mir *mir, int variable);

/* Rounds sign * base[variable] <= 0, which every solution must meet. Returns the cut's efficacy, or
 * 0 if there is none. Its terms last until the next call. */
double dc_mir_round(dc_mir *mir, const dc_sparse_vector *base, double sign, dc_mip_row *cut);

/* Appends cuts that the LP's solution violates. */
dc_status dc_mip_separate(dc_mip_search *s);

/* ---- branching.c, tree.c, mip.c ---- */

typedef struct {
    int column; /* DC_NONE if the node's bounds were narrowed instead, so it must be solved again */
    double value;
    double bounds[DC_MIP_DIRECTIONS]; /* of the children */
} dc_mip_branching;

void dc_mip_observe_gain(dc_mip_search *s, int column, int direction, double gain);

/* At a solved node with a fractional column, whose basis has been saved. */
dc_status dc_mip_choose_branching(dc_mip_search *s, double bound, const signed char *basis,
                                  dc_arena *scratch, dc_mip_branching *branching);

/* From the solved root. It ends early if so much has been fixed that a restart would pay. */
dc_status dc_mip_search_tree(dc_mip_search *s, bool *restart);

/* Solves a sub-MIP around the LP's values, if sub-MIPs have not had their share of the work. */
dc_status dc_mip_search_neighbourhood(dc_mip_search *s);

/* Tells the caller the bound, given that of the open nodes. */
void dc_mip_report_bound(const dc_mip_search *s, double open_bound);

#endif
