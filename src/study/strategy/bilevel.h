/* One producer's best bids in one period: a bilevel programme, equation (B3) of
 * docs/models/strategy.md. It is the optimistic version, in which every tie goes the producer's
 * way.
 *
 * The fringe of each zone is a net supply curve, and the LP takes a convex combination of the ends
 * of its segments (B4). By strong duality, the producer's revenue is linear in those weights and in
 * the limits' shadow prices (B6). A branch and bound then enforces what the LP leaves out: each
 * combination must lie on its curve, and each limit and each sale must be complementary to the
 * prices. No big-M constant is needed.
 *
 * The weights of a curve can be read as a distribution over prices. Cuts make the distributions of
 * two zones equal unless the line between them is full, and order those of two demand scenarios as
 * their demand is ordered (B9), (B10).
 *
 * What must hold: every outcome of the market satisfies every row and cut, and survives in some
 * branch, so the bound covers all bids. */
#ifndef DC_STUDY_STRATEGY_BILEVEL_H
#define DC_STUDY_STRATEGY_BILEVEL_H

#include "solver/benders.h"
#include "study/strategy/bidding_game.h"

/* The limits on a producer's bids, and its objective. */
typedef struct {
    double markup;   /* the largest markup on cost, as a share; INFINITY: up to the cap */
    double withhold; /* the largest share of its volume that it may withhold */
    double weight;   /* of volume in the objective; profit has the rest */
} dc_conduct;

/* The range of a sale's bid price, equation (B1). */
double dc_lowest_bid(const dc_day *day, const dc_sale *sale);
double dc_highest_bid(const dc_day *day, dc_conduct conduct, const dc_sale *sale);

/* A straight piece of a fringe curve. */
typedef struct {
    int level[2];                  /* of its ends, as indexes into `levels` */
    double supply_mw[2], price[2]; /* at its ends; supply is net of the zone's fixed export */
    int ends;                      /* 1 for a point */
    int column; /* of its first end's weight; the second end's and the curvature's follow */
    int allowed, forced; /* how many of the zone's sales may be accepted, and must be */
} dc_segment;

/* The fringe's net supply curve in one zone and demand scenario, with the producer's sales there.
 */
typedef struct {
    DC_VECTOR(dc_segment) segments;
    int first_sale, sale_count;
    int price, accepted, rejected; /* columns; the last two are those of its first sale */
    double hours;                  /* the period's, times the scenario's probability */
} dc_fringe_curve;

/* A complementarity pair: either the limit binds, or its shadow price is zero. */
typedef struct {
    int slack, shadow_price;
    double hours;
} dc_limit_pair;

/* Two fringe curves, and the conditions under which the price of `to` may exceed that of `from`. */
typedef struct {
    const dc_fringe_curve *from, *to;
    int rise;       /* a column that is at least the excess; DC_NONE if there is none */
    int slack;      /* a column that must then be 0; DC_NONE if there can be no excess */
    double span_mw; /* the slack's upper bound; 0 if there is no such condition */
} dc_price_spread;

typedef struct {
    const dc_bidding_game *game;
    const dc_producer *producer;
    int period;
    dc_conduct conduct;
    dc_benders benders; /* its cost is minus the producer's objective, less `constant` */

    double *low, *high; /* [case][zone]: bounds on the price, whatever the bids */
    double constant, money_noise;
    int offered;              /* the first of the columns of the sales' offered volumes */
    dc_fringe_curve *fringes; /* [case][zone] */
    int *excess; /* [zone][case][other]: a column, at least the other's price less this case's */
    DC_VECTOR(dc_limit_pair) pairs;
    DC_VECTOR(dc_price_spread) spreads;
    DC_VECTOR(double) levels; /* the prices at which any curve has a corner, in rising order */
    double *level_weights;    /* [level]: scratch */
    bool stepped;             /* no order of the fringe is linear */
} dc_bilevel;

/* A segment's curvature column follows the weights of its two ends. */
enum { DC_CURVATURE_COLUMN = 2 };

/* Builds the LP. Set the fields up to `benders`, and open that, first. It overwrites the producer's
 * current bids. */
dc_status dc_bilevel_build(dc_bilevel *bilevel);

/* Sets `low` and `high`. */
dc_status dc_bound_prices(dc_bilevel *bilevel);

/* `day` is the scenario's market without the producer. Call it for scenario 0 first. */
dc_status dc_build_fringe_curves(dc_bilevel *bilevel, size_t demand_case, const dc_day *day);

/* The two callbacks of dc_benders. */
dc_status dc_bilevel_assess(void *bilevel, dc_benders *benders, double *cost);
void dc_bilevel_split(void *bilevel, const dc_benders *benders, dc_branches *branches);

static inline dc_fringe_curve *dc_fringe_of(const dc_bilevel *b, size_t demand_case, int zone) {
    return &b->fringes[demand_case * (size_t)b->game->day->zone_count + (size_t)zone];
}

static inline int *dc_excess_of(const dc_bilevel *b, int zone, size_t one, size_t other) {
    return &b->excess[((size_t)zone * b->game->cases.count + one) * b->game->cases.count + other];
}

/* Price times volume is quadratic along a sloped segment, and this is its leading coefficient:
 * kappa in equation (B5). */
static inline double dc_curvature_of(const dc_segment *s) {
    return (s->price[1] - s->price[0]) * (s->supply_mw[1] - s->supply_mw[0]);
}

static inline double dc_weight_of(const double *x, const dc_segment *s) {
    return x[s->column] + (s->ends > 1 ? x[s->column + 1] : 0);
}

/* The exact value of the curvature's column, for the weights of the segment's ends (B5). */
static inline double dc_exact_curvature_weight(const double *x, const dc_segment *s) {
    return s->ends > 1 && dc_weight_of(x, s) > 0
               ? x[s->column] * x[s->column + 1] / dc_weight_of(x, s)
               : 0;
}

#endif
