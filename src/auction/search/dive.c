#include "auction/search/dive.h"

#include "auction/orders/relations.h"
#include "auction/search/node.h"

#include <math.h>
#include <string.h>

typedef struct dc_dive_move {
    int bid;
    dc_state state;
    double urgency;
} move;

dc_status dc_dive_new(dc_incumbent *incumbent, dc_welfare_lp *lp, dc_arena *arena, dc_dive *dive) {
    const dc_book *book = incumbent->book;
    *dive = (dc_dive){incumbent, lp};
    unsigned char **by_bid[] = {&dive->state, &dive->before, &dive->flips, &dive->rounded.accepted};
    for (size_t i = 0; i < DC_COUNT(by_bid); i++)
        DC_TRY(DC_ALLOC(arena, *by_bid[i], book->bid_count));
    DC_TRY(DC_ALLOC(arena, dive->visited, book->bid_count));
    DC_TRY(DC_ALLOC(arena, dive->acceptance, book->bid_count));
    DC_TRY(DC_ALLOC(arena, dive->moves, book->bid_count));
    DC_TRY(DC_ALLOC(arena, dive->price, book->cell_count));
    DC_TRY(DC_ALLOC(arena, dive->rounded.leg_mw, book->leg_count));
    return dc_surpluses_new(book, &dive->surpluses);
}

static void read_solution(dc_dive *d) {
    const dc_book *book = d->incumbent->book;
    dc_welfare_lp_acceptances(d->lp, d->acceptance);
    for (size_t cell = 0; cell < book->cell_count; cell++)
        d->price[cell] = dc_pwl_price(d->lp->lp, (int)cell);
    dc_book_clip_prices(book, d->price);
    for (int i = 0; i < book->bid_count; i++) {
        const dc_book_order *bid = &book->bids[i];
        const dc_order_columns *columns = &d->lp->orders[i];
        double ratio = dc_welfare_lp_ratio(d->lp, i);
        d->rounded.accepted[i] = d->acceptance[i] > DC_INTEGRALITY_TOLERANCE;
        for (size_t at = 0; at < bid->leg_count; at++)
            d->rounded.leg_mw[bid->first_leg + at] = ratio * bid->legs[at].firm_mw;
        for (size_t at = 0; at < columns->steps.count; at++)
            d->rounded.leg_mw[columns->steps.at[at].leg] +=
                dc_pwl_value(d->lp->lp, columns->steps.at[at].column);
    }
    dc_surpluses_of_clearing(book, &d->rounded, d->price, d->price, &d->surpluses);
}

static bool is_largest_in_group(const dc_dive *d, int bid, bool *shares) {
    const dc_book_order *bids = d->incumbent->book->bids;
    bool largest = true;
    for (int i = bids[bid].first_in_group; i != DC_NONE; i = bids[i].next_in_group) {
        *shares = *shares || (i != bid && d->rounded.accepted[i]);
        largest = largest && !(d->acceptance[i] > d->acceptance[bid] ||
                               (d->acceptance[i] == d->acceptance[bid] && i < bid));
    }
    return largest;
}

/* A block that is accepted in part is at the money. Rounded up it will lose, and rounded down it
 * will miss surplus, so it goes the way that the rule minds less. */
static dc_state rounding_of(const dc_dive *d, int index) {
    const dc_book *book = d->incumbent->book;
    const dc_book_order *bid = &book->bids[index];
    bool shares = false;
    if (!bid->shares_group && !is_largest_in_group(d, index, &shares))
        return DC_REJECTED;
    if (shares)
        return DC_OPEN;
    double max_loss = bid->income_condition ? 0 : book->max_loss;
    double max_missed = bid->may_miss || bid->loop != DC_NONE ? book->max_missed : INFINITY;
    bool up = max_loss == max_missed ? d->acceptance[index] > DC_ROUND_UP : max_missed < max_loss;
    return up ? DC_ACCEPTED : DC_REJECTED;
}

static int compare_moves(const void *a, const void *b) {
    const move *left = a;
    const move *right = b;
    return left->urgency != right->urgency ? DC_COMPARE(right->urgency, left->urgency)
                                           : DC_COMPARE(left->bid, right->bid);
}

/* Reversing some paradoxes moves prices, and often mends the others. So the worst go first. */
static void list_moves(dc_dive *d) {
    const dc_book *book = d->incumbent->book;
    size_t paradoxes = 0;
    d->move_count = 0;
    for (int i = 0; i < book->bid_count; i++) {
        bool whole = fabs(d->acceptance[i] - d->rounded.accepted[i]) <= DC_INTEGRALITY_TOLERANCE;
        double violation = dc_breaks_rule(book, &d->surpluses, i);
        dc_state state = !whole                   ? rounding_of(d, i)
                         : d->rounded.accepted[i] ? DC_REJECTED
                                                  : DC_ACCEPTED;
        if (whole && violation > 0 && d->flips[i] < DC_MOST_FLIPS &&
            !book->bids[i].always_accepted) {
            d->moves[d->move_count++] = (move){i, state, violation};
            paradoxes++;
        } else if (!whole && state != DC_OPEN) {
            d->moves[d->move_count++] = (move){i, state, INFINITY};
        }
    }
    dc_sort(d->moves, d->move_count, sizeof *d->moves, compare_moves);
    d->move_count -= paradoxes - (paradoxes + DC_PARADOXES_PER_FLIP - 1) / DC_PARADOXES_PER_FLIP;
}

static void reject_with_descendants(dc_dive *d, int index) {
    const dc_book *book = d->incumbent->book;
    d->state[index] = DC_REJECTED;
    for (size_t i = 0; i < book->bids[index].child_links.count; i++)
        if (d->state[dc_child_of(book, index, i)] != DC_REJECTED)
            reject_with_descendants(d, dc_child_of(book, index, i));
}

static void accept_with_ancestors(dc_dive *d, int index) {
    const dc_book *book = d->incumbent->book;
    const dc_book_order *bid = &book->bids[index];
    for (int other = bid->first_in_group; other != DC_NONE && !bid->shares_group;
         other = book->bids[other].next_in_group)
        if (other != index)
            reject_with_descendants(d, other);
    d->state[index] = DC_ACCEPTED;
    d->visited[index] = true;
    for (size_t i = 0; i < bid->parent_count; i++)
        if (!d->visited[dc_parent_of(book, index, i)])
            accept_with_ancestors(d, dc_parent_of(book, index, i));
}

/* Overrides whatever stands in the move's way. */
static void apply(dc_dive *d, int index, dc_state state) {
    if (state == DC_REJECTED) {
        reject_with_descendants(d, index);
        return;
    }
    memset(d->visited, 0, (size_t)d->incumbent->book->bid_count);
    accept_with_ancestors(d, index);
}

static dc_status solve(dc_dive *d, double precision, dc_lp_outcome *outcome) {
    dc_welfare_lp_decide(d->lp, d->state);
    return dc_welfare_lp_solve(d->lp, dc_incumbent_limits(d->incumbent), precision, outcome);
}

/* If the moves leave no solution, makes half as many. A single one is then made the other way. */
static dc_status make_moves(dc_dive *d, double precision, dc_lp_outcome *outcome) {
    size_t size = (size_t)d->incumbent->book->bid_count;
    memcpy(d->before, d->state, size);
    for (size_t count = d->move_count; count > 0; count /= 2) {
        for (size_t i = 0; i < count; i++)
            apply(d, d->moves[i].bid, d->moves[i].state);
        DC_TRY(solve(d, precision, outcome));
        if (*outcome != DC_LP_INFEASIBLE) {
            for (size_t i = 0; i < count; i++)
                d->flips[d->moves[i].bid]++;
            return DAYCLEAR_OK;
        }
        memcpy(d->state, d->before, size);
    }
    d->flips[d->moves->bid] = DC_MOST_FLIPS;
    apply(d, d->moves->bid, d->moves->state == DC_ACCEPTED ? DC_REJECTED : DC_ACCEPTED);
    return solve(d, precision, outcome);
}

/* The LP's prices are exact enough to steer by, but the last word is the exact clearing's. */
static dc_status offer_selection(dc_dive *d, bool *valid) {
    const dc_book *book = d->incumbent->book;
    memcpy(d->incumbent->fixed.accepted, d->rounded.accepted, (size_t)book->bid_count);
    dc_respect_relations(book, d->incumbent->fixed.accepted);
    return dc_incumbent_try(d->incumbent, valid);
}

dc_status dc_dive_from(dc_dive *dive, const dc_state *state, double precision) {
    dc_dive *d = dive;
    const dc_book *book = d->incumbent->book;
    dc_lp_outcome outcome = DC_LP_OPTIMAL;
    memcpy(d->state, state, (size_t)book->bid_count);
    memset(d->flips, 0, (size_t)book->bid_count);
    DC_TRY(solve(d, precision, &outcome));
    for (int round = 0; round <= DC_MOST_FLIPS * book->bid_count + 1; round++) {
        bool valid = false;
        if (outcome != DC_LP_OPTIMAL || dc_incumbent_is_late(d->incumbent) ||
            dc_welfare_lp_bound(d->lp) <= fmax(d->incumbent->welfare, d->incumbent->least_welfare))
            break;
        read_solution(d);
        list_moves(d);
        if (d->move_count > 0) {
            DC_TRY(make_moves(d, precision, &outcome));
            continue;
        }
        DC_TRY(offer_selection(d, &valid));
        if (valid || precision == 0)
            break;
        precision = 0;
        DC_TRY(solve(d, precision, &outcome));
    }
    return DAYCLEAR_OK;
}
