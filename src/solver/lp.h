/* Linear and mixed-integer programmes, maximised. Rows and columns count from 0; a bound may be
 * infinite. A programme belongs to the thread that made it.
 *
 * If the solver aborts, every programme of the thread is lost: changes then do nothing, values read
 * as 0, and dc_lp_solve fails with the cause. So only solving needs a check. */
#ifndef DC_SOLVER_LP_H
#define DC_SOLVER_LP_H

#include "base/error.h"

#include <stdatomic.h>

typedef struct dc_lp dc_lp;

typedef struct {
    int index;
    double value;
} dc_term;

/* Only limits make a search stop. */
typedef enum { DC_LP_OPTIMAL, DC_LP_INFEASIBLE, DC_LP_UNBOUNDED, DC_LP_STOPPED } dc_lp_outcome;

/* Of a search over integer columns. A 0 is no limit. */
typedef struct {
    const atomic_bool *stop;
    double deadline_s; /* by dc_seconds */
    long most_nodes;
    double gap; /* relative; within it, a solution is optimal */
    bool first_solution;
} dc_lp_limits;

dc_status dc_lp_new(dc_error *error, dc_lp **lp);
void dc_lp_free(dc_lp *lp);

/* Each returns the new index. No index may stand twice among a row's terms. */
int dc_lp_add_column(dc_lp *lp, double lower, double upper, double profit);
int dc_lp_add_row(dc_lp *lp, double lower, double upper, const dc_term *terms, size_t count);

/* Each replaces all the terms. */
void dc_lp_set_row(dc_lp *lp, int row, const dc_term *terms, size_t count);
void dc_lp_set_column(dc_lp *lp, int column, const dc_term *terms, size_t count);

/* The rows must be slack, and listed in rising order. Later rows move up. */
void dc_lp_delete_rows(dc_lp *lp, const int *rows, size_t count);

/* A solver's tolerance grows with the largest profit, which can drown small differences in price.
 */
void dc_lp_want_precise_duals(dc_lp *lp);

/* For a relaxation, where a wrong "infeasible" would cut off the optimum and a wrong "feasible"
 * only weakens the bound: a violation that might be rounding is tolerated, and a doubt is a
 * failure. */
void dc_lp_use_as_bound(dc_lp *lp);

/* For a programme whose numbers differ greatly in size; once its rows are in. */
void dc_lp_scale(dc_lp *lp);

/* Once `limits.stop` is set, a long solve returns DAYCLEAR_INTERRUPTED soon. It may be NULL. */
void dc_lp_limit(dc_lp *lp, dc_lp_limits limits);

void dc_lp_set_integer(dc_lp *lp, int column);
void dc_lp_set_column_bounds(dc_lp *lp, int column, double lower, double upper);
void dc_lp_set_row_bounds(dc_lp *lp, int row, double lower, double upper);
void dc_lp_set_profit(dc_lp *lp, int column, double profit);

/* While it is used, each solve starts afresh on what the presolver leaves, and heeds no limit until
 * it has a basis. That pays where most columns are fixed. */
void dc_lp_use_presolver(dc_lp *lp, bool used);

/* Starts from the last basis. With integer columns, searches to proven optimality. */
dc_status dc_lp_solve(dc_lp *lp, dc_lp_outcome *outcome);

/* After a search: whether it has a solution, and the most that any could give. */
bool dc_lp_has_solution(const dc_lp *lp);
double dc_lp_bound(const dc_lp *lp);

double dc_lp_objective(const dc_lp *lp);
double dc_lp_value(const dc_lp *lp, int column);

/* The gain from raising the row's bounds by one. */
double dc_lp_dual(const dc_lp *lp, int row);

/* The gain from raising the column by one, once the rows have had their due. */
double dc_lp_reduced_profit(const dc_lp *lp, int column);

/* Whether the row's slack is in the basis, so that the solution would stand without the row. */
bool dc_lp_is_slack(const dc_lp *lp, int row);

#endif
