/* DC links in the dispatch (C25). One column holds the net flow. A link with a loss or a tariff
 * that is open both ways has a second column, and each then holds what is sent one way. */
#include "commitment/dispatch/dispatch_lp.h"
#include "commitment/tolerances.h"
#include "market/flows.h"

static bool has_two_columns(const dc_branch *link) {
    return !dc_link_is_plain(link) && dc_flow_limit_mw(link, -1, false) > 0;
}

static size_t slot_of(const dc_pool *pool, int period, int branch) {
    return (size_t)period * pool->branches.count + (size_t)branch;
}

/* A column that sends in the direction takes from one end, delivers at the other, and counts in
 * the link's interfaces. */
static dc_status add_sources(dc_dispatch_lp *l, int period, int branch, int column, int direction) {
    const dc_pool *pool = l->pool;
    const dc_branch *link = &dc_branches_in(pool, period)[branch];
    int sender = dc_power_variable(pool, period, direction > 0 ? link->from : link->to);
    int receiver = dc_power_variable(pool, period, direction > 0 ? link->to : link->from);
    DC_TRY(dc_dispatch_add_source(l, column, sender, -1));
    DC_TRY(dc_dispatch_add_source(l, column, receiver, 1 - link->loss));
    for (int i = 0; i < (int)pool->interfaces.count; i++) {
        double factor = dc_interface_factor(&pool->interfaces.at[i].periods[period], branch);
        int own = dc_own_variable(pool, period, dc_interface_owner(pool, i), DC_OWN_LINK_FLOW);
        if (factor != 0)
            DC_TRY(DC_PUSH(l->arena, &l->sources[period],
                           (dc_source_column){column, sender, 0, own, direction * factor}));
    }
    return DAYCLEAR_OK;
}

static dc_status add_link(dc_dispatch_lp *model, int period, int branch) {
    const dc_branch *link = &dc_branches_in(model->pool, period)[branch];
    double limit_mw = dc_flow_limit_mw(link, 1, false);
    double reverse_mw = dc_flow_limit_mw(link, -1, false);
    int forward = dc_backend_add_column(model->lp, has_two_columns(link) ? 0 : -reverse_mw,
                                        limit_mw, -link->tariff);
    model->links[slot_of(model->pool, period, branch)] = forward;
    DC_TRY(add_sources(model, period, branch, forward, 1));
    if (!has_two_columns(link))
        return DAYCLEAR_OK;
    int reverse = dc_backend_add_column(model->lp, 0, reverse_mw, -link->tariff);
    if (limit_mw > 0)
        dc_backend_add_row(model->lp, -INFINITY, limit_mw,
                           (dc_term[]){{forward, 1}, {reverse, limit_mw / reverse_mw}}, 2, true);
    return add_sources(model, period, branch, reverse, -1);
}

dc_status dc_dispatch_add_links(dc_dispatch_lp *model, int period) {
    DC_TRY(dc_backend_begin_section(model->lp, DC_SECTION_LINKS, (size_t)period));
    for (int i = 0; i < (int)model->pool->branches.count; i++)
        if (model->pool->branches.at[i].link)
            DC_TRY(add_link(model, period, i));
    return DAYCLEAR_OK;
}

void dc_dispatch_read_link(const dc_dispatch_lp *model, int period, int branch,
                           dc_schedule *schedule) {
    const dc_pool *pool = model->pool;
    const dc_branch *link = &dc_branches_in(pool, period)[branch];
    size_t slot = slot_of(pool, period, branch);
    int column = model->links[slot];
    schedule->flow_mw[slot] = dc_backend_value(model->lp, column);
    if (has_two_columns(link)) {
        double forward_mw = dc_dispatch_volume(model, column);
        double reverse_mw = dc_dispatch_volume(model, column + 1);
        schedule->flow_mw[slot] = forward_mw - reverse_mw;
        schedule->two_way_mw[slot] = fmin(forward_mw, reverse_mw);
    }
    dc_sent sent = dc_scheduled_sent(pool, schedule, period, (size_t)branch);
    schedule->period_cost[period] +=
        pool->period_h * link->tariff * (sent.forward_mw + sent.reverse_mw);
}

/* What a MW more would gain in the direction of its flow, or in the better one if it has none. */
static double shadow_price_of(const dc_branch *link, dc_link_prices prices, double flow_mw) {
    double forward = dc_link_gain(link, prices, (dc_sent){1, 0});
    double reverse = dc_link_gain(link, prices, (dc_sent){0, 1});
    double price = flow_mw > DC_LEAST_DISPATCH_MW    ? fabs(forward)
                   : flow_mw < -DC_LEAST_DISPATCH_MW ? reverse
                                                     : fmax(forward, reverse);
    return price > DC_LEAST_SHADOW_PRICE ? price : 0;
}

void dc_dispatch_price_link(const dc_dispatch_lp *model, int period, int branch,
                            dc_schedule *schedule) {
    const dc_pool *pool = model->pool;
    const dc_branch *link = &dc_branches_in(pool, period)[branch];
    const double *price = &schedule->price[dc_bus_slot(pool, period, 0)];
    size_t slot = slot_of(pool, period, branch);
    dc_link_prices prices = {price[link->from], price[link->to],
                             dc_link_toll(pool, schedule->interface_price, period, branch)};
    schedule->shadow_price[slot] =
        link->out                ? 0
        : dc_link_is_plain(link) ? fabs(dc_backend_reduced_profit(model->lp, model->links[slot]))
                                 : shadow_price_of(link, prices, schedule->flow_mw[slot]);
}
