/* The slice problem of Ceyhan, section 5.4.2: what the prices that clear one selection of orders
 * can make of its loss and its missed surplus. */
#ifndef DC_AUCTION_PRICES_TRADEOFF_H
#define DC_AUCTION_PRICES_TRADEOFF_H

#include "auction/prices/fixed_clearing.h"

/* Gives the slice the corners of the clearing's selection, which must be valid. The book must cap
 * neither sum. A corner within `noise` of its neighbours' line is left out. */
dc_status dc_find_tradeoff(dc_book *book, dc_fixed_clearing *fixed, double noise,
                           dc_tradeoff *slice);

#endif
