/* The search for the valid selection of most welfare. */
#ifndef DC_AUCTION_SEARCH_SEARCH_H
#define DC_AUCTION_SEARCH_SEARCH_H

#include "auction/search/tree.h"

static inline bool dc_book_is_small(const dc_book *book) {
    return book->cell_count + (size_t)book->pair_count <= DC_MOST_PRICE_SEARCH_SIZE;
}

/* Improves the incumbent and its bound until they are within the gap, or the time is up. */
dc_status dc_search(dc_book *book, dc_incumbent *incumbent, dc_tree_end *end);

/* The same, but it gives up after a set effort. */
dc_status dc_search_briefly(dc_book *book, dc_incumbent *incumbent, dc_tree_end *end);

/* Its two stages. The first bounds by the welfare LP, which ignores the rule and scales to any
 * size; `most_solves` may be 0 for no limit. The second has prices as variables, and closes gaps
 * that the rule opens. */
dc_status dc_search_by_welfare(dc_book *book, dc_incumbent *incumbent, long most_solves,
                               dc_tree_end *end);
dc_status dc_search_with_prices(dc_book *book, dc_incumbent *incumbent, dc_tree_end *end);

#endif
