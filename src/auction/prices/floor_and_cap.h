/* Supporting prices and the floor and the cap. If some lie within them, only those count. If none
 * do, prices go beyond them; but on a day that clips prices, the duals go as little beyond as they
 * can, and the price stays at the limit (A23). */
#ifndef DC_AUCTION_PRICES_FLOOR_AND_CAP_H
#define DC_AUCTION_PRICES_FLOOR_AND_CAP_H

#include "auction/prices/fixed_clearing.h"
#include "auction/prices/price_space.h"

/* A book's space has the prices of its cells, then those of its limits, and then, if the day clips
 * prices, each zone cell's dual. */
static inline size_t dc_first_unclipped_price(const dc_book *book) {
    return book->cell_count + dc_book_limit_count(book);
}

static inline size_t dc_price_count(const dc_book *book) {
    return dc_first_unclipped_price(book) +
           (dc_day_clips_prices(book->day) ? book->zone_cell_count : 0);
}

/* Narrows the space and the clearing's ranges, and solves. */
dc_status dc_keep_within_floor_and_cap(const dc_book *book, dc_fixed_clearing *fixed,
                                       dc_price_space *space);

#endif
