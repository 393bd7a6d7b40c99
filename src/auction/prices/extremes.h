/* Each cell's lowest and highest price in a set of prices. */
#ifndef DC_AUCTION_PRICES_EXTREMES_H
#define DC_AUCTION_PRICES_EXTREMES_H

#include "auction/prices/price_space.h"
#include "market/day.h"

/* Sets low[cell] and high[cell] for a feasible space, unless it is stopped by its deadline. */
dc_status dc_find_price_extremes(const dc_day *day, dc_price_space *space, double *low,
                                 double *high);

#endif
