#include "auction/search/search.h"

#include "auction/search/branching.h"
#include "base/calendar.h"

#include <assert.h>
#include <math.h>
#include <stdlib.h>

static bool is_cut_off(dc_tree *s, double bound) {
    if (bound > dc_tree_cutoff(s))
        return false;
    s->discarded = fmax(s->discarded, bound);
    return true;
}

/* Reduced-cost fixing: drops the acceptances and vertices that would take the bound below the
 * cutoff. Returns the share of the node's box of prices that it dropped. */
static double fix_by_reduced_cost(dc_tree *s, dc_node *node, double bound) {
    dc_state *state = dc_node_states(s->book, node);
    double slack = bound - dc_tree_cutoff(s);
    double least_fall = INFINITY;
    double before = 1;
    double dropped = 0;
    for (int i = 0; i < s->book->bid_count; i++) {
        double profit = state[i] == DC_OPEN
                            ? dc_lp_reduced_profit(s->master.model.lp, s->master.model.accept[i])
                            : 0;
        if (fabs(profit) > slack && (profit > 0) == (s->master.accept[i] > DC_ROUND_UP)) {
            state[i] = profit > 0 ? DC_ACCEPTED : DC_REJECTED;
            least_fall = fmin(least_fall, fabs(profit));
        }
    }
    for (size_t cell = 0; cell < s->book->cell_count; cell++) {
        const dc_vertex *v = s->master.hulls[cell].vertices.at;
        double width = v[node->spans[cell].last].price - v[node->spans[cell].first].price;
        node->spans[cell] =
            dc_hull_trim(&s->master.hulls[cell], s->master.model.lp, slack, &least_fall);
        before += width;
        dropped += width - (v[node->spans[cell].last].price - v[node->spans[cell].first].price);
    }
    s->discarded = fmax(s->discarded, bound - least_fall);
    return dropped / before;
}

/* The LP has accepted or rejected every order whole. Once that selection is tried, a no-good cut
 * can remove it. */
static dc_status try_selection(dc_tree *s, bool *valid) {
    for (int i = 0; i < s->book->bid_count; i++) {
        s->conflict[i] = s->accept[i] > DC_ROUND_UP ? DC_ACCEPTED : DC_REJECTED;
        s->incumbent->fixed.accepted[i] = s->conflict[i];
    }
    return dc_incumbent_try(s->incumbent, valid);
}

static dc_status forbid_selection(dc_tree *s, bool valid) {
    if (!valid)
        dc_narrow_conflict(s->book, &s->bounds, &s->surpluses, s->by_volume, s->conflict);
    return dc_master_forbid(&s->master, s->conflict);
}

/* A search with a floor on welfare prunes by that floor, so it needs the heuristic less. */
static bool may_repair(const dc_tree *s) {
    long effort = DC_FIRST_REPAIR_EFFORT + DC_REPAIR_EFFORT_PER_LP * s->master.solves;
    return s->incumbent->effort <=
           (isfinite(s->incumbent->least_welfare) ? effort / DC_FLOORED_REPAIR_DIVISOR : effort);
}

/* Sets *next to a child to go on with, or leaves it NULL if the node is done. */
static dc_status visit(dc_tree *s, dc_node *node, dc_node **next) {
    for (int pass = 0; dc_seconds() < s->incumbent->deadline_s; pass++) {
        double bound = 0;
        bool whole = false;
        bool valid = false;
        DC_TRY(dc_tree_bound(s, node, &bound));

        if (pass == 0)
            dc_tree_update_pseudocost(
                s, node->variable, node->side, node->distance,
                fmin(node->bound - bound, 2 * (node->bound - dc_tree_cutoff(s))));
        node->bound = fmin(node->bound, bound);
        if (pass == 0 && node->bound > dc_tree_cutoff(s) && may_repair(s))
            DC_TRY(dc_incumbent_repair(s->incumbent, s->master.accept));
        if (is_cut_off(s, node->bound))
            return DAYCLEAR_OK;
        if (fix_by_reduced_cost(s, node, bound) > DC_RESOLVE_SHARE && pass < DC_MOST_NODE_PASSES &&
            s->book->has_rule)
            continue;
        DC_TRY(dc_tree_list_candidates(s, node, bound, &whole));
        if (whole)
            DC_TRY(try_selection(s, &valid));
        if (is_cut_off(s, node->bound))
            return DAYCLEAR_OK;
        if (s->candidates.count > 0)
            return dc_tree_branch(s, node, next);
        DC_TRY(forbid_selection(s, valid));
    }
    return dc_open_nodes_copy(&s->open, node, next);
}

static dc_status explore(dc_tree *s, dc_node *node, dc_search_result *result) {
    while (node && dc_seconds() < s->incumbent->deadline_s) {
        dc_node *next = NULL;
        if (!is_cut_off(s, node->bound))
            DC_TRY(visit(s, node, &next));
        DC_TRY(dc_open_nodes_release(&s->open, node));
        /* A dive goes on while it stays near the best bound. */
        double best = s->open.heap.count ? s->open.heap.at[0].rank : -INFINITY;
        if (next && isfinite(dc_tree_cutoff(s)) &&
            next->bound < best - DC_DIVE_SHARE * (best - dc_tree_cutoff(s))) {
            DC_TRY(dc_open_nodes_push(&s->open, next));
            next = NULL;
        }
        node = next ? next : dc_open_nodes_pop(&s->open);
    }
    *result = (dc_search_result){fmax(s->discarded, s->incumbent->welfare), node != NULL};
    assert(result->bound >= s->incumbent->welfare && "the bound covers the incumbent");
    if (node)
        result->bound =
            fmax(result->bound,
                 fmax(node->bound, s->open.heap.count ? s->open.heap.at[0].rank : -INFINITY));
    return DAYCLEAR_OK;
}

static int compare_volumes(const void *a, const void *b, void *context) {
    const dc_book_order *bids = context;
    int left = *(const int *)a;
    int right = *(const int *)b;
    return bids[left].volume_mw != bids[right].volume_mw
               ? DC_COMPARE(bids[left].volume_mw, bids[right].volume_mw)
               : DC_COMPARE(left, right);
}

static dc_status prepare(dc_tree *s) {
    const dc_book *book = s->book;
    DC_TRY(dc_price_bounds_new(book, &s->bounds));
    DC_TRY(dc_surpluses_new(book, &s->surpluses));
    s->pseudocosts = s->incumbent->pseudocosts;
    DC_TRY(DC_ALLOC(book->arena, s->by_volume, book->bid_count));
    DC_TRY(DC_ALLOC(book->arena, s->accept, book->bid_count));
    DC_TRY(DC_ALLOC(book->arena, s->conflict, book->bid_count));
    s->mean_volume_mw = 1;
    for (int i = 0; i < book->bid_count; i++) {
        s->by_volume[i] = i;
        s->mean_volume_mw += book->bids[i].volume_mw / book->bid_count;
    }
    qsort_r(s->by_volume, (size_t)book->bid_count, sizeof(int), compare_volumes, book->bids);
    return DAYCLEAR_OK;
}

/* Solves the root with the rule relaxed. Welfare alone then rules out extreme prices, which the
 * paradox cuts would otherwise exploit. */
static dc_status tighten_root(dc_tree *s, dc_node *root) {
    double bound = 0;
    s->master.rule_relaxed = true;
    DC_TRY(dc_tree_bound(s, root, &bound));
    s->master.rule_relaxed = false;
    if (isfinite(bound))
        DC_TRY(dc_incumbent_repair(s->incumbent, s->master.accept));
    if (bound > dc_tree_cutoff(s))
        (void)fix_by_reduced_cost(s, root, bound);
    root->bound = bound;
    return DAYCLEAR_OK;
}

/* Without a cutoff nothing narrows the prices, and the paradox cuts stay too weak to lead to a
 * valid selection. So while none is known, this searches under an artificial cutoff, and lowers it
 * whenever nothing is found. */
static dc_status search_under_cutoffs(dc_tree *s, const dc_node *root, dc_search_result *result) {
    double proven = root->bound;
    double discarded = s->discarded;
    for (int tries = 0;; tries++) {
        dc_node *copy = NULL;
        if (tries < DC_MOST_ARTIFICIAL_CUTOFFS && isinf(dc_tree_cutoff(s)))
            s->artificial_cutoff =
                root->bound - ldexp(DC_FIRST_CUTOFF_DEPTH, 2 * tries) * fabs(root->bound);
        s->discarded = discarded;
        DC_TRY(dc_open_nodes_copy(&s->open, root, &copy));
        DC_TRY(explore(s, copy, result));
        proven = fmin(proven, result->bound);
        result->bound = proven;
        double artificial_cutoff = s->artificial_cutoff;
        s->artificial_cutoff = -INFINITY;
        if (result->timed_out || !(artificial_cutoff > dc_tree_cutoff(s)))
            return DAYCLEAR_OK;
    }
}

static dc_status run(dc_tree *s, const dc_clearing *clearing, dc_search_result *result) {
    dc_book *book = s->book;
    dc_node *root = NULL;
    DC_TRY(prepare(s));
    /* Rejecting every order gives a first selection to repair, and an estimate of prices and
     * welfare. */
    DC_TRY(dc_incumbent_repair(s->incumbent, s->accept));
    double scale = fmax(1, fabs(s->incumbent->fixed.welfare));
    DC_TRY(dc_master_build(book, s->incumbent->fixed.low,
                           DC_PRECISION_SHARE * fmax(s->gap, DC_LEAST_PRECISION_GAP) * scale,
                           &s->master));
    s->master.stop = clearing->stop;
    s->master.deadline_s = s->incumbent->deadline_s;
    DC_TRY(dc_open_nodes_copy(&s->open, NULL, &root));
    root->variable = DC_NONE;
    for (size_t cell = 0; cell < book->cell_count; cell++)
        root->spans[cell] = s->master.hulls[cell].span;
    for (int i = 0; i < dc_state_count(book); i++)
        dc_node_states(book, root)[i] =
            i < book->bid_count && book->bids[i].always_accepted ? DC_ACCEPTED : DC_OPEN;
    DC_TRY(tighten_root(s, root));
    return isinf(root->bound) ? explore(s, root, result) : search_under_cutoffs(s, root, result);
}

dc_status dc_search(dc_book *book, const dc_clearing *clearing, dc_incumbent *incumbent,
                    dc_search_result *result) {
    dc_tree s = {book,
                 incumbent,
                 .gap = DC_GAP_SHARE * clearing->gap + DC_LEAST_SEARCH_GAP,
                 .discarded = -INFINITY,
                 .artificial_cutoff = -INFINITY,
                 .open = {book->arena, dc_node_size(book)}};
    dc_status status = run(&s, clearing, result);
    dc_master_free(&s.master);
    return status;
}
