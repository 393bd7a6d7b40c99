/* The unit programme: one unit's best course at given prices, exactly. */
#ifndef DC_COMMITMENT_SUBPROBLEM_UNIT_DP_H
#define DC_COMMITMENT_SUBPROBLEM_UNIT_DP_H

#include "commitment/subproblem/column.h"

typedef struct dc_programme dc_programme;

/* One serves all the pool's units, and lives in the arena. */
dc_status dc_programme_new(const dc_pool *pool, dc_arena *arena, dc_programme **programme);

/* The course with the least dc_column_net_cost at prices[good], for a unit that is not a renewable.
 * barred[period] holds the modes that it may not be in, and may be NULL. Reserve that nobody
 * requires is not sold. The course lasts until the next call; its cost is INFINITY if there is
 * none.
 */
dc_status dc_programme_solve(dc_programme *programme, const dc_unit *unit, const double *prices,
                             const uint8_t *barred, dc_master_column *course);

/* From now on prices and courses include own goods. */
void dc_programme_itemise(dc_programme *programme);

/* Speeds up the next solve: some course that it allows has this loss at its prices. */
void dc_programme_expect(dc_programme *programme, double loss);

#endif
