#include "auction/curves/record.h"

#include <math.h>

dc_status dc_explain_imbalance(const dc_coupling *coupling, dc_error *error) {
    char zones[DC_NAME_SIZE] = "";
    for (int i = 0; i < coupling->unbalanced_count; i++)
        dc_append(zones, sizeof zones, ", ", "%s",
                  coupling->day->zones[coupling->unbalanced_zones[i]]);
    bool exports = coupling->imbalance_mw > 0;
    return DC_FAIL(error, "period %d: fixed %s exceed what %s can %s by %.6g MW",
                   coupling->period + 1, exports ? "exports" : "imports", zones,
                   exports ? "supply" : "absorb", fabs(coupling->imbalance_mw));
}

static void record_trades(const dc_coupling *coupling, int counted, dc_outcome *outcome) {
    const dc_day *day = coupling->day;
    for (size_t i = 0; i < coupling->order_curve_count; i++) {
        const dc_curve *curve = &coupling->orders[i];
        dc_zone_result *result = &outcome->zones[dc_zone_slot(day, curve->period, curve->zone)];
        dc_trade trade = dc_curve_trade(day, curve, coupling->margins[curve->zone]);
        result->priced = true;
        *(curve->side == DC_SELL ? &result->sold_mw : &result->bought_mw) += trade.accepted_mw;
        *(curve->side == DC_SELL ? &result->sale_cost : &result->purchase_value) +=
            trade.value * day->period_h;
        if (counted >= 0 && curve->zone != counted)
            continue;
        outcome->welfare -= dc_supply_sign(curve->side) * trade.value * day->period_h;
        outcome->cost += curve->side == DC_SELL ? trade.value * day->period_h : 0;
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

void dc_record_period(const dc_coupling *coupling, int counted, dc_outcome *outcome) {
    const dc_day *day = coupling->day;
    dc_zone_result *zones = &outcome->zones[dc_zone_slot(day, coupling->period, 0)];
    record_trades(coupling, counted, outcome);
    for (int zone = 0; zone < day->zone_count; zone++) {
        const dc_net_curve *curve = &coupling->curves[zone];
        dc_margin margin = coupling->margins[zone];
        zones[zone].margin = margin;
        zones[zone].repeated = counted >= 0 && zone != counted;
        if (day->cap_stated && margin.price == day->price_cap)
            zones[zone].curtailed_mw =
                (1 - margin.buy_ratio) * curve->points[curve->count - 1].buy_mw;
    }
    record_flows(coupling, zones, &outcome->flows[dc_line_slot(day, coupling->period, 0)]);
}
