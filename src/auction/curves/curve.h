/* A zone's net supply (sales less purchases) as a function of its price. */
#ifndef DC_AUCTION_CURVES_CURVE_H
#define DC_AUCTION_CURVES_CURVE_H

#include "auction/tolerances.h"
#include "market/outcome.h"

/* At a point the curve jumps: first sales at that price come in, then purchases at it drop out,
 * so a partial jump trades as much as it can. Between points it is a straight line. */
typedef struct {
    double price;
    double before_mw; /* net supply just below the price */
    double sell_mw, buy_mw;
} dc_point;

/* Rising prices, with points at the zone's floor and cap. All of a day's curves have the same first
 * and last price, so a curve may run on, flat, beyond its zone's limits. */
typedef struct {
    dc_point *points;
    size_t count;
    double volume_mw; /* of all its orders: the scale of rounding errors */
    /* An exchange that publishes curves of several lengths rounds each, so their sum can miss a
     * vertical stretch by thousandths of a MW, and land on the end of a linear order. */
    bool has_rounded_points;
} dc_net_curve;

static inline double dc_point_after_mw(const dc_point *point) {
    return point->before_mw + point->sell_mw + point->buy_mw;
}

/* Under shared curtailment, price-taking orders are served first by being moved beyond the floor or
 * the cap. Each end of a curve then has a point for each of these ranks, this far apart. */
enum { DC_PRIORITY_RANKS = 2 };

static inline double dc_price_extension(const dc_day *day) {
    return DC_PRICE_EXTENSION * (1 + day->price_cap - day->price_floor);
}

/* Merges those of `curves` that belong to the zone. */
dc_status dc_net_curve_build(const dc_day *day, const dc_curve *curves, size_t count, int zone,
                             dc_arena *arena, dc_arena *scratch, dc_net_curve *net);

/* The index of the last point at or below the price. */
size_t dc_net_curve_find(const dc_net_curve *net, double price);

/* The curve at any price between floor and cap, as a point; off its own points there is no jump. */
dc_point dc_net_curve_at(const dc_net_curve *net, double price);

double dc_net_curve_supply_mw(const dc_net_curve *net, dc_margin margin);

/* Whether the supply is all that the curve has to give at the cap, or else to take at the floor. */
static inline bool dc_net_curve_is_exhausted(const dc_net_curve *net, double supply_mw, bool at_cap,
                                             double noise_mw) {
    return at_cap ? supply_mw >= dc_point_after_mw(&net->points[net->count - 1]) - noise_mw
                  : supply_mw <= net->points[0].before_mw + noise_mw;
}

/* The prices at which the zone would supply what it does at the margin. Steps may be off by
 * `tolerance_mw` in all; a linear order pins the price down to `noise_mw`, unless the curve has
 * rounded points and one is within the tolerance. */
void dc_net_curve_range(const dc_net_curve *net, dc_margin margin, double tolerance_mw,
                        double noise_mw, double *low, double *high);

/* What one side's orders trade at a margin within their zone's floor and cap. */
typedef struct {
    double accepted_mw;
    double value; /* of the accepted volume at the orders' own prices, for an hour */
} dc_trade;

dc_trade dc_curve_trade(const dc_day *day, const dc_curve *curve, dc_margin margin);

/* What one side's orders earn at a price between floor and cap, for an hour. */
double dc_curve_surplus(const dc_day *day, const dc_curve *curve, double price);

#endif
