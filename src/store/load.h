/* From the store to a day in memory. */
#ifndef DC_STORE_LOAD_H
#define DC_STORE_LOAD_H

#include "market/day.h"
#include "store/store.h"

typedef struct {
    int64_t id;
    const char *input_digest;
} dc_later_day;

typedef struct {
    int64_t id;
    const char *input_digest;
    DC_VECTOR(int64_t) parts;      /* its own, and the standing ones */
    DC_VECTOR(dc_later_day) later; /* as in its horizon */
    dc_day day;
} dc_stored_day;

/* Reads one snapshot into the arena. `offered` leaves out what was read off matched rows. */
dc_status dc_day_load(dc_store *store, dc_arena *arena, const dc_settings *settings, int64_t day_id,
                      bool offered, dc_stored_day *stored);

/* Likewise for a pool's day. It is left to the engine to assemble its horizon, as faults in that
 * fail the day and not the replay. The day borrows the market's settings. */
dc_status dc_pool_day_load(dc_store *store, dc_arena *arena, const dc_market *market,
                           int64_t day_id, const dc_horizon_options *options,
                           dc_stored_day *stored);

/* Whether the market has units. Fails for one that has demand without them. */
dc_status dc_market_is_pool(dc_store *store, dc_arena *arena, const dc_market *market, bool *pool);

#endif
