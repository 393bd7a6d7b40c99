/* A link's best flow, and the sums over an interface's members. */
#include "market/flows.h"

dc_sent dc_link_best(const dc_branch *link, dc_link_prices prices) {
    double lowest_mw = -dc_flow_limit_mw(link, -1, false);
    const double corners_mw[] = {dc_flow_limit_mw(link, 1, false), lowest_mw};
    dc_sent best = dc_sent_of(fmax(0, lowest_mw), 0);
    for (size_t i = 0; i < DC_COUNT(corners_mw); i++) {
        dc_sent sent = dc_sent_of(corners_mw[i], 0);
        if (dc_link_gain(link, prices, sent) > dc_link_gain(link, prices, best))
            best = sent;
    }
    return best;
}

double dc_interface_factor(const dc_interface_period *interface, int branch) {
    for (size_t i = 0; i < interface->members.count; i++)
        if (interface->members.at[i].branch == branch)
            return interface->members.at[i].factor;
    return 0;
}

double dc_link_toll(const dc_pool *pool, const double *interface_price, int period, int branch) {
    double toll = 0;
    for (size_t i = 0; i < pool->interfaces.count; i++) {
        double price = interface_price[(size_t)period * pool->interfaces.count + i];
        if (price != 0)
            toll += price * dc_interface_factor(&pool->interfaces.at[i].periods[period], branch);
    }
    return toll;
}

double dc_interface_flow_mw(const dc_pool *pool, const double *flow_mw, int period, int interface) {
    const dc_interface_period *own = &pool->interfaces.at[interface].periods[period];
    double mw = 0;
    flow_mw += (size_t)period * pool->branches.count;
    for (size_t i = 0; i < own->members.count; i++)
        mw += own->members.at[i].factor * flow_mw[own->members.at[i].branch];
    return mw;
}
