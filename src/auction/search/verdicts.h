/* What became of each block, flexible and complex order, and why. */
#ifndef DC_AUCTION_SEARCH_VERDICTS_H
#define DC_AUCTION_SEARCH_VERDICTS_H

#include "auction/prices/rules.h"

/* The surpluses are those at the published prices. */
dc_status dc_add_verdicts(const dc_book *book, const dc_fixed_clearing *fixed,
                          const dc_surpluses *surpluses, dc_outcome *outcome);

#endif
