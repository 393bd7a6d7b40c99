/* A node of the search, and what its decisions imply. */
#ifndef DC_AUCTION_SEARCH_NODE_H
#define DC_AUCTION_SEARCH_NODE_H

#include "auction/prices/bounds.h"
#include "auction/relaxation/hull.h"
#include "base/heap.h"

/* One block of memory, so that it copies whole. */
typedef struct {
    double bound;
    long serial;
    /* The branching that made it, for the pseudocosts. Variables are the orders, then the
     * complementarity pairs, then the cells; DC_NONE at the root. */
    int variable, side;
    double distance;
    /* [bid]; under the relaxation with prices then those of the pairs, and the cells' spans. */
    dc_state states[];
} dc_node;

static inline int dc_state_count(const dc_book *book) {
    return book->bid_count + book->pair_count;
}

static inline size_t dc_node_size(const dc_book *book) {
    return sizeof(dc_node) + (size_t)book->bid_count;
}

static inline size_t dc_span_offset(const dc_book *book) {
    return sizeof(dc_node) + ((size_t)dc_state_count(book) / sizeof(dc_span) + 1) * sizeof(dc_span);
}

static inline size_t dc_node_size_with_prices(const dc_book *book) {
    return dc_span_offset(book) + book->cell_count * sizeof(dc_span);
}

static inline dc_span *dc_node_spans(const dc_book *book, dc_node *node) {
    return (dc_span *)((char *)node + dc_span_offset(book));
}

/* Decides the orders that links, groups and dominance force. False if they contradict each other.
 */
bool dc_follow_relations(const dc_book *book, dc_state *state);

/* Settles the orders and narrows the spans as far as links, groups, price bounds and the rule
 * force. Leaves the node's box in `bounds`. False if it holds no valid selection. */
bool dc_node_propagate(dc_book *book, const dc_hull *hulls, dc_price_bounds *bounds,
                       dc_surpluses *surpluses, dc_node *node);

/* The nodes still to visit, best bound first. */
typedef struct {
    dc_arena *arena;
    size_t node_size;
    dc_heap heap;
    dc_heap stack; /* once the heap is full; each is ranked by the best bound from it downwards */
    DC_VECTOR(dc_node *) spare;
    long serial;
} dc_open_nodes;

/* *copy is the caller's until it is pushed or released. `node` may be NULL, for a zeroed one. */
dc_status dc_open_nodes_copy(dc_open_nodes *open, const dc_node *node, dc_node **copy);
dc_status dc_open_nodes_release(dc_open_nodes *open, dc_node *node);
dc_status dc_open_nodes_push(dc_open_nodes *open, dc_node *node);
dc_node *dc_open_nodes_pop(dc_open_nodes *open);

/* The best of their bounds; -INFINITY if there is none. */
double dc_open_nodes_bound(const dc_open_nodes *open);

#endif
