/* Each cell's lowest and highest price in a set of prices. */
#ifndef DC_AUCTION_PRICES_EXTREMES_H
#define DC_AUCTION_PRICES_EXTREMES_H

#include "auction/prices/price_space.h"
#include "market/day.h"

/* Narrows low[cell] and high[cell], which must hold all of a feasible space's prices between the
 * floor and the cap, unless the space's deadline stops it. */
dc_status dc_find_price_extremes(const dc_day *day, dc_price_space *space, double *low,
                                 double *high);

#endif
