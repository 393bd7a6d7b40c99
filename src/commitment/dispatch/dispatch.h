/* Economic dispatch: the least-cost outputs for a given commitment, and their LMPs (C20). */
#ifndef DC_COMMITMENT_DISPATCH_DISPATCH_H
#define DC_COMMITMENT_DISPATCH_DISPATCH_H

#include "commitment/rows/rows.h"
#include "commitment/subproblem/subproblems.h"

struct dc_dispatch_lp;

typedef struct {
    dc_schedule schedule; /* but for its bound and gap */
    dc_duals duals;
    bool stopped; /* the deadline came first, and the rest is not set */
} dc_dispatch;

/* fixed[unit or storage][period] must fix each unit in every period, to a schedule that it can
 * follow. Storage that would charge and discharge at once is held to the mode of its net change.
 * Rows that turn out to be violated are added to `rows`.
 *
 * With limits.first_solution it does not stop at the deadline. It adds no more line limits then,
 * and the schedule pays the penalty for the overloads that are left. */
dc_status dc_dispatch_solve(const dc_subproblems *subproblems, dc_rows *rows, const uint8_t *fixed,
                            dc_lp_limits limits, dc_arena *arena, dc_dispatch *dispatch);

/* The same from the rows and the basis of a solved LP of this pool, unless that is NULL. */
dc_status dc_dispatch_solve_from(const dc_subproblems *subproblems, dc_rows *rows,
                                 const uint8_t *fixed, const struct dc_dispatch_lp *start,
                                 dc_lp_limits limits, dc_arena *arena, dc_dispatch *dispatch);

#endif
