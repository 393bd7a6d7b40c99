#include "auction/prices/support.h"

#include "auction/curves/ranges.h"
#include "auction/curves/record.h"
#include "auction/prices/dual_face.h"
#include "auction/prices/floor_and_cap.h"
#include "auction/prices/rule_rows.h"

#include <math.h>

/* Where a line could carry more, the far end cannot be the dearer one (A10). */
static void add_lines(const dc_coupling *coupling, double tolerance_mw, dc_price_space *space) {
    const dc_day *day = coupling->day;
    for (size_t i = 0; i < day->lines.count; i++) {
        bool forward = coupling->capacities[i].forward_mw - coupling->flow_mw[i] > tolerance_mw;
        bool reverse = coupling->capacities[i].reverse_mw + coupling->flow_mw[i] > tolerance_mw;
        size_t from = dc_zone_slot(day, coupling->period, day->lines.at[i].from);
        size_t to = dc_zone_slot(day, coupling->period, day->lines.at[i].to);
        if (!(forward || reverse) ||
            space->prices[from].terms.count + space->prices[to].terms.count == 0)
            continue;
        dc_price_space_add_price(space, to, 1);
        dc_price_space_add_price(space, from, -1);
        dc_price_space_require(space, reverse ? 0 : -INFINITY, forward ? 0 : INFINITY);
    }
}

/* Without an LP, market coupling has each cell's range, and only lines tie the cells together. */
static dc_status add_period(dc_book *book, dc_fixed_clearing *fixed, int period,
                            double tolerance_mw, dc_price_space *space) {
    const dc_day *day = book->day;
    dc_coupling *coupling = &book->couplings[period];
    size_t first = dc_zone_slot(day, period, 0);
    if (tolerance_mw > 0)
        DC_TRY(dc_widen_ranges(coupling, &fixed->export_mw[first], &fixed->scratch,
                               &fixed->low[first], &fixed->high[first]));
    for (size_t cell = first; cell < first + (size_t)day->zone_count; cell++) {
        dc_term term = {.value = 1};
        if (fixed->high[cell] - fixed->low[cell] <= DC_PRICE_ROUNDING) {
            space->prices[cell].constant =
                dc_pick_price(day->price_pick, fixed->low[cell], fixed->high[cell]);
            continue;
        }
        DC_TRY(dc_price_space_add_column(space, fixed->low[cell], fixed->high[cell], &term.index));
        DC_TRY(DC_PUSH(space->arena, &space->prices[cell].terms, term));
    }
    add_lines(coupling, day->zone_count * tolerance_mw + DC_LINE_ROUNDINGS * coupling->noise_mw,
              space);
    return DAYCLEAR_OK;
}

dc_status dc_support_build(dc_book *book, dc_fixed_clearing *fixed, double tolerance_mw,
                           dc_price_space *space) {
    DC_TRY(dc_price_space_new(&fixed->scratch, dc_price_count(book), space));
    space->limits = fixed->limits;
    if (!fixed->needs_lp) {
        for (int period = 0; period < book->day->period_count; period++)
            DC_TRY(add_period(book, fixed, period, tolerance_mw, space));
        return dc_price_space_solve(space);
    }
    DC_TRY(dc_add_dual_face(book, fixed, tolerance_mw, space));
    for (size_t cell = 0; cell < book->cell_count; cell++) {
        if (space->prices[cell].terms.count == 0) {
            fixed->low[cell] = space->prices[cell].constant;
            fixed->high[cell] = space->prices[cell].constant;
        }
    }
    return DAYCLEAR_OK;
}

/* Sets one set of supporting prices. False if they go beyond the floor or the cap, which they may
 * only if all do. */
static bool take_any_prices(const dc_book *book, const dc_fixed_clearing *fixed, double *price) {
    bool within = true;
    for (size_t cell = 0; cell < book->cell_count; cell++) {
        price[cell] = fixed->needs_lp ? dc_pwl_price(fixed->lp.lp, (int)cell)
                                      : (fixed->low[cell] + fixed->high[cell]) / 2;
        within = within && price[cell] >= book->cells[cell].limits.floor - DC_PRICE_ROUNDING &&
                 price[cell] <= book->cells[cell].limits.cap + DC_PRICE_ROUNDING;
    }
    dc_book_clip_prices(book, price);
    return within;
}

static bool may_be_valid(const dc_book *book, const dc_fixed_clearing *fixed,
                         dc_surpluses *surpluses) {
    dc_surpluses_of_clearing(book, fixed, fixed->low, fixed->high, surpluses);
    return surpluses->valid;
}

static dc_status search_prices(dc_book *book, dc_fixed_clearing *fixed, dc_surpluses *surpluses,
                               dc_price_space *space, bool *valid) {
    if (!fixed->needs_lp && !may_be_valid(book, fixed, surpluses))
        return DAYCLEAR_OK;
    DC_TRY(dc_support_build(book, fixed, 0, space));
    if (!space->feasible || !may_be_valid(book, fixed, surpluses))
        return DAYCLEAR_OK;
    DC_TRY(dc_add_rule_rows(book, fixed, space));
    *valid = space->feasible;
    return DAYCLEAR_OK;
}

dc_status dc_check_selection(dc_book *book, dc_fixed_clearing *fixed, dc_surpluses *surpluses,
                             bool *valid) {
    double *price = NULL;
    DC_TRY(DC_ALLOC(&fixed->scratch, price, book->cell_count));
    bool within_limits = take_any_prices(book, fixed, price);
    dc_surpluses_of_clearing(book, fixed, price, price, surpluses);
    *valid = within_limits && surpluses->valid;
    if (*valid)
        return DAYCLEAR_OK;
    dc_price_space space = {0};
    dc_status status = search_prices(book, fixed, surpluses, &space, valid);
    fixed->stopped = space.stopped;
    dc_price_space_free(&space);
    dc_surpluses_of_clearing(book, fixed, price, price, surpluses);
    return status;
}
