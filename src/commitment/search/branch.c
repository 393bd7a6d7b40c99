/* The branch-and-price tree. It branches on one unit's mode in one period, takes the open node with
 * the lowest bound, and plunges from there. */
#include "base/heap.h"
#include "commitment/search/search.h"
#include "commitment/tolerances.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

typedef struct node {
    const struct node *parent;
    size_t slot; /* of its fixing, in [unit or storage][period] */
    uint8_t fixing;
    double bound;
    bool dived;
} node;

struct dc_tree {
    dc_heap open;
    long serial;
    DC_VECTOR(const node *) path;
    double closed_bound; /* the least bound of the closed nodes */
};

static dc_status keep(dc_uc_search *s, node made, node **kept) {
    *kept = dc_arena_copy(s->relaxation.arena, &made, 1, sizeof made);
    return DC_CHECK(*kept);
}

static dc_status open_node(dc_uc_search *s, node *at) {
    return dc_heap_push(s->relaxation.arena, &s->tree->open,
                        (dc_ranked){-at->bound, s->tree->serial++, at});
}

double dc_uc_branching_weight(const dc_uc_search *search, int subproblem, int period) {
    const dc_relaxation *r = &search->relaxation;
    const dc_subproblem *who = &r->subproblems.list.at[subproblem];
    if (who->kind != DC_SUBPROBLEM_UNIT)
        return 1;
    const dc_unit_period *limits = &r->pool->units.at[who->index].periods[period];
    if (!limits->available)
        return 1;
    return 1 + fabs(dc_offer_cost_per_h(limits->offer, limits->min_mw)) +
           dc_offer_start_cost(limits->offer, INFINITY) / r->pool->period_h;
}

/* A fixing at the edge of a fractional run only shifts the run a little, so its middle scores
 * higher. */
static double fractionality_around(const dc_pool *pool, const double *fractions, int period) {
    int window = (int)(DC_BRANCHING_WINDOW_H / pool->period_h);
    double sum = 0;
    for (int near = period - window; near <= period + window; near++)
        if (near >= 0 && near < pool->period_count)
            sum += fractions[near] * (1 + window - abs(near - period));
    return sum;
}

/* Chooses where to branch among these subproblems; false if none is fractional. */
static bool choose_branching(dc_uc_search *s, int first, int end, size_t *slot) {
    const dc_relaxation *r = &s->relaxation;
    int periods = r->pool->period_count;
    double *fractions = s->shares;
    double *off = s->shares + periods;
    double best = 0;
    for (int subproblem = first; subproblem < end; subproblem++) {
        dc_relaxation_shares(r, subproblem, DC_ON, fractions);
        dc_relaxation_shares(r, subproblem, DC_OFF, off);
        for (int period = 0; period < periods; period++)
            fractions[period] =
                dc_fixings_of(r, subproblem)[period] ? 0 : fmin(fractions[period], off[period]);
        for (int period = 0; period < periods; period++) {
            size_t at = (size_t)subproblem * (size_t)periods + (size_t)period;
            double score = fractions[period] < DC_LEAST_FRACTIONALITY
                               ? 0
                               : fractions[period] *
                                     sqrt(fractionality_around(r->pool, fractions, period)) *
                                     dc_uc_branching_weight(s, subproblem, period);
            if (score > best) {
                best = score;
                *slot = at;
            }
        }
    }
    return best > 0;
}

/* Orbital branching (Ostrowski, Linderoth, Rossi and Smriglio). If any of a set of symmetric units
 * is on, it may as well be the one that is branched on. So the other branch fixes them all off. */
static void apply(dc_relaxation *r, const node *at) {
    int subproblem = (int)(at->slot / (size_t)r->pool->period_count);
    size_t period = at->slot % (size_t)r->pool->period_count;
    for (int other = 0; at->fixing == DC_FIX_OFF && other < r->subproblems.unit_count; other++)
        if (other != subproblem && dc_relaxation_are_symmetric(r, subproblem, other))
            dc_fixings_of(r, other)[period] = DC_FIX_OFF;
    r->fixed[at->slot] = at->fixing;
}

/* From the root down, because which units are symmetric depends on the fixings so far. */
static dc_status set_fixings(dc_uc_search *s, const node *at) {
    struct dc_tree *tree = s->tree;
    memset(s->relaxation.fixed, DC_FREE, s->fixing_count);
    for (; at->parent; at = at->parent)
        DC_TRY(DC_PUSH(s->relaxation.arena, &tree->path, at));
    while (tree->path.count)
        apply(&s->relaxation, tree->path.at[--tree->path.count]);
    return DAYCLEAR_OK;
}

/* The dispatch picks storage modes by a heuristic. If the master has one mode in each period, those
 * are optimal. */
static void fix_storage_modes(dc_uc_search *s) {
    dc_relaxation *r = &s->relaxation;
    for (int subproblem = r->subproblems.unit_count; subproblem < r->subproblems.switched_count;
         subproblem++) {
        uint8_t *fixings = dc_fixings_of(r, subproblem);
        dc_relaxation_shares(r, subproblem, DC_ON, s->shares);
        for (int period = 0; period < r->pool->period_count; period++)
            if (fixings[period] == DC_FREE)
                fixings[period] =
                    s->shares[period] > DC_LEAST_FRACTIONALITY ? DC_FIX_ON : DC_FIX_OFF;
    }
}

/* Solves the node from the centre. *split is false if its bound prunes it or no unit is fractional.
 * A thorough solve branches on storage too. */
static dc_status solve_node(dc_uc_search *s, double *bound, bool *split, size_t *slot) {
    dc_relaxation *r = &s->relaxation;
    double tolerance = r->thorough ? DC_TOLERANCE_SHARE * s->gap : s->tolerance;
    DC_TRY(dc_relaxation_solve(r, tolerance, dc_uc_cutoff(s)));
    *bound = fmax(*bound, r->bound);
    *split = *bound < dc_uc_cutoff(s) &&
             (choose_branching(s, 0, r->subproblems.unit_count, slot) ||
              (r->thorough && choose_branching(s, r->subproblems.unit_count,
                                               r->subproblems.switched_count, slot)));
    if (*split || *bound >= dc_uc_cutoff(s) || isinf(r->value))
        return DAYCLEAR_OK;
    if (r->thorough)
        fix_storage_modes(s);
    return dc_uc_submit_and_dispatch(s);
}

/* Opens one child of the node, and leaves the likelier in *next; NULL if the node is closed. */
static dc_status visit(dc_uc_search *s, const node *at, node **next) {
    dc_relaxation *r = &s->relaxation;
    size_t periods = (size_t)r->pool->period_count;
    size_t slot = 0;
    double bound = at->bound;
    bool split = false;
    *next = NULL;
    DC_TRY(set_fixings(s, at));
    DC_TRY(solve_node(s, &bound, &split, &slot));
    if (!split && bound < dc_uc_cutoff(s)) {
        r->thorough = true;
        DC_TRY(solve_node(s, &bound, &split, &slot));
        r->thorough = false;
    }

    if (!split) {
        s->tree->closed_bound = fmin(s->tree->closed_bound, bound);
        return DAYCLEAR_OK;
    }
    node *other = NULL;
    dc_relaxation_shares(r, (int)(slot / periods), DC_ON, s->shares);
    uint8_t fixing = s->shares[slot % periods] > DC_UP_BRANCH_SHARE ? DC_FIX_ON : DC_FIX_OFF;
    DC_TRY(keep(s, (node){at, slot, fixing, bound}, next));
    DC_TRY(keep(s, (node){at, slot, dc_fixing_to(fixing), bound}, &other));
    return open_node(s, other);
}

static dc_status create_tree(dc_uc_search *s) {
    node *root = NULL;
    DC_TRY(DC_ALLOC(s->relaxation.arena, s->tree, 1));
    s->tree->closed_bound = INFINITY;
    DC_TRY(keep(s, (node){.bound = s->bound}, &root));
    return open_node(s, root);
}

dc_status dc_uc_branch(dc_uc_search *search, bool *exhausted) {
    dc_uc_search *s = search;
    /* Only the cost of a dispatch may prune nodes. */
    DC_TRY(dc_uc_dispatch_incumbent(s));
    if (!s->tree)
        DC_TRY(create_tree(s));
    dc_heap *open = &s->tree->open;
    node *at = dc_heap_pop(open);
    DC_TRY(dc_relaxation_set_centre(&s->relaxation, &s->root_duals));
    /* A child is quick to solve after its parent, and the way down ends at a schedule. */
    do
        DC_TRY(visit(s, at, &at));
    while (at && !dc_relaxation_is_late(&s->relaxation));
    if (at)
        DC_TRY(open_node(s, at));
    *exhausted = open->count == 0;
    s->bound =
        fmax(s->bound, fmin(s->tree->closed_bound, *exhausted ? INFINITY : -open->at[0].rank));
    return DAYCLEAR_OK;
}

dc_status dc_uc_dive_from_tree(dc_uc_search *search, bool *dived) {
    node *lowest = search->tree && search->tree->open.count ? search->tree->open.at[0].item : NULL;
    *dived = lowest && lowest->parent && !lowest->dived;
    if (!*dived)
        return DAYCLEAR_OK;
    lowest->dived = true;
    DC_TRY(set_fixings(search, lowest));
    return dc_uc_dive_from_root_duals(search);
}
