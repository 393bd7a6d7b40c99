/* Pools whose every period is a single-period problem. */
#ifndef DC_COMMITMENT_SINGLE_PERIOD_SINGLE_DAY_H
#define DC_COMMITMENT_SINGLE_PERIOD_SINGLE_DAY_H

#include "market/outcome.h"
#include "market/pool.h"

/* Whether nothing ties the periods together, nothing but power is traded, at one price, and every
 * unit can run from 0 at a quadratic cost. */
bool dc_pool_is_simple(const dc_pool *pool);

/* As dc_commit, for such a pool. */
dc_status dc_commit_simply(const dc_pool *pool, const dc_clearing *clearing, dc_arena *arena,
                           dc_schedule *schedule);

/* Fills [period] with the convex-hull prices, and gives the dual value. */
dc_status dc_simple_hull(const dc_pool *pool, dc_arena *arena, double *prices, double *value);

#endif
