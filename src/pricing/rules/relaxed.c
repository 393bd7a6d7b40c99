/* Extended locational marginal prices (ELMP). The day is dispatched again with each running unit's
 * commitment relaxed: it may give anything from 0, and its no-load and start-up costs are spread
 * over its output (P11). Fast-start units that are off offer likewise. */
#include "commitment/dispatch/dispatch.h"
#include "commitment/subproblem/envelope.h"
#include "pricing/rules/rule.h"
#include "pricing/tolerances.h"

typedef struct {
    const dc_pricing_task *task;
    dc_arena *arena;
    dc_pool pool;
    bool relaxed;           /* whether any offer has changed */
    const double *marginal; /* [linking variable]: its price */
} relaxed_day;

/* The convex envelope of the cost and the origin (P11); NULL if that is the cost itself. */
static dc_status envelope_of(relaxed_day *r, const dc_unit_period *limits, double top_mw,
                             double start_per_h, const dc_offer **envelope) {
    DC_TRY(dc_offer_envelope(limits, top_mw, start_per_h, r->arena, envelope));
    r->relaxed = r->relaxed || *envelope;
    return DAYCLEAR_OK;
}

/* A unit that is off stays off in the dispatch, so its envelope enters as orders to sell. */
static dc_status offer_as_orders(relaxed_day *r, const dc_offer *envelope, int period,
                                 const dc_unit *unit) {
    /* Orders are in no budget, so they pay for its use at the marginal price. */
    double budgets_price =
        r->pool.budgets.count > 0
            ? -r->marginal[dc_own_variable(&r->pool, period, (int)(unit - r->pool.units.at),
                                           DC_OWN_POWER)]
            : 0;
    for (const dc_cost_point *to = envelope->points.at + 1;
         to < envelope->points.at + envelope->points.count; to++) {
        double mw = to->mw - to[-1].mw;
        double price = (to->cost_per_h - to[-1].cost_per_h) / mw + budgets_price;
        double from_mw = to[-1].mw - envelope->quadratic_from_mw;
        double curvature = from_mw < 0 ? 0 : 2 * envelope->quadratic_cost;
        DC_TRY(DC_PUSH(r->arena, &r->pool.bids,
                       (dc_bid){period, unit->bus, DC_SELL, price + curvature * from_mw,
                                price + curvature * (from_mw + mw), mw}));
    }
    return DAYCLEAR_OK;
}

static bool holds_reserve(const dc_unit *unit, const dc_unit_schedule *own, int period) {
    for (size_t i = 0; i < unit->reserves.count; i++)
        if (own->reserve_mw[(size_t)period * unit->reserves.count + i] > 0)
            return true;
    return false;
}

/* A unit that is off offers either output or offline reserve, so that no MW counts twice. */
static dc_status relax_offline_unit(relaxed_day *r, dc_unit *unit, int period, double off_h) {
    dc_unit_period *limits = &unit->periods[period];
    double up_h = unit->min_up_periods * r->pool.period_h;
    const dc_offer *envelope = NULL;
    if (!limits->available || (!unit->initial.on && period < unit->initial.held_periods) ||
        fmax(up_h, unit->min_down_periods * r->pool.period_h) > DC_FAST_START_H)
        return DAYCLEAR_OK;
    DC_TRY(envelope_of(r, limits, fmin(limits->max_mw, limits->start_mw),
                       dc_offer_start_cost(limits->offer, off_h) / up_h, &envelope));
    if (envelope && dc_offers_offline(unit, period))
        limits->max_mw = 0;
    return envelope ? offer_as_orders(r, envelope, period, unit) : DAYCLEAR_OK;
}

/* A start's cost is spread over the minimum up time, as far as that lies within the day. */
static dc_status relax_unit(relaxed_day *r, dc_unit *unit, const dc_unit_schedule *own) {
    int periods = r->pool.period_count;
    double off_h = unit->initial.on ? 0 : unit->initial.hours;
    double start_per_h = 0;
    int spread_end = 0;
    unit->periods = dc_arena_copy(r->arena, unit->periods, (size_t)periods, sizeof *unit->periods);
    DC_TRY(DC_CHECK(unit->periods));
    for (int t = 0; t < periods; t++) {
        dc_unit_period *limits = &unit->periods[t];
        const dc_offer *envelope = NULL;
        if (own->start_cost[t] > 0) {
            for (spread_end = t; spread_end < periods && own->on[spread_end] &&
                                 spread_end < t + unit->min_up_periods;)
                spread_end++;
            start_per_h = own->start_cost[t] / ((spread_end - t) * r->pool.period_h);
        }
        if (!own->on[t] && !holds_reserve(unit, own, t))
            DC_TRY(relax_offline_unit(r, unit, t, off_h));
        else if (own->on[t] && !limits->must_run)
            DC_TRY(envelope_of(r, limits, limits->max_mw, t < spread_end ? start_per_h : 0,
                               &envelope));
        off_h = own->on[t] ? 0 : off_h + r->pool.period_h;
        limits->offer = envelope ? envelope : limits->offer;
        limits->min_mw = envelope ? 0 : limits->min_mw;
    }
    return DAYCLEAR_OK;
}

static dc_status relax_pool(relaxed_day *r, uint8_t **fixings) {
    dc_pool *pool = &r->pool;
    size_t periods = (size_t)pool->period_count;
    pool->units.at = dc_arena_copy(r->arena, pool->units.at, pool->units.count, sizeof(dc_unit));
    DC_TRY(DC_CHECK(pool->units.at));
    pool->bids.at = dc_arena_copy(r->arena, pool->bids.at, pool->bids.count, sizeof(dc_bid));
    DC_TRY(DC_CHECK(pool->bids.at));
    pool->bids.capacity = pool->bids.count;
    DC_TRY(DC_ALLOC(r->arena, *fixings, (pool->units.count + pool->storages.count) * periods));
    uint8_t *fixing = *fixings;
    for (size_t i = 0; i < pool->units.count; i++) {
        const dc_unit_schedule *own = &r->task->schedule->units[i];
        if (pool->units.at[i].renewable)
            continue;
        DC_TRY(relax_unit(r, &pool->units.at[i], own));
        for (size_t t = 0; t < periods; t++)
            *fixing++ = own->on[t] ? DC_FIX_ON : DC_FIX_OFF;
    }
    return DAYCLEAR_OK;
}

static dc_status dispatch(relaxed_day *r, dc_grid *grid, dc_settlement *s) {
    uint8_t *fixings = NULL;
    dc_subproblems subproblems;
    dc_rows rows;
    dc_dispatch result;
    double *marginal = NULL;
    DC_TRY(dc_linking_prices(r->task, r->task->outcome->marginal, &marginal));
    r->marginal = marginal;
    DC_TRY(relax_pool(r, &fixings));
    if (!r->relaxed)
        return dc_take_marginal_prices(r->task, s);
    DC_TRY(dc_grid_open(&r->pool, r->arena, grid));
    DC_TRY(dc_subproblems_list(&r->pool, r->arena, &subproblems));
    DC_TRY(dc_rows_start(grid, &subproblems, r->arena, &rows));
    DC_TRY(dc_dispatch_solve(&subproblems, &rows, fixings, (dc_lp_limits){r->task->clearing->stop},
                             r->arena, &result));
    return dc_take_prices(r->task, grid, &result.schedule, s);
}

static dc_status set_prices(const dc_pricing_task *task, dc_settlement *settlement) {
    dc_arena scratch = {.error = task->arena->error};
    relaxed_day r = {task, &scratch, *task->pool};
    dc_grid grid = {0};
    dc_status status = dispatch(&r, &grid, settlement);
    dc_grid_free(&grid);
    dc_arena_free(&scratch);
    return status;
}

const dc_pricing_rule dc_relaxed_pricing = {.pools_only = true, .set_prices = set_prices};
