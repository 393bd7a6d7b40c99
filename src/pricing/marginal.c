/* The prices that came with the outcome: those of its volumes with every yes-or-no decision fixed.
 * With a price on each commitment too, this is O'Neill's restricted pricing, as Guo, Bodur and
 * Taylor state it in "Copositive Duality for Discrete Energy Markets". */
#include "commitment/subproblem/period_cost.h"
#include "pricing/task.h"

/* A unit that is off would lose this much at least by being on, ramps aside. */
static dc_status least_loss(const dc_pricing_task *task, const dc_unit *unit, int period,
                            const double *prices, dc_piece_buffer *shop, dc_unit_stage *stage,
                            double *loss) {
    do {
        double mw = 0;
        DC_TRY(dc_piece_buffer_clear(shop, task->arena));
        dc_stage_prepare(shop, task->pool, unit, period, prices, NULL, stage);
        dc_convex alone = dc_stage_net_cost(shop, stage, stage->limits->max_mw, INFINITY);
        *loss = dc_convex_minimum(&alone, &mw) * task->pool->period_h;
    } while (shop->full);
    return DAYCLEAR_OK;
}

/* A period on is priced at what it loses, so that with its starts paid each unit breaks even. */
static dc_status price_commitments(const dc_pricing_task *task, dc_settlement *s) {
    const dc_pool *pool = task->pool;
    dc_piece_buffer shop = {0};
    dc_unit_stage stage = {0};
    double *prices = NULL;
    DC_TRY(dc_goods_prices(task, s, &prices));
    DC_TRY(DC_ALLOC(task->arena, stage.sales, pool->products.count));
    DC_TRY(
        DC_ALLOC(task->arena, s->commitment_price, (size_t)pool->period_count * pool->units.count));
    double *price = s->commitment_price;
    for (int t = 0; t < pool->period_count; t++) {
        for (size_t i = 0; i < pool->units.count; i++, price++) {
            const dc_unit *unit = &pool->units.at[i];
            const dc_unit_schedule *own = &task->schedule->units[i];
            double revenue = own->output_mw[t] * s->price[dc_bus_slot(pool, t, unit->bus)] +
                             dc_reserve_revenue(task, s->reserve_price, i, t);
            *price = own->cost[t] - revenue * pool->period_h;
            if (unit->renewable || !unit->periods[t].available)
                *price = NAN;
            else if (!own->on[t])
                DC_TRY(least_loss(task, unit, t, prices, &shop, &stage, price));
        }
    }
    return DAYCLEAR_OK;
}

static dc_status take_auction_prices(const dc_pricing_task *task, dc_settlement *s) {
    const dc_day *day = task->day;
    for (size_t slot = 0; slot < dc_zone_slot(day, day->period_count, 0); slot++)
        s->price[slot] = task->outcome->zones[slot].price;
    for (size_t i = 0; i < day->limits.count; i++)
        DC_TRY(dc_add_flow_limit_price(task, i, task->outcome->limit_flows[i].shadow_price, s));
    return DAYCLEAR_OK;
}

dc_status dc_take_marginal_prices(const dc_pricing_task *task, dc_settlement *settlement) {
    settlement->limits.count = 0;
    return task->pool ? dc_take_prices(task, NULL, task->schedule, settlement)
                      : take_auction_prices(task, settlement);
}

dc_status dc_price_marginal(const dc_pricing_task *task, dc_settlement *settlement) {
    DC_TRY(dc_take_marginal_prices(task, settlement));
    return task->pool ? price_commitments(task, settlement) : DAYCLEAR_OK;
}
