#include "auction/search/tree.h"

#include <assert.h>
#include <math.h>

dc_status dc_tree_open(dc_tree *tree, dc_arena *arena, size_t node_size, dc_node **root) {
    const dc_book *book = tree->book;
    tree->open = (dc_open_nodes){arena, node_size};
    tree->discarded = -INFINITY;
    tree->artificial_cutoff = -INFINITY;
    tree->mean_volume_mw = 1;
    DC_TRY(DC_ALLOC(arena, tree->selection, book->bid_count));
    DC_TRY(dc_open_nodes_copy(&tree->open, NULL, root));
    (*root)->variable = DC_NONE;
    (*root)->bound = INFINITY;
    for (int i = 0; i < book->bid_count; i++) {
        tree->mean_volume_mw += book->bids[i].volume_mw / book->bid_count;
        (*root)->states[i] = book->bids[i].always_accepted ? DC_ACCEPTED : DC_OPEN;
    }
    return DAYCLEAR_OK;
}

static double cutoff_by_incumbent(const dc_tree *tree) {
    double welfare = tree->incumbent->welfare;
    return tree->solves < tree->gapless_solves && isfinite(welfare)
               ? welfare + DC_LEAST_SEARCH_GAP * fabs(welfare)
               : dc_incumbent_cutoff(tree->incumbent);
}

double dc_tree_cutoff(const dc_tree *tree) {
    return fmax(tree->artificial_cutoff, cutoff_by_incumbent(tree));
}

bool dc_tree_cuts_off(dc_tree *tree, double bound) {
    if (bound > dc_tree_cutoff(tree))
        return false;
    tree->discarded = fmax(tree->discarded, bound);
    return true;
}

/* Until a valid selection is known no fall would do, and splitting prices ever finer for a small
 * one would never end. */
double dc_tree_room_below(const dc_tree *tree, double bound) {
    return fmin(bound - dc_tree_cutoff(tree), fabs(bound) + 1);
}

double dc_tree_precision(const dc_tree *tree, double welfare) {
    double scale = fmax(1, fabs(welfare));
    return DC_PRECISION_SHARE *
           fmax(dc_incumbent_allowed_gap(tree->incumbent, scale), DC_LEAST_PRECISION_GAP * scale);
}

dc_status dc_tree_bound(dc_tree *tree, dc_node *node, double *bound) {
    tree->solves++;
    return tree->relaxation->bound(tree, node, bound);
}

static dc_status try_selection(dc_tree *tree, const dc_node *node, bool *valid) {
    for (int i = 0; i < tree->book->bid_count; i++)
        tree->incumbent->fixed.accepted[i] = tree->selection[i];
    DC_TRY(dc_incumbent_try(tree->incumbent, valid));
    tree->discarded =
        fmax(tree->discarded, fmin(node->bound, tree->incumbent->fixed.unproven_bound));
    return DAYCLEAR_OK;
}

/* The node is done unless *again is set. *next may be set to a child to go on with. */
static dc_status solve_and_split(dc_tree *tree, dc_node *node, int pass, dc_node **next,
                                 bool *again) {
    const dc_relaxation *relaxation = tree->relaxation;
    double bound = 0;
    bool whole = false;
    bool valid = false;
    bool closed = false;
    DC_TRY(dc_tree_bound(tree, node, &bound));
    if (pass == 0)
        dc_tree_update_pseudocost(
            tree, node->variable, node->side, node->distance,
            fmin(node->bound - bound, 2 * (node->bound - dc_tree_cutoff(tree))));
    node->bound = fmin(node->bound, bound);
    if (pass == 0 && node->bound > dc_tree_cutoff(tree))
        DC_TRY(relaxation->improve(tree, node));
    if (dc_tree_cuts_off(tree, node->bound))
        return DAYCLEAR_OK;
    *again = dc_incumbent_is_late(tree->incumbent) ||
             (relaxation->tighten(tree, node, bound) && pass < DC_MOST_NODE_PASSES);
    if (*again)
        return DAYCLEAR_OK;
    DC_TRY(dc_tree_list_candidates(tree, node, bound, &whole));
    if (whole)
        DC_TRY(try_selection(tree, node, &valid));
    if (dc_tree_cuts_off(tree, node->bound))
        return DAYCLEAR_OK;
    /* A selection whose check was stopped may be valid, so it must stay in the tree. */
    *again = dc_incumbent_is_late(tree->incumbent);
    if (*again)
        return DAYCLEAR_OK;
    if (tree->candidates.count > 0)
        return dc_tree_branch(tree, node, next);
    DC_TRY(relaxation->exclude(tree, node, bound, valid, &closed));
    *again = !closed;
    return DAYCLEAR_OK;
}

/* Numerical trouble at a node costs the proof for that node, and nothing else. */
static dc_status visit(dc_tree *tree, dc_node *node, dc_node **next) {
    bool again = true;
    for (int pass = 0; again; pass++) {
        if (dc_incumbent_is_late(tree->incumbent))
            return dc_open_nodes_copy(&tree->open, node, next);
        again = false;
        dc_status status = solve_and_split(tree, node, pass, next, &again);
        if (!dc_failed_numerically(status, tree->open.arena->error))
            DC_TRY(status);
        if (status != DAYCLEAR_OK) {
            tree->failures++;
            tree->discarded = fmax(tree->discarded, node->bound);
        }
    }
    return DAYCLEAR_OK;
}

/* `node` is the one in hand, or NULL. */
static void report_bound(dc_tree *tree, const dc_node *node) {
    double bound = fmax(tree->discarded, dc_open_nodes_bound(&tree->open));
    dc_incumbent_prove(tree->incumbent, node ? fmax(bound, node->bound) : bound);
}

static bool must_give_up(const dc_tree *tree) {
    return (tree->most_solves > 0 && tree->solves >= tree->most_solves) ||
           tree->failures >= DC_MOST_FAILED_NODES;
}

dc_status dc_tree_explore(dc_tree *tree, dc_node *node, dc_tree_end *end) {
    assert(tree->open.heap.count == 0 && "the node covers all that is left to search");
    while (node && !dc_incumbent_is_late(tree->incumbent) && !must_give_up(tree)) {
        dc_node *next = NULL;
        if (!dc_tree_cuts_off(tree, node->bound))
            DC_TRY(visit(tree, node, &next));
        DC_TRY(dc_open_nodes_release(&tree->open, node));
        /* A dive goes on while it stays near the best bound. */
        double best = dc_open_nodes_bound(&tree->open);
        if (next && isfinite(dc_tree_cutoff(tree)) &&
            next->bound < best - DC_DIVE_SHARE * (best - dc_tree_cutoff(tree))) {
            DC_TRY(dc_open_nodes_push(&tree->open, next));
            next = NULL;
        }
        node = next ? next : dc_open_nodes_pop(&tree->open);
        report_bound(tree, node);
        /* An earlier stage's bound may do for a new incumbent. */
        if (tree->incumbent->bound <= cutoff_by_incumbent(tree)) {
            *end = DC_TREE_FINISHED;
            return DAYCLEAR_OK;
        }
    }
    report_bound(tree, node);
    *end = node && dc_incumbent_is_late(tree->incumbent) ? DC_TREE_TIMED_OUT
           : node || tree->failures > 0                  ? DC_TREE_GIVEN_UP
                                                         : DC_TREE_FINISHED;
    return DAYCLEAR_OK;
}
