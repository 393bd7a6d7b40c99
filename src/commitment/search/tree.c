/* The branch-and-price tree. It takes the open node with the lowest bound, and plunges from there.
 * A place without pseudocosts is first tried on both sides (reliability branching: Achterberg, Koch
 * and Martin, "Branching rules revisited"). */
#include "base/heap.h"
#include "commitment/search/branching.h"

#include <math.h>
#include <string.h>

typedef struct node {
    const struct node *parent;
    dc_branching place; /* with `side`, its decision */
    dc_branch_side side;
    double bound;
    double value;    /* of its relaxation, once that is solved */
    dc_duals centre; /* likewise */
    bool dived;
} node;

struct dc_tree {
    dc_brancher brancher;
    dc_heap open;
    long serial;
    DC_VECTOR(const node *) path;
    double closed_bound; /* the least bound of the closed nodes */
    long first_round;    /* the relaxation's, when the tree began */
    long trial_rounds;   /* those spent on trying places */
};

static dc_status keep(dc_uc_search *s, node made, node **kept) {
    *kept = dc_arena_copy(s->relaxation.arena, &made, 1, sizeof made);
    return DC_CHECK(*kept);
}

static dc_status open_node(dc_uc_search *s, node *at) {
    return dc_heap_push(s->relaxation.arena, &s->tree->open,
                        (dc_ranked){-at->bound, s->tree->serial++, at});
}

void dc_uc_clear_fixings(dc_uc_search *search) {
    memset(search->relaxation.fixed, DC_FREE, search->fixing_count);
    if (search->tree)
        dc_counts_lift_all(&search->tree->brancher.counts, &search->relaxation.rows);
}

/* Decisions go from the root down, because which units are symmetric depends on the fixings so far.
 * The duals start as the parent's ended. */
static dc_status enter(dc_uc_search *s, const node *at) {
    struct dc_tree *tree = s->tree;
    const dc_duals *centre = at->parent ? &at->parent->centre : &s->root_duals;
    dc_uc_clear_fixings(s);
    for (; at->parent; at = at->parent)
        DC_TRY(DC_PUSH(s->relaxation.arena, &tree->path, at));
    while (tree->path.count) {
        at = tree->path.at[--tree->path.count];
        DC_TRY(dc_brancher_apply(s, &tree->brancher, at->place, at->side));
    }
    return dc_relaxation_set_centre(&s->relaxation, centre);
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

/* Solves the node that has been entered, and learns from its rise. */
static dc_status solve(dc_uc_search *s, node *at, double tolerance) {
    dc_relaxation *r = &s->relaxation;
    DC_TRY(dc_relaxation_solve(r, tolerance, dc_uc_cutoff(s)));
    at->bound = fmax(at->bound, r->bound);
    at->value = isinf(r->value) ? fmin(r->bound, s->cost) : fmin(r->value, s->cost);
    if (at->parent && !r->thorough)
        dc_brancher_learn(s, &s->tree->brancher, at->place, at->side,
                          at->value - at->parent->value);
    return DAYCLEAR_OK;
}

/* *split is false if the node's bound prunes it or no unit is fractional. A thorough solve branches
 * on storage too. */
static dc_status solve_node(dc_uc_search *s, node *at, bool *split) {
    dc_relaxation *r = &s->relaxation;
    dc_brancher *brancher = &s->tree->brancher;
    *split = false;
    DC_TRY(solve(s, at, r->thorough ? DC_TOLERANCE_SHARE * s->gap : s->tolerance));
    if (at->bound >= dc_uc_cutoff(s))
        return DAYCLEAR_OK;
    dc_brancher_list(s, brancher, false);
    if (!brancher->candidate_count && r->thorough)
        dc_brancher_list(s, brancher, true);
    *split = brancher->candidate_count > 0;
    if (*split || isinf(r->value))
        return DAYCLEAR_OK;
    if (r->thorough)
        fix_storage_modes(s);
    return dc_uc_submit_and_dispatch(s);
}

/* Solves both children, and sets the place's score from what they prove. */
static dc_status try_place(dc_uc_search *s, node children[DC_SIDES]) {
    long rounds = s->relaxation.rounds;
    double rises[DC_SIDES];
    for (dc_branch_side side = 0; side < DC_SIDES; side++) {
        DC_TRY(enter(s, &children[side]));
        DC_TRY(solve(s, &children[side], s->tolerance));
        rises[side] = children[side].value - children[side].parent->value;
    }
    children[DC_DOWN].place.score = dc_branching_score(s, rises);
    s->tree->trial_rounds += s->relaxation.rounds - rounds;
    return DAYCLEAR_OK;
}

static bool may_try_places(const dc_uc_search *s) {
    const dc_relaxation *r = &s->relaxation;
    return !dc_relaxation_is_late(r) &&
           (double)s->tree->trial_rounds <=
               DC_FIRST_TRIAL_ROUNDS + DC_TRIAL_SHARE * (double)(r->rounds - s->tree->first_round);
}

static dc_status choose_children(dc_uc_search *s, const node *at, node best[DC_SIDES]) {
    const dc_brancher *brancher = &s->tree->brancher;
    for (int i = 0; i < brancher->candidate_count; i++) {
        dc_branching place = brancher->candidates[i];
        node children[DC_SIDES] = {{at, place, DC_DOWN, at->bound, NAN},
                                   {at, place, DC_UP, at->bound, NAN}};
        bool reliable = dc_brancher_is_reliable(s, brancher, place);
        if (!reliable && may_try_places(s))
            DC_TRY(try_place(s, children));
        else if (!reliable && i > 0)
            continue;
        if (i == 0 || children->place.score > best->place.score)
            memcpy(best, children, sizeof children);
    }
    return DAYCLEAR_OK;
}

static dc_branch_side likelier_side(const node children[DC_SIDES]) {
    double value = children->place.value;
    if (!isnan(children->value))
        return children[DC_UP].value < children[DC_DOWN].value ? DC_UP : DC_DOWN;
    return value - floor(value) > DC_UP_BRANCH_SHARE ? DC_UP : DC_DOWN;
}

/* Opens one child of the node, and leaves the likelier in *next; NULL if the node is closed. */
static dc_status visit(dc_uc_search *s, node *at, node **next) {
    dc_relaxation *r = &s->relaxation;
    bool split = false;
    *next = NULL;
    if (at->bound < dc_uc_cutoff(s)) {
        DC_TRY(enter(s, at));
        DC_TRY(solve_node(s, at, &split));
    }
    if (!split && at->bound < dc_uc_cutoff(s)) {
        r->thorough = true;
        DC_TRY(solve_node(s, at, &split));
        r->thorough = false;
    }
    if (!split) {
        s->tree->closed_bound = fmin(s->tree->closed_bound, at->bound);
        return DAYCLEAR_OK;
    }
    node children[DC_SIDES] = {{0}};
    node *other = NULL;
    DC_TRY(dc_relaxation_save(r, &at->centre));
    DC_TRY(choose_children(s, at, children));
    dc_branch_side side = likelier_side(children);
    DC_TRY(keep(s, children[side], next));
    DC_TRY(keep(s, children[side == DC_UP ? DC_DOWN : DC_UP], &other));
    return open_node(s, other);
}

static dc_status create_tree(dc_uc_search *s) {
    node *root = NULL;
    DC_TRY(DC_ALLOC(s->relaxation.arena, s->tree, 1));
    s->tree->closed_bound = INFINITY;
    s->tree->first_round = s->relaxation.rounds;
    DC_TRY(dc_brancher_open(s, &s->tree->brancher));
    DC_TRY(keep(s, (node){.bound = s->bound}, &root));
    return open_node(s, root);
}

/* A plunge ends once it has used up a share of the way from the lowest bound to the cutoff. */
static bool goes_on(const dc_uc_search *s, const node *at) {
    const dc_heap *open = &s->tree->open;
    double lowest = open->count ? -open->at[0].rank : at->bound;
    return !dc_relaxation_is_late(&s->relaxation) &&
           at->bound - lowest <= DC_PLUNGE_SHARE * fmax(0, dc_uc_cutoff(s) - lowest);
}

dc_status dc_uc_branch(dc_uc_search *search, bool *exhausted) {
    dc_uc_search *s = search;
    /* Only the cost of a dispatch may prune nodes. */
    DC_TRY(dc_uc_dispatch_incumbent(s));
    if (!s->tree)
        DC_TRY(create_tree(s));
    dc_heap *open = &s->tree->open;
    node *at = dc_heap_pop(open);
    /* A child is quick to solve after its parent, and the way down may end at a schedule. */
    do
        DC_TRY(visit(s, at, &at));
    while (at && goes_on(s, at));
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
    DC_TRY(enter(search, lowest));
    DC_TRY(dc_relaxation_solve(&search->relaxation, search->tolerance, search->cost));
    return dc_uc_dive(search);
}
