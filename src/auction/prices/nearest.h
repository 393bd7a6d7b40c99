/* The prices to publish for a valid clearing: of those that satisfy the rule, the nearest in least
 * squares to what the market would pick without it (A16). */
#ifndef DC_AUCTION_PRICES_NEAREST_H
#define DC_AUCTION_PRICES_NEAREST_H

#include "auction/prices/fixed_clearing.h"

/* Sets `price` [cell] and `shadow_price` [limit], and narrows the clearing's ranges to the rule's.
 */
dc_status dc_nearest_prices(dc_book *book, dc_fixed_clearing *fixed, double tolerance_mw,
                            double *price, double *shadow_price);

#endif
