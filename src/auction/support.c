#include "auction/support.h"

#include "auction/crossing.h"
#include "auction/ranges.h"
#include "base/calendar.h"

#include <math.h>

static const double SLOPE_ROUNDING_MW = 2e-7;

static dc_status solve(dc_support *support) {
    dc_lp_outcome outcome = DC_LP_INFEASIBLE;
    DC_TRY(dc_sum_status(&support->sum));
    DC_TRY(dc_lp_solve(support->lp, &outcome));
    support->feasible = outcome == DC_LP_OPTIMAL;
    return DAYCLEAR_OK;
}

/* On a slope of few MW, rounding in the volume moves the price far. */
static void allow_for_rounding(const dc_net_curve *curve, double supply_mw, double *low,
                               double *high) {
    dc_margin less;
    dc_margin more;
    (void)dc_cross(curve, (const int[]){0}, 1, supply_mw - SLOPE_ROUNDING_MW, 0, &less);
    (void)dc_cross(curve, (const int[]){0}, 1, supply_mw + SLOPE_ROUNDING_MW, 0, &more);
    *low = fmin(*low, less.price);
    *high = fmax(*high, more.price);
}

/* In an intricate trial, a cell answers only for its own curve. A curve that has run out accepts
 * any price beyond its end, if `lifted`. */
static void bound_cells(const dc_book *book, dc_trial *trial, double tolerance_mw, bool lifted,
                        dc_lp *lp) {
    const dc_day *day = book->day;
    for (size_t cell = 0; cell < book->cell_count; cell++) {
        double low = trial->low[cell];
        double high = trial->high[cell];
        bool empty = false;
        bool full = false;
        if (trial->intricate) {
            const dc_coupling *coupling = &book->couplings[dc_period_of(book, cell)];
            const dc_net_curve *curve = &coupling->curves[dc_zone_of(book, cell)];
            dc_margin margin = coupling->margins[dc_zone_of(book, cell)];
            double supply_mw = dc_net_curve_supply_mw(curve, margin);
            dc_net_curve_range(curve, margin, tolerance_mw + DC_LP_NOISE_MW, DC_LP_NOISE_MW, &low,
                               &high);
            trial->pinned[cell] = low == high;
            allow_for_rounding(curve, supply_mw, &low, &high);
            empty = lifted && dc_net_curve_is_spent(curve, supply_mw, false, DC_LP_NOISE_MW);
            full = lifted && dc_net_curve_is_spent(curve, supply_mw, true, DC_LP_NOISE_MW);
        }
        dc_lp_set_column_bounds(
            lp, (int)cell,
            empty ? book->lowest_price : fmax(day->price_floor, low - trial->price_slack),
            full ? book->highest_price : fmin(day->price_cap, high + trial->price_slack));
    }
}

/* Where a line could carry more, the far end cannot be the dearer one. */
static void add_lines(const dc_coupling *coupling, double tolerance_mw, dc_lp *lp) {
    const dc_day *day = coupling->day;
    for (size_t i = 0; i < day->lines.count; i++) {
        bool forward = coupling->capacities[i].forward_mw - coupling->flow_mw[i] > tolerance_mw;
        bool reverse = coupling->capacities[i].reverse_mw + coupling->flow_mw[i] > tolerance_mw;
        dc_term spread[] = {{(int)dc_zone_slot(day, coupling->period, day->lines.at[i].to), 1},
                            {(int)dc_zone_slot(day, coupling->period, day->lines.at[i].from), -1}};
        if (forward || reverse)
            dc_lp_add_row(lp, reverse ? 0 : -INFINITY, forward ? 0 : INFINITY, spread, 2);
    }
}

/* A zone's price is the region's, less its shift factors times the binding limits' shadow prices.
 */
static void add_region(const dc_book *book, const dc_trial *trial, int period, dc_support *s) {
    const dc_day *day = book->day;
    int hub = -1;
    for (size_t i = 0; i < day->limits.count; i++) {
        const dc_flow_limit *limit = &day->limits.at[i];
        if (limit->period != period)
            continue;
        bool binds = limit->margin_mw - dc_limit_flow_mw(book, trial, limit) <= DC_LP_NOISE_MW;
        s->shadow[i] = binds ? dc_lp_add_column(s->lp, 0, INFINITY, 0) : -1;
        hub = hub < 0 ? dc_lp_add_column(s->lp, -INFINITY, INFINITY, 0) : hub;
    }
    for (int zone = 0; hub >= 0 && zone < day->zone_count; zone++) {
        if (!day->in_region[dc_zone_slot(day, period, zone)])
            continue;
        dc_sum_add(&s->sum, (int)dc_zone_slot(day, period, zone), 1);
        dc_sum_add(&s->sum, hub, -1);
        for (size_t i = 0; i < day->limits.count; i++)
            if (day->limits.at[i].period == period && s->shadow[i] >= 0)
                dc_sum_add(&s->sum, s->shadow[i], day->limits.at[i].shift_factors[zone]);
        dc_sum_add_row(&s->sum, s->lp, 0, 0);
    }
}

/* A curtailed block would gain nothing by more, and one above its minimum nothing by less. A child
 * that its parent's ratio holds back passes its gain on to the parent. */
static dc_status add_ratios(const dc_book *book, dc_trial *trial, dc_support *s) {
    int *passed = NULL;
    DC_TRY(DC_ALLOC(&trial->scratch, passed, book->bid_count));
    for (int i = 0; i < book->bid_count; i++) {
        int parent = book->bids[i].order->parent;
        bool held = trial->accepted[i] && parent >= 0 && book->bids[parent].curtailable &&
                    trial->ratio[parent] - trial->ratio[i] < 1e-9;
        passed[i] = held ? dc_lp_add_column(s->lp, 0, INFINITY, 0) : -1;
    }
    for (int i = 0; i < book->bid_count; i++) {
        const dc_book_order *bid = &book->bids[i];
        double scale = 1 / (1 + bid->volume_mw);
        if (!trial->accepted[i] || !bid->curtailable)
            continue;
        for (size_t at = 0; at < bid->leg_count; at++)
            dc_sum_add(&s->sum, (int)bid->legs[at].cell, scale * bid->sign * bid->legs[at].firm_mw);
        for (int other = 0; other < book->bid_count; other++)
            if (passed[other] >= 0 && (other == i || book->bids[other].order->parent == i))
                dc_sum_add(&s->sum, passed[other], other == i ? -scale : scale);
        double even = -scale * bid->firm_value;
        dc_sum_add_row(&s->sum, s->lp,
                       trial->ratio[i] > bid->order->min_ratio + 1e-9 ? even : -INFINITY,
                       trial->ratio[i] < 1 - 1e-9 ? even : INFINITY);
    }
    return DAYCLEAR_OK;
}

/* A ramped order's steps answer to the price less the worth of the ramps on either side. */
static void add_ramps(const dc_book *book, const dc_trial *trial, const dc_book_order *bid,
                      dc_support *s) {
    double volume_mw[DC_MAX_PERIODS] = {0};
    for (size_t at = 0; at < bid->leg_count; at++)
        volume_mw[bid->order->steps.at[at].period] += trial->leg_mw[bid->first_leg + at];
    size_t at = 0;
    for (int period = 0, into = -1; period < book->day->period_count; period++) {
        double low = -INFINITY;
        double high = INFINITY;
        for (; at < bid->leg_count && bid->order->steps.at[at].period == period; at++) {
            const dc_leg *leg = &bid->legs[at];
            double free_mw = trial->leg_mw[bid->first_leg + at] - leg->firm_mw;
            low = free_mw > DC_LP_NOISE_MW ? fmax(low, bid->sign * leg->price) : low;
            high =
                free_mw < leg->free_mw - DC_LP_NOISE_MW ? fmin(high, bid->sign * leg->price) : high;
        }
        dc_sum_add(&s->sum, (int)dc_zone_slot(book->day, period, bid->order->zone), bid->sign);
        if (into >= 0)
            dc_sum_add(&s->sum, into, -1);
        if (period + 1 < book->day->period_count) {
            double rise_mw = volume_mw[period + 1] - volume_mw[period];
            into = dc_lp_add_column(
                s->lp, -rise_mw >= bid->order->ramp_down_mw - DC_LP_NOISE_MW ? -INFINITY : 0,
                rise_mw >= bid->order->ramp_up_mw - DC_LP_NOISE_MW ? INFINITY : 0, 0);
            dc_sum_add(&s->sum, into, 1);
        }
        dc_sum_add_row(&s->sum, s->lp, low, high);
    }
}

dc_status dc_support_build(dc_book *book, dc_trial *trial, double tolerance_mw,
                           dc_support *support) {
    const dc_day *day = book->day;
    *support = (dc_support){.sum.arena = &trial->scratch};
    DC_TRY(dc_lp_new(trial->scratch.error, &support->lp));
    DC_TRY(DC_ALLOC(&trial->scratch, support->shadow, day->limits.count));
    for (size_t cell = 0; cell < book->cell_count; cell++)
        dc_lp_add_column(support->lp, 0, 0, 0);
    /* A solver needs a row. */
    dc_lp_add_row(support->lp, -INFINITY, INFINITY, &(dc_term){0, 1}, 1);
    for (int period = 0; period < day->period_count; period++) {
        dc_coupling *coupling = &book->couplings[period];
        size_t first = dc_zone_slot(day, period, 0);
        if (tolerance_mw > 0 && !trial->intricate)
            DC_TRY(dc_widen_ranges(coupling, &trial->export_mw[first], &trial->scratch,
                                   &trial->low[first], &trial->high[first]));
        add_lines(coupling,
                  day->zone_count * tolerance_mw +
                      (trial->intricate ? DC_LP_NOISE_MW : 20 * coupling->noise_mw),
                  support->lp);
        add_region(book, trial, period, support);
    }
    DC_TRY(add_ratios(book, trial, support));
    for (int i = 0; i < book->bid_count; i++)
        if (trial->accepted[i] && book->bids[i].ramped)
            add_ramps(book, trial, &book->bids[i], support);
    for (int lifted = 0; lifted <= trial->intricate && !support->feasible; lifted++) {
        bound_cells(book, trial, tolerance_mw, lifted, support->lp);
        DC_TRY(solve(support));
    }
    return DAYCLEAR_OK;
}

/* Adds the terms of a leg's surplus on `mw`, and returns its constant. */
static double add_earnings(const dc_book_order *bid, const dc_leg *leg, double mw, double scale,
                           dc_sum *sum) {
    dc_sum_add(sum, (int)leg->cell, scale * bid->sign * mw);
    return -scale * bid->sign * mw * dc_reference_price(bid, leg);
}

/* Each accepted order earns what it passes on to its parent, with the help of its children and of
 * what it is paid for its loss. */
static dc_status add_losses(const dc_book *book, const dc_trial *trial, bool counted,
                            dc_support *s) {
    int *passed = NULL;
    int paid = counted ? dc_lp_add_row(s->lp, -INFINITY, 0, &(dc_term){s->loss, -1}, 1) : -1;
    DC_TRY(DC_ALLOC(s->sum.arena, passed, book->bid_count));
    for (int i = 0; i < book->bid_count; i++)
        passed[i] = trial->accepted[i] && book->bids[i].order->parent >= 0
                        ? dc_lp_add_column(s->lp, 0, INFINITY, 0)
                        : -1;
    for (int i = 0; i < book->bid_count; i++) {
        const dc_book_order *bid = &book->bids[i];
        bool income = bid->order->type == DC_MINIMUM_INCOME;
        double scale = 1 / (1 + bid->volume_mw);
        double constant = -scale * bid->fixed_cost;
        if (!trial->accepted[i] || (paid < 0 && !income))
            continue;
        if (!income && book->max_loss > 0) {
            int loss = dc_lp_add_column(s->lp, 0, INFINITY, 0);
            dc_lp_set_column(s->lp, loss, &(dc_term){paid, 1}, 1);
            dc_sum_add(&s->sum, loss, scale);
        }
        for (size_t at = 0; at < bid->leg_count; at++)
            constant += add_earnings(bid, &bid->legs[at], trial->leg_mw[bid->first_leg + at], scale,
                                     &s->sum);
        for (int other = 0; other < book->bid_count; other++)
            if (passed[other] >= 0 && (other == i || book->bids[other].order->parent == i))
                dc_sum_add(&s->sum, passed[other], other == i ? -scale : scale);
        dc_sum_add_row(&s->sum, s->lp, -constant - trial->price_slack, INFINITY);
    }
    return DAYCLEAR_OK;
}

/* `missed` is at least what the order could earn. A free step that may be in or out of the money
 * gets a column for its gain. */
static void add_potential(const dc_trial *trial, const dc_book_order *bid, int missed,
                          dc_support *s) {
    double scale = 1 / (1 + bid->volume_mw);
    double constant = -scale * bid->fixed_cost;
    for (const dc_leg *leg = bid->legs; leg < bid->legs + bid->leg_count; leg++) {
        bool unsure = trial->intricate ||
                      (trial->low[leg->cell] < leg->price && leg->price < trial->high[leg->cell]);
        bool in_money =
            bid->sign * ((trial->low[leg->cell] + trial->high[leg->cell]) / 2 - leg->price) > 0;
        constant += add_earnings(bid, leg, leg->firm_mw + (!unsure && in_money ? leg->free_mw : 0),
                                 scale, &s->sum);
        if (!unsure || leg->free_mw == 0)
            continue;
        int gain = dc_lp_add_column(s->lp, 0, INFINITY, 0);
        dc_lp_add_row(s->lp, -bid->sign * leg->price, INFINITY,
                      (dc_term[]){{gain, 1}, {(int)leg->cell, -bid->sign}}, 2);
        dc_sum_add(&s->sum, gain, scale * leg->free_mw);
    }
    dc_sum_add(&s->sum, missed, -scale);
    dc_sum_add_row(&s->sum, s->lp, -INFINITY, -constant + trial->price_slack);
}

static void add_misses(const dc_book *book, const dc_trial *trial, dc_support *s) {
    int total = dc_lp_add_row(s->lp, -INFINITY, 0, &(dc_term){s->missed, -1}, 1);
    for (int first = 0; first < book->bid_count; first++) {
        bool rejected = book->bids[first].first_rival == first;
        for (int i = first; i >= 0 && rejected; i = book->bids[i].next_rival)
            rejected = !trial->accepted[i];
        if (!rejected)
            continue;
        int missed = dc_lp_add_column(s->lp, 0, book->max_missed, 0);
        dc_lp_set_column(s->lp, missed, &(dc_term){total, 1}, 1);
        for (int i = first; i >= 0; i = book->bids[i].next_rival)
            if (book->bids[i].may_miss)
                add_potential(trial, &book->bids[i], missed, s);
    }
}

dc_status dc_support_add_sums(const dc_book *book, const dc_trial *trial, bool all,
                              dc_support *support) {
    support->loss = dc_lp_add_column(support->lp, 0, book->max_loss, 0);
    support->missed = dc_lp_add_column(support->lp, 0, book->max_missed, 0);
    if (book->miss_rate > 0)
        dc_lp_add_row(support->lp, -INFINITY, book->max_blend,
                      (dc_term[]){{support->loss, 1}, {support->missed, book->miss_rate}}, 2);
    DC_TRY(add_losses(book, trial, all || isfinite(book->max_loss), support));
    if (all || isfinite(book->max_missed))
        add_misses(book, trial, support);
    return solve(support);
}

dc_status dc_support_add_rule(const dc_book *book, const dc_trial *trial, dc_support *support) {
    if (!support->feasible || !book->has_rule)
        return DAYCLEAR_OK;
    return dc_support_add_sums(book, trial, false, support);
}

dc_status dc_trial_judge(dc_book *book, dc_trial *trial, dc_account *account, bool *valid) {
    double *middle = NULL;
    DC_TRY(DC_ALLOC(&trial->scratch, middle, book->cell_count));
    for (size_t cell = 0; cell < book->cell_count; cell++)
        middle[cell] = (trial->low[cell] + trial->high[cell]) / 2;
    dc_account_trial(book, trial, trial->low, trial->high, account);
    bool possible = account->valid;
    dc_account_trial(book, trial, middle, middle, account);
    *valid = account->valid;
    if (!trial->intricate && (*valid || !possible))
        return DAYCLEAR_OK;
    dc_support support;
    dc_status status = dc_support_build(book, trial, 0, &support);
    for (size_t cell = 0; trial->intricate && support.feasible && cell < book->cell_count; cell++)
        middle[cell] = dc_lp_value(support.lp, (int)cell);
    dc_account_trial(book, trial, middle, middle, account);
    if (status == DAYCLEAR_OK)
        status = dc_support_add_rule(book, trial, &support);
    *valid = support.feasible;
    dc_lp_free(support.lp);
    return status;
}
