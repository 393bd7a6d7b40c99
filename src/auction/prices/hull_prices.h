/* Convex-hull prices of an order book. */
#ifndef DC_AUCTION_PRICES_HULL_PRICES_H
#define DC_AUCTION_PRICES_HULL_PRICES_H

#include "auction/network/gains.h"

typedef struct {
    double *price;        /* [period][zone]; the caller's */
    double *shadow_price; /* [limit]; likewise */
    dc_side_prices side_prices;
    /* The optimum of the convexified problem lies between these. */
    double primal_value, dual_value;
    /* A stated floor or cap holds some price, so the dual value may stay above that optimum. The
     * primal value is then just the outcome's. */
    bool held;
} dc_hull_prices;

/* Starts from the day's outcome. Prices keep within the limits that the outcome's do. */
dc_status dc_find_hull_prices(const dc_day *day, const dc_outcome *outcome,
                              const dc_clearing *clearing, dc_arena *arena, dc_hull_prices *hull);

#endif
