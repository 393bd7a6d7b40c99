/* How a book's orders depend on each other: by links (A5) and by exclusive groups (A6). */
#ifndef DC_AUCTION_ORDERS_RELATIONS_H
#define DC_AUCTION_ORDERS_RELATIONS_H

#include "auction/orders/book.h"

/* Sets the book's links and its list `children_first`, and what each order knows of them. */
dc_status dc_relate_orders(dc_book *book);

/* Whether the order's group and its parents let it be accepted. The other block of its loop does
 * not count, as that would be accepted with it. */
bool dc_may_accept(const dc_book *book, const dc_state *accepted, int bid);

/* Rejects what links and groups do not allow, and accepts what cannot be rejected. */
void dc_respect_relations(const dc_book *book, dc_state *accepted);

static inline int dc_parent_of(const dc_book *book, int bid, size_t which) {
    return book->links.at[book->bids[bid].first_link + which].parent;
}

static inline int dc_child_of(const dc_book *book, int bid, size_t which) {
    return book->links.at[book->bids[bid].child_links.at[which]].child;
}

#endif
