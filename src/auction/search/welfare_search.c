/* The tree under the welfare LP. The LP knows nothing of the rule, so an invalid selection is
 * removed by branching. In a large market one block hardly moves a price, and few are ever met. */
#include "auction/search/search.h"

#include "auction/search/dive.h"

#include <math.h>

/* Deciding an order the other way, and what that takes from the bound at least. */
typedef struct {
    int bid;
    double fall;
    bool has_paradox;
} flip;

typedef struct {
    dc_welfare_lp own, *lp;
    dc_dive dive;
    double *acceptance, *profit; /* [bid] of the last node */
    flip *flips;
    long dive_solves;
} welfare_search;

static double precision_at(const dc_tree *tree, const dc_node *node) {
    double room = node->bound - dc_tree_cutoff(tree);
    return fmax(dc_tree_precision(tree, node->bound),
                isfinite(room) ? DC_NODE_PRECISION_SHARE * room : 0);
}

static dc_status bound_node(dc_tree *tree, dc_node *node, double *bound) {
    welfare_search *s = tree->context;
    dc_lp_outcome outcome = DC_LP_INFEASIBLE;
    *bound = -INFINITY;
    if (!dc_follow_relations(tree->book, node->states))
        return DAYCLEAR_OK;
    dc_welfare_lp_decide(s->lp, node->states);
    DC_TRY(dc_welfare_lp_solve(s->lp, dc_incumbent_limits(tree->incumbent),
                               precision_at(tree, node), &outcome));
    if (outcome == DC_LP_INFEASIBLE)
        return DAYCLEAR_OK;
    *bound = dc_welfare_lp_bound(s->lp);
    dc_welfare_lp_acceptances(s->lp, s->acceptance);
    for (int i = 0; i < tree->book->bid_count; i++)
        s->profit[i] = dc_welfare_lp_profit(s->lp, i);
    return DAYCLEAR_OK;
}

static dc_status improve(dc_tree *tree, dc_node *node) {
    welfare_search *s = tree->context;
    long before = s->lp->solves;
    if (s->dive_solves > tree->solves / DC_SOLVES_PER_DIVE_SOLVE)
        return DAYCLEAR_OK;
    DC_TRY(dc_dive_from(&s->dive, node->states, precision_at(tree, node)));
    if (!tree->incumbent->has_dived && isinf(tree->incumbent->welfare))
        DC_TRY(dc_incumbent_reject_all(tree->incumbent));
    tree->incumbent->has_dived = true;
    s->dive_solves += s->lp->solves - before;
    return DAYCLEAR_OK;
}

/* What the Lagrangian bound loses if an open order is decided so. */
static double fall_if(const dc_tree *tree, int bid, dc_state state) {
    double profit = ((const welfare_search *)tree->context)->profit[bid];
    return state == DC_REJECTED ? fmax(0, profit)
                                : fmax(0, -profit) * tree->book->bids[bid].order->min_ratio;
}

static dc_state opposite(dc_state state) {
    return state == DC_ACCEPTED ? DC_REJECTED : DC_ACCEPTED;
}

static bool tighten(dc_tree *tree, dc_node *node, double bound) {
    const welfare_search *s = tree->context;
    for (int i = 0; i < tree->book->bid_count; i++) {
        dc_state state = s->acceptance[i] > DC_ROUND_UP ? DC_ACCEPTED : DC_REJECTED;
        if (node->states[i] == DC_OPEN &&
            dc_tree_cuts_off(tree, bound - fall_if(tree, i, opposite(state))))
            node->states[i] = state;
    }
    return false;
}

static int compare_flips(const void *a, const void *b) {
    const flip *left = a;
    const flip *right = b;
    return left->has_paradox != right->has_paradox
               ? DC_COMPARE(right->has_paradox, left->has_paradox)
           : left->fall != right->fall ? DC_COMPARE(right->fall, left->fall)
                                       : DC_COMPARE(left->bid, right->bid);
}

/* Every other selection of the node differs from this one in a first open order: one child each. */
static dc_status exclude(dc_tree *tree, dc_node *node, double bound, bool valid, bool *closed) {
    const welfare_search *s = tree->context;
    const dc_surpluses *surpluses = &tree->incumbent->surpluses;
    size_t count = 0;
    for (int i = 0; i < tree->book->bid_count; i++)
        if (node->states[i] == DC_OPEN)
            s->flips[count++] = (flip){i, fall_if(tree, i, opposite(tree->selection[i])),
                                       !valid && dc_breaks_rule(tree->book, surpluses, i) > 0};
    dc_sort(s->flips, count, sizeof *s->flips, compare_flips);
    for (const flip *f = s->flips; f < s->flips + count; f++) {
        dc_node *child = NULL;
        double child_bound = fmin(node->bound, bound - f->fall);
        node->states[f->bid] = opposite(tree->selection[f->bid]);
        if (!dc_tree_cuts_off(tree, child_bound)) {
            DC_TRY(dc_open_nodes_copy(&tree->open, node, &child));
            child->bound = child_bound;
            child->variable = DC_NONE;
            DC_TRY(dc_open_nodes_push(&tree->open, child));
        }
        node->states[f->bid] = tree->selection[f->bid];
    }
    *closed = true;
    return DAYCLEAR_OK;
}

static const dc_relaxation by_welfare = {bound_node, improve, tighten, NULL, exclude};

static dc_status run(dc_tree *tree, dc_arena *arena, dc_tree_end *end) {
    welfare_search *s = tree->context;
    const dc_book *book = tree->book;
    dc_node *root = NULL;
    DC_TRY(dc_tree_open(tree, arena, dc_node_size(book), &root));
    DC_TRY(DC_ALLOC(arena, tree->pseudocosts, book->bid_count));
    DC_TRY(DC_ALLOC(arena, s->acceptance, book->bid_count));
    DC_TRY(DC_ALLOC(arena, s->profit, book->bid_count));
    DC_TRY(DC_ALLOC(arena, s->flips, book->bid_count));
    DC_TRY(dc_fixed_clearing_lend_lp(book, &tree->incumbent->fixed, &s->lp));
    if (!s->lp) {
        s->lp = &s->own;
        DC_TRY(dc_welfare_lp_build(book, NULL, arena, s->lp));
    }
    DC_TRY(dc_dive_new(tree->incumbent, s->lp, arena, &s->dive));
    tree->solution = s->acceptance;
    /* Any duals give a bound, should the solve fail. A first, rough solve gives the scale of the
     * welfare, on which the precision depends. */
    dc_lp_outcome outcome = DC_LP_OPTIMAL;
    dc_welfare_lp_decide(s->lp, root->states);
    dc_incumbent_prove(tree->incumbent, dc_welfare_lp_bound(s->lp));
    DC_TRY(dc_welfare_lp_solve(s->lp, dc_incumbent_limits(tree->incumbent), INFINITY, &outcome));
    root->bound = fmin(root->bound, dc_welfare_lp_bound(s->lp));
    dc_incumbent_prove(tree->incumbent, root->bound);
    return dc_tree_explore(tree, root, end);
}

dc_status dc_search_by_welfare(dc_book *book, dc_incumbent *incumbent, long most_solves,
                               dc_tree_end *end) {
    dc_arena arena = {.error = book->arena->error};
    welfare_search s = {0};
    dc_tree tree = {book, incumbent, &by_welfare, &s, .most_solves = most_solves};
    if (dc_book_is_small(book) && isinf(incumbent->least_welfare))
        tree.gapless_solves = DC_GAPLESS_SOLVES;
    dc_status status = run(&tree, &arena, end);
    incumbent->has_dived = true;
    dc_arena_free(&arena);
    return status;
}
