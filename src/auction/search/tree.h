/* A branch and bound over a book's selections, under either of two relaxations. */
#ifndef DC_AUCTION_SEARCH_TREE_H
#define DC_AUCTION_SEARCH_TREE_H

#include "auction/search/incumbent.h"
#include "auction/search/node.h"

typedef struct {
    int variable;
    int32_t vertex; /* where a cell's span is split */
    double distance[2], fall[2];
    double score;
} dc_candidate;

typedef struct dc_tree dc_tree;

/* What the tree asks of its relaxation. All but the first refer to the node that was last bounded.
 */
typedef struct {
    /* Propagates the node and solves it. Sets *bound, to -INFINITY if it is infeasible, and the
     * tree's `solution`. A solve that the deadline stops gives a bound that is merely weaker. */
    dc_status (*bound)(dc_tree *tree, dc_node *node, double *bound);
    /* Looks for a better incumbent near the solution, if its share of the effort allows. */
    dc_status (*improve)(dc_tree *tree, dc_node *node);
    /* Reduced-cost fixing. Returns whether the node has shrunk enough to be solved again. */
    bool (*tighten)(dc_tree *tree, dc_node *node, double bound);
    /* Adds its own candidates for branching to those on orders; may be NULL. */
    dc_status (*add_candidates)(dc_tree *tree, dc_node *node, double bound);
    /* Removes the tree's `selection`, which has been tried, from the node. *closed says that open
     * nodes now cover the rest of it; otherwise it is solved again. */
    dc_status (*exclude)(dc_tree *tree, dc_node *node, double bound, bool valid, bool *closed);
} dc_relaxation;

struct dc_tree {
    dc_book *book;
    dc_incumbent *incumbent;
    const dc_relaxation *relaxation;
    void *context;
    const double *solution; /* [bid] the relaxation's acceptances */
    dc_open_nodes open;
    dc_pseudocost *pseudocosts; /* [variable] */
    DC_VECTOR(dc_candidate) candidates;
    dc_state *selection; /* [bid] the last one tried */
    double mean_volume_mw;
    double artificial_cutoff; /* nodes below it are cut off on trust; or -INFINITY */
    double discarded;         /* the most that any part of the tree that was cut off could give */
    long solves, most_solves; /* of the relaxation; 0: no limit */
    long gapless_solves;      /* until so many, the gap cuts nothing off */
    int failures;             /* nodes given up for numerical trouble */
};

typedef enum { DC_TREE_FINISHED, DC_TREE_TIMED_OUT, DC_TREE_GIVEN_UP } dc_tree_end;

/* Leaves the root for the caller to bound. `node_size` is one of node.h's. */
dc_status dc_tree_open(dc_tree *tree, dc_arena *arena, size_t node_size, dc_node **root);

/* Searches below the node, which it takes over. Lowers the incumbent's bound to what it proves. */
dc_status dc_tree_explore(dc_tree *tree, dc_node *node, dc_tree_end *end);

/* A node whose bound is no higher than this is not worth searching. */
double dc_tree_cutoff(const dc_tree *tree);

/* Whether that is so; the bound then counts as discarded. */
bool dc_tree_cuts_off(dc_tree *tree, double bound);

/* How far a bound must fall to close its node. */
double dc_tree_room_below(const dc_tree *tree, double bound);

/* How far the relaxation may overstate a bound on about this much welfare. */
double dc_tree_precision(const dc_tree *tree, double welfare);

dc_status dc_tree_bound(dc_tree *tree, dc_node *node, double *bound);

/* ---- branching.c ---- */

void dc_tree_update_pseudocost(dc_tree *s, int variable, int side, double distance, double fall);

/* Lists the candidates for branching: the orders that the solution accepts in part, and the
 * relaxation's own. *whole says that there are no such orders. */
dc_status dc_tree_list_candidates(dc_tree *s, dc_node *node, double bound, bool *whole);

/* Leaves the more promising child in *next, and the other among the open nodes. */
dc_status dc_tree_branch(dc_tree *s, const dc_node *node, dc_node **next);

#endif
