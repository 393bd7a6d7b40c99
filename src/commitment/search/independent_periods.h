/* Horizons whose periods can be committed one by one. */
#ifndef DC_COMMITMENT_SEARCH_INDEPENDENT_PERIODS_H
#define DC_COMMITMENT_SEARCH_INDEPENDENT_PERIODS_H

#include "market/pool.h"

/* Whether no storage, start-up cost, minimum time, ramp or side constraint joins any periods. */
bool dc_periods_are_independent(const dc_pool *pool);

/* One period of such a pool, as a pool that borrows from it. */
dc_status dc_pool_period(const dc_pool *pool, int period, dc_arena *arena, dc_pool *alone);

#endif
