/* A pool's schedule in words, for its day's message. */
#ifndef DC_MARKET_REMARKS_H
#define DC_MARKET_REMARKS_H

#include "market/pool_outcome.h"

/* The name of its bus, product or line. */
const char *dc_violation_place(const dc_pool *pool, const dc_violation *violation);

/* Adds the first of each kind of violation in the kept periods, and the outages that were skipped.
 */
dc_status dc_remark_on_schedule(const dc_pool *pool, const dc_schedule *schedule, dc_arena *arena,
                                dc_outcome *outcome);

#endif
