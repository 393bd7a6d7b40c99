/* Compares what a simple order got in the outcome with what it would like at the rule's price. */
#include "pricing/simple_orders.h"

#include "auction/curves/record.h"

bool dc_price_curve(const dc_day *day, const dc_outcome *outcome, const dc_curve *curve,
                    const double *price, dc_priced_curve *priced) {
    size_t slot = dc_zone_slot(day, curve->period, curve->zone);
    int length = curve->extra_periods + 1;
    if (!dc_is_settled(&outcome->zones[slot]))
        return false;
    dc_margin margin = outcome->zones[slot].margin;
    double own = price[slot];
    if (length > 1) {
        slot = dc_long_slot(day, curve->period, curve->zone, curve->extra_periods);
        margin = outcome->long_zones[slot].margin;
        own = dc_mean_price(day, price, curve->period, curve->zone, length);
    }
    dc_price_limits limits = dc_zone_limits(day, curve->zone);
    double low = fmin(margin.price, own);
    double high = fmax(margin.price, own);
    bool within = low > limits.floor && high < limits.cap;
    *priced = (dc_priced_curve){
        .day = day,
        .curve = curve,
        .price = own,
        .hours = length * day->period_h,
        .margin = margin,
        .wanted = {fmax(limits.floor, fmin(own, limits.cap)), own > limits.floor, own < limits.cap},
        .low = within ? low : -INFINITY,
        .high = within ? high : INFINITY};
    return true;
}

void dc_add_simple_order(const dc_priced_curve *priced, size_t order, dc_statement *sum) {
    const dc_curve *curve = priced->curve;
    dc_curve alone = {.zone = curve->zone,
                      .side = curve->side,
                      .count = 1,
                      .price = &curve->price[order],
                      .price_end = &curve->price_end[order],
                      .quantity_mw = &curve->quantity_mw[order]};
    double signed_hours = dc_supply_sign(curve->side) * priced->hours;
    dc_trade got = dc_curve_trade(priced->day, &alone, priced->margin);
    sum->energy_mwh += got.accepted_mw * signed_hours;
    sum->energy_revenue += priced->price * got.accepted_mw * signed_hours;
    sum->cost += got.value * signed_hours;
    if (!dc_simple_order_may_lose(priced, order))
        return;
    dc_trade best = dc_curve_trade(priced->day, &alone, priced->wanted);
    double profit = (priced->price * got.accepted_mw - got.value) * signed_hours;
    double best_profit = (priced->price * best.accepted_mw - best.value) * signed_hours;
    sum->make_whole += fmax(0, -profit);
    sum->lost_opportunity += fmax(0, best_profit - profit);
}
