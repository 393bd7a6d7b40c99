#include "auction/prices/nearest.h"

#include "auction/curves/record.h"
#include "auction/prices/extremes.h"
#include "auction/prices/floor_and_cap.h"
#include "auction/prices/linearisation.h"
#include "auction/prices/rule_rows.h"
#include "auction/prices/support.h"

#include <math.h>

typedef struct {
    dc_book *book;
    dc_fixed_clearing *fixed;
    dc_price_choice *choice;
    dc_price_space space;
    double *target, *low, *high; /* [cell]; the clearing's own ranges must stay wide for the rule */
} pricing;

/* A range that reaches beyond the floor or the cap is cut off there, as far as it can be. */
static dc_status find_ranges(pricing *p) {
    const dc_day *day = p->book->day;
    p->space.limits = p->choice->limits;
    DC_TRY(dc_find_price_extremes(day, &p->space, p->low, p->high));
    p->space.limits = p->fixed->limits;
    p->choice->cut_short = p->space.stopped;
    for (size_t cell = 0; cell < p->book->zone_cell_count; cell++) {
        dc_price_limits limits = p->book->cells[cell].limits;
        double high = p->high[cell];
        p->low[cell] = fmin(high, fmax(p->low[cell], limits.floor));
        p->high[cell] = fmax(p->low[cell], fmin(high, limits.cap));
    }
    return p->space.stopped ? dc_price_space_solve(&p->space) : DAYCLEAR_OK;
}

static void read_prices(pricing *p) {
    for (size_t i = 0; i < dc_price_count(p->book); i++)
        p->choice->price[i] = dc_affine_value(&p->space.prices[i], p->space.lp);
}

/* A range that was cut off at the floor or the cap may only seem to be a point. */
static bool is_unique(const pricing *p, size_t cell) {
    dc_price_limits limits = p->book->cells[cell].limits;
    return p->high[cell] - p->low[cell] <= DC_PRICE_ROUNDING &&
           (p->space.prices[cell].terms.count == 0 ||
            (p->low[cell] > limits.floor && p->high[cell] < limits.cap));
}

/* Half the squared distance from a target is the cost of supplying it on a curve of slope one. */
static dc_status approach_targets(pricing *p) {
    dc_price_space *space = &p->space;
    double far = 2 * (p->book->highest_price - p->book->lowest_price) + 1;
    dc_point points[] = {{-far, .before_mw = -far}, {0}, {far, .before_mw = far}};
    dc_net_curve distance = {points, DC_COUNT(points), 0};
    dc_sliced_curve *curves = NULL;
    size_t count = 0;
    dc_lp_outcome outcome = DC_LP_OPTIMAL;
    DC_TRY(DC_ALLOC(space->arena, curves, p->book->cell_count));
    for (size_t cell = 0; cell < p->book->zone_cell_count; cell++) {
        if (is_unique(p, cell))
            continue;
        dc_price_space_add_price(space, cell, -1);
        int row = dc_price_space_add_row(space, -p->target[cell], -p->target[cell]);
        if (row != DC_NONE)
            DC_TRY(dc_slices_add(space->lp, space->arena, &distance, row, &curves[count++]));
    }
    if (count == 0)
        return DAYCLEAR_OK;
    dc_lp_limit(space->lp, p->choice->limits);
    DC_TRY(dc_slices_solve(space->lp, space->arena, curves, count, &outcome));
    p->choice->cut_short = outcome == DC_LP_STOPPED;
    if (outcome == DC_LP_OPTIMAL)
        read_prices(p);
    return outcome == DC_LP_OPTIMAL || outcome == DC_LP_STOPPED
               ? DAYCLEAR_OK
               : DC_PRICES_LOST(space->arena->error);
}

/* Rounds a price that is within its slack of a round one. */
static double tidy(const dc_fixed_clearing *fixed, double price) {
    double round = nearbyint(price * DC_PRICE_GRID) / DC_PRICE_GRID + 0.0;
    return fabs(round - price) <= DC_PRICE_ROUNDING + DC_SLACKS_IN_A_PRICE * fixed->price_slack
               ? round
               : price;
}

static void publish_range(pricing *p, size_t cell) {
    dc_fixed_clearing *fixed = p->fixed;
    double price = tidy(fixed, p->choice->price[cell]);
    double low = tidy(fixed, p->low[cell]);
    double high = tidy(fixed, p->high[cell]);
    bool point = p->choice->cut_short ||
                 high - low <= DC_PRICE_ROUNDING + DC_SLACKS_IN_A_POINT * fixed->price_slack;
    p->choice->price[cell] = price;
    fixed->low[cell] = point ? price : fmin(low, price);
    fixed->high[cell] = point ? price : fmax(high, price);
}

static dc_status choose(pricing *p, bool *found) {
    dc_book *book = p->book;
    dc_fixed_clearing *fixed = p->fixed;
    DC_TRY(dc_support_build(book, fixed, p->choice->tolerance_mw, &p->space));
    p->low = dc_arena_copy(&fixed->scratch, fixed->low, book->cell_count, sizeof *p->low);
    p->high = dc_arena_copy(&fixed->scratch, fixed->high, book->cell_count, sizeof *p->high);
    DC_TRY(DC_CHECK(p->low && p->high));
    DC_TRY(DC_ALLOC(&fixed->scratch, p->target, book->cell_count));
    if (fixed->needs_lp && p->space.feasible)
        DC_TRY(find_ranges(p));
    for (size_t cell = 0; cell < book->zone_cell_count; cell++) {
        p->target[cell] = dc_pick_price(book->day->price_pick, p->low[cell], p->high[cell]);
        p->choice->price[cell] = p->target[cell];
    }
    DC_TRY(dc_add_rule_rows(book, fixed, &p->space));
    *found = p->space.feasible;
    if (!*found || (!fixed->needs_lp && !book->has_rule))
        return DAYCLEAR_OK;
    read_prices(p);
    if (book->has_rule && !p->choice->cut_short)
        DC_TRY(find_ranges(p));
    if (!p->choice->cut_short)
        DC_TRY(approach_targets(p));
    for (size_t cell = 0; cell < book->zone_cell_count; cell++)
        publish_range(p, cell);
    dc_book_average_prices(book, p->choice->price);
    return DAYCLEAR_OK;
}

dc_status dc_nearest_prices(dc_book *book, dc_fixed_clearing *fixed, dc_price_choice *choice) {
    /* Slack is added only where rounding calls for it. A clearing that is barely valid may need
     * more than it had in the search. */
    for (int attempt = 0; attempt < DC_PRICING_ATTEMPTS; attempt++) {
        pricing p = {book, fixed, choice};
        bool found = false;
        DC_TRY(dc_clear_fixed(book, fixed));
        fixed->price_slack = attempt * attempt * DC_RETRY_PRICE_SLACK;
        dc_status status = fixed->balanced ? choose(&p, &found) : DAYCLEAR_OK;
        dc_price_space_free(&p.space);
        if (found && status == DAYCLEAR_OK)
            return DAYCLEAR_OK;
        if (status != DAYCLEAR_OK && !dc_failed_numerically(status, fixed->scratch.error))
            return status;
    }
    return DC_PRICES_LOST(fixed->scratch.error);
}
