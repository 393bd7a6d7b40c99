/* The engine for order books. */
#ifndef DC_AUCTION_AUCTION_H
#define DC_AUCTION_AUCTION_H

#include "market/outcome.h"

extern const dc_engine dc_auction;

#endif
