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
    dc_span spans[]; /* [cell], and then the states of the orders and pairs */
} dc_node;

static inline int dc_state_count(const dc_book *book) {
    return book->bid_count + book->pair_count;
}

static inline size_t dc_node_size(const dc_book *book) {
    return sizeof(dc_node) + book->cell_count * sizeof(dc_span) + (size_t)dc_state_count(book);
}

static inline dc_state *dc_node_states(const dc_book *book, dc_node *node) {
    return (dc_state *)(node->spans + book->cell_count);
}

/* Settles the orders and narrows the spans as far as links, groups, price bounds and the rule
 * force. Leaves the node's box in `bounds`. False if it holds no valid selection. */
bool dc_node_propagate(dc_book *book, const dc_hull *hulls, dc_price_bounds *bounds,
                       dc_surpluses *surpluses, dc_node *node);

/* The nodes still to visit, best bound first. */
typedef struct {
    dc_arena *arena;
    size_t node_size;
    dc_heap heap;
    DC_VECTOR(dc_node *) spare;
    long serial;
} dc_open_nodes;

/* *copy is the caller's until it is pushed or released. `node` may be NULL, for a zeroed one. */
dc_status dc_open_nodes_copy(dc_open_nodes *open, const dc_node *node, dc_node **copy);
dc_status dc_open_nodes_release(dc_open_nodes *open, dc_node *node);
dc_status dc_open_nodes_push(dc_open_nodes *open, dc_node *node);
dc_node *dc_open_nodes_pop(dc_open_nodes *open);

#endif
