/* Linear programmes whose costs are convex and piecewise linear (PWL), minimised.
 *
 * A curve of hundreds of steps is one column here, where a general solver needs one for each step.
 * The method is the dual simplex, with steepest-edge pricing and a long-step ratio test that passes
 * many breakpoints in one pivot. Every variable is bounded, so any basis can be made dual feasible
 * and there is no first phase: after any change, a solve goes on from the last basis.
 *
 * Columns and rows are both variables, numbered together in the order in which they were added. A
 * row's variable is the sum of its terms. A variable's price is the duals times its column; for a
 * row that is minus its dual. At an optimum each price is a slope of that variable's cost. */
#ifndef DC_SOLVER_PIECEWISE_PIECEWISE_H
#define DC_SOLVER_PIECEWISE_PIECEWISE_H

#include "base/memory.h"
#include "solver/lp.h"

typedef struct dc_pwl dc_pwl;

/* Piece i runs from breaks[i] to breaks[i + 1]. Breaks and slopes both rise. */
typedef struct {
    const double *breaks, *slopes;
    int count;
} dc_pwl_cost;

/* ---- Building. A lack of memory is reported by dc_pwl_finish. ---- */

dc_status dc_pwl_new(dc_arena *arena, dc_pwl **lp);

/* The bounds must be finite, and no later bounds or cost may reach beyond them. */
int dc_pwl_add_column(dc_pwl *lp, double lower, double upper, double cost);

/* The cost's arrays stay the caller's. */
int dc_pwl_add_piecewise_column(dc_pwl *lp, dc_pwl_cost cost);

/* Terms name columns, each at most once. One bound may be infinite. A lazy row stays out of the
 * basis until a solution violates it. */
int dc_pwl_add_row(dc_pwl *lp, double lower, double upper, const dc_term *terms, size_t count,
                   bool lazy);

/* A row that may miss its target either way. Its sum costs slopes[0] for each unit up to the
 * target, and slopes[1] beyond. The slopes stay the caller's. */
int dc_pwl_add_soft_row(dc_pwl *lp, double target, const double slopes[2], const dc_term *terms,
                        size_t count);

/* Auxiliary columns let dense rows be written sparsely, as bus angles do for shift factors. They
 * are free and cost nothing. As many definitions, each an equation, must fix them for any values of
 * the other columns. The pivots are then those of the dense form. Neither kind has a value or a
 * price to read, and no lazy row may name such a column. A row's sum in them must stay within
 * `reach`. */
int dc_pwl_add_auxiliary_column(dc_pwl *lp, double reach);
void dc_pwl_add_definition(dc_pwl *lp, double sum, const dc_term *terms, size_t count);

dc_status dc_pwl_finish(dc_pwl *lp);

/* The same for a programme that may grow. Add more columns and rows, and call this again: the next
 * solve goes on from the last basis. Each call resets `work`, which holds the solver's memory. */
dc_status dc_pwl_finish_in(dc_pwl *lp, dc_arena *work);

/* ---- Changes, once it is finished ---- */

/* For a row, or a column of one piece. */
void dc_pwl_set_bounds(dc_pwl *lp, int variable, double lower, double upper);

/* The cost's arrays stay the caller's. A basic column takes the piece that is nearest to `price`.
 */
void dc_pwl_set_cost(dc_pwl *lp, int column, dc_pwl_cost cost, double price);

/* After the caller has changed slopes in its own arrays. */
void dc_pwl_note_new_slopes(dc_pwl *lp);

/* ---- The first basis. A solve drops any variables too many, and adds rows' for any too few. ----
 */

/* Has the column start in the basis, in place of a row's variable unless that is DC_NONE. */
void dc_pwl_start_basic(dc_pwl *lp, int column, int row);

/* Has a variable start basic on a piece, or else nonbasic at a breakpoint, or on its last. */
void dc_pwl_start_at(dc_pwl *lp, int variable, int place, bool basic);

/* Once it is finished: has a variable start as one of another, solved programme stands. */
void dc_pwl_start_as(dc_pwl *lp, int variable, const dc_pwl *other, int other_variable);

/* ---- Solving ---- */

/* Stops at the limits' flag or deadline. Fails if rounding keeps it from an answer. */
dc_status dc_pwl_solve(dc_pwl *lp, dc_lp_limits limits, dc_lp_outcome *outcome);

/* The same for a node of a tree, where every cost has one piece. It also stops after so many
 * pivots, or once its lower bound has reached the cutoff. */
dc_status dc_pwl_solve_node(dc_pwl *lp, dc_lp_limits limits, long most_pivots, double cutoff,
                            dc_lp_outcome *outcome);

/* Of all its solves. */
long dc_pwl_pivot_count(const dc_pwl *lp);

/* Where every cost has one piece: copy the basis out to [variable], and back in. */
void dc_pwl_save_basis(const dc_pwl *lp, signed char *basis);
void dc_pwl_restore_basis(dc_pwl *lp, const signed char *basis);

/* A piecewise column's cost counts from its first breakpoint, and a soft row's from its target. */
double dc_pwl_objective(const dc_pwl *lp);

int dc_pwl_variable_count(const dc_pwl *lp);
double dc_pwl_value(const dc_pwl *lp, int variable);
double dc_pwl_price(const dc_pwl *lp, int variable);
bool dc_pwl_is_basic(const dc_pwl *lp, int variable);
/* Its piece if it is basic, and else its breakpoint. */
int dc_pwl_place_of(const dc_pwl *lp, int variable);

/* Of a column of one piece, even before the programme is finished. */
double dc_pwl_first_slope(const dc_pwl *lp, int column);
double dc_pwl_upper_bound(const dc_pwl *lp, int column);

dc_pwl_cost dc_pwl_cost_of(const dc_pwl *lp, int variable);

/* The most that the variables from `first` on, each of one piece, could earn at their prices. With
 * the same for all others, minus that is a lower bound on the optimum, even after a stopped solve.
 */
double dc_pwl_best_profit(const dc_pwl *lp, int first);

/* Takes in the lazy rows that are within the tolerance of a bound. The solution stays optimal. */
dc_status dc_pwl_activate_tight_rows(dc_pwl *lp, double tolerance);

/* How far each nonbasic variable's price moves if a basic one's moves by 1 and no other basic one's
 * does. Read the other way, the basic variable falls by that much as the nonbasic one rises by 1.
 * The terms last until the next call. */
size_t dc_pwl_tableau_row(dc_pwl *lp, int basic_variable, const dc_term **terms);

#endif
