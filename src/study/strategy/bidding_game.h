/* An auction's day as a game among strategic producers (Gourtani, "Stochastic and Robust Models for
 * Optimal Decision Making in Energy", chapter 2); docs/models/strategy.md states the model.
 *
 * Each producer chooses the bids for its own simple sales. All other orders form the competitive
 * fringe, which is taken as given. Blocks and complex orders keep their decisions from the base
 * run, so that each period can be solved alone. */
#ifndef DC_STUDY_STRATEGY_BIDDING_GAME_H
#define DC_STUDY_STRATEGY_BIDDING_GAME_H

#include "market/assemble.h"
#include "market/outcome.h"
#include "study/strategy/tolerances.h"

typedef struct {
    double price, mw;
} dc_bid;

typedef struct {
    int zone;
    const char *bidder;
    double cost, mw;
    double offer_price; /* in the input */
    dc_bid bid;         /* the current bid */
} dc_sale;

typedef DC_VECTOR(dc_sale) dc_sales;

typedef struct {
    const char *name;
    dc_sales *sales; /* [period], by zone and then cost */
    DC_VECTOR(const char *) bidders;
    /* The volume and cost of its blocks and complex orders, as the base run accepted them. */
    double *held_mw, *held_cost; /* [period][zone], and [period] for an hour */
} dc_producer;

/* A demand scenario. */
typedef struct {
    const char *name;
    double probability;
    double *change_mw; /* [period][zone]: extra demand that buys at any price */
} dc_demand_case;

typedef struct {
    const dc_day *day;
    const dc_clearing *clearing; /* for the auction, without a time limit */
    dc_arena *arena;
    DC_VECTOR(dc_producer) producers;
    DC_VECTOR(dc_demand_case) cases;
    double *hours;          /* [period]: the hours that it stands for */
    dc_day whole;           /* the day without the producers' simple sales */
    dc_day *single_periods; /* [period]: that period of `whole`, with blocks fixed */
    /* By dc_seconds. From `overdue_s` on, only the bids that there are may be cleared. */
    double deadline_s, overdue_s;
    double whole_day_limit_s; /* for one clearing of the whole day in all cases */
    double whole_day_s;       /* what the first such clearing took */
} dc_bidding_game;

static inline bool dc_game_is_overdue(const dc_bidding_game *game) {
    return game->overdue_s > 0 && dc_seconds() > game->overdue_s;
}

/* Set `day`, `clearing` and `arena` first. `names` lists the producers, with commas between them.
 * `base` is the day's outcome as it was bid. */
dc_status dc_game_open(dc_bidding_game *game, const char *names, const dc_outcome *base);

/* A producer's means over the demand scenarios. */
typedef struct {
    double profit, volume_mwh;
} dc_payoff;

/* The market's means over the demand scenarios, under the current bids. */
typedef struct {
    dc_payoff *payoffs; /* [producer] */
    double sold_mwh, consumer_cost;
    double *price; /* [period][zone]; NAN where there is none */
    bool proven;
} dc_game_result;

enum { DC_WHOLE_DAY = -1 };

/* Builds the market of one period, or of DC_WHOLE_DAY, in one demand scenario. It has the current
 * bids of every producer except `absent`, which may be NULL. */
dc_status dc_game_day(const dc_bidding_game *game, int period, size_t demand_case,
                      const dc_producer *absent, dc_arena *arena, dc_day *day);

/* Clears that market in each demand scenario, with the auction. */
dc_status dc_game_clear(const dc_bidding_game *game, int period, dc_arena *arena,
                        dc_game_result *result);

#endif
