/* A market day in memory, as the engines see it. Periods and zones count from 0 here. */
#ifndef DC_MARKET_DAY_H
#define DC_MARKET_DAY_H

#include "base/memory.h"
#include "market/market.h"

/* The simple orders of one side in one zone and period. An order's first MW is offered at `price`
 * and its last at `price_end`; for a step they are equal. */
typedef struct {
    int period, zone;
    dc_side side;
    size_t count;
    const double *price, *price_end, *quantity_mw;
} dc_curve;

/* A block's volume in one period, or one step of a complex order. */
typedef struct {
    int period;
    double price, quantity_mw;
    double min_mw; /* accepted whenever the order is; for a block, its whole volume */
    bool stop;     /* scheduled stop: stays as a simple order if its order is rejected */
} dc_step;

/* An order that is accepted or rejected as a whole. A flexible one appears once for each period in
 * which it could start, and these form an exclusive group. */
typedef struct {
    const char *id, *participant, *published_status;
    dc_order_type type;
    int zone;
    dc_side side;
    int parent, group; /* DC_NONE: none */
    double min_ratio;
    double fixed_term, variable_term;
    double ramp_up_mw, ramp_down_mw; /* from one period to the next; INFINITY: no limit */
    DC_VECTOR(dc_step) steps;        /* in period order */
} dc_order;

/* A flow-based limit: the zonal PTDFs times the zones' net positions within the region may not
 * exceed the remaining available margin (RAM). */
typedef struct {
    int period;
    const char *name;
    double margin_mw;
    double *shift_factors; /* [zone] */
} dc_flow_limit;

typedef struct {
    int from, to;
    const char *name;
} dc_line;

typedef struct {
    bool stated;
    double forward_mw, reverse_mw;
} dc_capacity;

/* An area that takes a zone's price in one period, where markets split and merge. */
typedef struct {
    int period, zone;
    const char *area;
} dc_zone_area;

enum { DC_DEFAULT_LOOK_AHEAD_H = 24, DC_MOST_LOOK_AHEAD_H = 744 };

/* How far a pool's day looks ahead, and whether it must be N-1 secure. */
typedef struct {
    double look_ahead_h;
    bool outages;
} dc_horizon_options;

typedef struct {
    const char *date;
    int period_count; /* up to the last period that has an order */
    double period_h;
    dc_basis basis;

    /* Where the market states none, the day's lowest and highest order price. */
    double price_floor, price_cap;
    bool floor_stated, cap_stated;
    dc_pick price_pick;

    int zone_count;
    const char **zones;         /* in name order */
    DC_VECTOR(dc_curve) curves; /* in period order */
    DC_VECTOR(dc_order) orders;
    int group_count;
    DC_VECTOR(dc_flow_limit) limits; /* in period order */
    bool *in_region;                 /* [period][zone]: whether the flow-based limits cover it */
    DC_VECTOR(dc_line) lines;
    dc_capacity *capacities;  /* [period][line] */
    double *border_export_mw; /* [period][zone] */
    const char *borders;      /* the names of the fixed flows; NULL if there are none */
    DC_VECTOR(dc_zone_area) areas;
    const char *curveless; /* a zone that areas belong to, but that has no orders; or NULL */

    const char *carried; /* what the day before left to this one; NULL at a chain's start */

    /* A pool's rows, which its engine assembles; NULL for an auction. Of all the above, a pool's
     * day has only its date, period length, basis and carried state. */
    const struct dc_horizon *horizon;

    /* For studies: the day's rows, and those of earlier days, latest first. */
    const struct dc_day_inputs *inputs, *history;
    size_t history_count;
} dc_day;

static inline size_t dc_zone_slot(const dc_day *day, int period, int zone) {
    return (size_t)period * (size_t)day->zone_count + (size_t)zone;
}

static inline size_t dc_line_slot(const dc_day *day, int period, size_t line) {
    return (size_t)period * day->lines.count + line;
}

#endif
