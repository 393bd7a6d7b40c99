/* From the rows of a pool's day, and of the days after it, to the pool that the engine clears.
 * docs/pools.md states the rules. */
#ifndef DC_MARKET_HORIZON_H
#define DC_MARKET_HORIZON_H

#include "market/assemble.h"
#include "market/pool.h"

/* The kept day, and then those that the look-ahead may reach: all but the last are complete. Each
 * has the standing rows that are in force on it, and each kind's rows are sorted as in a part. */
typedef struct dc_horizon {
    dc_horizon_options options;
    DC_VECTOR(dc_day_inputs) days;
} dc_horizon;

/* How far the look-ahead went. It stops before a day whose rows do not fit together, so that a
 * fault in one day never fails another. */
typedef struct {
    size_t later_days;
    const char *cut_short; /* why it stopped so; else NULL */
} dc_look_ahead_extent;

/* Up to the last period that has demand or an order. */
int dc_pool_day_periods(const dc_day_inputs *day);

/* The periods that cover a span of time: none if it is not positive, and at most `most`. */
int dc_whole_periods(double hours, double period_h, int most);

/* The pool borrows from the horizon, and does not depend on the order of its files' rows. `carried`
 * is what the day before left, or NULL. The bids are in order of period and then bus. */
dc_status dc_pool_assemble(const dc_horizon *horizon, const char *carried, dc_arena *arena,
                           dc_pool *pool, dc_look_ahead_extent *look_ahead);

#endif
