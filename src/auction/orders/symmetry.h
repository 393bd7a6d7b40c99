/* Symmetry breaking among identical blocks: fill-or-kill blocks with the same volumes and no links.
 * Accepting the one with the better price in place of the other leaves prices as they were, and
 * worsens neither welfare, loss nor missed surplus. So that one dominates, and the search accepts
 * identical blocks by price, and then by id. */
#ifndef DC_AUCTION_ORDERS_SYMMETRY_H
#define DC_AUCTION_ORDERS_SYMMETRY_H

#include "auction/orders/book.h"

/* Sets each bid's `dominant`, and the book's `dominated`. */
dc_status dc_rank_identical_blocks(dc_book *book);

/* Moves acceptances from dominated blocks to their dominant ones. */
void dc_prefer_dominant_blocks(const dc_book *book, dc_state *accepted);

#endif
