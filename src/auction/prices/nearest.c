#include "auction/prices/nearest.h"

#include "auction/curves/record.h"
#include "auction/prices/support.h"
#include "auction/relaxation/linearisation.h"

#include <math.h>

/* A range this narrow is one price and the slack around it. */
static bool is_point(const dc_fixed_clearing *fixed, size_t cell) {
    return (fixed->needs_lp && fixed->pinned[cell]) ||
           fixed->high[cell] - fixed->low[cell] <=
               DC_PRICE_ROUNDING + DC_SLACKS_IN_A_POINT * fixed->price_slack;
}

static dc_status solve(dc_lp *lp, dc_error *error) {
    dc_lp_outcome outcome = DC_LP_INFEASIBLE;
    DC_TRY(dc_lp_solve(lp, &outcome));
    return outcome == DC_LP_OPTIMAL ? DAYCLEAR_OK
                                    : DC_FAIL(error, "the clearing prices are lost to rounding");
}

/* With `all`, even for the cells whose range is a point so far. A range that reaches beyond the
 * price limits is cut off there, as far as it can be. */
static dc_status find_ranges(const dc_book *book, dc_lp *lp, bool all, dc_fixed_clearing *fixed) {
    for (size_t cell = 0; cell < book->cell_count; cell++) {
        double ends[2];
        if (!all && is_point(fixed, cell))
            continue;
        for (int end = 0; end < 2; end++) {
            dc_lp_set_profit(lp, (int)cell, end ? 1 : -1);
            DC_TRY(solve(lp, fixed->scratch.error));
            ends[end] = dc_lp_value(lp, (int)cell);
        }
        dc_lp_set_profit(lp, (int)cell, 0);
        fixed->low[cell] = fmin(ends[1], fmax(ends[0], book->day->price_floor));
        fixed->high[cell] = fmax(fixed->low[cell], fmin(ends[1], book->day->price_cap));
    }
    return DAYCLEAR_OK;
}

/* Half the squared distance from a target is the cost of supplying it on a curve of slope one. */
static dc_status approach(const dc_book *book, dc_lp *lp, const double *target,
                          dc_fixed_clearing *fixed) {
    double far = 2 * (book->highest_price - book->lowest_price) + 1;
    dc_point points[] = {{-far, .before_mw = -far}, {0}, {far, .before_mw = far}};
    dc_net_curve distance = {points, DC_COUNT(points), 0};
    dc_sliced_curve *curves = NULL;
    double error = 0;
    DC_TRY(DC_ALLOC(&fixed->scratch, curves, book->cell_count));
    for (size_t cell = 0; cell < book->cell_count; cell++) {
        int row = dc_lp_add_row(lp, -target[cell], -target[cell], &(dc_term){(int)cell, -1}, 1);
        DC_TRY(dc_slices_add(lp, &fixed->scratch, &distance, row, &curves[cell]));
    }
    DC_TRY(dc_slices_solve(lp, &fixed->scratch, curves, book->cell_count, &error));
    return isfinite(error)
               ? DAYCLEAR_OK
               : DC_FAIL(fixed->scratch.error, "the clearing prices are lost to rounding");
}

/* Rounds a price that is within its slack of a round one, and keeps it within its range. */
static void tidy(const dc_fixed_clearing *fixed, size_t cell, double *price) {
    double *values[] = {price, &fixed->low[cell], &fixed->high[cell]};
    for (size_t i = 0; i < DC_COUNT(values) && (fixed->needs_lp || i == 0); i++) {
        double round = nearbyint(*values[i] * DC_PRICE_GRID) / DC_PRICE_GRID + 0.0;
        *values[i] = fabs(round - *values[i]) <=
                             DC_PRICE_ROUNDING + DC_SLACKS_IN_A_PRICE * fixed->price_slack
                         ? round
                         : *values[i];
    }
    bool point = is_point(fixed, cell);
    fixed->low[cell] = point ? *price : fmin(fixed->low[cell], *price);
    fixed->high[cell] = point ? *price : fmax(fixed->high[cell], *price);
}

static double target_price(const dc_book *book, const dc_fixed_clearing *fixed, size_t cell) {
    if (fixed->needs_lp && fixed->pinned[cell])
        return book->couplings[dc_period_of(book, cell)].margins[dc_zone_of(book, cell)].price;
    return dc_pick_price(book->day->price_pick, fixed->low[cell], fixed->high[cell]);
}

static dc_status choose(dc_book *book, dc_fixed_clearing *fixed, double tolerance_mw,
                        dc_support *support, double *price, double *shadow_price) {
    DC_TRY(dc_support_build(book, fixed, tolerance_mw, support));
    if (fixed->needs_lp && support->feasible)
        DC_TRY(find_ranges(book, support->lp, true, fixed));
    for (size_t cell = 0; cell < book->cell_count; cell++)
        price[cell] = target_price(book, fixed, cell);
    if (!fixed->needs_lp && !book->has_rule)
        return DAYCLEAR_OK;
    DC_TRY(dc_support_add_rule(book, fixed, support));
    if (!support->feasible)
        return DAYCLEAR_OK;
    DC_TRY(find_ranges(book, support->lp, false, fixed));
    DC_TRY(approach(book, support->lp, price, fixed));
    for (size_t cell = 0; cell < book->cell_count; cell++) {
        price[cell] = dc_lp_value(support->lp, (int)cell);
        tidy(fixed, cell, &price[cell]);
    }
    for (size_t i = 0; i < book->day->limits.count; i++)
        shadow_price[i] = fmax(0, dc_lp_value(support->lp, support->shadow[i]));
    return DAYCLEAR_OK;
}

dc_status dc_nearest_prices(dc_book *book, dc_fixed_clearing *fixed, double tolerance_mw,
                            double *price, double *shadow_price) {
    /* Slack is added only where rounding calls for it. A clearing that is barely valid may need
     * more than it had in the search. */
    for (int attempt = 0; attempt < DC_PRICING_ATTEMPTS; attempt++) {
        dc_support support;
        DC_TRY(dc_clear_fixed(book, fixed));
        fixed->price_slack = attempt * (fixed->price_slack + attempt * DC_RETRY_PRICE_SLACK);
        dc_status status = choose(book, fixed, tolerance_mw, &support, price, shadow_price);
        dc_lp_free(support.lp);
        if (status != DAYCLEAR_OK || support.feasible)
            return status;
    }
    return DC_FAIL(fixed->scratch.error, "the clearing prices are lost to rounding");
}
