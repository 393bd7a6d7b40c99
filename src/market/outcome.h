/* The result of clearing a day, and the interface of an engine. */
#ifndef DC_MARKET_OUTCOME_H
#define DC_MARKET_OUTCOME_H

#include "market/clearing.h"
#include "market/day.h"
#include "market/input.h"
#include "market/settlement.h"
#include "market/study.h"

/* Fixes every simple order's result: those better than the price are accepted, those worse are
 * rejected, and those at it are accepted in their side's ratio. */
typedef struct {
    double price;
    double sell_ratio, buy_ratio;
} dc_margin;

typedef struct {
    bool priced;   /* false where the zone has no orders and no lines in the period */
    bool repeated; /* its orders are in a SYSTEM book too, which alone counts */
    dc_margin margin;
    double price, price_low, price_high;
    double sold_mw, bought_mw;
    double sale_cost, purchase_value; /* of those volumes, as offered */
    double curtailed_mw;              /* demand at the cap that is not served */
    /* The dual of its balance, where that lies beyond a floor or a cap to which `price` is held. */
    bool clipped;
    double shadow_price;
} dc_zone_result;

typedef struct {
    bool cleared;
    double flow_mw, shadow_price; /* the former as sent */
    double loss_mw;               /* the part of the flow that does not arrive; never negative */
    /* Of a line, for the period: what arrives at its zone's price, less what is sent at its own;
     * and the part of that which is tariff. */
    double congestion_rent, tariff_paid;
} dc_flow_result;

/* What became of a block, flexible or complex order. */
typedef struct {
    const dc_order *order; /* of a flexible one: the start that was accepted, or else the best */
    bool accepted;
    double ratio;
    double surplus; /* if rejected, what it would have earned */
    double loss, missed;
    const char *reason;
    const double *step_mw;
} dc_verdict;

typedef enum { DC_DAY_OPTIMAL, DC_DAY_FEASIBLE, DC_DAY_FAILED } dc_day_status;

typedef struct dc_outcome {
    dc_day_status status;
    double welfare, cost, bound, gap;
    char message[DC_MESSAGE_SIZE];
    dc_zone_result *zones; /* [period][zone] */
    /* [long period]: the margin of its orders, and its mean price. Their volumes and money count in
     * `zones`, in each period that they cover. */
    dc_zone_result *long_zones;
    dc_flow_result *flows;       /* [period][line] */
    dc_flow_result *limit_flows; /* [limit] */
    /* The ramps and net-position limits that have a shadow price, in period order. */
    DC_VECTOR(dc_limit_price) side_limits;
    DC_VECTOR(dc_verdict) verdicts;
    const dc_settlement *marginal; /* set by pricing, after the engine */
    long violations;
    const struct dc_pool_outcome *pooled; /* NULL for an auction */
    const char *carried;                  /* for the next day, in the engine's own notation */
    DC_VECTOR(dc_measure) measures;
    DC_VECTOR(dc_hedged) hedged;
    DC_VECTOR(dc_case_price) case_prices;
    DC_VECTOR(dc_proposal) proposals;
    dc_edges pieces; /* of a frontier */
} dc_outcome;

/* Leaves out a value that is not finite. */
static inline dc_status dc_note_measure(dc_arena *arena, dc_outcome *outcome, const char *case_name,
                                        const char *name, double value) {
    return isfinite(value)
               ? DC_PUSH(arena, &outcome->measures, (dc_measure){case_name, name, value})
               : DAYCLEAR_OK;
}

typedef enum { DC_FOR_ANY_MARKET, DC_FOR_AUCTIONS, DC_FOR_POOLS } dc_market_kind;

typedef struct {
    bool carries_state; /* whether a day depends on the one before */
    double default_gap, default_time_limit_s;
    /* The outcome lives in the arena. DAYCLEAR_FAILED fails the day, with the arena's error. */
    dc_status (*clear)(const dc_day *day, const dc_clearing *clearing, dc_arena *arena,
                       dc_outcome *outcome);
    const char *name; /* of a study or a rule */
    dc_market_kind market;
    const dc_option_spec *options; /* its own, ended by a NULL name; may be NULL */
    dc_study_needs (*needs)(const dc_clearing *clearing); /* may be NULL */
    dc_status (*check)(const dc_clearing *clearing,
                       dc_error *error); /* of its options; may be NULL */
    bool unruled;                        /* it ignores the market's rule on paradoxical orders */
    /* It has its own model of a pool's day: there is no look-ahead unless one is asked for, and no
     * other pricing rule applies. */
    bool own_model;
    bool one_day; /* it takes only the last day of its range */
    /* It fits on the days of its range as they were, and so has --from among its own options. */
    bool fits_range;
} dc_engine;

#define DC_REMARK(outcome, ...)                                                                    \
    dc_append((outcome)->message, sizeof(outcome)->message, "; ", __VA_ARGS__)

static inline const char *dc_day_status_name(dc_day_status status) {
    return status == DC_DAY_OPTIMAL ? "optimal" : status == DC_DAY_FEASIBLE ? "feasible" : "failed";
}

#endif
