/* Finds the margins of a pool's orders. A bus's LMP equals the marginal order's price only within
 * the solver's tolerance, but the view compares prices exactly. So the margin is found from the
 * accepted volume, by a bisection that starts at the LMP. */
#include "pricing/margins.h"

#include "pricing/tolerances.h"

#include <math.h>

/* The orders of one bus and period. */
typedef struct {
    const dc_bid *bids;
    const double *accepted_mw;
    size_t count;
} book;

/* [side]: the volume that is in the money at a margin, and that which is at the money. */
typedef struct {
    double sure_mw[2], tied_mw[2];
} volumes;

static double clamp(double value, double low, double high) {
    return fmax(low, fmin(high, value));
}

static volumes volumes_at(const book *b, double margin) {
    volumes v = {0};
    for (const dc_bid *bid = b->bids; bid < b->bids + b->count; bid++) {
        if (bid->price_end != bid->price)
            v.sure_mw[bid->side] +=
                bid->quantity_mw *
                clamp((margin - bid->price) / (bid->price_end - bid->price), 0, 1);
        else if (bid->price == margin)
            v.tied_mw[bid->side] += bid->quantity_mw;
        else if ((bid->price < margin) == (bid->side == DC_SELL))
            v.sure_mw[bid->side] += bid->quantity_mw;
    }
    return v;
}

/* 1 if the margin must rise for the orders to sell `net_mw`, -1 if it must fall, else 0. */
static int direction(const book *b, double margin, double net_mw, double tolerance_mw) {
    volumes v = volumes_at(b, margin);
    double open_mw = net_mw - (v.sure_mw[DC_SELL] - v.sure_mw[DC_BUY]);
    return (open_mw > v.tied_mw[DC_SELL] + tolerance_mw) -
           (open_mw < -v.tied_mw[DC_BUY] - tolerance_mw);
}

static double snap_to_step(const book *b, double price) {
    double nearest = INFINITY;
    for (const dc_bid *bid = b->bids; bid < b->bids + b->count; bid++)
        if (bid->price_end == bid->price && fabs(bid->price - price) < fabs(nearest - price))
            nearest = bid->price;
    return fabs(nearest - price) <= DC_MARGIN_SAME_PRICE * (1 + fabs(price)) ? nearest : price;
}

static double find_margin(const book *b, double price, double net_mw) {
    double margin = snap_to_step(b, price);
    double low = margin;
    double high = margin;
    for (const dc_bid *bid = b->bids; bid < b->bids + b->count; bid++) {
        low = fmin(low, fmin(bid->price, bid->price_end) - 1);
        high = fmax(high, fmax(bid->price, bid->price_end) + 1);
    }
    for (int i = 0; i < DC_MARGIN_BISECTIONS; i++) {
        int sign = direction(b, margin, net_mw, DC_MARGIN_SAME_MW);
        if (sign == 0)
            return margin;
        *(sign > 0 ? &low : &high) = margin;
        margin = low + (high - low) / 2;
    }
    return snap_to_step(b, margin);
}

static dc_zone_result clear_book(const book *b, double price) {
    double accepted_mw[2] = {0, 0};
    for (size_t i = 0; i < b->count; i++)
        accepted_mw[b->bids[i].side] += b->accepted_mw[i];
    double net_mw = accepted_mw[DC_SELL] - accepted_mw[DC_BUY];
    double margin = find_margin(b, price, net_mw);
    volumes v = volumes_at(b, margin);
    double open_mw = net_mw - (v.sure_mw[DC_SELL] - v.sure_mw[DC_BUY]);
    double bought_mw = clamp(accepted_mw[DC_BUY] - v.sure_mw[DC_BUY], 0, v.tied_mw[DC_BUY]);
    double sold_mw = clamp(open_mw + bought_mw, 0, v.tied_mw[DC_SELL]);
    bought_mw = clamp(sold_mw - open_mw, 0, v.tied_mw[DC_BUY]);
    return (dc_zone_result){.priced = true,
                            .margin = {margin, sold_mw > 0 ? sold_mw / v.tied_mw[DC_SELL] : 0,
                                       bought_mw > 0 ? bought_mw / v.tied_mw[DC_BUY] : 0},
                            .price = price + 0.0,
                            .sold_mw = v.sure_mw[DC_SELL] + sold_mw,
                            .bought_mw = v.sure_mw[DC_BUY] + bought_mw};
}

dc_status dc_find_margins(dc_pool_outcome *outcome, dc_arena *arena) {
    const dc_pool *pool = &outcome->pool;
    const dc_bid *bids = pool->bids.at;
    for (size_t from = 0, end = 0; from < pool->bids.count; from = end) {
        int period = bids[from].period;
        int bus = bids[from].bus;
        if (period >= pool->kept_count)
            break;
        while (end < pool->bids.count && bids[end].period == period && bids[end].bus == bus)
            end++;
        book b = {&bids[from], &outcome->schedule.accepted_mw[from], end - from};
        double price = outcome->schedule.price[dc_bus_slot(pool, period, bus)];
        dc_zone_result result = clear_book(&b, price);
        dc_apply_margin(outcome, period, bus, result.margin);
        for (size_t i = from; i < end; i++)
            *(bids[i].side == DC_SELL ? &result.sale_cost : &result.purchase_value) +=
                dc_bid_value(&bids[i], outcome->schedule.accepted_mw[i]) * pool->period_h;
        DC_TRY(DC_PUSH(arena, &outcome->orders, (dc_bus_result){period, bus, result}));
    }
    return DAYCLEAR_OK;
}

static int compare_places(const void *one, const void *other) {
    const dc_bid *a = one;
    const dc_bid *b = other;
    return a->period != b->period ? DC_COMPARE(a->period, b->period) : DC_COMPARE(a->bus, b->bus);
}

void dc_apply_margin(dc_pool_outcome *outcome, int period, int bus, dc_margin margin) {
    const dc_pool *pool = &outcome->pool;
    dc_bid place = {period, bus};
    for (size_t i =
             dc_lower_bound(&place, pool->bids.at, pool->bids.count, sizeof place, compare_places);
         i < pool->bids.count && compare_places(&place, &pool->bids.at[i]) == 0; i++) {
        const dc_bid *bid = &pool->bids.at[i];
        volumes v = volumes_at(&(book){bid, NULL, 1}, margin.price);
        outcome->schedule.accepted_mw[i] =
            v.sure_mw[bid->side] +
            v.tied_mw[bid->side] * (bid->side == DC_SELL ? margin.sell_ratio : margin.buy_ratio);
    }
}
