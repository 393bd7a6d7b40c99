/* Simple orders tie no period to another, so each period is cleared on its own. The bound is the
 * dual objective at the clearing prices, summed from the orders and not from the merged curves. */
#include "auction/auction.h"

#include "auction/ranges.h"

#include <math.h>
#include <string.h>

/* A relative gap below this is rounding. */
static const double GAP_NOISE = 1e-9;

static dc_status explain_imbalance(const dc_coupling *coupling, dc_error *error) {
    char zones[DC_NAME_SIZE] = "";
    for (int i = 0; i < coupling->stuck_count; i++)
        dc_append(zones, sizeof zones, ", ", "%s", coupling->day->zones[coupling->stuck_zones[i]]);
    bool exports = coupling->stuck_mw > 0;
    return DC_FAIL(error, "period %d: fixed %s exceed what %s can %s by %.6g MW",
                   coupling->period + 1, exports ? "exports" : "imports", zones,
                   exports ? "supply" : "absorb", fabs(coupling->stuck_mw));
}

/* A SYSTEM book that no line reaches holds the other zones' orders once more, so it alone counts
 * towards welfare. Returns that zone, or -1 where every zone counts. */
static int reference_zone(const dc_day *day) {
    int reference = -1;
    for (int zone = 0; zone < day->zone_count; zone++)
        reference = strcmp(day->zones[zone], DC_SYSTEM) == 0 ? zone : reference;
    for (size_t i = 0; i < day->lines.count; i++)
        if (day->lines.at[i].from == reference || day->lines.at[i].to == reference)
            return -1;
    return reference;
}

static void record_trades(const dc_coupling *coupling, int reference, dc_outcome *outcome) {
    const dc_day *day = coupling->day;
    for (size_t i = 0; i < coupling->order_curve_count; i++) {
        const dc_curve *curve = &coupling->orders[i];
        dc_zone_result *result = &outcome->zones[dc_zone_slot(day, curve->period, curve->zone)];
        dc_trade trade = dc_curve_trade(day, curve, coupling->margins[curve->zone]);
        result->priced = true;
        *(curve->side == DC_SELL ? &result->sold_mw : &result->bought_mw) += trade.accepted_mw;
        if (reference >= 0 && curve->zone != reference)
            continue;
        outcome->welfare -= dc_supply_sign(curve->side) * trade.value * day->period_h;
        outcome->cost += curve->side == DC_SELL ? trade.value * day->period_h : 0;
    }
}

/* No balanced outcome can give more welfare in an hour than this, whatever the prices. */
static double dual_value(const dc_coupling *coupling, int reference, const double *prices) {
    const dc_day *day = coupling->day;
    double value = 0;
    for (size_t i = 0; i < coupling->order_curve_count; i++) {
        const dc_curve *curve = &coupling->orders[i];
        if (reference >= 0 && curve->zone != reference)
            continue;
        dc_trade best = dc_curve_trade(day, curve, (dc_margin){.price = prices[curve->zone]});
        value +=
            dc_supply_sign(curve->side) * (prices[curve->zone] * best.accepted_mw - best.value);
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

static void record_zones(const dc_coupling *coupling, const double *low, const double *high,
                         dc_zone_result *results) {
    const dc_day *day = coupling->day;
    for (int zone = 0; zone < day->zone_count; zone++) {
        dc_zone_result *result = &results[zone];
        const dc_net_curve *curve = &coupling->curves[zone];
        result->margin = coupling->margins[zone];
        result->price_low = low[zone];
        result->price_high = high[zone];
        result->price = day->price_pick == DC_PICK_LOW    ? low[zone]
                        : day->price_pick == DC_PICK_HIGH ? high[zone]
                                                          : (low[zone] + high[zone]) / 2;
        if (day->cap_stated && result->margin.price == day->price_cap)
            result->curtailed_mw =
                (1 - result->margin.buy_ratio) * curve->points[curve->count - 1].buy_mw;
    }
}

static void record_flows(const dc_coupling *coupling, dc_zone_result *zones,
                         dc_flow_result *flows) {
    for (size_t i = 0; i < coupling->day->lines.count; i++) {
        if (!coupling->capacities[i].stated)
            continue;
        dc_zone_result *from = &zones[coupling->day->lines.at[i].from];
        dc_zone_result *to = &zones[coupling->day->lines.at[i].to];
        from->priced = to->priced = true;
        flows[i] = (dc_flow_result){true, coupling->flow_mw[i], fabs(to->price - from->price)};
    }
}

static dc_status clear_period(const dc_day *day, int period, dc_arena *scratch,
                              dc_outcome *outcome) {
    dc_coupling coupling;
    double *low = NULL;
    double *high = NULL;
    DC_TRY(dc_coupling_build(day, period, scratch, &coupling));
    if (coupling.order_curve_count == 0)
        return DAYCLEAR_OK;
    DC_TRY(DC_ALLOC(scratch, low, day->zone_count));
    DC_TRY(DC_ALLOC(scratch, high, day->zone_count));
    size_t first_zone = dc_zone_slot(day, period, 0);
    if (!dc_coupling_solve(&coupling, &day->border_export_mw[first_zone]))
        return explain_imbalance(&coupling, scratch->error);
    int reference = reference_zone(day);
    record_trades(&coupling, reference, outcome);
    dc_coupling_ranges(&coupling, 0, low, high);
    outcome->bound += dual_value(&coupling, reference, low) * day->period_h;
    DC_TRY(dc_widen_ranges(&coupling, &day->border_export_mw[first_zone], scratch, low, high));
    record_zones(&coupling, low, high, &outcome->zones[first_zone]);
    record_flows(&coupling, &outcome->zones[first_zone],
                 &outcome->flows[dc_line_slot(day, period, 0)]);
    return DAYCLEAR_OK;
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

static dc_status clear_day(const dc_day *day, const dc_clearing *clearing, dc_arena *arena,
                           dc_outcome *outcome) {
    DC_TRY(DC_ALLOC(arena, outcome->zones, dc_zone_slot(day, day->period_count, 0)));
    DC_TRY(DC_ALLOC(arena, outcome->flows, dc_line_slot(day, day->period_count, 0)));
    dc_arena scratch = {.error = arena->error};
    dc_status status = DAYCLEAR_OK;
    for (int period = 0; period < day->period_count && status == DAYCLEAR_OK; period++) {
        dc_arena_reset(&scratch);
        status = clearing->stop && *clearing->stop ? DC_INTERRUPTED(arena->error)
                                                   : clear_period(day, period, &scratch, outcome);
    }
    dc_arena_free(&scratch);
    DC_TRY(status);
    outcome->bound = fmax(outcome->bound, outcome->welfare);
    outcome->gap = (outcome->bound - outcome->welfare) / fmax(1, fabs(outcome->welfare));
    outcome->status = outcome->gap <= clearing->gap + GAP_NOISE ? DC_DAY_OPTIMAL : DC_DAY_FEASIBLE;
    remark_curtailment(day, outcome);
    if (day->zone_count > 1 && day->lines.count == 0 && day->areas.count == 0)
        DC_REMARK(outcome, "no transfer limits for this day: each zone is cleared alone");
    return DAYCLEAR_OK;
}

const dc_engine dc_auction = {.default_gap = 1e-6, .clear = clear_day};
