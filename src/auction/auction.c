/* Simple orders tie no period to another, so each period is cleared on its own. The bound is the
 * dual objective at the clearing prices, summed from the orders and not from the merged curves. A
 * day with other orders, or with more than capacities in its network, goes to the search. */
#include "auction/auction.h"

#include "auction/curves/ranges.h"
#include "auction/curves/record.h"
#include "auction/search/publish.h"

#include <math.h>
#include <string.h>

/* A SYSTEM book that no line reaches holds the other zones' orders once more, so it alone counts
 * towards welfare. Returns that zone, or DC_NONE where every zone counts. */
static int reference_zone(const dc_coupling *coupling) {
    const dc_day *day = coupling->day;
    int reference = DC_NONE;
    for (size_t i = 0; i < coupling->order_curve_count; i++)
        if (strcmp(day->zones[coupling->orders[i].zone], DC_SYSTEM) == 0)
            reference = coupling->orders[i].zone;
    for (size_t i = 0; i < day->lines.count; i++)
        if (coupling->capacities[i].stated &&
            (day->lines.at[i].from == reference || day->lines.at[i].to == reference))
            return DC_NONE;
    return reference;
}

/* No balanced outcome can give more welfare in an hour than this, whatever the prices. */
static double dual_value(const dc_coupling *coupling, int reference, const double *prices) {
    const dc_day *day = coupling->day;
    double value = 0;
    for (size_t i = 0; i < coupling->order_curve_count; i++) {
        const dc_curve *curve = &coupling->orders[i];
        if (reference >= 0 && curve->zone != reference)
            continue;
        value += dc_curve_surplus(day, curve, prices[curve->zone]);
    }
    for (int zone = 0; zone < day->zone_count; zone++)
        if (reference < 0 || zone == reference)
            value -=
                prices[zone] * day->border_export_mw[dc_zone_slot(day, coupling->period, zone)];
    for (size_t i = 0; reference < 0 && i < day->lines.count; i++) {
        double spread = prices[day->lines.at[i].to] - prices[day->lines.at[i].from];
        value += fmax(spread * coupling->capacities[i].forward_mw,
                      -spread * coupling->capacities[i].reverse_mw);
    }
    return value;
}

static dc_status clear_period(const dc_day *day, int period, dc_arena *scratch,
                              dc_outcome *outcome) {
    dc_coupling coupling;
    double *low = NULL;
    double *high = NULL;
    size_t first = dc_zone_slot(day, period, 0);
    DC_TRY(dc_coupling_build(day, period, scratch, scratch, &coupling));
    DC_TRY(DC_ALLOC(scratch, low, day->zone_count));
    DC_TRY(DC_ALLOC(scratch, high, day->zone_count));
    if (!dc_coupling_solve(&coupling, &day->border_export_mw[first]))
        return dc_explain_imbalance(&coupling, scratch->error);
    if (coupling.order_curve_count == 0)
        return DAYCLEAR_OK;
    int reference = reference_zone(&coupling);
    dc_coupling_ranges(&coupling, 0, low, high);
    outcome->bound += dual_value(&coupling, reference, low) * day->period_h;
    DC_TRY(dc_widen_ranges(&coupling, &day->border_export_mw[first], scratch, low, high));
    for (int zone = 0; zone < day->zone_count; zone++)
        outcome->zones[first + (size_t)zone] =
            (dc_zone_result){.price = dc_pick_price(day->price_pick, low[zone], high[zone]),
                             .price_low = low[zone],
                             .price_high = high[zone]};
    dc_record_period(&coupling, reference, outcome);
    return DAYCLEAR_OK;
}

static dc_status clear_periods(const dc_day *day, const dc_clearing *clearing, dc_error *error,
                               dc_outcome *outcome) {
    dc_arena scratch = {.error = error};
    dc_status status = DAYCLEAR_OK;
    for (int period = 0; period < day->period_count && status == DAYCLEAR_OK; period++) {
        dc_arena_reset(&scratch);
        status = clearing->stop && *clearing->stop ? DC_INTERRUPTED(error)
                                                   : clear_period(day, period, &scratch, outcome);
    }
    dc_arena_free(&scratch);
    return status;
}

static void remark_curtailment(const dc_day *day, dc_outcome *outcome) {
    double mwh = 0;
    size_t first = 0;
    for (size_t slot = 0; slot < dc_zone_slot(day, day->period_count, 0); slot++) {
        first = mwh == 0 ? slot : first;
        mwh += outcome->zones[slot].curtailed_mw * day->period_h;
    }
    if (mwh > 0)
        DC_REMARK(outcome, "%.6g MWh of demand curtailed at the price cap, first in %s, period %zu",
                  mwh, day->zones[first % (size_t)day->zone_count],
                  first / (size_t)day->zone_count + 1);
}

/* Zones that fall apart for want of a file would otherwise pass unnoticed. */
static void remark_missing_limits(const dc_day *day, dc_outcome *outcome) {
    for (int period = 0; period < day->period_count && day->areas.count == 0; period++) {
        int zones = 0;
        bool joined = false;
        for (size_t slot = dc_zone_slot(day, period, 0); slot < dc_zone_slot(day, period + 1, 0);
             slot++) {
            zones += outcome->zones[slot].priced;
            joined = joined || day->in_region[slot];
        }
        for (size_t line = 0; line < day->lines.count; line++)
            joined = joined || day->capacities[dc_line_slot(day, period, line)].stated;
        if (zones > 1 && !joined) {
            DC_REMARK(outcome, "no transfer limits, first in period %d: each zone is cleared alone",
                      period + 1);
            return;
        }
    }
}

dc_status dc_auction_begin(const dc_day *day, dc_arena *arena, dc_outcome *outcome) {
    DC_TRY(DC_ALLOC(arena, outcome->zones, dc_zone_slot(day, day->period_count, 0)));
    DC_TRY(DC_ALLOC(arena, outcome->long_zones, day->long_periods.count));
    return DC_ALLOC(arena, outcome->flows, dc_line_slot(day, day->period_count, 0));
}

dc_status dc_auction_conclude(const dc_day *day, const dc_clearing *clearing, dc_error *error,
                              dc_outcome *outcome) {
    if (outcome->welfare - outcome->bound >
        DC_BOUND_TOLERANCE * (1 + fabs(outcome->welfare) + fabs(outcome->cost)))
        return DC_FAIL(error,
                       "the welfare %.12g exceeds its bound %.12g: the orders' prices or volumes "
                       "differ too much in size to be cleared exactly",
                       outcome->welfare, outcome->bound);
    outcome->bound = fmax(outcome->bound, outcome->welfare);
    outcome->gap = (outcome->bound - outcome->welfare) / fmax(1, fabs(outcome->welfare));
    bool proven = outcome->gap <= clearing->gap + DC_GAP_NOISE ||
                  outcome->bound - outcome->welfare <= clearing->absolute_gap;
    outcome->status = proven ? DC_DAY_OPTIMAL : DC_DAY_FEASIBLE;
    remark_curtailment(day, outcome);
    remark_missing_limits(day, outcome);
    return DAYCLEAR_OK;
}

static dc_status clear_day(const dc_day *day, const dc_clearing *clearing, dc_arena *arena,
                           dc_outcome *outcome) {
    DC_TRY(dc_auction_begin(day, arena, outcome));
    DC_TRY(day->orders.count || day->limits.count || dc_day_needs_lp(day)
               ? dc_clear_book(day, clearing, arena, outcome)
               : clear_periods(day, clearing, arena->error, outcome));
    return dc_auction_conclude(day, clearing, arena->error, outcome);
}

const dc_engine dc_auction = {.default_gap = DC_AUCTION_DEFAULT_GAP,
                              .default_time_limit_s = DC_AUCTION_DEFAULT_TIME_LIMIT_S,
                              .clear = clear_day};
