/* The supporting prices of a clearing that took an LP: all of that LP's optimal duals.
 *
 * They differ from the basis's own duals only where it is degenerate. So each basic variable that
 * sits at a bound or a breakpoint gives one parameter, the change in its price, and every other
 * price follows by the tableau. Nothing here depends on what the LP's rows mean. */
#ifndef DC_AUCTION_PRICES_DUAL_FACE_H
#define DC_AUCTION_PRICES_DUAL_FACE_H

#include "auction/prices/fixed_clearing.h"
#include "auction/prices/price_space.h"

/* Fills in and solves an empty space, and sets the clearing's ranges to each curve's own. */
dc_status dc_add_dual_face(const dc_book *book, dc_fixed_clearing *fixed, double tolerance_mw,
                           dc_price_space *space);

#endif
