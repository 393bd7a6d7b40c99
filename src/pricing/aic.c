/* Average incremental cost. A spell on that loses money at the marginal prices asks for its average
 * cost where that is above them, as far as it takes to break even. Prices then rise as little as
 * meets every ask, and only in ways that the schedule's binding limits can explain. */
#include "pricing/task.h"
#include "solver/sum.h"

static const double trace_mw = 1e-6;

typedef struct {
    const dc_pricing_task *task;
    const dc_pool *pool;
    dc_settlement *s; /* has the marginal prices until they are raised */
    double *rise;     /* [period][bus] that is asked for */
    double *reserve_rise;
    dc_grid grid;
    dc_priced_limits limits;
} raising;

static double loss_in(const raising *r, size_t unit, int t) {
    const dc_unit_schedule *own = &r->task->schedule->units[unit];
    double price = r->s->price[dc_bus_slot(r->pool, t, r->pool->units.at[unit].bus)];
    return own->cost[t] -
           r->pool->period_h * (own->output_mw[t] * price +
                                dc_reserve_revenue(r->task, r->s->reserve_price, unit, t));
}

/* A spell without output can only ask more for its reserve. */
static void ask_for_reserve(raising *r, size_t unit, int first, int end, double loss) {
    const dc_unit *u = &r->pool->units.at[unit];
    const double *mw = r->task->schedule->units[unit].reserve_mw;
    size_t count = u->reserves.count;
    double mwh = 0;
    for (size_t i = (size_t)first * count; i < (size_t)end * count; i++)
        mwh += mw[i] > trace_mw ? mw[i] * r->pool->period_h : 0;
    for (size_t i = (size_t)first * count; i < (size_t)end * count; i++) {
        double *rise = &r->reserve_rise[i / count * r->pool->products.count +
                                        (size_t)u->reserves.at[i % count].product];
        *rise = mw[i] > trace_mw ? fmax(*rise, loss / mwh) : *rise;
    }
}

static void ask_for_spell(raising *r, size_t unit, int first, int end) {
    const dc_unit_schedule *own = &r->task->schedule->units[unit];
    double hours = r->pool->period_h;
    double shared = own->start_cost[first]; /* what no one period's output can bear */
    double loss = shared;
    double mwh = 0;
    for (int t = first; t < end; t++) {
        bool runs = own->output_mw[t] > trace_mw;
        loss += loss_in(r, unit, t);
        shared += runs ? 0 : loss_in(r, unit, t);
        mwh += runs ? own->output_mw[t] * hours : 0;
    }
    if (loss <= 1e-7)
        return;
    if (mwh == 0) {
        ask_for_reserve(r, unit, first, end, loss);
        return;
    }
    double short_of = 0;
    for (int pass = 0; pass < 2; pass++) {
        for (int t = first; t < end; t++) {
            double own_mwh = own->output_mw[t] * hours;
            double *rise = &r->rise[dc_bus_slot(r->pool, t, r->pool->units.at[unit].bus)];
            if (own->output_mw[t] <= trace_mw)
                continue;
            double above = fmax(0, loss_in(r, unit, t) / own_mwh + shared / mwh);
            short_of += pass ? 0 : above * own_mwh;
            *rise = pass ? fmax(*rise, above * loss / short_of) : *rise;
        }
    }
}

static void ask(raising *r) {
    const dc_pool *pool = r->pool;
    for (size_t unit = 0; unit < pool->units.count; unit++) {
        const bool *on = r->task->schedule->units[unit].on;
        for (int first = 0, end = 0; !pool->units.at[unit].renewable && first < pool->period_count;
             first = end + 1) {
            for (end = first; end < pool->period_count && on[end];)
                end++;
            if (end > first)
                ask_for_spell(r, unit, first, end);
        }
    }
    /* Nobody pays more than the penalty for going without. */
    for (size_t slot = 0; slot < dc_bus_slot(pool, pool->period_count, 0); slot++)
        r->rise[slot] = fmax(0, fmin(r->rise[slot], pool->penalties.shortage - r->s->price[slot]));
    for (size_t slot = 0; slot < (size_t)pool->period_count * pool->products.count; slot++)
        r->s->reserve_price[slot] += fmax(
            0, fmin(r->reserve_rise[slot], pool->penalties.reserve - r->s->reserve_price[slot]));
}

/* Column and row b are bus b's rise, which must be its island's and what the limits add. A link
 * that is not full keeps the prices at its ends together, and a full one in their order. */
static void add_buses(raising *r, int period, dc_lp *lp, dc_sum *sum) {
    const dc_pool *pool = r->pool;
    size_t first = dc_bus_slot(pool, period, 0);
    for (int bus = 0; bus < pool->bus_count; bus++) {
        double weight = 1e-3 + fmax(0, pool->demand_mw[first + (size_t)bus]);
        dc_lp_add_column(lp, r->rise[first + (size_t)bus], INFINITY, -weight);
        dc_lp_add_row(lp, 0, 0, &(dc_term){bus, -1}, 1);
    }
    for (int island = 0; island < r->grid.island_count; island++) {
        for (int bus = 0; bus < pool->bus_count; bus++)
            if (r->grid.island[bus] == island)
                dc_sum_add(sum, bus, 1);
        dc_sum_add_column(sum, lp, -INFINITY, INFINITY, 0);
    }
    for (size_t i = 0; i < pool->branches.count; i++) {
        const dc_branch *link = &pool->branches.at[i];
        double spread =
            r->s->price[first + (size_t)link->to] - r->s->price[first + (size_t)link->from];
        if (link->link)
            dc_lp_add_row(lp, spread < -1e-7 ? -INFINITY : -fabs(spread),
                          spread > 1e-7 ? INFINITY : fabs(spread),
                          (dc_term[]){{link->to, 1}, {link->from, -1}}, 2);
    }
}

static dc_status raise_period(raising *r, int period, dc_lp *lp, double *factors) {
    const dc_pool *pool = r->pool;
    dc_sum sum = {.arena = r->task->arena};
    dc_lp_outcome outcome = DC_LP_OPTIMAL;
    add_buses(r, period, lp, &sum);
    for (const dc_priced_limit *limit = r->limits.at; limit < r->limits.at + r->limits.count;
         limit++) {
        if (limit->period != period)
            continue;
        dc_grid_ptdf(&r->grid, limit->branch, limit->outage, factors);
        for (int bus = 0; bus < pool->bus_count; bus++)
            if (fabs(factors[bus]) > 1e-12)
                dc_sum_add(&sum, bus, -limit->way * factors[bus]);
        dc_sum_add_column(&sum, lp, -limit->price, fmax(0, pool->penalties.overload - limit->price),
                          0);
    }
    DC_TRY(dc_sum_status(&sum));
    DC_TRY(dc_lp_solve(lp, &outcome));
    if (outcome != DC_LP_OPTIMAL)
        return DC_FAIL(r->task->arena->error, "period %d: no prices fit the network", period + 1);
    int column = pool->bus_count + r->grid.island_count;
    for (dc_priced_limit *limit = r->limits.at; limit < r->limits.at + r->limits.count; limit++)
        limit->price += limit->period == period ? dc_lp_value(lp, column++) : 0;
    for (int bus = 0; bus < pool->bus_count; bus++)
        r->s->price[dc_bus_slot(pool, period, bus)] += dc_lp_value(lp, bus);
    dc_grid_energy_prices(&r->grid, period, r->s->price, r->s->energy_price);
    return DAYCLEAR_OK;
}

static dc_status raise_prices(raising *r) {
    const dc_pool *pool = r->pool;
    dc_arena *arena = r->task->arena;
    double *factors = NULL;
    DC_TRY(dc_take_marginal_prices(r->task, r->s));
    DC_TRY(DC_ALLOC(arena, r->rise, dc_bus_slot(pool, pool->period_count, 0)));
    DC_TRY(DC_ALLOC(arena, r->reserve_rise, (size_t)pool->period_count * pool->products.count));
    DC_TRY(DC_ALLOC(arena, factors, pool->bus_count));
    DC_TRY(dc_list_priced_limits(r->task, r->task->schedule, &r->limits));
    DC_TRY(dc_grid_open(pool, arena, &r->grid));
    ask(r);
    for (int period = 0; period < pool->period_count; period++) {
        bool asked = false;
        for (int bus = 0; bus < pool->bus_count; bus++)
            asked = asked || r->rise[dc_bus_slot(pool, period, bus)] > 0;
        dc_lp *lp = NULL;
        dc_status status = asked ? dc_lp_new(arena->error, &lp) : DAYCLEAR_OK;
        status = asked && status == DAYCLEAR_OK ? raise_period(r, period, lp, factors) : status;
        dc_lp_free(lp);
        DC_TRY(status);
    }
    r->s->limits.count = 0;
    for (size_t i = 0; i < r->limits.count; i++)
        DC_TRY(dc_add_limit_price(r->task, &r->grid, r->limits.at[i], r->s));
    return DAYCLEAR_OK;
}

dc_status dc_price_aic(const dc_pricing_task *task, dc_settlement *settlement) {
    raising r = {task, task->pool, settlement};
    dc_status status = raise_prices(&r);
    dc_grid_free(&r.grid);
    return status;
}

void dc_remark_on_aic(const dc_pricing_task *task, dc_settlement *settlement) {
    (void)task;
    const dc_statement *worst = NULL;
    for (size_t i = 0; i < settlement->statements.count; i++) {
        const dc_statement *own = &settlement->statements.at[i];
        worst = own->make_whole > (worst ? worst->make_whole : 0.005) ? own : worst;
    }
    if (settlement->make_whole > 0.005)
        dc_format(settlement->message, sizeof settlement->message,
                  "%.2f of make-whole remains, most of it for %s", settlement->make_whole,
                  worst && worst->make_whole > 0 ? worst->resource : "orders");
}
