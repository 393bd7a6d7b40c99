#include "auction/search/incumbent.h"

#include "auction/orders/symmetry.h"
#include "base/calendar.h"

#include <math.h>
#include <string.h>

dc_status dc_incumbent_new(dc_book *book, dc_incumbent *incumbent) {
    *incumbent = (dc_incumbent){book, .welfare = -INFINITY, .least_welfare = -INFINITY,
                                .deadline_s = INFINITY};
    DC_TRY(dc_fixed_clearing_new(book, &incumbent->fixed));
    DC_TRY(dc_surpluses_new(book, &incumbent->surpluses));
    DC_TRY(DC_ALLOC(book->arena, incumbent->flips, book->bid_count));
    DC_TRY(DC_ALLOC(book->arena, incumbent->pseudocosts,
                    (size_t)(book->bid_count + book->pair_count) + book->cell_count));
    return DC_ALLOC(book->arena, incumbent->accepted, book->bid_count);
}

dc_status dc_incumbent_try(dc_incumbent *incumbent, bool *valid) {
    dc_fixed_clearing *fixed = &incumbent->fixed;
    *valid = false;
    if (incumbent->stop && *incumbent->stop)
        return DC_INTERRUPTED(fixed->scratch.error);
    dc_prefer_dominant_blocks(incumbent->book, fixed->accepted);
    DC_TRY(dc_clear_fixed(incumbent->book, fixed));
    incumbent->effort += fixed->needs_lp ? DC_LP_EFFORT : 1;
    if (!fixed->balanced)
        return DAYCLEAR_OK;
    DC_TRY(dc_check_selection(incumbent->book, fixed, &incumbent->surpluses, valid));
    for (size_t i = 0; *valid && i < incumbent->tabu.count; i++)
        *valid =
            memcmp(incumbent->tabu.at[i], fixed->accepted, (size_t)incumbent->book->bid_count) != 0;
    if (*valid && fixed->welfare > incumbent->welfare &&
        fixed->welfare >= incumbent->least_welfare) {
        incumbent->welfare = fixed->welfare;
        memcpy(incumbent->accepted, fixed->accepted, (size_t)incumbent->book->bid_count);
    }
    return DAYCLEAR_OK;
}

static bool may_accept(const dc_book *book, const dc_state *accepted, int bid) {
    int parent = book->bids[bid].order->parent;
    for (int member = book->bids[bid].first_in_group; member >= 0;
         member = book->bids[member].next_in_group)
        if (member != bid && accepted[member])
            return false;
    return parent < 0 || accepted[parent];
}

/* Parents first, so that a rejection runs down the family. */
static void respect_relations(const dc_book *book, dc_state *accepted) {
    for (int next = book->bid_count - 1; next >= 0; next--) {
        int i = book->children_first[next];
        accepted[i] =
            book->bids[i].always_accepted || (accepted[i] && may_accept(book, accepted, i));
    }
}

/* The firm volume that changing an order's acceptance would bring to where a period is short, or
 * take from where it has too much. */
static double relief_mw(const dc_incumbent *incumbent, int index) {
    const dc_fixed_clearing *fixed = &incumbent->fixed;
    const dc_book_order *bid = &incumbent->book->bids[index];
    if (fixed->unbalanced_period < 0)
        return fixed->accepted[index] ? bid->volume_mw : 0;
    const dc_coupling *coupling = &incumbent->book->couplings[fixed->unbalanced_period];
    double mw = 0;
    for (int i = 0; i < coupling->unbalanced_count; i++)
        for (size_t at = 0;
             coupling->unbalanced_zones[i] == bid->order->zone && at < bid->leg_count; at++)
            if (bid->order->steps.at[at].period == fixed->unbalanced_period)
                mw += bid->legs[at].firm_mw + (fixed->accepted[index] ? 0 : bid->legs[at].free_mw);
    return mw * bid->sign * (fixed->accepted[index] ? -1 : 1) *
           (coupling->imbalance_mw > 0 ? 1 : -1);
}

/* How much an order adds to an invalid clearing's violation: its paradox for each MW. */
static double violation_score(const dc_incumbent *incumbent, int bid) {
    const dc_book *book = incumbent->book;
    const dc_surpluses *surpluses = &incumbent->surpluses;
    if (!incumbent->fixed.balanced)
        return relief_mw(incumbent, bid);
    bool both = surpluses->total_loss + book->miss_rate * surpluses->total_missed > book->max_blend;
    bool losses =
        both || surpluses->total_loss > book->max_loss || book->bids[bid].income_condition;
    double money =
        (losses ? surpluses->loss[bid] : 0) +
        (both || surpluses->total_missed > book->max_missed ? surpluses->missed[bid] : 0);
    return money / (1 + book->bids[bid].volume_mw);
}

dc_status dc_incumbent_repair(dc_incumbent *incumbent, const double *accept) {
    const dc_book *book = incumbent->book;
    dc_state *accepted = incumbent->fixed.accepted;
    memset(incumbent->flips, 0, (size_t)book->bid_count);
    for (int i = 0; i < book->bid_count; i++)
        accepted[i] = accept[i] > DC_ROUND_UP;
    for (bool valid = false;;) {
        respect_relations(book, accepted);
        DC_TRY(dc_incumbent_try(incumbent, &valid));
        if (valid || (isfinite(incumbent->welfare) && dc_seconds() > incumbent->deadline_s))
            return DAYCLEAR_OK;
        int worst = DC_NONE;
        double most = 0;
        for (int i = 0; i < book->bid_count; i++) {
            bool movable = incumbent->flips[i] < DC_MOST_FLIPS && !book->bids[i].always_accepted &&
                           (accepted[i] || may_accept(book, accepted, i));
            double fault = movable ? violation_score(incumbent, i) *
                                         (incumbent->flips[i] ? DC_SECOND_FLIP_WEIGHT : 1)
                                   : 0;
            worst = fault > most ? i : worst;
            most = dc_most(most, fault);
        }
        if (worst == DC_NONE)
            return DAYCLEAR_OK;
        accepted[worst] = !accepted[worst];
        incumbent->flips[worst]++;
    }
}
