/* Unit commitment: from a pool market's horizon to a priced schedule with a proven bound. */
#ifndef DC_COMMITMENT_COMMITMENT_H
#define DC_COMMITMENT_COMMITMENT_H

#include "market/outcome.h"
#include "market/pool.h"

/* Uses the clearing's gap, time limit and stop flag. The schedule lives in the arena. */
dc_status dc_commit(const dc_pool *pool, const dc_clearing *clearing, dc_arena *arena,
                    dc_schedule *schedule);

#endif
