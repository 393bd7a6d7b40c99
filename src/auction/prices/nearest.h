/* The prices to publish for a valid clearing: of those that satisfy the rule, the nearest in least
 * squares to what the market would pick without it (A16). */
#ifndef DC_AUCTION_PRICES_NEAREST_H
#define DC_AUCTION_PRICES_NEAREST_H

#include "auction/prices/fixed_clearing.h"

typedef struct {
    double tolerance_mw; /* within which volumes count as equal */
    dc_lp_limits limits; /* past the deadline, any valid prices will do */
    double *price;       /* in the order of floor_and_cap.h */
    bool cut_short;      /* it came to that, and each range is just its price */
} dc_price_choice;

/* Clears the selection in `fixed`, sets the prices, and narrows the ranges to the rule's. */
dc_status dc_nearest_prices(dc_book *book, dc_fixed_clearing *fixed, dc_price_choice *choice);

#endif
