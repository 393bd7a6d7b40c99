/* An auction's day as strategic producers see it (Gourtani, "Stochastic and Robust Models for
 * Optimal Decision Making in Energy", chapter 2): their own simple sales, and a fringe of all other
 * orders. Its periods are independent once blocks are held as they were. */
#ifndef DC_STUDY_STRATEGY_BIDDING_GAME_H
#define DC_STUDY_STRATEGY_BIDDING_GAME_H

#include "market/assemble.h"
#include "market/outcome.h"

typedef struct {
    double price, mw;
} dc_offered;

typedef struct {
    int zone;
    const char *bidder;
    double cost, mw;
    double offer_price; /* as it was made */
    dc_offered bid;     /* as it stands */
} dc_sale;

typedef DC_VECTOR(dc_sale) dc_sales;

typedef struct {
    const char *name;
    dc_sales *sales; /* [period], by zone and then cost */
    DC_VECTOR(const char *) bidders;
    /* Of its other sales, as the base run accepted them. */
    double *held_mw, *held_cost; /* [period][zone], and [period] for an hour */
} dc_producer;

typedef struct {
    const char *name;
    double probability;
    double *change_mw; /* [period][zone]: more demand at any price */
} dc_demand_case;

typedef struct {
    const dc_day *day;
    const dc_clearing *clearing; /* for the ordinary engine */
    dc_arena *arena;
    DC_VECTOR(dc_producer) producers;
    DC_VECTOR(dc_demand_case) cases;
    double *hours; /* [period]: that it stands for */
    dc_day whole;  /* without the producers' sales */
    dc_day *alone; /* [period]: that period of it, with blocks held */
} dc_contest;

/* `names` has commas between them. The first three fields must be set. */
dc_status dc_contest_open(dc_contest *contest, const char *names, const dc_outcome *base);

/* What a producer expects. */
typedef struct {
    double profit, volume_mwh;
} dc_payoff;

typedef struct {
    dc_payoff *payoffs; /* [producer] */
    double sold_mwh, consumer_cost;
    double *price; /* [period][zone]; NAN where there is none */
    bool proven;
} dc_takings;

enum { DC_WHOLE_DAY = -1 };

/* The period's market, or the whole day's, in one case and with the standing bids of every producer
 * but `absent`, which may be NULL. */
dc_status dc_contest_day(const dc_contest *contest, int period, size_t demand_case,
                         const dc_producer *absent, dc_arena *arena, dc_day *day);

/* Clears it in each case, with the ordinary engine. */
dc_status dc_contest_clear(const dc_contest *contest, int period, dc_arena *arena,
                           dc_takings *takings);

#endif
