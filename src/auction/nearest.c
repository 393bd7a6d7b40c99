#include "auction/nearest.h"

#include "auction/record.h"
#include "auction/slices.h"
#include "auction/support.h"

#include <math.h>

/* A range this narrow is one price and the slack around it. */
static bool is_point(const dc_trial *trial, size_t cell) {
    return (trial->intricate && trial->pinned[cell]) ||
           trial->high[cell] - trial->low[cell] <= 1e-9 + 10 * trial->price_slack;
}

static dc_status solve(dc_lp *lp, dc_error *error) {
    dc_lp_outcome outcome = DC_LP_INFEASIBLE;
    DC_TRY(dc_lp_solve(lp, &outcome));
    return outcome == DC_LP_OPTIMAL ? DAYCLEAR_OK
                                    : DC_FAIL(error, "the clearing prices are lost to rounding");
}

/* With `all`, even for the cells whose range is a point so far. A range that reaches beyond the
 * price limits is cut off there, as far as it can be. */
static dc_status find_ranges(const dc_book *book, dc_lp *lp, bool all, dc_trial *trial) {
    for (size_t cell = 0; cell < book->cell_count; cell++) {
        double ends[2];
        if (!all && is_point(trial, cell))
            continue;
        for (int end = 0; end < 2; end++) {
            dc_lp_set_profit(lp, (int)cell, end ? 1 : -1);
            DC_TRY(solve(lp, trial->scratch.error));
            ends[end] = dc_lp_value(lp, (int)cell);
        }
        dc_lp_set_profit(lp, (int)cell, 0);
        trial->low[cell] = fmin(ends[1], fmax(ends[0], book->day->price_floor));
        trial->high[cell] = fmax(trial->low[cell], fmin(ends[1], book->day->price_cap));
    }
    return DAYCLEAR_OK;
}

/* Half the squared distance from a target is the cost of supplying it on a curve of slope one. */
static dc_status approach(const dc_book *book, dc_lp *lp, const double *target, dc_trial *trial) {
    double far = 2 * (book->highest_price - book->lowest_price) + 1;
    dc_point points[] = {{-far, .before_mw = -far}, {0}, {far, .before_mw = far}};
    dc_net_curve distance = {points, DC_COUNT(points), 0};
    dc_sliced_curve *curves = NULL;
    double error = 0;
    DC_TRY(DC_ALLOC(&trial->scratch, curves, book->cell_count));
    for (size_t cell = 0; cell < book->cell_count; cell++) {
        int row = dc_lp_add_row(lp, -target[cell], -target[cell], &(dc_term){(int)cell, -1}, 1);
        DC_TRY(dc_slices_add(lp, &trial->scratch, &distance, row, &curves[cell]));
    }
    DC_TRY(dc_slices_solve(lp, &trial->scratch, curves, book->cell_count, &error));
    return isfinite(error)
               ? DAYCLEAR_OK
               : DC_FAIL(trial->scratch.error, "the clearing prices are lost to rounding");
}

/* Takes the slack's crumbs off a price that is a round one, and keeps it within its range. */
static void tidy(const dc_trial *trial, size_t cell, double *price) {
    double *values[] = {price, &trial->low[cell], &trial->high[cell]};
    for (size_t i = 0; i < DC_COUNT(values) && (trial->intricate || i == 0); i++) {
        double round = nearbyint(*values[i] * 1e3) / 1e3 + 0.0;
        *values[i] = fabs(round - *values[i]) <= 1e-9 + 3 * trial->price_slack ? round : *values[i];
    }
    bool point = is_point(trial, cell);
    trial->low[cell] = point ? *price : fmin(trial->low[cell], *price);
    trial->high[cell] = point ? *price : fmax(trial->high[cell], *price);
}

static double target_price(const dc_book *book, const dc_trial *trial, size_t cell) {
    if (trial->intricate && trial->pinned[cell])
        return book->couplings[dc_period_of(book, cell)].margins[dc_zone_of(book, cell)].price;
    return dc_pick_price(book->day->price_pick, trial->low[cell], trial->high[cell]);
}

static dc_status choose(dc_book *book, dc_trial *trial, double tolerance_mw, dc_support *support,
                        double *price, double *shadow_price) {
    DC_TRY(dc_support_build(book, trial, tolerance_mw, support));
    if (trial->intricate && support->feasible)
        DC_TRY(find_ranges(book, support->lp, true, trial));
    for (size_t cell = 0; cell < book->cell_count; cell++)
        price[cell] = target_price(book, trial, cell);
    if (!trial->intricate && !book->has_rule)
        return DAYCLEAR_OK;
    DC_TRY(dc_support_add_rule(book, trial, support));
    if (!support->feasible)
        return DAYCLEAR_OK;
    DC_TRY(find_ranges(book, support->lp, false, trial));
    DC_TRY(approach(book, support->lp, price, trial));
    for (size_t cell = 0; cell < book->cell_count; cell++) {
        price[cell] = dc_lp_value(support->lp, (int)cell);
        tidy(trial, cell, &price[cell]);
    }
    for (size_t i = 0; i < book->day->limits.count; i++)
        shadow_price[i] = fmax(0, dc_lp_value(support->lp, support->shadow[i]));
    return DAYCLEAR_OK;
}

dc_status dc_nearest_prices(dc_book *book, dc_trial *trial, double tolerance_mw, double *price,
                            double *shadow_price) {
    /* Slack only where rounding calls for it; a trial that is valid by a hair may need more than it
     * had in the search. */
    for (int attempt = 0; attempt < 3; attempt++) {
        dc_support support;
        DC_TRY(dc_trial_clear(book, trial));
        trial->price_slack = attempt * (trial->price_slack + attempt * 5e-7);
        dc_status status = choose(book, trial, tolerance_mw, &support, price, shadow_price);
        dc_lp_free(support.lp);
        if (status != DAYCLEAR_OK || support.feasible)
            return status;
    }
    return DC_FAIL(trial->scratch.error, "the clearing prices are lost to rounding");
}
