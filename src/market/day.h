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
    int extra_periods; /* of long orders: the periods that they last after the first */
} dc_curve;

/* Orders that last several of the day's periods give the same MW throughout, and are judged at the
 * mean of those periods' prices. A long period is such a stretch in one zone. */
typedef struct {
    int period, zone; /* the former is its first, and a multiple of its length */
    int length;
} dc_long_period;

/* A floor and a cap. Where none is stated, the day's lowest or highest order price stands in. */
typedef struct {
    double floor, cap;
    bool floor_stated, cap_stated;
} dc_price_limits;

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
    int group;              /* DC_NONE: none */
    DC_VECTOR(int) parents; /* rising. Two blocks that are each other's parent are a loop */
    /* Each step of a complex order lasts this many periods after its first. A block has a step for
     * each of the day's periods instead. */
    int extra_periods;
    double min_ratio;
    double fixed_term, variable_term;
    double ramp_up_mw, ramp_down_mw; /* between its own periods; INFINITY: no limit */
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

/* The most that may be sent. A negative capacity forces a flow the other way, but -reverse_mw is
 * never above forward_mw. */
typedef struct {
    bool stated;
    double forward_mw, reverse_mw;
} dc_capacity;

enum { DC_FORWARD, DC_REVERSE };

/* The other terms of a line in one period, each for both directions. */
typedef struct {
    double loss[2];   /* the share of what is sent that does not arrive; from 0 to below 1 */
    double tariff[2]; /* for a MWh sent; not negative */
    /* The most that the flow may move that way since the period before; INFINITY: no limit. */
    double ramp_mw[2];
} dc_line_terms;

/* On a zone's sales less its purchases in one period. A limit that is not stated is infinite. */
typedef struct {
    double min_mw, max_mw;
    double ramp_mw; /* since the period before, either way */
} dc_position_limit;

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
    /* [zone]; NULL unless some zone has its own. The day's floor and cap are then the widest. */
    dc_price_limits *zone_limits;
    dc_pick price_pick;
    bool groups_by_ratio;    /* a group's ratios add up to at most 1; else one block is accepted */
    bool shares_curtailment; /* price-taking orders come first, and share what is lacking */

    int zone_count;
    const char **zones;              /* in name order */
    DC_VECTOR(dc_curve) curves;      /* in period order */
    DC_VECTOR(dc_curve) long_curves; /* by period, zone, length and side */
    /* Of the long curves and of long complex orders' steps, by period, zone and length. */
    DC_VECTOR(dc_long_period) long_periods;
    DC_VECTOR(dc_order) orders;
    int group_count;
    DC_VECTOR(dc_flow_limit) limits; /* in period order */
    bool *in_region;                 /* [period][zone]: whether the flow-based limits cover it */
    DC_VECTOR(dc_line) lines;
    dc_capacity *capacities;   /* [period][line] */
    dc_line_terms *line_terms; /* [period][line]; NULL if no line has a loss, tariff or ramp */
    dc_position_limit *position_limits; /* [period][zone]; NULL if there are none */
    /* In the last period of the day before, for ramps; NULL, or NAN, where that is not known. */
    double *earlier_flow_mw;     /* [line] */
    double *earlier_position_mw; /* [zone] */
    double *border_export_mw;    /* [period][zone] */
    const char *borders;         /* the names of the fixed flows; NULL if there are none */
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

static inline dc_price_limits dc_zone_limits(const dc_day *day, int zone) {
    return day->zone_limits ? day->zone_limits[zone]
                            : (dc_price_limits){day->price_floor, day->price_cap, day->floor_stated,
                                                day->cap_stated};
}

static inline int dc_compare_long_periods(const void *a, const void *b) {
    const dc_long_period *left = a;
    const dc_long_period *right = b;
    return left->period != right->period ? DC_COMPARE(left->period, right->period)
           : left->zone != right->zone   ? DC_COMPARE(left->zone, right->zone)
                                         : DC_COMPARE(left->length, right->length);
}

/* The index of a long period that the day has. */
static inline size_t dc_long_slot(const dc_day *day, int period, int zone, int extra_periods) {
    dc_long_period key = {period, zone, extra_periods + 1};
    return dc_lower_bound(&key, day->long_periods.at, day->long_periods.count, sizeof key,
                          dc_compare_long_periods);
}

#endif
