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
        double spread = to->price - from->price;
        flows[i] = (dc_flow_result){
            true, coupling->flow_mw[i], fabs(spread),
            .congestion_rent = spread * coupling->flow_mw[i] * coupling->day->period_h + 0.0};
    }
}

double dc_curtailed_mw(const dc_day *day, int zone, const dc_net_curve *curve, dc_margin margin) {
    dc_price_limits limits = dc_zone_limits(day, zone);
    double demand_mw = 0;
    if (!limits.cap_stated || margin.price != limits.cap)
        return 0;
    for (size_t i = dc_net_curve_find(curve, limits.cap); i < curve->count; i++)
        demand_mw += curve->points[i].buy_mw;
    return (1 - margin.buy_ratio) * demand_mw;
}

void dc_record_period(const dc_coupling *coupling, int counted, dc_outcome *outcome) {
    const dc_day *day = coupling->day;
    dc_zone_result *zones = &outcome->zones[dc_zone_slot(day, coupling->period, 0)];
    record_trades(coupling, counted, outcome);
    for (int zone = 0; zone < day->zone_count; zone++) {
        dc_margin margin = coupling->margins[zone];
        zones[zone].margin = margin;
        zones[zone].repeated = counted >= 0 && zone != counted;
        zones[zone].curtailed_mw += dc_curtailed_mw(day, zone, &coupling->curves[zone], margin);
    }
    record_flows(coupling, zones, &outcome->flows[dc_line_slot(day, coupling->period, 0)]);
}
