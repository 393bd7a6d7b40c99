/* One producer's best bids in one period, if every tie went its way.
 *
 * Each zone's fringe is a path through volume and price, and an LP mixes its segments. By strong
 * duality the producer's revenue is what the other sides of the market leave, which is linear in
 * that mix and in the limits' shadow prices. The search branches until each mix lies on its path
 * and each limit or bid is in keeping with the prices. So there is no big M.
 *
 * A mix is a distribution of prices. Cuts hold the distributions of two zones together unless the
 * line between them is full, and keep those of two cases in the order of their demand. */
#ifndef DC_STUDY_STRATEGY_BILEVEL_H
#define DC_STUDY_STRATEGY_BILEVEL_H

#include "solver/benders.h"
#include "study/strategy/bidding_game.h"

/* What a producer may do, and what it is after. */
typedef struct {
    double markup;   /* the most above its cost, as a share; INFINITY: up to the cap */
    double withhold; /* the most of its volume, as a share */
    double weight;   /* of volume, against profit */
} dc_conduct;

double dc_lowest_bid(const dc_day *day, const dc_sale *sale);
double dc_highest_bid(const dc_day *day, dc_conduct conduct, const dc_sale *sale);

typedef struct {
    int level[2];
    double supply_mw[2], price[2]; /* at its ends; the supply less the zone's fixed export */
    int ends;                      /* 1 for a point */
    int column;          /* the weight of its first end; then the other's, then its bulge */
    int allowed, forced; /* how many of the zone's sales may be accepted, and must be */
} dc_segment;

typedef struct {
    DC_VECTOR(dc_segment) segments;
    int first_sale, sale_count;
    int price, accepted, rejected; /* columns; the last two are those of its first sale */
    double hours;                  /* times its case's probability */
} dc_path;

/* Columns of which one must be 0. */
typedef struct {
    int slack, shadow_price;
    double hours;
} dc_pair_of_columns;

/* Two paths, and what it takes for the price to rise from one to the other. */
typedef struct {
    const dc_path *from, *to;
    int rise;       /* a column that is at least the rise; -1 for none */
    int slack;      /* a column that a rise holds at 0; -1 if there can be no rise */
    double span_mw; /* the slack's most; 0 if a rise takes nothing */
} dc_gradient;

typedef struct {
    const dc_contest *contest;
    const dc_producer *producer;
    int period;
    dc_conduct conduct;
    dc_benders benders; /* its cost is minus the producer's objective, less `constant` */

    double *low, *high; /* [case][zone]: what no price can pass */
    double constant, money_noise;
    int offered;    /* a column for each sale */
    dc_path *paths; /* [case][zone] */
    int *excess; /* [zone][case][other case]: a column, at least the other's price less the one's */
    DC_VECTOR(dc_pair_of_columns) pairs;
    DC_VECTOR(dc_gradient) gradients;
    DC_VECTOR(double) levels; /* rising prices */
    double *layers;           /* [level]: scratch */
    bool stepped;             /* no order slopes */
} dc_bilevel;

/* The fields up to `benders` must be set, and that open. Spoils the producer's standing bids. */
dc_status dc_bilevel_build(dc_bilevel *bilevel);

dc_status dc_range_prices(dc_bilevel *bilevel);

/* `day` is the case's market without the producer. The first case must come first. */
dc_status dc_draw_paths(dc_bilevel *bilevel, size_t demand_case, const dc_day *day);

dc_status dc_bilevel_assess(void *bilevel, dc_benders *benders, double *cost);
void dc_bilevel_split(void *bilevel, const dc_benders *benders, dc_branches *branches);

static inline dc_path *dc_path_of(const dc_bilevel *b, size_t demand_case, int zone) {
    return &b->paths[demand_case * (size_t)b->contest->day->zone_count + (size_t)zone];
}

static inline int *dc_excess_of(const dc_bilevel *b, int zone, size_t one, size_t other) {
    return &b->excess[((size_t)zone * b->contest->cases.count + one) * b->contest->cases.count +
                      other];
}

/* What a straight line between its ends takes off the producer's revenue, at most four times. */
static inline double dc_bulge_of(const dc_segment *s) {
    return (s->price[1] - s->price[0]) * (s->supply_mw[1] - s->supply_mw[0]);
}

static inline double dc_weight_of(const double *x, const dc_segment *s) {
    return x[s->column] + (s->ends > 1 ? x[s->column + 1] : 0);
}

/* Its weight times its bulge's share at the point that its ends' weights give. */
static inline double dc_true_bulge(const double *x, const dc_segment *s) {
    return s->ends > 1 && dc_weight_of(x, s) > 0
               ? x[s->column] * x[s->column + 1] / dc_weight_of(x, s)
               : 0;
}

#endif
