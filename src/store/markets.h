/* Markets, their days and their calendars in the store. */
#ifndef DC_STORE_MARKETS_H
#define DC_STORE_MARKETS_H

#include "base/calendar.h"
#include "market/input.h"
#include "store/store.h"

typedef DC_VECTOR(dc_market) dc_markets;

dc_status dc_markets_list(dc_store *store, dc_arena *arena, dc_markets *markets);

/* NULL if there is none of that name. */
const dc_market *dc_markets_find(const dc_markets *markets, const char *name);

/* The named market, or the only one if `name` is NULL. The message lists those there are. */
dc_status dc_market_choose(dc_store *store, dc_arena *arena, const char *name, dc_market *market);

/* The rest need DC_WRITE. */

/* Gives a new market its id. */
dc_status dc_market_save(dc_store *store, dc_market *market);

/* After a change of settings: lays the days out again, and marks the runs on them as stale. */
dc_status dc_market_resettle(dc_store *store, dc_arena *arena, const dc_market *market,
                             const dc_settings *before);

dc_status dc_market_delete(dc_store *store, dc_arena *arena, const char *name, bool with_runs);

/* Finds or creates a sorted part's day, and shortens the day's periods if the
 * part's are shorter. An undated part's day is 0. */
dc_status dc_day_ensure(dc_store *store, dc_arena *arena, const dc_market *market,
                        const dc_part *part, int64_t *day_id);

/* After parts were deleted: gives each day the shortest length of those that are left. */
dc_status dc_days_lengthen(dc_store *store, dc_arena *arena);

/* To be called whenever the day's parts have changed; with day 0 when undated ones have. */
dc_status dc_day_refresh_digest(dc_store *store, dc_arena *arena, const dc_market *market,
                                int64_t day_id);

#endif
