/* Locational marginal prices (LMP): the duals of the day with every yes-or-no decision fixed (P9).
 * The engine has already found them. With a price on each commitment too, this is O'Neill's
 * restricted pricing, as Guo, Bodur and Taylor state it in "Copositive Duality for Discrete Energy
 * Markets". */
#include "commitment/subproblem/period_cost.h"
#include "pricing/rules/rule.h"

/* The least that a unit that is off would lose by being on, ignoring ramps. Tries again if the
 * buffer of pieces was too small. */
static dc_status least_loss(const dc_pricing_task *task, const dc_unit *unit, int period,
                            const double *prices, dc_piece_buffer *pieces, dc_unit_stage *stage,
                            double *loss) {
    do {
        double mw = 0;
        DC_TRY(dc_piece_buffer_clear(pieces, task->arena));
        dc_stage_prepare(pieces, task->pool, unit, period, prices, NULL, stage);
        dc_convex net_cost = dc_stage_net_cost(pieces, stage, stage->limits->max_mw, INFINITY);
        *loss = dc_convex_minimum(&net_cost, &mw) * task->pool->period_h;
    } while (pieces->full);
    return DAYCLEAR_OK;
}

/* A period on is priced at its loss (P10), so a unit that is also paid its starts breaks even. */
static dc_status price_commitments(const dc_pricing_task *task, dc_settlement *s) {
    const dc_pool *pool = task->pool;
    dc_piece_buffer pieces = {0};
    dc_unit_stage stage = {0};
    double *prices = NULL;
    DC_TRY(dc_linking_prices(task, s, &prices));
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
                DC_TRY(least_loss(task, unit, t, prices, &pieces, &stage, price));
        }
    }
    return DAYCLEAR_OK;
}

static dc_status set_prices(const dc_pricing_task *task, dc_settlement *settlement) {
    DC_TRY(dc_take_marginal_prices(task, settlement));
    return task->pool ? price_commitments(task, settlement) : DAYCLEAR_OK;
}

const dc_pricing_rule dc_marginal_pricing = {.set_prices = set_prices};
