/* A unit's subproblem: its best schedule at given prices, found exactly by dynamic programming. */
#ifndef DC_COMMITMENT_SUBPROBLEM_UNIT_DP_H
#define DC_COMMITMENT_SUBPROBLEM_UNIT_DP_H

#include "commitment/subproblem/column.h"

typedef struct dc_unit_dp dc_unit_dp;

/* One serves all the pool's units, and lives in the arena. */
dc_status dc_unit_dp_new(const dc_pool *pool, dc_arena *arena, dc_unit_dp **dp);

/* The column of least net cost at prices[variable], for a unit that is not a renewable. `with_own`
 * says whether prices and the column include its own variables. fixed[period] may be NULL. Reserve
 * that has no requirement is not sold. The column lasts until the next call; its cost is INFINITY
 * if the fixings leave no schedule. */
dc_status dc_unit_dp_solve(dc_unit_dp *dp, const dc_unit *unit, const double *prices, bool with_own,
                           const uint8_t *fixed, dc_master_column *column);

/* Lets the next solve prune: some column that it allows has this net cost at its prices. */
void dc_unit_dp_set_upper_bound(dc_unit_dp *dp, double net_cost);

#endif
