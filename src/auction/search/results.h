/* From a priced clearing to the outcome's zones, lines and limits. */
#ifndef DC_AUCTION_SEARCH_RESULTS_H
#define DC_AUCTION_SEARCH_RESULTS_H

#include "auction/prices/fixed_clearing.h"

/* Also sums the welfare and the cost. The prices are in the order of floor_and_cap.h. Leaves the
 * cells' margins within their zones' limits. */
dc_status dc_record_clearing(const dc_book *book, const dc_fixed_clearing *fixed,
                             const double *price, dc_outcome *outcome);

#endif
