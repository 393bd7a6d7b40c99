/* The day that is being priced, and the functions that the rules and the settlement share. */
#ifndef DC_PRICING_TASK_H
#define DC_PRICING_TASK_H

#include "market/pool_outcome.h"
#include "network/grid.h"

typedef struct {
    const dc_day *day;
    const dc_outcome *outcome;
    const dc_clearing *clearing;
    dc_arena *arena;
    /* A pool without its look-ahead; NULL for an auction. Each storage unit must end it at least as
     * full as the schedule leaves it, and each budget has what the look-ahead leaves of it. */
    const dc_pool *pool;
    const dc_schedule *schedule;
} dc_pricing_task;

/* Completes a task whose first four fields are set, and allocates the settlement's prices. */
dc_status dc_task_start(dc_pricing_task *task, dc_settlement *settlement);

/* From the prices, each finds the payments and the lost opportunities (P1) to (P8). */
dc_status dc_settle_pool(const dc_pricing_task *task, dc_settlement *settlement);
dc_status dc_settle_auction(const dc_pricing_task *task, dc_settlement *settlement);

/* The limit of a line or an interface in a pool, with its shadow price. */
typedef struct {
    int period;
    int branch;    /* or the place of an interface */
    int outage;    /* the branch that is lost, or DC_NONE */
    int direction; /* 1 if it limits the flow, -1 if the reverse flow */
    double price;
} dc_priced_limit;

typedef DC_VECTOR(dc_priced_limit) dc_priced_limits;

/* The limits of AC lines and interfaces that have a price in a dispatch of the task's kept day. */
dc_status dc_list_priced_limits(const dc_pricing_task *task, const dc_schedule *dispatch,
                                dc_priced_limits *limits);

/* Adds the limit to the settlement, if it has a price. */
dc_status dc_add_limit_price(const dc_pricing_task *task, dc_grid *grid, dc_priced_limit limit,
                             dc_settlement *settlement);

/* Copies all the prices of a dispatch of the kept day. The grid may be NULL if that dispatch is the
 * task's own schedule. */
dc_status dc_take_prices(const dc_pricing_task *task, dc_grid *grid, const dc_schedule *dispatch,
                         dc_settlement *settlement);

/* Leaves no limit with a price. */
void dc_clear_limit_prices(const dc_pricing_task *task, dc_settlement *settlement);

/* Adds an auction's flow-based limit, if it has a price. Limits must be added in the day's
 * order. */
dc_status dc_add_flow_limit_price(const dc_pricing_task *task, size_t limit, double price,
                                  dc_settlement *settlement);

/* Replaces the settlement's prices with the marginal ones. */
dc_status dc_take_marginal_prices(const dc_pricing_task *task, dc_settlement *settlement);

/* A pool's prices as the commitment's subproblems take them: [linking variable]. The own variables
 * are there if the pool has budgets or interfaces. */
dc_status dc_linking_prices(const dc_pricing_task *task, const dc_settlement *settlement,
                            double **prices);

/* Raises lost opportunities that rounding left below 0, and adds the network's and the reserve's to
 * the total. */
void dc_total_lost_opportunity(dc_settlement *settlement);

/* Revenue less cost (P1), with any availability payment. */
static inline double dc_statement_profit(dc_statement statement) {
    return statement.energy_revenue + statement.reserve_revenue + statement.availability_revenue -
           statement.cost;
}

/* Adds a statement, and its part of the totals. */
dc_status dc_add_statement(const dc_pricing_task *task, dc_statement statement,
                           dc_settlement *settlement);

/* What the unit gets for its reserve in the period, for an hour. */
double dc_reserve_revenue(const dc_pricing_task *task, const double *reserve_price, size_t unit,
                          int period);

#endif
