/* Builds each zone's fringe curve. All curves are split at the same price levels, so that cuts can
 * compare them. */
#include "auction/curves/curve.h"
#include "study/strategy/bilevel.h"

static double within(const dc_day *day, double price) {
    return fmax(day->price_floor, fmin(day->price_cap, price));
}

double dc_lowest_bid(const dc_day *day, const dc_sale *sale) {
    return within(day, sale->cost);
}

double dc_highest_bid(const dc_day *day, dc_conduct conduct, const dc_sale *sale) {
    double share = sale->cost < 0 ? -fmin(1, conduct.markup) : conduct.markup;
    return isinf(conduct.markup) ? day->price_cap : within(day, sale->cost * (1 + share));
}

static dc_status add_level(dc_bilevel *b, double price) {
    return DC_PUSH(b->benders.arena, &b->levels, within(b->game->day, price));
}

/* A level is any price at which an order, or a sale's range of bids, begins or ends. */
static dc_status find_levels(dc_bilevel *b, const dc_day *day, bool *stepped) {
    const dc_sales *sales = &b->producer->sales[b->period];
    size_t kept = 1;
    *stepped = true;
    DC_TRY(add_level(b, day->price_floor));
    DC_TRY(add_level(b, day->price_cap));
    for (const dc_curve *curve = day->curves.at; curve < day->curves.at + day->curves.count;
         curve++) {
        for (size_t i = 0; i < curve->count; i++) {
            *stepped = *stepped && curve->price[i] == curve->price_end[i];
            DC_TRY(add_level(b, curve->price[i]));
            DC_TRY(add_level(b, curve->price_end[i]));
        }
    }
    for (size_t i = 0; i < sales->count; i++) {
        DC_TRY(add_level(b, dc_lowest_bid(day, &sales->at[i])));
        DC_TRY(add_level(b, dc_highest_bid(day, b->conduct, &sales->at[i])));
    }
    dc_sort(b->levels.at, b->levels.count, sizeof(double), dc_compare_numbers);
    for (size_t i = 1; i < b->levels.count; i++)
        if (b->levels.at[i] > b->levels.at[kept - 1])
            b->levels.at[kept++] = b->levels.at[i];
    b->levels.count = kept;
    return DAYCLEAR_OK;
}

static dc_status add_segment(const dc_bilevel *b, dc_fringe_curve *fringe, dc_segment s) {
    const dc_day *day = b->game->day;
    const dc_sale *sales = b->producer->sales[b->period].at;
    s.price[0] = b->levels.at[s.level[0]];
    s.price[1] = b->levels.at[s.level[1]];
    s.ends = s.level[0] < s.level[1] || s.supply_mw[0] < s.supply_mw[1] ? 2 : 1;
    if (s.price[1] < b->low[fringe - b->fringes] || s.price[0] > b->high[fringe - b->fringes])
        return DAYCLEAR_OK;
    while (s.allowed < fringe->sale_count &&
           dc_lowest_bid(day, &sales[fringe->first_sale + s.allowed]) <= s.price[0])
        s.allowed++;
    while (s.forced < s.allowed &&
           dc_highest_bid(day, b->conduct, &sales[fringe->first_sale + s.forced]) < s.price[1])
        s.forced++;
    return DC_PUSH(b->benders.arena, &fringe->segments, s);
}

static dc_status build_curve(const dc_bilevel *b, const dc_day *day, int zone, bool between,
                             dc_fringe_curve *fringe) {
    const dc_sales *sales = &b->producer->sales[b->period];
    dc_net_curve curve;
    double last_mw = 0;
    for (size_t i = 0; i < sales->count; i++) {
        fringe->first_sale += sales->at[i].zone < zone;
        fringe->sale_count += sales->at[i].zone == zone;
    }
    DC_TRY(dc_net_curve_build(day, day->curves.at, day->curves.count, zone, b->benders.arena,
                              b->benders.arena, &curve));
    for (int i = 0; i < (int)b->levels.count; i++) {
        dc_point at = dc_net_curve_at(&curve, b->levels.at[i]);
        at.before_mw -= day->border_export_mw[zone];
        if (i > 0 && between)
            DC_TRY(add_segment(b, fringe, (dc_segment){{i - 1, i}, {last_mw, at.before_mw}}));
        last_mw = dc_point_after_mw(&at);
        DC_TRY(add_segment(b, fringe, (dc_segment){{i, i}, {at.before_mw, last_mw}}));
    }
    return DAYCLEAR_OK;
}

/* With only step orders and ATC lines, any price can rise until it meets a level, so the segments
 * between levels are left out. */
dc_status dc_build_fringe_curves(dc_bilevel *bilevel, size_t demand_case, const dc_day *day) {
    dc_bilevel *b = bilevel;
    if (demand_case == 0) {
        DC_TRY(find_levels(b, day, &b->stepped));
        DC_TRY(DC_ALLOC(b->benders.arena, b->level_weights, b->levels.count));
    }
    for (int zone = 0; zone < day->zone_count; zone++)
        DC_TRY(build_curve(b, day, zone, !b->stepped || day->limits.count > 0,
                           dc_fringe_of(b, demand_case, zone)));
    return DAYCLEAR_OK;
}
