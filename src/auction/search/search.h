/* Branch and bound over the acceptance of orders, and over the prices of cells. */
#ifndef DC_AUCTION_SEARCH_SEARCH_H
#define DC_AUCTION_SEARCH_SEARCH_H

#include "auction/search/incumbent.h"

typedef struct {
    double bound; /* no valid selection gives more welfare; -INFINITY if there is none */
    bool timed_out;
} dc_search_result;

/* Improves the incumbent until it is within the gap of the bound, or the time is up. */
dc_status dc_search(dc_book *book, const dc_clearing *clearing, dc_incumbent *incumbent,
                    dc_search_result *result);

#endif
