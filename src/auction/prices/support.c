#include "auction/prices/support.h"

#include "auction/curves/crossing.h"
#include "auction/curves/ranges.h"
#include "base/calendar.h"

#include <math.h>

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
    (void)dc_cross(curve, (const int[]){0}, 1, supply_mw - DC_SLOPE_ROUNDING_MW, 0, &less);
    (void)dc_cross(curve, (const int[]){0}, 1, supply_mw + DC_SLOPE_ROUNDING_MW, 0, &more);
    *low = fmin(*low, less.price);
    *high = fmax(*high, more.price);
}

/* Where the clearing needed an LP, rows tie the cells together, so each is bounded by its own curve
 * alone. With `extended`, a curve that has run out accepts any price beyond its end. */
static void bound_cells(const dc_book *book, dc_fixed_clearing *fixed, double tolerance_mw,
                        bool extended, dc_lp *lp) {
    const dc_day *day = book->day;
    for (size_t cell = 0; cell < book->cell_count; cell++) {
        double low = fixed->low[cell];
        double high = fixed->high[cell];
        bool empty = false;
        bool full = false;
        if (fixed->needs_lp) {
            const dc_coupling *coupling = &book->couplings[dc_period_of(book, cell)];
            const dc_net_curve *curve = &coupling->curves[dc_zone_of(book, cell)];
            dc_margin margin = coupling->margins[dc_zone_of(book, cell)];
            double supply_mw = dc_net_curve_supply_mw(curve, margin);
            dc_net_curve_range(curve, margin, tolerance_mw + DC_LP_NOISE_MW, DC_LP_NOISE_MW, &low,
                               &high);
            fixed->pinned[cell] = low == high;
            allow_for_rounding(curve, supply_mw, &low, &high);
            empty = extended && dc_net_curve_is_exhausted(curve, supply_mw, false, DC_LP_NOISE_MW);
            full = extended && dc_net_curve_is_exhausted(curve, supply_mw, true, DC_LP_NOISE_MW);
        }
        dc_lp_set_column_bounds(
            lp, (int)cell,
            empty ? book->lowest_price : fmax(day->price_floor, low - fixed->price_slack),
            full ? book->highest_price : fmin(day->price_cap, high + fixed->price_slack));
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

/* A zone's price is the region's, less its PTDFs times the binding limits' shadow prices (A11). */
static void add_region(const dc_book *book, const dc_fixed_clearing *fixed, int period,
                       dc_support *s) {
    const dc_day *day = book->day;
    int hub = DC_NONE;
    for (size_t i = 0; i < day->limits.count; i++) {
        const dc_flow_limit *limit = &day->limits.at[i];
        if (limit->period != period)
            continue;
        bool binds = limit->margin_mw - dc_limit_flow_mw(book, fixed, limit) <= DC_LP_NOISE_MW;
        s->shadow[i] = binds ? dc_lp_add_column(s->lp, 0, INFINITY, 0) : DC_NONE;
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
static dc_status add_ratios(const dc_book *book, dc_fixed_clearing *fixed, dc_support *s) {
    int *passed = NULL;
    DC_TRY(DC_ALLOC(&fixed->scratch, passed, book->bid_count));
    for (int i = 0; i < book->bid_count; i++) {
        int parent = book->bids[i].order->parent;
        bool held = fixed->accepted[i] && parent >= 0 && book->bids[parent].curtailable &&
                    fixed->ratio[parent] - fixed->ratio[i] < DC_RATIO_TOLERANCE;
        passed[i] = held ? dc_lp_add_column(s->lp, 0, INFINITY, 0) : DC_NONE;
    }
    for (int i = 0; i < book->bid_count; i++) {
        const dc_book_order *bid = &book->bids[i];
        double scale = 1 / (1 + bid->volume_mw);
        if (!fixed->accepted[i] || !bid->curtailable)
            continue;
        for (size_t at = 0; at < bid->leg_count; at++)
            dc_sum_add(&s->sum, (int)bid->legs[at].cell, scale * bid->sign * bid->legs[at].firm_mw);
        for (int other = 0; other < book->bid_count; other++)
            if (passed[other] >= 0 && (other == i || book->bids[other].order->parent == i))
                dc_sum_add(&s->sum, passed[other], other == i ? -scale : scale);
        double even = -scale * bid->firm_value;
        dc_sum_add_row(&s->sum, s->lp,
                       fixed->ratio[i] > bid->order->min_ratio + DC_RATIO_TOLERANCE ? even
                                                                                    : -INFINITY,
                       fixed->ratio[i] < 1 - DC_RATIO_TOLERANCE ? even : INFINITY);
    }
    return DAYCLEAR_OK;
}

/* A ramped order's steps follow the price less the duals of the ramps before and after the period.
 */
static void add_ramps(const dc_book *book, const dc_fixed_clearing *fixed, const dc_book_order *bid,
                      dc_support *s) {
    double volume_mw[DC_MAX_PERIODS] = {0};
    for (size_t at = 0; at < bid->leg_count; at++)
        volume_mw[bid->order->steps.at[at].period] += fixed->leg_mw[bid->first_leg + at];
    size_t at = 0;
    for (int period = 0, into = DC_NONE; period < book->day->period_count; period++) {
        double low = -INFINITY;
        double high = INFINITY;
        for (; at < bid->leg_count && bid->order->steps.at[at].period == period; at++) {
            const dc_leg *leg = &bid->legs[at];
            double free_mw = fixed->leg_mw[bid->first_leg + at] - leg->firm_mw;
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

dc_status dc_support_build(dc_book *book, dc_fixed_clearing *fixed, double tolerance_mw,
                           dc_support *support) {
    const dc_day *day = book->day;
    *support = (dc_support){.sum.arena = &fixed->scratch};
    DC_TRY(dc_lp_new(fixed->scratch.error, &support->lp));
    DC_TRY(DC_ALLOC(&fixed->scratch, support->shadow, day->limits.count));
    for (size_t cell = 0; cell < book->cell_count; cell++)
        dc_lp_add_column(support->lp, 0, 0, 0);
    /* A solver needs a row. */
    dc_lp_add_row(support->lp, -INFINITY, INFINITY, &(dc_term){0, 1}, 1);
    for (int period = 0; period < day->period_count; period++) {
        dc_coupling *coupling = &book->couplings[period];
        size_t first = dc_zone_slot(day, period, 0);
        if (tolerance_mw > 0 && !fixed->needs_lp)
            DC_TRY(dc_widen_ranges(coupling, &fixed->export_mw[first], &fixed->scratch,
                                   &fixed->low[first], &fixed->high[first]));
        add_lines(coupling,
                  day->zone_count * tolerance_mw +
                      (fixed->needs_lp ? DC_LP_NOISE_MW : DC_LINE_ROUNDINGS * coupling->noise_mw),
                  support->lp);
        add_region(book, fixed, period, support);
    }
    DC_TRY(add_ratios(book, fixed, support));
    for (int i = 0; i < book->bid_count; i++)
        if (fixed->accepted[i] && book->bids[i].ramped)
            add_ramps(book, fixed, &book->bids[i], support);
    for (int extended = 0; extended <= fixed->needs_lp && !support->feasible; extended++) {
        bound_cells(book, fixed, tolerance_mw, extended, support->lp);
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
static dc_status add_losses(const dc_book *book, const dc_fixed_clearing *fixed, bool counted,
                            dc_support *s) {
    int *passed = NULL;
    int paid = counted ? dc_lp_add_row(s->lp, -INFINITY, 0, &(dc_term){s->loss, -1}, 1) : DC_NONE;
    DC_TRY(DC_ALLOC(s->sum.arena, passed, book->bid_count));
    for (int i = 0; i < book->bid_count; i++)
        passed[i] = fixed->accepted[i] && book->bids[i].order->parent >= 0
                        ? dc_lp_add_column(s->lp, 0, INFINITY, 0)
                        : DC_NONE;
    for (int i = 0; i < book->bid_count; i++) {
        const dc_book_order *bid = &book->bids[i];
        bool income = bid->income_condition;
        double scale = 1 / (1 + bid->volume_mw);
        double constant = -scale * bid->fixed_cost;
        if (!fixed->accepted[i] || (paid < 0 && !income))
            continue;
        if (!income && book->max_loss > 0) {
            int loss = dc_lp_add_column(s->lp, 0, INFINITY, 0);
            dc_lp_set_column(s->lp, loss, &(dc_term){paid, 1}, 1);
            dc_sum_add(&s->sum, loss, scale);
        }
        for (size_t at = 0; at < bid->leg_count; at++)
            constant += add_earnings(bid, &bid->legs[at], fixed->leg_mw[bid->first_leg + at], scale,
                                     &s->sum);
        for (int other = 0; other < book->bid_count; other++)
            if (passed[other] >= 0 && (other == i || book->bids[other].order->parent == i))
                dc_sum_add(&s->sum, passed[other], other == i ? -scale : scale);
        dc_sum_add_row(&s->sum, s->lp, -constant - fixed->price_slack, INFINITY);
    }
    return DAYCLEAR_OK;
}

/* `missed` is at least what the order could earn. A free step that may be in or out of the money
 * gets a column for its gain. */
static void add_potential(const dc_fixed_clearing *fixed, const dc_book_order *bid, int missed,
                          dc_support *s) {
    double scale = 1 / (1 + bid->volume_mw);
    double constant = -scale * bid->fixed_cost;
    for (const dc_leg *leg = bid->legs; leg < bid->legs + bid->leg_count; leg++) {
        bool unsure = fixed->needs_lp ||
                      (fixed->low[leg->cell] < leg->price && leg->price < fixed->high[leg->cell]);
        bool in_money =
            bid->sign * ((fixed->low[leg->cell] + fixed->high[leg->cell]) / 2 - leg->price) > 0;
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
    dc_sum_add_row(&s->sum, s->lp, -INFINITY, -constant + fixed->price_slack);
}

static void add_misses(const dc_book *book, const dc_fixed_clearing *fixed, dc_support *s) {
    int total = dc_lp_add_row(s->lp, -INFINITY, 0, &(dc_term){s->missed, -1}, 1);
    for (int first = 0; first < book->bid_count; first++) {
        bool rejected = book->bids[first].first_in_group == first;
        for (int i = first; i >= 0 && rejected; i = book->bids[i].next_in_group)
            rejected = !fixed->accepted[i];
        if (!rejected)
            continue;
        int missed = dc_lp_add_column(s->lp, 0, book->max_missed, 0);
        dc_lp_set_column(s->lp, missed, &(dc_term){total, 1}, 1);
        for (int i = first; i >= 0; i = book->bids[i].next_in_group)
            if (book->bids[i].may_miss)
                add_potential(fixed, &book->bids[i], missed, s);
    }
}

dc_status dc_support_add_sums(const dc_book *book, const dc_fixed_clearing *fixed, bool all,
                              dc_support *support) {
    support->loss = dc_lp_add_column(support->lp, 0, book->max_loss, 0);
    support->missed = dc_lp_add_column(support->lp, 0, book->max_missed, 0);
    if (book->miss_rate > 0)
        dc_lp_add_row(support->lp, -INFINITY, book->max_blend,
                      (dc_term[]){{support->loss, 1}, {support->missed, book->miss_rate}}, 2);
    DC_TRY(add_losses(book, fixed, all || isfinite(book->max_loss), support));
    if (all || isfinite(book->max_missed))
        add_misses(book, fixed, support);
    return solve(support);
}

dc_status dc_support_add_rule(const dc_book *book, const dc_fixed_clearing *fixed,
                              dc_support *support) {
    if (!support->feasible || !book->has_rule)
        return DAYCLEAR_OK;
    return dc_support_add_sums(book, fixed, false, support);
}

dc_status dc_check_selection(dc_book *book, dc_fixed_clearing *fixed, dc_surpluses *surpluses,
                             bool *valid) {
    double *middle = NULL;
    DC_TRY(DC_ALLOC(&fixed->scratch, middle, book->cell_count));
    for (size_t cell = 0; cell < book->cell_count; cell++)
        middle[cell] = (fixed->low[cell] + fixed->high[cell]) / 2;
    dc_surpluses_of_clearing(book, fixed, fixed->low, fixed->high, surpluses);
    bool possible = surpluses->valid;
    dc_surpluses_of_clearing(book, fixed, middle, middle, surpluses);
    *valid = surpluses->valid;
    if (!fixed->needs_lp && (*valid || !possible))
        return DAYCLEAR_OK;
    dc_support support;
    dc_status status = dc_support_build(book, fixed, 0, &support);
    for (size_t cell = 0; fixed->needs_lp && support.feasible && cell < book->cell_count; cell++)
        middle[cell] = dc_lp_value(support.lp, (int)cell);
    dc_surpluses_of_clearing(book, fixed, middle, middle, surpluses);
    if (status == DAYCLEAR_OK)
        status = dc_support_add_rule(book, fixed, &support);
    *valid = support.feasible;
    dc_lp_free(support.lp);
    return status;
}
