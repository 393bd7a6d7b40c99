/* What links and interfaces carry in a schedule, and what a link gains at given prices. */
#ifndef DC_MARKET_FLOWS_H
#define DC_MARKET_FLOWS_H

#include "market/pool.h"

/* What a link sends from its first bus, and from its second (C25). */
typedef struct {
    double forward_mw, reverse_mw;
} dc_sent;

static inline dc_sent dc_sent_of(double flow_mw, double two_way_mw) {
    return (dc_sent){fmax(0, flow_mw) + two_way_mw, fmax(0, -flow_mw) + two_way_mw};
}

static inline dc_sent dc_scheduled_sent(const dc_pool *pool, const dc_schedule *schedule,
                                        int period, size_t branch) {
    size_t slot = (size_t)period * pool->branches.count + branch;
    return dc_sent_of(schedule->flow_mw[slot], schedule->two_way_mw[slot]);
}

/* The prices at a link's ends, and what interfaces charge for a MWh of its net flow. */
typedef struct {
    double from, to, toll;
} dc_link_prices;

/* What sending gains in an hour, after the tariff and the toll. */
static inline double dc_link_gain(const dc_branch *link, dc_link_prices prices, dc_sent sent) {
    double share = 1 - link->loss;
    return sent.forward_mw * (share * prices.to - prices.from - link->tariff - prices.toll) +
           sent.reverse_mw * (share * prices.from - prices.to - link->tariff + prices.toll);
}

/* What gains most, within the link's limits. */
dc_sent dc_link_best(const dc_branch *link, dc_link_prices prices);

/* The branch's factor in the interface; 0 if it is no member. */
double dc_interface_factor(const dc_interface_period *interface, int branch);

/* From interface_price[period][interface]. */
double dc_link_toll(const dc_pool *pool, const double *interface_price, int period, int branch);

/* From flow_mw[period][branch]. */
double dc_interface_flow_mw(const dc_pool *pool, const double *flow_mw, int period, int interface);

#endif
