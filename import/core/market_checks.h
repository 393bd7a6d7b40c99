/* Checks of a market's inputs as a whole: what no single file shows. Each needs a transaction. */
#ifndef DC_IMPORT_CORE_MARKET_CHECKS_H
#define DC_IMPORT_CORE_MARKET_CHECKS_H

#include "store/warnings.h"

/* Adds a warning for each zone, bus, region, unit, line or product that looks misspelt. */
dc_status dc_check_names(dc_store *store, dc_arena *arena, const dc_market *market,
                         dc_warnings *warnings);

/* Adds a warning for each run of days on which a pool has demand, but lacks one of its series. */
dc_status dc_check_series(dc_store *store, dc_arena *arena, const dc_market *market,
                          dc_warnings *warnings);

/* Adds a warning for each run of days that has an exchange's curves, but not the files with the
 * blocks and flows that the curves leave out. */
dc_status dc_check_companions(dc_store *store, dc_arena *arena, const dc_market *market,
                              dc_warnings *warnings);

/* Adds a warning if timeseries_pointers.csv names a forecast that the market lacks. */
dc_status dc_rts_check_pointers(dc_store *store, dc_arena *arena, const dc_market *market,
                                dc_warnings *warnings);

/* All of those. */
dc_status dc_market_check(dc_store *store, dc_arena *arena, const dc_market *market,
                          dc_warnings *warnings);

/* Stores what they found, in place of what they found before. Needs DC_WRITE. */
dc_status dc_market_check_save(dc_store *store, const dc_market *market,
                               const dc_warnings *warnings);

/* Tells the user what they found, and with `changed`, which of the market's runs are stale. */
dc_status dc_market_check_tell(dc_store *store, dc_arena *arena, const dc_market *market,
                               const dc_warnings *warnings, bool changed);

#endif
