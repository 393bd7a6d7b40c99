#include "auction/search/results.h"

#include "auction/curves/record.h"
#include "auction/network/gains.h"
#include "auction/prices/floor_and_cap.h"

#include <math.h>

/* Adds a cell's trade to its zone, in equal parts in each of its periods. */
static void add_trade(const dc_book *book, size_t cell, dc_side side, dc_trade trade,
                      dc_outcome *outcome) {
    int length = book->cells[cell].length;
    for (int offset = 0; offset < length; offset++) {
        dc_zone_result *zone = &outcome->zones[dc_cell_within(book, cell, offset)];
        zone->priced = true;
        *(side == DC_SELL ? &zone->sold_mw : &zone->bought_mw) += trade.accepted_mw / length;
        *(side == DC_SELL ? &zone->sale_cost : &zone->purchase_value) +=
            trade.value * book->day->period_h / length;
    }
}

static void add_value(const dc_day *day, dc_side side, double value, dc_outcome *outcome) {
    outcome->welfare -= dc_supply_sign(side) * value * day->period_h;
    outcome->cost += side == DC_SELL ? value * day->period_h : 0;
}

static void record_order(const dc_book *book, const dc_fixed_clearing *fixed, int index,
                         dc_outcome *outcome) {
    const dc_book_order *bid = &book->bids[index];
    double value = 0;
    double fixed_cost =
        fixed->accepted[index] && bid->pays_fixed_cost ? bid->sign * bid->fixed_cost : 0;
    for (size_t at = 0; at < bid->leg_count; at++) {
        double mw = fixed->leg_mw[bid->first_leg + at];
        dc_trade trade = {mw, mw * bid->legs[at].price + (at == 0 ? fixed_cost : 0)};
        add_trade(book, bid->legs[at].cell, bid->order->side, trade, outcome);
        value += trade.value;
    }
    add_value(book->day, bid->order->side, value, outcome);
}

static void record_long_cells(const dc_book *book, const double *price, dc_outcome *outcome) {
    const dc_day *day = book->day;
    for (size_t cell = book->zone_cell_count; cell < book->cell_count; cell++) {
        const dc_cell *own = &book->cells[cell];
        double curtailed_mw =
            dc_curtailed_mw(day, own->zone, own->offered, *own->margin) / own->length;
        outcome->long_zones[cell - book->zone_cell_count] = (dc_zone_result){
            .priced = true, .margin = *own->margin, price[cell], price[cell], price[cell]};
        for (int offset = 0; offset < own->length; offset++)
            outcome->zones[dc_cell_within(book, cell, offset)].curtailed_mw += curtailed_mw;
    }
    for (size_t i = 0; i < day->long_curves.count; i++) {
        const dc_curve *curve = &day->long_curves.at[i];
        size_t cell = book->zone_cell_count +
                      dc_long_slot(day, curve->period, curve->zone, curve->extra_periods);
        int length = book->cells[cell].length;
        dc_trade trade = dc_curve_trade(day, curve, *book->cells[cell].margin);
        trade = (dc_trade){length * trade.accepted_mw, length * trade.value};
        add_trade(book, cell, curve->side, trade, outcome);
        add_value(day, curve->side, trade.value, outcome);
    }
}

static void record_price(const dc_book *book, const dc_fixed_clearing *fixed, const double *price,
                         size_t cell, dc_zone_result *zone) {
    zone->priced = zone->priced || book->day->in_region[cell];
    zone->price = price[cell];
    zone->price_low = fixed->low[cell];
    zone->price_high = fixed->high[cell];
    if (!dc_day_clips_prices(book->day))
        return;
    double dual = price[dc_first_unclipped_price(book) + cell];
    dc_price_limits limits = book->cells[cell].limits;
    /* The LP of the prices keeps to a limit only within its rounding. */
    zone->price = dc_clip_price(limits, zone->price);
    zone->price_low = dc_clip_price(limits, zone->price_low);
    zone->price_high = dc_clip_price(limits, zone->price_high);
    zone->clipped = (zone->price == limits.cap && dual > limits.cap + DC_PRICE_ROUNDING) ||
                    (zone->price == limits.floor && dual < limits.floor - DC_PRICE_ROUNDING);
    zone->shadow_price = zone->clipped ? dual : 0;
}

/* A period without orders has no prices, unless its network ties it to others. */
static void record_period(const dc_book *book, const dc_fixed_clearing *fixed, const double *price,
                          int period, dc_outcome *outcome) {
    const dc_day *day = book->day;
    size_t first = dc_zone_slot(day, period, 0);
    size_t end = dc_zone_slot(day, period + 1, 0);
    bool cleared = book->couplings[period].order_curve_count > 0 || book->network.limits.count > 0;
    for (size_t cell = first; cell < end; cell++)
        cleared = cleared || outcome->zones[cell].priced;
    for (size_t cell = first; cell < end && cleared; cell++)
        record_price(book, fixed, price, cell, &outcome->zones[cell]);
    if (cleared)
        dc_record_period(&book->couplings[period], DC_NONE, outcome);
    for (size_t i = 0; i < day->limits.count; i++)
        outcome->limit_flows[i].cleared |= cleared && day->limits.at[i].period == period;
}

static dc_status record_network_terms(const dc_book *book, const dc_fixed_clearing *fixed,
                                      const double *price, dc_outcome *outcome) {
    const dc_day *day = book->day;
    size_t slots = dc_line_slot(day, day->period_count, 0);
    dc_side_prices named = {0};
    double *dual = NULL;
    double *gain = NULL;
    for (size_t slot = 0; slot < slots; slot++)
        outcome->flows[slot].flow_mw += fixed->flow_mw[slot];
    DC_TRY(dc_name_side_prices(&book->network, outcome,
                               &price[book->cell_count + day->limits.count], book->arena, &named));
    for (size_t i = 0; i < named.count; i++)
        DC_TRY(DC_PUSH(book->arena, &outcome->side_limits, named.at[i]));
    DC_TRY(dc_unclipped_prices(day, outcome, book->arena, &dual));
    DC_TRY(dc_find_arc_gains(&book->network, dual, named.at, named.count, book->arena, &gain));
    for (size_t slot = 0; slot < slots; slot++) {
        dc_flow_result *flow = &outcome->flows[slot];
        if (flow->cleared)
            *flow = dc_line_result(day, slot, gain, flow->flow_mw, outcome->zones);
        outcome->welfare -= flow->tariff_paid;
    }
    return DAYCLEAR_OK;
}

static void remark_on_limits(const dc_book *book, dc_outcome *outcome) {
    bool beyond = false;
    bool clipped = false;
    for (size_t cell = 0; cell < book->zone_cell_count; cell++) {
        dc_price_limits limits = book->cells[cell].limits;
        const dc_zone_result *zone = &outcome->zones[cell];
        beyond = beyond || (zone->priced && ((limits.floor_stated && zone->price < limits.floor) ||
                                             (limits.cap_stated && zone->price > limits.cap)));
        clipped = clipped || (zone->priced && zone->clipped);
    }
    if (book->shares_unfinished)
        DC_REMARK(
            outcome,
            "price takers come first, but their ratios of curtailment could not be made equal");
    if (beyond)
        DC_REMARK(outcome, "no prices within the floor and the cap clear this day");
    if (clipped)
        DC_REMARK(outcome, "some prices are held at their zone's floor or cap");
}

dc_status dc_record_clearing(const dc_book *book, const dc_fixed_clearing *fixed,
                             const double *price, dc_outcome *outcome) {
    const dc_day *day = book->day;
    DC_TRY(DC_ALLOC(book->arena, outcome->limit_flows, day->limits.count));
    for (size_t cell = 0; cell < book->cell_count && dc_day_clips_prices(day); cell++) {
        const dc_cell *own = &book->cells[cell];
        *own->margin = dc_cell_margin_within_limits(own, *own->margin);
    }
    for (int i = 0; i < book->bid_count; i++)
        record_order(book, fixed, i, outcome);
    record_long_cells(book, price, outcome);
    for (size_t i = 0; i < day->limits.count; i++)
        outcome->limit_flows[i] =
            (dc_flow_result){false, dc_limit_flow_mw(book, fixed, &day->limits.at[i]),
                             fmax(0, price[book->cell_count + i])};
    for (int period = 0; period < day->period_count; period++)
        record_period(book, fixed, price, period, outcome);
    remark_on_limits(book, outcome);
    return dc_day_has_network_terms(day) ? record_network_terms(book, fixed, price, outcome)
                                         : DAYCLEAR_OK;
}
