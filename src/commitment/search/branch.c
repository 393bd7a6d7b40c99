/* Raising the bound: branch and price on one mode of one agent, lowest bound first. */
#include "base/heap.h"
#include "commitment/search/search.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

typedef struct node {
    const struct node *parent;
    size_t slot; /* of its bar */
    uint8_t bar;
    double bound;
    bool dived;
} node;

struct dc_tree {
    dc_heap open;
    long serial;
    DC_VECTOR(const node *) path;
    double closed_bound; /* the least of the nodes that are done with */
};

/* A unit that is on in more than this share is first tried on. */
static const double likely_share = 0.3;
static const double least_doubt = 1e-10;

static dc_status keep(dc_quest *q, node made, node **kept) {
    return DC_CHECK(*kept = dc_arena_copy(q->relaxation.arena, &made, 1, sizeof made));
}

static dc_status open_node(dc_quest *q, node *at) {
    return dc_heap_push(q->relaxation.arena, &q->tree->open,
                        (dc_ranked){-at->bound, q->tree->serial++, at});
}

double dc_quest_stake(const dc_quest *quest, int agent, int period) {
    const dc_relaxation *r = &quest->relaxation;
    const dc_subproblem *who = &r->agents.list.at[agent];
    if (who->kind != DC_SUBPROBLEM_UNIT)
        return 1;
    const dc_unit_period *limits = &r->pool->units.at[who->index].periods[period];
    if (!limits->available)
        return 1;
    return 1 + fabs(dc_offer_cost_per_h(limits->offer, limits->min_mw)) +
           dc_offer_start_cost(limits->offer, INFINITY) / r->pool->period_h;
}

/* A bar at the edge of a doubtful spell only shifts it a little, so the middle counts for more. */
static double doubt_around(const dc_pool *pool, const double *doubts, int period) {
    int reach = (int)(4 / pool->period_h);
    double sum = 0;
    for (int near = period - reach; near <= period + reach; near++)
        if (near >= 0 && near < pool->period_count)
            sum += doubts[near] * (1 + reach - abs(near - period));
    return sum;
}

/* The slot of the bar to split on, among these agents; false if none is in two modes. */
static bool choose_split(dc_quest *q, int first, int end, size_t *slot) {
    const dc_relaxation *r = &q->relaxation;
    int periods = r->pool->period_count;
    double *doubts = q->shares;
    double *off = q->shares + periods;
    double best = 0;
    for (int agent = first; agent < end; agent++) {
        dc_relaxation_shares(r, agent, DC_ON, doubts);
        dc_relaxation_shares(r, agent, DC_OFF, off);
        for (int period = 0; period < periods; period++)
            doubts[period] = dc_bars_of(r, agent)[period] ? 0 : fmin(doubts[period], off[period]);
        for (int period = 0; period < periods; period++) {
            size_t at = (size_t)agent * (size_t)periods + (size_t)period;
            double worth = doubts[period] < least_doubt
                               ? 0
                               : doubts[period] * sqrt(doubt_around(r->pool, doubts, period)) *
                                     dc_quest_stake(q, agent, period);
            if (worth > best) {
                best = worth;
                *slot = at;
            }
        }
    }
    return best > 0;
}

/* If any of a set of interchangeable units is on, it may as well be the one that was split on. So
 * on the other side all are off (Ostrowski, Linderoth, Rossi and Smriglio, "Orbital branching"). */
static void apply(dc_relaxation *r, const node *at) {
    int agent = (int)(at->slot / (size_t)r->pool->period_count);
    size_t period = at->slot % (size_t)r->pool->period_count;
    for (int other = 0; at->bar == DC_ON && other < r->agents.unit_count; other++)
        if (other != agent && dc_relaxation_are_alike(r, agent, other))
            dc_bars_of(r, other)[period] = DC_ON;
    r->barred[at->slot] = at->bar;
}

/* From the root down, since what is interchangeable depends on the bars so far. */
static dc_status set_bars(dc_quest *q, const node *at) {
    struct dc_tree *tree = q->tree;
    memset(q->relaxation.barred, 0, q->bar_count);
    for (; at->parent; at = at->parent)
        DC_TRY(DC_PUSH(q->relaxation.arena, &tree->path, at));
    while (tree->path.count)
        apply(&q->relaxation, tree->path.at[--tree->path.count]);
    return DAYCLEAR_OK;
}

/* The dispatch only guesses at a store's modes. A blend that has it in one at a time knows better.
 */
static void pin_storage(dc_quest *q) {
    dc_relaxation *r = &q->relaxation;
    for (int agent = r->agents.unit_count; agent < r->agents.moded_count; agent++) {
        uint8_t *bars = dc_bars_of(r, agent);
        dc_relaxation_shares(r, agent, DC_ON, q->shares);
        for (int period = 0; period < r->pool->period_count; period++)
            if (!bars[period])
                bars[period] = q->shares[period] > least_doubt ? DC_OFF : DC_ON;
    }
}

/* Solves the node from the centre. *split is false if its bound closes it or it blends no unit; if
 * the relaxation is thorough, nor any store. */
static dc_status relax(dc_quest *q, double *bound, bool *split, size_t *slot) {
    dc_relaxation *r = &q->relaxation;
    double tolerance = r->thorough ? DC_TOLERANCE_SHARE * q->gap : q->tolerance;
    DC_TRY(dc_relaxation_solve(r, tolerance, dc_quest_cutoff(q)));
    *bound = fmax(*bound, r->bound);
    *split = *bound < dc_quest_cutoff(q) &&
             (choose_split(q, 0, r->agents.unit_count, slot) ||
              (r->thorough && choose_split(q, r->agents.unit_count, r->agents.moded_count, slot)));
    if (*split || *bound >= dc_quest_cutoff(q) || isinf(r->value))
        return DAYCLEAR_OK;
    if (r->thorough)
        pin_storage(q);
    return dc_quest_offer(q, NAN);
}

/* Opens one child of the node, and leaves the likelier in *next; NULL if the node is done with. */
static dc_status visit(dc_quest *q, const node *at, node **next) {
    dc_relaxation *r = &q->relaxation;
    size_t periods = (size_t)r->pool->period_count;
    size_t slot = 0;
    double bound = at->bound;
    bool split = false;
    *next = NULL;
    DC_TRY(set_bars(q, at));
    DC_TRY(relax(q, &bound, &split, &slot));
    if (!split && bound < dc_quest_cutoff(q)) {
        r->thorough = true;
        DC_TRY(relax(q, &bound, &split, &slot));
        r->thorough = false;
    }

    if (!split) {
        q->tree->closed_bound = fmin(q->tree->closed_bound, bound);
        return DAYCLEAR_OK;
    }
    node *other = NULL;
    dc_relaxation_shares(r, (int)(slot / periods), DC_ON, q->shares);
    uint8_t bar = q->shares[slot % periods] > likely_share ? DC_OFF : DC_ON;
    DC_TRY(keep(q, (node){at, slot, bar, bound}, next));
    DC_TRY(keep(q, (node){at, slot, bar ^ (DC_ON | DC_OFF), bound}, &other));
    return open_node(q, other);
}

static dc_status plant(dc_quest *q) {
    node *root = NULL;
    DC_TRY(DC_ALLOC(q->relaxation.arena, q->tree, 1));
    q->tree->closed_bound = INFINITY;
    DC_TRY(keep(q, (node){.bound = q->bound}, &root));
    return open_node(q, root);
}

dc_status dc_quest_branch(dc_quest *quest, bool *exhausted) {
    dc_quest *q = quest;
    /* Only a real schedule may close nodes. */
    DC_TRY(dc_quest_settle(q));
    if (!q->tree)
        DC_TRY(plant(q));
    dc_heap *open = &q->tree->open;
    node *at = dc_heap_pop(open);
    DC_TRY(dc_relaxation_set_centre(&q->relaxation, &q->root_duals));
    /* A child is quick to solve after its parent, and the way down ends at a schedule. */
    do
        DC_TRY(visit(q, at, &at));
    while (at && !dc_relaxation_is_late(&q->relaxation));
    if (at)
        DC_TRY(open_node(q, at));
    *exhausted = open->count == 0;
    q->bound =
        fmax(q->bound, fmin(q->tree->closed_bound, *exhausted ? INFINITY : -open->at[0].rank));
    return DAYCLEAR_OK;
}

dc_status dc_quest_dive_from_tree(dc_quest *quest, bool *dived) {
    node *lowest = quest->tree && quest->tree->open.count ? quest->tree->open.at[0].item : NULL;
    *dived = lowest && lowest->parent && !lowest->dived;
    if (!*dived)
        return DAYCLEAR_OK;
    lowest->dived = true;
    DC_TRY(set_bars(quest, lowest));
    return dc_quest_dive_afresh(quest);
}
