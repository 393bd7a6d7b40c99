/* Shared curtailment (A24): how much of each cell's price-taking orders is to be served before any
 * other order. */
#ifndef DC_AUCTION_RELAXATION_CURTAILMENT_H
#define DC_AUCTION_RELAXATION_CURTAILMENT_H

#include "auction/orders/book.h"

/* Finds each cell's fair share, and gives it priority on the cell's curve. The shares are those
 * that selection[bid] allows, or if that is NULL, those that blocks would allow if they could be
 * divided. Does nothing on a day that curtails by welfare. If its part of the time limit or
 * rounding errors stop it, the cells that are left get priority for all that they ask, and the book
 * says so. */
dc_status dc_share_curtailment(dc_book *book, const dc_clearing *clearing,
                               const dc_state *selection);

#endif
