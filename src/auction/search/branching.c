/* Reliability branching: strong branching on a variable until its pseudocost can be trusted. */
#include "auction/search/tree.h"

#include <math.h>

void dc_tree_update_pseudocost(dc_tree *s, int variable, int side, double distance, double fall) {
    if (variable == DC_NONE || !isfinite(fall))
        return;
    s->pseudocosts[variable].fall[side] += fmax(0, fall) / distance;
    s->pseudocosts[variable].count[side]++;
}

dc_status dc_tree_list_candidates(dc_tree *s, dc_node *node, double bound, bool *whole) {
    const dc_state *state = node->states;
    s->candidates.count = 0;
    for (int i = 0; i < s->book->bid_count; i++) {
        double accept = s->solution[i];
        s->selection[i] = accept > DC_ROUND_UP ? DC_ACCEPTED : DC_REJECTED;
        if (state[i] == DC_OPEN && accept > DC_INTEGRALITY_TOLERANCE &&
            accept < 1 - DC_INTEGRALITY_TOLERANCE)
            DC_TRY(DC_PUSH(
                s->open.arena, &s->candidates,
                (dc_candidate){i, .distance = {accept, 1 - accept},
                               .score = s->book->bids[i].volume_mw * fmin(accept, 1 - accept)}));
    }
    *whole = s->candidates.count == 0;
    return s->relaxation->add_candidates ? s->relaxation->add_candidates(s, node, bound)
                                         : DAYCLEAR_OK;
}

static dc_status make_child(dc_tree *s, const dc_node *node, const dc_candidate *at, int side,
                            dc_node **child) {
    DC_TRY(dc_open_nodes_copy(&s->open, node, child));
    (*child)->variable = at->variable;
    (*child)->side = side;
    (*child)->distance = at->distance[side];
    if (at->variable < dc_state_count(s->book)) {
        (*child)->states[at->variable] = (dc_state)side;
    } else {
        dc_span *span = &dc_node_spans(s->book, *child)[at->variable - dc_state_count(s->book)];
        *(side ? &span->first : &span->last) = at->vertex;
    }
    return DAYCLEAR_OK;
}

static dc_status strong_branch(dc_tree *s, const dc_node *node, dc_candidate *at) {
    for (int side = 0; side < 2; side++) {
        dc_node *child = NULL;
        double bound = 0;
        DC_TRY(make_child(s, node, at, side, &child));
        DC_TRY(dc_tree_bound(s, child, &bound));
        DC_TRY(dc_open_nodes_release(&s->open, child));
        at->fall[side] = fmax(0, node->bound - bound);
        dc_tree_update_pseudocost(s, at->variable, side, at->distance[side],
                                  fmin(at->fall[side], 2 * (node->bound - dc_tree_cutoff(s))));
    }
    return DAYCLEAR_OK;
}

static int compare_candidates(const void *a, const void *b) {
    const dc_candidate *left = a;
    const dc_candidate *right = b;
    return left->score != right->score ? DC_COMPARE(right->score, left->score)
                                       : DC_COMPARE(left->variable, right->variable);
}

/* Deciding a large order narrows the prices too, which the bound's fall does not show at once. */
static double weight_of(const dc_tree *s, int variable) {
    return variable < s->book->bid_count ? 1 + s->book->bids[variable].volume_mw
                                         : s->mean_volume_mw;
}

/* Takes the candidate whose children's bounds are expected to fall furthest. *probed says that its
 * falls come from strong branching, and so are exact. */
static dc_status choose_candidate(dc_tree *s, const dc_node *node, dc_candidate *best,
                                  bool *probed) {
    double room = dc_tree_room_below(s, node->bound);
    double most = -1;
    int probes = 0;
    dc_sort(s->candidates.at, s->candidates.count, sizeof(dc_candidate), compare_candidates);
    for (dc_candidate *at = s->candidates.at; at < s->candidates.at + s->candidates.count; at++) {
        const dc_pseudocost *h = &s->pseudocosts[at->variable];
        bool probing = fmin(h->count[0], h->count[1]) < DC_RELIABLE_PSEUDOCOST &&
                       probes++ < DC_MOST_STRONG_BRANCHINGS;
        for (int side = 0; side < 2; side++)
            at->fall[side] =
                h->count[side] ? at->distance[side] * h->fall[side] / h->count[side] : 0;
        if (probing)
            DC_TRY(strong_branch(s, node, at));
        double score = (fmin(at->fall[0], room) + DC_SCORE_FLOOR * room) *
                       (fmin(at->fall[1], room) + DC_SCORE_FLOOR * room) *
                       weight_of(s, at->variable);
        bool decisive = probing && fmax(at->fall[0], at->fall[1]) >= room;
        if (score > most || decisive) {
            most = score;
            *best = *at;
            *probed = probing;
        }
        if (decisive)
            break;
    }
    return DAYCLEAR_OK;
}

dc_status dc_tree_branch(dc_tree *s, const dc_node *node, dc_node **next) {
    dc_candidate at = {0};
    bool probed = false;
    DC_TRY(choose_candidate(s, node, &at, &probed));
    int first =
        at.fall[1] == at.fall[0] ? at.distance[1] < at.distance[0] : at.fall[1] < at.fall[0];
    for (int side = 0; side < 2; side++) {
        dc_node *child = NULL;
        DC_TRY(make_child(s, node, &at, side, &child));
        child->bound -= probed ? at.fall[side] : 0;
        child->variable = probed ? DC_NONE : child->variable;
        if (side == first)
            *next = child;
        else
            DC_TRY(dc_open_nodes_push(&s->open, child));
    }
    return DAYCLEAR_OK;
}
