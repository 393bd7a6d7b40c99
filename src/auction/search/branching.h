/* The state of a branch and bound, and how it branches. */
#ifndef DC_AUCTION_SEARCH_BRANCHING_H
#define DC_AUCTION_SEARCH_BRANCHING_H

#include "auction/relaxation/master.h"
#include "auction/search/incumbent.h"
#include "auction/search/node.h"

typedef struct {
    int variable;
    int32_t vertex; /* where a cell's span is split */
    double distance[2], fall[2];
    double score;
} dc_candidate;

typedef struct {
    dc_book *book;
    dc_incumbent *incumbent;
    double gap, mean_volume_mw;
    dc_master master;
    dc_price_bounds bounds;
    dc_surpluses surpluses;
    dc_open_nodes open;
    dc_pseudocost *pseudocosts; /* [variable] */
    DC_VECTOR(dc_candidate) candidates;

    int *by_volume;
    double *accept; /* [bid] the node's solution, kept through strong branching */
    dc_state *conflict;
    double artificial_cutoff; /* nodes below it are cut off on trust; or -INFINITY */
    double discarded;         /* the most that any part of the tree that was cut off could give */
} dc_tree;

/* A node whose bound is no higher than this is not worth searching. */
double dc_tree_cutoff(const dc_tree *s);

/* Propagates the node, moves the master there and solves it. */
dc_status dc_tree_bound(dc_tree *s, dc_node *node, double *bound);

void dc_tree_update_pseudocost(dc_tree *s, int variable, int side, double distance, double fall);

/* Lists the candidates for branching: the orders that the master's solution accepts in part, the
 * complementarity pairs that it violates, and the cells whose price is off their curve. *whole says
 * that there are no such orders. */
dc_status dc_tree_list_candidates(dc_tree *s, dc_node *node, double bound, bool *whole);

/* Leaves the more promising child in *next, and the other among the open nodes. */
dc_status dc_tree_branch(dc_tree *s, const dc_node *node, dc_node **next);

#endif
