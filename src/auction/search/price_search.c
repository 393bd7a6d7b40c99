/* The tree under the relaxation in which prices are variables (relaxation/master.h). */
#include "auction/search/search.h"

#include "auction/relaxation/master.h"

#include <math.h>
#include <stdlib.h>

typedef struct {
    dc_master master;
    dc_price_bounds bounds;
    dc_surpluses surpluses;
    int *by_volume;
} price_search;

static dc_status bound_node(dc_tree *tree, dc_node *node, double *bound) {
    price_search *s = tree->context;
    *bound = -INFINITY;
    if (!dc_node_propagate(tree->book, s->master.hulls, &s->bounds, &s->surpluses, node))
        return DAYCLEAR_OK;
    s->master.limits = dc_incumbent_limits(tree->incumbent);
    DC_TRY(dc_master_move(&s->master, node->states, dc_node_spans(tree->book, node), s->bounds.low,
                          s->bounds.high));
    return dc_master_solve(&s->master, dc_tree_cutoff(tree), bound);
}

/* A search with a floor on welfare prunes by that floor, so it needs the heuristic less. */
static dc_status improve(dc_tree *tree, dc_node *node) {
    const price_search *s = tree->context;
    dc_incumbent *incumbent = tree->incumbent;
    long effort = DC_FIRST_REPAIR_EFFORT + DC_REPAIR_EFFORT_PER_LP * s->master.solves;
    (void)node;
    effort /= isfinite(incumbent->least_welfare) ? DC_FLOORED_REPAIR_DIVISOR : 1;
    return incumbent->effort <= effort ? dc_incumbent_repair(incumbent, s->master.accept)
                                       : DAYCLEAR_OK;
}

/* Drops the acceptances and vertices that would take the bound below the cutoff. */
static bool tighten(dc_tree *tree, dc_node *node, double bound) {
    const dc_master *master = &((price_search *)tree->context)->master;
    dc_span *spans = dc_node_spans(tree->book, node);
    double slack = bound - dc_tree_cutoff(tree);
    double least_fall = INFINITY;
    double before = 1;
    double dropped = 0;
    for (int i = 0; i < tree->book->bid_count; i++) {
        if (node->states[i] != DC_OPEN)
            continue;
        double profit = dc_lp_reduced_profit(master->model.lp, master->model.accept[i]);
        if (fabs(profit) > slack && (profit > 0) == (master->accept[i] > DC_ROUND_UP)) {
            node->states[i] = profit > 0 ? DC_ACCEPTED : DC_REJECTED;
            least_fall = fmin(least_fall, fabs(profit));
        }
    }
    for (size_t cell = 0; cell < tree->book->cell_count; cell++) {
        const dc_vertex *v = master->hulls[cell].vertices.at;
        double width = v[spans[cell].last].price - v[spans[cell].first].price;
        spans[cell] = dc_hull_trim(&master->hulls[cell], master->model.lp, slack, &least_fall);
        before += width;
        dropped += width - (v[spans[cell].last].price - v[spans[cell].first].price);
    }
    tree->discarded = fmax(tree->discarded, bound - least_fall);
    return dropped / before > DC_RESOLVE_SHARE && tree->book->has_rule;
}

/* The complementarity pairs that the solution violates, and the cells whose price is off their
 * curve. */
static dc_status add_candidates(dc_tree *tree, dc_node *node, double bound) {
    const dc_book *book = tree->book;
    const dc_master *master = &((price_search *)tree->context)->master;
    const dc_span *spans = dc_node_spans(book, node);
    for (int pair = 0; pair < book->pair_count; pair++) {
        dc_candidate at = {.variable = book->bid_count + pair};
        if (node->states[at.variable] != DC_OPEN ||
            !dc_complementarity_is_violated(&master->complementarity, pair, at.distance))
            continue;
        at.score = at.distance[0] * at.distance[1];
        DC_TRY(DC_PUSH(tree->open.arena, &tree->candidates, at));
    }
    double worthwhile = fmax(master->precision / (double)book->cell_count,
                             DC_PRICE_BRANCH_SHARE * dc_tree_room_below(tree, bound));
    for (size_t cell = 0; cell < book->cell_count; cell++) {
        dc_candidate at = {.variable = dc_state_count(book) + (int)cell};
        if (book->cells[cell].free_steps.count > 0)
            continue;
        at.score = dc_hull_violation(&master->hulls[cell], master->model.lp, &at.vertex);
        at.distance[0] = at.score;
        at.distance[1] = at.score;
        if (at.score > worthwhile && at.vertex > spans[cell].first && at.vertex < spans[cell].last)
            DC_TRY(DC_PUSH(tree->open.arena, &tree->candidates, at));
    }
    return DAYCLEAR_OK;
}

/* By a no-good cut, which for an invalid selection also removes all that share its fault. */
static dc_status exclude(dc_tree *tree, dc_node *node, double bound, bool valid, bool *closed) {
    price_search *s = tree->context;
    (void)node;
    (void)bound;
    *closed = false;
    if (!valid)
        dc_narrow_conflict(tree->book, &s->bounds, &s->surpluses, s->by_volume, tree->selection);
    return dc_master_forbid(&s->master, tree->selection);
}

static const dc_relaxation with_prices = {bound_node, improve, tighten, add_candidates, exclude};

static int compare_volumes(const void *a, const void *b, void *context) {
    const dc_book_order *bids = context;
    int left = *(const int *)a;
    int right = *(const int *)b;
    return bids[left].volume_mw != bids[right].volume_mw
               ? DC_COMPARE(bids[left].volume_mw, bids[right].volume_mw)
               : DC_COMPARE(left, right);
}

static dc_status prepare(dc_tree *tree, dc_node **root) {
    price_search *s = tree->context;
    dc_book *book = tree->book;
    dc_incumbent *incumbent = tree->incumbent;
    DC_TRY(dc_tree_open(tree, book->arena, dc_node_size_with_prices(book), root));
    DC_TRY(dc_price_bounds_new(book, &s->bounds));
    DC_TRY(dc_surpluses_new(book, &s->surpluses));
    DC_TRY(DC_ALLOC(book->arena, s->by_volume, book->bid_count));
    for (int i = 0; i < book->bid_count; i++)
        s->by_volume[i] = i;
    qsort_r(s->by_volume, (size_t)book->bid_count, sizeof(int), compare_volumes, book->bids);
    /* Rejecting every order gives a selection to repair, and an estimate of prices and welfare. */
    incumbent->effort = 0;
    DC_TRY(dc_incumbent_repair(incumbent, NULL));
    DC_TRY(dc_master_build(book, incumbent->fixed.low,
                           dc_tree_precision(tree, incumbent->fixed.welfare), &s->master));
    tree->solution = s->master.accept;
    for (size_t cell = 0; cell < book->cell_count; cell++)
        dc_node_spans(book, *root)[cell] = s->master.hulls[cell].span;
    for (int i = book->bid_count; i < dc_state_count(book); i++)
        (*root)->states[i] = DC_OPEN;
    return DAYCLEAR_OK;
}

/* Solves the root with the rule relaxed. Welfare alone then rules out extreme prices, which the
 * paradox cuts would otherwise exploit. */
static dc_status tighten_root(dc_tree *tree, dc_node *root) {
    price_search *s = tree->context;
    double bound = 0;
    s->master.rule_relaxed = true;
    DC_TRY(dc_tree_bound(tree, root, &bound));
    s->master.rule_relaxed = false;
    if (isfinite(bound))
        DC_TRY(dc_incumbent_repair(tree->incumbent, s->master.accept));
    if (bound > dc_tree_cutoff(tree) && !dc_incumbent_is_late(tree->incumbent))
        (void)tighten(tree, root, bound);
    root->bound = fmin(root->bound, bound);
    return DAYCLEAR_OK;
}

/* Without a cutoff nothing narrows the prices, and the paradox cuts stay too weak to lead to a
 * valid selection. So while none is known, this searches under an artificial cutoff, and lowers it
 * whenever nothing is found. */
static dc_status search_under_cutoffs(dc_tree *tree, const dc_node *root, dc_tree_end *end) {
    double discarded = tree->discarded;
    for (int tries = 0;; tries++) {
        dc_node *copy = NULL;
        if (tries < DC_MOST_ARTIFICIAL_CUTOFFS && isinf(dc_tree_cutoff(tree)) &&
            isfinite(root->bound))
            tree->artificial_cutoff =
                root->bound - ldexp(DC_FIRST_CUTOFF_DEPTH, 2 * tries) * fabs(root->bound);
        tree->discarded = discarded;
        DC_TRY(dc_open_nodes_copy(&tree->open, root, &copy));
        DC_TRY(dc_tree_explore(tree, copy, end));
        double cutoff = tree->artificial_cutoff;
        tree->artificial_cutoff = -INFINITY;
        if (*end != DC_TREE_FINISHED || !(cutoff > dc_tree_cutoff(tree)) ||
            tree->incumbent->bound <= dc_tree_cutoff(tree))
            return DAYCLEAR_OK;
    }
}

static dc_status run(dc_tree *tree, dc_tree_end *end) {
    dc_node *root = NULL;
    DC_TRY(prepare(tree, &root));
    DC_TRY(tighten_root(tree, root));
    return search_under_cutoffs(tree, root, end);
}

dc_status dc_search_with_prices(dc_book *book, dc_incumbent *incumbent, dc_tree_end *end) {
    price_search s = {0};
    dc_tree tree = {book, incumbent, &with_prices, &s, .pseudocosts = incumbent->pseudocosts};
    dc_status status = run(&tree, end);
    dc_master_free(&s.master);
    return status;
}
