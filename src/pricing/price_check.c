/* Checks a cleared day's volumes against its prices: simple orders, lines and curtailable
 * blocks. */
#include "pricing/price_check.h"

#include "auction/curves/curve.h"
#include "auction/curves/ranges.h"
#include "auction/network/gains.h"
#include "market/pool_outcome.h"
#include "pricing/tolerances.h"

#include <math.h>

#define MISMATCH(outcome, ...)                                                                     \
    (DC_REMARK(outcome, "the prices do not clear the orders: " __VA_ARGS__), false)

/* Each zone may be out of balance by the volume tolerance, and lines can carry all those imbalances
 * into one zone. */
static double tolerance_mw(const dc_day *day, double volume_mw) {
    return day->zone_count * DC_VOLUME_TOLERANCE_MW + DC_CHECK_RELATIVE_VOLUME * volume_mw;
}

/* What the curve's orders want at a price, with all of the tied volume or with none. */
static double wanted_mw(const dc_day *day, const dc_curve *curve, double price, bool with_ties) {
    dc_price_limits limits = dc_zone_limits(day, curve->zone);
    dc_margin margin = {fmax(limits.floor, fmin(price, limits.cap)), with_ties, with_ties};
    return dc_curve_trade(day, curve, margin).accepted_mw;
}

static bool curve_agrees(const dc_day *day, const dc_curve *curve, const dc_zone_result *zone,
                         dc_outcome *outcome) {
    if (zone->price == zone->margin.price)
        return true;
    double better = dc_supply_sign(curve->side) * DC_CHECK_AUCTION_PRICE;
    double least_mw = wanted_mw(day, curve, zone->price - better, false);
    double most_mw = wanted_mw(day, curve, zone->price + better, true);
    double accepted_mw = dc_curve_trade(day, curve, zone->margin).accepted_mw;
    double off_mw = fmax(least_mw - accepted_mw, accepted_mw - most_mw);
    return off_mw <= tolerance_mw(day, most_mw) ||
           MISMATCH(outcome, "%.6g MW in %s, period %d, are on the wrong side of %.10g", off_mw,
                    day->zones[curve->zone], curve->period + 1, zone->price);
}

/* Orders that span periods follow the duals, which a clipped price hides. */
static bool is_clipped(const dc_day *day, const dc_outcome *outcome, int zone, int first,
                       int last) {
    for (int period = first; period <= last; period++)
        if (outcome->zones[dc_zone_slot(day, period, zone)].clipped)
            return true;
    return false;
}

static bool curves_agree(const dc_day *day, dc_outcome *outcome) {
    bool agree = true;
    for (size_t i = 0; agree && i < day->curves.count; i++) {
        const dc_curve *own = &day->curves.at[i];
        agree = curve_agrees(day, own, &outcome->zones[dc_zone_slot(day, own->period, own->zone)],
                             outcome);
    }
    for (size_t i = 0; agree && i < day->long_curves.count; i++) {
        const dc_curve *own = &day->long_curves.at[i];
        size_t slot = dc_long_slot(day, own->period, own->zone, own->extra_periods);
        agree =
            is_clipped(day, outcome, own->zone, own->period, own->period + own->extra_periods) ||
            curve_agrees(day, own, &outcome->long_zones[slot], outcome);
    }
    return agree;
}

/* An arc that would gain by more flow must be full, and one that loses must be at its least. */
static bool arc_agrees(const dc_day *day, const dc_arc *arc, double gain, double flow_mw) {
    double mw = arc->direction * flow_mw;
    double room_mw = gain > 0 ? arc->upper - mw : mw - arc->lower;
    return fabs(gain) <= 2 * DC_CHECK_AUCTION_PRICE || room_mw <= tolerance_mw(day, fabs(mw));
}

/* A line sends one way at a time. So where sending both ways would pay, as on a lossy line at
 * negative prices, even an idle one has a closed arc. */
static bool line_agrees(const dc_day *day, size_t slot, const double *gain, double flow_mw) {
    dc_arc arcs[2];
    const double *own = &gain[dc_arc_variable(slot, 0)];
    if (dc_line_arcs(day, slot, arcs) == 1)
        return arc_agrees(day, arcs, *own, flow_mw);
    bool forward = arc_agrees(day, &arcs[DC_FORWARD], own[DC_FORWARD], flow_mw);
    bool reverse = arc_agrees(day, &arcs[DC_REVERSE], own[DC_REVERSE], flow_mw);
    if (flow_mw != 0)
        return flow_mw > 0 ? forward : reverse;
    return own[DC_FORWARD] + own[DC_REVERSE] > 0 ? forward || reverse : forward && reverse;
}

static bool lines_agree(const dc_day *day, const double *gain, dc_outcome *outcome) {
    for (size_t slot = 0; slot < dc_line_slot(day, day->period_count, 0); slot++) {
        const dc_flow_result *flow = &outcome->flows[slot];
        if (flow->cleared && !line_agrees(day, slot, gain, flow->flow_mw))
            return MISMATCH(outcome, "they differ across %s in period %zu, though it is not full",
                            day->lines.at[slot % day->lines.count].name,
                            slot / day->lines.count + 1);
    }
    return true;
}

static bool depends_on_others(const dc_day *day, const dc_order *block) {
    for (size_t i = 0; i < day->orders.count; i++)
        for (size_t at = 0; at < day->orders.at[i].parents.count; at++)
            if (day->orders.at[i].parents.at[at] == block - day->orders.at)
                return true;
    return block->parents.count > 0 || (day->groups_by_ratio && block->group != DC_NONE);
}

/* A block below its full volume must not gain by more, nor one above its minimum acceptance ratio
 * (MAR) by less. Links and a group's sum of ratios limit each other's, so such blocks are exempt.
 */
static bool ratio_agrees(const dc_day *day, const dc_outcome *outcome, const dc_verdict *verdict) {
    const dc_order *block = verdict->order;
    double gain = 0;
    double volume_mw = 1;
    for (const dc_step *step = block->steps.at; step < block->steps.at + block->steps.count;
         step++) {
        double price = outcome->zones[dc_zone_slot(day, step->period, block->zone)].price;
        gain += dc_supply_sign(block->side) * (price - step->price) * step->quantity_mw;
        volume_mw += step->quantity_mw;
    }
    double room = gain > 0 ? 1 - verdict->ratio : verdict->ratio - block->min_ratio;
    return fabs(gain) <= DC_CHECK_AUCTION_PRICE * volume_mw || room <= DC_CHECK_RATIO ||
           depends_on_others(day, block) ||
           is_clipped(day, outcome, block->zone, block->steps.at->period,
                      block->steps.at[block->steps.count - 1].period);
}

static bool blocks_agree(const dc_day *day, dc_outcome *outcome) {
    for (size_t i = 0; i < outcome->verdicts.count; i++) {
        const dc_verdict *verdict = &outcome->verdicts.at[i];
        if (verdict->accepted && verdict->order->min_ratio < 1 &&
            !ratio_agrees(day, outcome, verdict))
            return MISMATCH(outcome, "block %s would gain by another ratio", verdict->order->id);
    }
    return true;
}

/* What a pool's order wants at a price that is moved in its favour (+1) or against it (-1). */
static double bid_wanted_mw(const dc_bid *bid, double price, double favour) {
    double gain = dc_supply_sign(bid->side) * (price - bid->price) + favour * DC_CHECK_POOL_PRICE;
    double width = fabs(bid->price_end - bid->price);
    return gain <= 0 ? 0 : gain >= width ? bid->quantity_mw : bid->quantity_mw * gain / width;
}

static bool pool_orders_agree(dc_outcome *outcome) {
    const dc_pool *pool = &outcome->pooled->pool;
    const dc_schedule *schedule = &outcome->pooled->schedule;
    for (size_t i = 0; i < pool->bids.count && pool->bids.at[i].period < pool->kept_count; i++) {
        const dc_bid *bid = &pool->bids.at[i];
        double price = schedule->price[dc_bus_slot(pool, bid->period, bid->bus)];
        double off_mw = fmax(bid_wanted_mw(bid, price, -1) - schedule->accepted_mw[i],
                             schedule->accepted_mw[i] - bid_wanted_mw(bid, price, 1));
        if (!(off_mw <= DC_VOLUME_TOLERANCE_MW))
            return MISMATCH(outcome, "%.6g MW at %s, period %d, are on the wrong side of %.10g",
                            off_mw, pool->buses[bid->bus], bid->period + 1, price);
    }
    return true;
}

static dc_status check_auction(const dc_day *day, dc_arena *scratch, dc_outcome *outcome,
                               bool *agree) {
    dc_network network;
    double *price = NULL;
    double *gain = NULL;
    DC_TRY(dc_network_build(day, scratch, &network));
    DC_TRY(dc_unclipped_prices(day, outcome, scratch, &price));
    DC_TRY(dc_find_arc_gains(&network, price, outcome->side_limits.at, outcome->side_limits.count,
                             scratch, &gain));
    *agree =
        curves_agree(day, outcome) && lines_agree(day, gain, outcome) && blocks_agree(day, outcome);
    return DAYCLEAR_OK;
}

dc_status dc_check_prices(const dc_day *day, dc_arena *arena, dc_outcome *outcome) {
    bool agree = true;
    /* A schedule under uncertainty is chosen for many scenarios, so no one price explains it. */
    if (outcome->status != DC_DAY_OPTIMAL || outcome->hedged.count > 0)
        return DAYCLEAR_OK;
    if (outcome->pooled)
        agree = pool_orders_agree(outcome);
    else
        DC_TRY(check_auction(day, arena, outcome, &agree));
    if (!agree)
        outcome->status = DC_DAY_FEASIBLE;
    return DAYCLEAR_OK;
}
