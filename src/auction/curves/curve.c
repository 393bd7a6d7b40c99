/* An order beyond the price limits counts as at the limit if that makes it a price taker (a sale
 * below the floor, a purchase above the cap), and is otherwise never accepted. */
#include "auction/curves/curve.h"

#include <assert.h>
#include <math.h>

/* Its start, its end, and a jump for any part that lies beyond the floor or the cap. */
enum { EVENTS_OF_A_LINEAR_ORDER = 3 };

/* A change of the curve at one price. */
typedef struct {
    double price;
    double sell_mw, buy_mw;
    double slope; /* MW for each unit of price that a linear order starts (+) or stops (-) adding */
} event;

typedef struct {
    dc_price_limits limits;
    event *events;
    size_t count;
    double demand_mw; /* all purchases that bid at least the floor */
    double volume_mw;
} event_list;

static double clamp(double value, double low, double high) {
    return value < low ? low : value > high ? high : value;
}

static void add_jump(event_list *list, dc_side side, double price, double mw) {
    list->events[list->count++] =
        side == DC_SELL ? (event){price, .sell_mw = mw} : (event){price, .buy_mw = mw};
    list->demand_mw += side == DC_BUY ? mw : 0;
}

static void add_linear(event_list *list, dc_side side, double low, double high, double mw) {
    double slope = mw / (high - low);
    double from = clamp(low, list->limits.floor, list->limits.cap);
    double to = clamp(high, list->limits.floor, list->limits.cap);
    if (side == DC_SELL && low < from)
        add_jump(list, side, from, slope * (fmin(from, high) - low));
    if (from < to && slope > 0) {
        list->events[list->count++] = (event){from, .slope = slope};
        list->events[list->count++] = (event){to, .slope = -slope};
        list->demand_mw += side == DC_BUY ? slope * (to - from) : 0;
    }
    if (side == DC_BUY && high > to)
        add_jump(list, side, to, slope * (high - fmax(to, low)));
}

static void add_orders(event_list *list, const dc_curve *curve) {
    for (size_t i = 0; i < curve->count; i++) {
        double price = curve->price[i];
        double end = curve->price_end[i];
        double mw = curve->quantity_mw[i];
        list->volume_mw += mw;
        if (price != end)
            add_linear(list, curve->side, fmin(price, end), fmax(price, end), mw);
        else if (curve->side == DC_SELL ? price <= list->limits.cap : price >= list->limits.floor)
            add_jump(list, curve->side, clamp(price, list->limits.floor, list->limits.cap), mw);
    }
}

static size_t run_end(const event *events, size_t from, size_t count) {
    size_t end = from < count ? from + 1 : count;
    while (end < count && events[end - 1].price <= events[end].price)
        end++;
    return end;
}

/* A natural merge sort: stored curves are sorted, so steps need a single pass. Returns whichever
 * of the two arrays holds the result. */
static event *sort_events(event *events, event *spare, size_t count) {
    for (bool sorted = false; !sorted;) {
        sorted = true;
        for (size_t from = 0, end = 0; from < count; from = end) {
            size_t middle = run_end(events, from, count);
            end = run_end(events, middle, count);
            sorted = sorted && end == count;
            for (size_t left = from, right = middle, out = from; out < end; out++) {
                bool take_left =
                    right == end || (left < middle && events[left].price <= events[right].price);
                spare[out] = events[take_left ? left++ : right++];
            }
        }
        event *merged = spare;
        spare = events;
        events = merged;
    }
    return events;
}

static void sweep(const event_list *list, dc_net_curve *net) {
    long double slope = 0;
    long sloping = 0;
    dc_point *point = net->points + net->count;
    *point = (dc_point){list->limits.floor, .before_mw = -list->demand_mw};
    for (size_t i = 0; i <= list->count; i++) {
        event next = i < list->count ? list->events[i] : (event){.price = list->limits.cap};
        if (next.price > point->price) {
            double rise_mw = sloping ? (double)(slope * (next.price - point->price)) : 0;
            point[1] = (dc_point){next.price, .before_mw = dc_point_after_mw(point) + rise_mw};
            point++;
        }
        point->sell_mw += next.sell_mw;
        point->buy_mw += next.buy_mw;
        if (next.slope != 0) {
            /* Counting the orders keeps rounding from tilting a flat stretch. */
            sloping += next.slope > 0 ? 1 : -1;
            slope = sloping ? slope + next.slope : 0;
        }
    }
    net->count = (size_t)(point - net->points) + 1;
    assert(sloping == 0 && "every linear order that starts also ends");
}

/* Adds the points that lie beyond one of the zone's limits. */
static void extend(const dc_day *day, double widest, double own, double mw, bool at_cap,
                   dc_net_curve *net) {
    if (!day->shares_curtailment && own != widest)
        net->points[net->count++] = (dc_point){widest, mw};
    for (int i = 0; day->shares_curtailment && i < DC_PRIORITY_RANKS; i++) {
        int rank = at_cap ? i + 1 : i - DC_PRIORITY_RANKS;
        net->points[net->count++] = (dc_point){widest + rank * dc_price_extension(day), mw};
    }
}

dc_status dc_net_curve_build(const dc_day *day, const dc_curve *curves, size_t count, int zone,
                             dc_arena *arena, dc_arena *scratch, dc_net_curve *net) {
    size_t most = 0;
    for (size_t i = 0; i < count; i++)
        if (curves[i].zone == zone)
            most += curves[i].count *
                    (curves[i].price_end == curves[i].price ? 1 : EVENTS_OF_A_LINEAR_ORDER);
    event_list list = {dc_zone_limits(day, zone)};
    event *spare = NULL;
    DC_TRY(DC_ALLOC(scratch, list.events, most));
    DC_TRY(DC_ALLOC(scratch, spare, most));
    DC_TRY(DC_ALLOC(scratch, net->points, most + (size_t)2 * (1 + DC_PRIORITY_RANKS)));
    for (size_t i = 0; i < count; i++)
        if (curves[i].zone == zone)
            add_orders(&list, &curves[i]);
    list.events = sort_events(list.events, spare, list.count);
    net->volume_mw = list.volume_mw;
    net->has_rounded_points = day->basis == DC_BASIS_CURVES && day->long_periods.count > 0;
    net->count = 0;
    extend(day, day->price_floor, list.limits.floor, -list.demand_mw, false, net);
    sweep(&list, net);
    extend(day, day->price_cap, list.limits.cap, dc_point_after_mw(&net->points[net->count - 1]),
           true, net);
    net->points = dc_arena_copy(arena, net->points, net->count, sizeof *net->points);
    return DC_CHECK(net->points);
}

size_t dc_net_curve_find(const dc_net_curve *net, double price) {
    size_t first = 0;
    for (size_t length = net->count; length > 1; length -= length / 2)
        first += net->points[first + length / 2].price <= price ? length / 2 : 0;
    return first;
}

dc_point dc_net_curve_at(const dc_net_curve *net, double price) {
    size_t index = dc_net_curve_find(net, price);
    const dc_point *left = &net->points[index];
    if (left->price >= price || index + 1 == net->count)
        return *left;
    double share = (price - left->price) / (left[1].price - left->price);
    double after_mw = dc_point_after_mw(left);
    return (dc_point){price, .before_mw = after_mw + share * (left[1].before_mw - after_mw)};
}

double dc_net_curve_supply_mw(const dc_net_curve *net, dc_margin margin) {
    dc_point point = dc_net_curve_at(net, margin.price);
    return point.before_mw + margin.sell_ratio * point.sell_mw +
           (1 - margin.buy_ratio) * point.buy_mw;
}

static double rise_after_mw(const dc_point *point) {
    return point[1].before_mw - dc_point_after_mw(point);
}

/* Moves the ends outwards across steps of `tolerance_mw` in all, and slopes of `noise_mw` each. */
static void widen_range(const dc_net_curve *net, dc_margin margin, double tolerance_mw,
                        double noise_mw, double *low, double *high) {
    double supply_mw = dc_net_curve_supply_mw(net, margin);
    const dc_point *left = &net->points[dc_net_curve_find(net, margin.price)];
    const dc_point *right = left->price < margin.price ? left + 1 : left;
    if (supply_mw - dc_point_after_mw(left) <= noise_mw) {
        while (left > net->points && supply_mw - left->before_mw <= tolerance_mw &&
               rise_after_mw(left - 1) <= noise_mw)
            left--;
        *low = fmin(*low, left->price);
    }
    if (right->before_mw - supply_mw <= noise_mw) {
        while (right < net->points + net->count - 1 &&
               dc_point_after_mw(right) - supply_mw <= tolerance_mw &&
               rise_after_mw(right) <= noise_mw)
            right++;
        *high = fmax(*high, right->price);
    }
}

void dc_net_curve_range(const dc_net_curve *net, dc_margin margin, double tolerance_mw,
                        double noise_mw, double *low, double *high) {
    /* One half is for the way to the last point, and one for the slope before it. */
    double half_mw = (tolerance_mw - noise_mw) / 2;
    *low = *high = margin.price;
    widen_range(net, margin, tolerance_mw, noise_mw, low, high);
    if (net->has_rounded_points && half_mw > noise_mw)
        widen_range(net, margin, half_mw, half_mw, low, high);
}

dc_trade dc_curve_trade(const dc_day *day, const dc_curve *curve, dc_margin margin) {
    /* With prices negated, a purchase is a sale and the cap its floor. */
    double sign = dc_supply_sign(curve->side);
    dc_price_limits limits = dc_zone_limits(day, curve->zone);
    double limit = curve->side == DC_SELL ? limits.floor : -limits.cap;
    double ratio = curve->side == DC_SELL ? margin.sell_ratio : margin.buy_ratio;
    double price = sign * margin.price;
    dc_trade trade = {0};
    for (size_t i = 0; i < curve->count; i++) {
        double first = sign * curve->price[i];
        double last = sign * curve->price_end[i];
        double mw = curve->quantity_mw[i];
        if (first > price)
            continue;
        if (first == last) {
            mw *= first == price || price == limit ? ratio : 1;
            trade.accepted_mw += mw;
            trade.value += mw * (first < limit ? limit : first);
            continue;
        }
        double from = clamp(limit, first, last);
        double to = clamp(price, first, last);
        double taker_mw = mw * (from - first) / (last - first) * (price == limit ? ratio : 1);
        double sloped_mw = mw * (to - from) / (last - first);
        trade.accepted_mw += taker_mw + sloped_mw;
        trade.value += taker_mw * limit + sloped_mw * (from + to) / 2;
    }
    trade.value *= sign;
    return trade;
}

double dc_curve_surplus(const dc_day *day, const dc_curve *curve, double price) {
    dc_trade best = dc_curve_trade(day, curve, (dc_margin){.price = price});
    return dc_supply_sign(curve->side) * (price * best.accepted_mw - best.value);
}
