/* Average incremental cost (AIC) pricing. A run is a stretch of periods in which a unit is on. Each
 * run that loses money at the marginal prices needs higher prices in the periods where its average
 * cost is above them (P14). Prices then rise as little as meets every need, and move apart only
 * across limits that bind (P15). */
#include "market/products.h"
#include "pricing/rules/rule.h"
#include "pricing/tolerances.h"
#include "solver/sum.h"

typedef struct {
    const dc_pricing_task *task;
    const dc_pool *pool;
    dc_settlement *s;     /* has the marginal prices until they are raised */
    double *rise;         /* [period][bus]: the least increase that is required */
    double *reserve_rise; /* [period][product], likewise */
    dc_grid grid;
    dc_priced_limits limits;
    bool frees_links; /* those with a loss, in the period being raised */
} price_increase;

static double loss_in(const price_increase *r, size_t unit, int t) {
    const dc_unit_schedule *own = &r->task->schedule->units[unit];
    double price = r->s->price[dc_bus_slot(r->pool, t, r->pool->units.at[unit].bus)];
    return own->cost[t] -
           r->pool->period_h * (own->output_mw[t] * price +
                                dc_reserve_revenue(r->task, r->s->reserve_price, unit, t));
}

/* A run without output can recover its loss only from the price of reserve. */
static void require_reserve_rise(price_increase *r, size_t unit, int first, int end, double loss) {
    const dc_unit *u = &r->pool->units.at[unit];
    const double *mw = r->task->schedule->units[unit].reserve_mw;
    size_t count = u->reserves.count;
    double mwh = 0;
    for (size_t i = (size_t)first * count; i < (size_t)end * count; i++)
        mwh += mw[i] > DC_AIC_SMALLEST_MW ? mw[i] * r->pool->period_h : 0;
    for (size_t i = (size_t)first * count; i < (size_t)end * count; i++) {
        double *rise = &r->reserve_rise[i / count * r->pool->products.count +
                                        (size_t)u->reserves.at[i % count].product];
        *rise = mw[i] > DC_AIC_SMALLEST_MW ? fmax(*rise, loss / mwh) : *rise;
    }
}

/* By how much the period's average cost exceeds its price: a_t of (P14). */
static double excess_over_price(const price_increase *r, size_t unit, int t,
                                double shared_per_mwh) {
    double mwh = r->task->schedule->units[unit].output_mw[t] * r->pool->period_h;
    return fmax(0, loss_in(r, unit, t) / mwh + shared_per_mwh);
}

/* The run is from `first` to before `end` (P14). */
static void require_rise_for_run(price_increase *r, size_t unit, int first, int end) {
    const dc_unit_schedule *own = &r->task->schedule->units[unit];
    double hours = r->pool->period_h;
    double stop_cost =
        end < r->pool->period_count ? r->pool->units.at[unit].periods[end].offer->stop_cost : 0;
    double shared = own->start_cost[first] + stop_cost; /* costs of no one period's output */
    double loss = shared;
    double mwh = 0;
    for (int t = first; t < end; t++) {
        bool produces = own->output_mw[t] > DC_AIC_SMALLEST_MW;
        loss += loss_in(r, unit, t);
        shared += produces ? 0 : loss_in(r, unit, t);
        mwh += produces ? own->output_mw[t] * hours : 0;
    }
    if (loss <= DC_AIC_SMALLEST_LOSS)
        return;
    if (mwh == 0) {
        require_reserve_rise(r, unit, first, end, loss);
        return;
    }
    double excess_cost = 0;
    for (int t = first; t < end; t++)
        if (own->output_mw[t] > DC_AIC_SMALLEST_MW)
            excess_cost +=
                excess_over_price(r, unit, t, shared / mwh) * (own->output_mw[t] * hours);
    for (int t = first; t < end; t++) {
        double *rise = &r->rise[dc_bus_slot(r->pool, t, r->pool->units.at[unit].bus)];
        if (own->output_mw[t] > DC_AIC_SMALLEST_MW)
            *rise = fmax(*rise, excess_over_price(r, unit, t, shared / mwh) * loss / excess_cost);
    }
}

/* A product that counts toward another gains that one's rise too. */
static void raise_reserve_price(price_increase *r, int period, int product) {
    size_t first = (size_t)period * r->pool->products.count;
    double *price = &r->s->reserve_price[first];
    double rise =
        fmin(r->reserve_rise[first + (size_t)product], r->pool->penalties.reserve - price[product]);
    for (int held = 0; rise > 0 && held < (int)r->pool->products.count; held++)
        price[held] += dc_product_meets(r->pool, held, product) ? rise : 0;
}

static void find_required_rises(price_increase *r) {
    const dc_pool *pool = r->pool;
    for (size_t unit = 0; unit < pool->units.count; unit++) {
        const bool *on = r->task->schedule->units[unit].on;
        for (int first = 0, end = 0; !pool->units.at[unit].renewable && first < pool->period_count;
             first = end + 1) {
            for (end = first; end < pool->period_count && on[end];)
                end++;
            if (end > first)
                require_rise_for_run(r, unit, first, end);
        }
    }
    /* No price is raised beyond the penalty for a shortage. */
    for (size_t slot = 0; slot < dc_bus_slot(pool, pool->period_count, 0); slot++)
        r->rise[slot] = fmax(0, fmin(r->rise[slot], pool->penalties.shortage - r->s->price[slot]));
    for (int period = 0; period < pool->period_count; period++)
        for (int product = 0; product < (int)pool->products.count; product++)
            raise_reserve_price(r, period, product);
}

/* A link that is not congested keeps what a MW of its flow gains at 0, and another keeps the sign
 * of that gain. */
static void add_link(const price_increase *r, int period, size_t branch, dc_lp *lp) {
    const dc_branch *link = &dc_branches_in(r->pool, period)[branch];
    const double *price = &r->s->price[dc_bus_slot(r->pool, period, 0)];
    bool reverse =
        !dc_link_is_plain(link) &&
        r->task->schedule->flow_mw[(size_t)period * r->pool->branches.count + branch] < 0;
    int sender = reverse ? link->to : link->from;
    int receiver = reverse ? link->from : link->to;
    double gain = (1 - link->loss) * price[receiver] - price[sender] - link->tariff;
    if (!link->out && !(r->frees_links && link->loss != 0))
        dc_lp_add_row(lp, gain < -DC_AIC_SAME_PRICE ? -INFINITY : -fabs(gain),
                      gain > DC_AIC_SAME_PRICE ? INFINITY : fabs(gain),
                      (dc_term[]){{receiver, 1 - link->loss}, {sender, -1}}, 2);
}

/* Column b is bus b's increase, and row b sets it to its island's increase plus the limits' terms
 * (P15). */
static void add_buses(price_increase *r, int period, dc_lp *lp, dc_sum *sum) {
    const dc_pool *pool = r->pool;
    const dc_grid *grid = dc_grid_in(&r->grid, period);
    size_t first = dc_bus_slot(pool, period, 0);
    for (int bus = 0; bus < pool->bus_count; bus++) {
        double weight = DC_AIC_BASE_WEIGHT_MW + fmax(0, pool->demand_mw[first + (size_t)bus]);
        dc_lp_add_column(lp, r->rise[first + (size_t)bus], INFINITY, -weight);
        dc_lp_add_row(lp, 0, 0, &(dc_term){bus, -1}, 1);
    }
    for (int island = 0; island < grid->island_count; island++) {
        for (int bus = 0; bus < pool->bus_count; bus++)
            if (grid->island[bus] == island)
                dc_sum_add(sum, bus, 1);
        dc_sum_add_column(sum, lp, -INFINITY, INFINITY, 0);
    }
    for (size_t i = 0; i < pool->branches.count; i++)
        if (pool->branches.at[i].link)
            add_link(r, period, i, lp);
}

/* Fills [bus] with the limit's PTDFs, and returns the penalty on its overload. */
static double find_ptdf(price_increase *r, const dc_priced_limit *limit, double *ptdf) {
    dc_grid *grid = dc_grid_in(&r->grid, limit->period);
    int interface = dc_interface_at(r->pool, limit->branch);
    if (interface == DC_NONE) {
        dc_grid_ptdf(grid, limit->branch, limit->outage, ptdf);
        return r->pool->penalties.overload;
    }
    const dc_interface_period *own = &r->pool->interfaces.at[interface].periods[limit->period];
    dc_grid_interface_ptdf(grid, own, ptdf);
    return own->penalty;
}

static dc_status raise_period(price_increase *r, int period, dc_lp *lp, double *ptdf,
                              bool *raised) {
    const dc_pool *pool = r->pool;
    dc_sum sum = {.arena = r->task->arena};
    dc_lp_outcome outcome = DC_LP_OPTIMAL;
    add_buses(r, period, lp, &sum);
    for (const dc_priced_limit *limit = r->limits.at; limit < r->limits.at + r->limits.count;
         limit++) {
        if (limit->period != period)
            continue;
        double penalty = find_ptdf(r, limit, ptdf);
        for (int bus = 0; bus < pool->bus_count; bus++)
            if (fabs(ptdf[bus]) > DC_AIC_SMALLEST_PTDF)
                dc_sum_add(&sum, bus, -limit->direction * ptdf[bus]);
        dc_sum_add_column(&sum, lp, -limit->price, fmax(0, penalty - limit->price), 0);
    }
    DC_TRY(dc_sum_status(&sum));
    DC_TRY(dc_lp_solve(lp, &outcome));
    *raised = outcome == DC_LP_OPTIMAL;
    if (!*raised)
        return r->frees_links ? DC_FAIL(r->task->arena->error,
                                        "period %d: no prices fit the network", period + 1)
                              : DAYCLEAR_OK;
    int column = pool->bus_count + dc_grid_in(&r->grid, period)->island_count;
    for (dc_priced_limit *limit = r->limits.at; limit < r->limits.at + r->limits.count; limit++)
        limit->price += limit->period == period ? dc_lp_value(lp, column++) : 0;
    for (int bus = 0; bus < pool->bus_count; bus++)
        r->s->price[dc_bus_slot(pool, period, bus)] += dc_lp_value(lp, bus);
    dc_grid_energy_prices(&r->grid, period, r->s->price, r->s->energy_price);
    return DAYCLEAR_OK;
}

/* Around a loop with a loss, no prices may be able to rise and keep every link's gain. */
static dc_status raise_if_required(price_increase *r, int period, double *ptdf) {
    bool raised = true;
    for (int bus = 0; bus < r->pool->bus_count; bus++)
        raised = raised && r->rise[dc_bus_slot(r->pool, period, bus)] == 0;
    for (r->frees_links = false; !raised; r->frees_links = true) {
        dc_lp *lp = NULL;
        dc_status status = dc_lp_new(r->task->arena->error, &lp);
        status = status == DAYCLEAR_OK ? raise_period(r, period, lp, ptdf, &raised) : status;
        dc_lp_free(lp);
        DC_TRY(status);
    }
    return DAYCLEAR_OK;
}

static dc_status raise_prices(price_increase *r) {
    const dc_pool *pool = r->pool;
    dc_arena *arena = r->task->arena;
    double *ptdf = NULL;
    DC_TRY(dc_take_marginal_prices(r->task, r->s));
    DC_TRY(DC_ALLOC(arena, r->rise, dc_bus_slot(pool, pool->period_count, 0)));
    DC_TRY(DC_ALLOC(arena, r->reserve_rise, (size_t)pool->period_count * pool->products.count));
    DC_TRY(DC_ALLOC(arena, ptdf, pool->bus_count));
    DC_TRY(dc_list_priced_limits(r->task, r->task->schedule, &r->limits));
    DC_TRY(dc_grid_open(pool, arena, &r->grid));
    find_required_rises(r);
    for (int period = 0; period < pool->period_count; period++)
        DC_TRY(raise_if_required(r, period, ptdf));
    dc_clear_limit_prices(r->task, r->s);
    for (size_t i = 0; i < r->limits.count; i++)
        DC_TRY(dc_add_limit_price(r->task, &r->grid, r->limits.at[i], r->s));
    return DAYCLEAR_OK;
}

static dc_status set_prices(const dc_pricing_task *task, dc_settlement *settlement) {
    price_increase r = {task, task->pool, settlement};
    dc_status status = raise_prices(&r);
    dc_grid_free(&r.grid);
    return status;
}

static void report_make_whole(const dc_pricing_task *task, dc_settlement *settlement) {
    (void)task;
    const dc_statement *worst = NULL;
    for (size_t i = 0; i < settlement->statements.count; i++) {
        const dc_statement *own = &settlement->statements.at[i];
        worst = own->make_whole > (worst ? worst->make_whole : DC_HALF_CENT) ? own : worst;
    }
    if (settlement->make_whole > DC_HALF_CENT)
        dc_format(settlement->message, sizeof settlement->message,
                  "%.2f of make-whole remains, most of it for %s", settlement->make_whole,
                  worst && worst->make_whole > 0 ? worst->resource : "orders");
}

const dc_pricing_rule dc_aic_pricing = {
    .pools_only = true, .set_prices = set_prices, .finish = report_make_whole};
