#include "auction/search/incumbent.h"

#include "auction/orders/relations.h"
#include "auction/orders/symmetry.h"
#include "base/calendar.h"

#include <math.h>
#include <string.h>

dc_status dc_incumbent_new(dc_book *book, const dc_clearing *clearing, double started_s,
                           dc_incumbent *incumbent) {
    double limit_s = clearing->time_limit_s > 0 ? clearing->time_limit_s : INFINITY;
    *incumbent = (dc_incumbent){book,
                                .welfare = -INFINITY,
                                .unproven_bound = -INFINITY,
                                .least_welfare = -INFINITY,
                                .bound = INFINITY,
                                .clearing = clearing,
                                .deadline_s = started_s + limit_s,
                                .finish_s = DC_FINISH_PER_LOAD * (dc_seconds() - started_s)};
    DC_TRY(dc_fixed_clearing_new(book, &incumbent->fixed));
    DC_TRY(dc_surpluses_new(book, &incumbent->surpluses));
    DC_TRY(DC_ALLOC(book->arena, incumbent->flips, book->bid_count));
    DC_TRY(DC_ALLOC(book->arena, incumbent->pseudocosts,
                    (size_t)(book->bid_count + book->pair_count) + book->cell_count));
    DC_TRY(DC_ALLOC(book->arena, incumbent->closed, book->network.two_way_losses.count));
    return DC_ALLOC(book->arena, incumbent->accepted, book->bid_count);
}

dc_lp_limits dc_incumbent_overrun(const dc_incumbent *incumbent, double part) {
    return (dc_lp_limits){incumbent->clearing->stop,
                          incumbent->deadline_s + part * dc_allowed_overrun_s(incumbent->clearing)};
}

dc_lp_limits dc_incumbent_limits(const dc_incumbent *incumbent) {
    if (isinf(dc_incumbent_cutoff(incumbent)))
        return dc_incumbent_overrun(incumbent,
                                    incumbent->has_dived ? DC_SEARCH_OVERRUN_PART : INFINITY);
    dc_lp_limits limits = dc_incumbent_overrun(incumbent, 0);
    limits.deadline_s -= fmax(0, incumbent->finish_s - dc_allowed_overrun_s(incumbent->clearing));
    return limits;
}

bool dc_incumbent_is_late(const dc_incumbent *incumbent) {
    return dc_seconds() > dc_incumbent_limits(incumbent).deadline_s;
}

double dc_incumbent_allowed_gap(const dc_incumbent *incumbent, double welfare) {
    const dc_clearing *clearing = incumbent->clearing;
    double hours = incumbent->book->day->period_h;
    return fmax((DC_GAP_SHARE * clearing->gap + DC_LEAST_SEARCH_GAP) *
                    fmax(1 / hours, fabs(welfare + incumbent->penalty)),
                DC_GAP_SHARE * clearing->absolute_gap / hours);
}

double dc_incumbent_cutoff(const dc_incumbent *incumbent) {
    if (isinf(incumbent->welfare))
        return incumbent->least_welfare;
    double gap = dc_incumbent_allowed_gap(incumbent, incumbent->welfare);
    /* No search can take the bound below what the incumbent's own lines might give. */
    bool provable = incumbent->unproven_bound <= incumbent->welfare + gap;
    return (provable ? incumbent->welfare : incumbent->unproven_bound) + gap;
}

void dc_incumbent_prove(dc_incumbent *incumbent, double bound) {
    dc_progress *progress = incumbent->clearing->progress;
    incumbent->bound = fmax(incumbent->welfare, fmin(incumbent->bound, bound));
    if (progress) {
        progress->objective = incumbent->welfare * incumbent->book->day->period_h;
        progress->bound = incumbent->bound * incumbent->book->day->period_h;
    }
}

dc_status dc_incumbent_try(dc_incumbent *incumbent, bool *valid) {
    dc_fixed_clearing *fixed = &incumbent->fixed;
    *valid = false;
    if (incumbent->clearing->stop && *incumbent->clearing->stop)
        return DC_INTERRUPTED(fixed->scratch.error);
    dc_prefer_dominant_blocks(incumbent->book, fixed->accepted);
    fixed->limits = dc_incumbent_limits(incumbent);
    DC_TRY(dc_clear_fixed(incumbent->book, fixed));
    incumbent->effort += !fixed->needs_lp                        ? 1
                         : incumbent->book->has_income_condition ? DC_FRESH_LP_EFFORT
                                                                 : DC_LP_EFFORT;
    if (!fixed->balanced)
        return DAYCLEAR_OK;
    DC_TRY(dc_check_selection(incumbent->book, fixed, &incumbent->surpluses, valid));
    for (size_t i = 0; *valid && i < incumbent->tabu.count; i++)
        *valid =
            memcmp(incumbent->tabu.at[i], fixed->accepted, (size_t)incumbent->book->bid_count) != 0;
    if (*valid && fixed->welfare > incumbent->welfare &&
        fixed->welfare >= incumbent->least_welfare) {
        incumbent->welfare = fixed->welfare;
        incumbent->penalty = fixed->penalty;
        incumbent->unproven_bound = fixed->unproven_bound;
        memcpy(incumbent->closed, fixed->closed, incumbent->book->network.two_way_losses.count);
        memcpy(incumbent->accepted, fixed->accepted, (size_t)incumbent->book->bid_count);
        dc_incumbent_prove(incumbent, INFINITY);
    }
    return DAYCLEAR_OK;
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
    return incumbent->fixed.balanced ? dc_breaks_rule(incumbent->book, &incumbent->surpluses, bid)
                                     : relief_mw(incumbent, bid);
}

dc_status dc_incumbent_reject_all(dc_incumbent *incumbent) {
    bool valid = false;
    memset(incumbent->fixed.accepted, DC_REJECTED, (size_t)incumbent->book->bid_count);
    dc_respect_relations(incumbent->book, incumbent->fixed.accepted);
    return dc_incumbent_try(incumbent, &valid);
}

dc_status dc_incumbent_repair(dc_incumbent *incumbent, const double *accept) {
    const dc_book *book = incumbent->book;
    dc_state *accepted = incumbent->fixed.accepted;
    memset(incumbent->flips, 0, (size_t)book->bid_count);
    for (int i = 0; i < book->bid_count; i++)
        accepted[i] = accept && accept[i] > DC_ROUND_UP;
    for (bool valid = false;;) {
        dc_respect_relations(book, accepted);
        DC_TRY(dc_incumbent_try(incumbent, &valid));
        if (valid || dc_incumbent_is_late(incumbent))
            return DAYCLEAR_OK;
        int worst = DC_NONE;
        double most = 0;
        for (int i = 0; i < book->bid_count; i++) {
            bool movable = incumbent->flips[i] < DC_MOST_FLIPS && !book->bids[i].always_accepted &&
                           (accepted[i] || dc_may_accept(book, accepted, i));
            double fault = movable ? violation_score(incumbent, i) *
                                         (incumbent->flips[i] ? DC_SECOND_FLIP_WEIGHT : 1)
                                   : 0;
            worst = fault > most ? i : worst;
            most = dc_most(most, fault);
        }
        if (worst == DC_NONE)
            return DAYCLEAR_OK;
        accepted[worst] = !accepted[worst];
        if (book->bids[worst].loop != DC_NONE)
            accepted[book->bids[worst].loop] = accepted[worst];
        incumbent->flips[worst]++;
    }
}
