/* From the store to an assembled pool, for use outside a replay. */
#ifndef DC_STORE_LOAD_POOL_H
#define DC_STORE_LOAD_POOL_H

#include "market/pool.h"
#include "store/load.h"

/* The pool that a replay would clear on a day, from the state that the day before `carried`, or
 * from the stated one if that is NULL. Takes a transaction of its own. */
dc_status dc_pool_load(dc_store *store, dc_arena *arena, const dc_market *market, const char *date,
                       const dc_horizon_options *options, const char *carried, dc_pool *pool);

#endif
