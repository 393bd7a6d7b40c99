/* Bounds on prices from the orders decided so far. Under transfer capacities, more supply anywhere
 * raises no zone's price. So the highest prices are those with every open sale rejected and every
 * open purchase accepted, and the lowest the reverse. Under flow-based limits, long orders or other
 * terms of the network that premise fails, and the bounds are the widest. */
#ifndef DC_AUCTION_PRICES_BOUNDS_H
#define DC_AUCTION_PRICES_BOUNDS_H

#include "auction/prices/rules.h"

typedef struct {
    double *low, *high;        /* [cell] */
    dc_state *extreme, *known; /* [bid] the latter as of the last call */
    dc_state *saved;           /* [bid] scratch */
    double *export_mw, *spare; /* [cell], [zone] */
    double *cached[2];         /* [cell] low and high, before the caller narrowed them */
    bool *stale;               /* [period][2] */
    bool fresh;
} dc_price_bounds;

dc_status dc_price_bounds_new(const dc_book *book, dc_price_bounds *bounds);

/* Sets low and high, which the caller may then narrow. Overwrites the solutions of the book's
 * couplings. */
void dc_price_bounds_find(dc_book *book, const dc_state *state, dc_price_bounds *bounds);

/* Opens as many of an invalid selection's orders as it can while the bounds still prove it invalid.
 * No valid selection agrees with all that are left: that is Ceyhan's price-based cut, made minimal.
 * Opens none if the bounds prove nothing. `by_volume` lists the orders, smallest first. */
void dc_narrow_conflict(dc_book *book, dc_price_bounds *bounds, dc_surpluses *surpluses,
                        const int *by_volume, dc_state *state);

#endif
