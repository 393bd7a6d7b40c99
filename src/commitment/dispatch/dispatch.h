/* The best dispatch of a given commitment, and its marginal prices. */
#ifndef DC_COMMITMENT_DISPATCH_DISPATCH_H
#define DC_COMMITMENT_DISPATCH_DISPATCH_H

#include "commitment/master/rows.h"
#include "commitment/subproblem/subproblems.h"

#include <stdatomic.h>

typedef struct {
    dc_schedule schedule; /* but for its bound and gap */
    dc_duals duals;
} dc_dispatch;

/* barred[agent with modes][period] leaves each unit one mode, in a course that it can follow.
 * Storage that would charge and discharge at once is held to what it does on balance. Limits that
 * turn out to bind join the rows. */
dc_status dc_dispatch_solve(const dc_subproblems *agents, dc_rows *rows, const uint8_t *barred,
                            const atomic_bool *stop, dc_arena *arena, dc_dispatch *dispatch);

#endif
