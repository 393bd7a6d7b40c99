/* Turns each period of a simple pool into a single-period problem (C21), and the answers into a
 * schedule. */
#include "commitment/single_period/single_day.h"

#include "base/calendar.h"
#include "commitment/search/independent_periods.h"
#include "commitment/single_period/single.h"
#include "commitment/subproblem/period_cost.h"
#include "commitment/tolerances.h"

#include <math.h>

static bool is_held_on(const dc_unit *unit, int period) {
    return unit->periods[period].available &&
           (unit->renewable || unit->periods[period].must_run ||
            (unit->initial.on && period < unit->initial.held_periods));
}

static dc_simple_unit simple_unit(const dc_unit *unit, int period) {
    const dc_unit_period *limits = &unit->periods[period];
    double to_mw = 0;
    if (!limits->available || (!unit->initial.on && period < unit->initial.held_periods))
        return (dc_simple_unit){0};
    return (dc_simple_unit){limits->offer->quadratic_cost, dc_offer_piece(limits->offer, 0, &to_mw),
                            is_held_on(unit, period) ? 0 : dc_offer_cost_per_h(limits->offer, 0),
                            limits->max_mw};
}

static bool fits(const dc_unit *unit, int period) {
    const dc_unit_period *limits = &unit->periods[period];
    dc_simple_unit simple = simple_unit(unit, period);
    double to_mw = INFINITY;
    if (!limits->available)
        return true;
    (void)dc_offer_piece(limits->offer, 0, &to_mw);
    /* Independent periods can still have one ramp that binds: the one from the initial output. */
    bool ramped = period == 0 && !unit->renewable && unit->initial.on &&
                  (unit->initial.output_mw + limits->ramp_up_mw < limits->max_mw ||
                   unit->initial.output_mw > limits->ramp_down_mw);
    return limits->min_mw == 0 && to_mw >= limits->max_mw && simple.linear >= 0 &&
           simple.fixed >= 0 && !ramped;
}

static double demand_mw(const dc_pool *pool, int period) {
    double mw = 0;
    for (int bus = 0; bus < pool->bus_count; bus++)
        mw += pool->demand_mw[dc_bus_slot(pool, period, bus)];
    return mw;
}

bool dc_pool_is_simple(const dc_pool *pool) {
    bool simple =
        pool->branches.count == 0 && pool->bids.count == 0 && dc_periods_are_independent(pool);
    for (size_t slot = 0; simple && slot < dc_bus_slot(pool, pool->period_count, 0); slot++)
        simple = pool->demand_mw[slot] >= 0;
    for (int period = 0; period < pool->period_count; period++) {
        for (size_t i = 0; simple && i < pool->products.count; i++)
            simple = pool->products.at[i].requirement_mw[period] == 0;
        for (size_t i = 0; simple && i < pool->units.count; i++)
            simple = fits(&pool->units.at[i], period);
    }
    return simple;
}

/* The last unit is the shortage. *sunk is the cost of the units that must be on. */
static dc_status build_problem(const dc_pool *pool, int period, dc_arena *arena, dc_single *single,
                               double *sunk) {
    dc_simple_unit *units = NULL;
    DC_TRY(DC_ALLOC(arena, units, pool->units.count + 1));
    *sunk = 0;
    for (size_t i = 0; i < pool->units.count; i++) {
        const dc_unit *unit = &pool->units.at[i];
        units[i] = simple_unit(unit, period);
        *sunk += is_held_on(unit, period) ? dc_offer_cost_per_h(unit->periods[period].offer, 0) : 0;
    }
    units[pool->units.count] =
        (dc_simple_unit){.linear = pool->penalties.shortage, .max_mw = demand_mw(pool, period)};
    return dc_single_open(units, (int)pool->units.count + 1, demand_mw(pool, period), arena,
                          single);
}

dc_status dc_simple_hull(const dc_pool *pool, dc_arena *arena, double *prices, double *value) {
    *value = 0;
    for (int period = 0; period < pool->period_count; period++) {
        dc_single single;
        double sunk = 0;
        DC_TRY(build_problem(pool, period, arena, &single, &sunk));
        dc_single_round(&single);
        prices[period] = single.price;
        *value += (sunk + single.bound) * pool->period_h;
    }
    return DAYCLEAR_OK;
}

/* The best dispatch of the commitment that was found, with its marginal price. */
static void dispatch(dc_single *single) {
    for (int unit = 0; unit < single->count; unit++)
        if (single->units[unit].fixed > 0)
            dc_single_decide(single, unit, single->mw[unit] > 0 ? DC_DECIDED_ON : DC_DECIDED_OFF);
    dc_single_round(single);
}

static dc_status record(const dc_pool *pool, int period, const dc_single *single, dc_arena *arena,
                        dc_schedule *schedule) {
    for (size_t i = 0; i < pool->units.count; i++) {
        const dc_unit *unit = &pool->units.at[i];
        dc_unit_schedule *own = &schedule->units[i];
        own->on[period] = single->mw[i] > 0 || is_held_on(unit, period);
        own->output_mw[period] = single->mw[i];
        if (own->on[period])
            own->cost[period] =
                pool->period_h * dc_offer_cost_per_h(unit->periods[period].offer, single->mw[i]);
        schedule->period_cost[period] += own->cost[period];
    }
    double short_mw = single->mw[pool->units.count];
    schedule->period_cost[period] += pool->period_h * short_mw * pool->penalties.shortage;
    for (int bus = 0; bus < pool->bus_count; bus++) {
        size_t slot = dc_bus_slot(pool, period, bus);
        schedule->price[slot] = schedule->energy_price[slot] = single->price;
        if (short_mw > 0 && pool->demand_mw[slot] > 0)
            DC_TRY(DC_PUSH(arena, &schedule->violations,
                           (dc_violation){DC_SHORTAGE, period, bus, DC_NONE,
                                          short_mw * pool->demand_mw[slot] / single->demand_mw,
                                          pool->penalties.shortage}));
    }
    schedule->objective += schedule->period_cost[period];
    return DAYCLEAR_OK;
}

static dc_status commit_period(const dc_pool *pool, int period, const dc_clearing *clearing,
                               double deadline, dc_arena *scratch, dc_arena *arena,
                               dc_schedule *schedule) {
    dc_single single;
    double sunk = 0;
    DC_TRY(build_problem(pool, period, scratch, &single, &sunk));
    dc_single_approximate(&single);
    DC_TRY(dc_single_search(&single, clearing, deadline, scratch));
    schedule->bound += (sunk + single.bound) * pool->period_h;
    dispatch(&single);
    return record(pool, period, &single, arena, schedule);
}

dc_status dc_commit_simply(const dc_pool *pool, const dc_clearing *clearing, dc_arena *arena,
                           dc_schedule *schedule) {
    dc_arena scratch = {.error = arena->error};
    double deadline = dc_deadline(clearing);
    dc_status status = dc_schedule_new(pool, arena, schedule);
    for (int period = 0; status == DAYCLEAR_OK && period < pool->period_count; period++) {
        dc_arena_reset(&scratch);
        status = commit_period(pool, period, clearing, deadline, &scratch, arena, schedule);
    }
    dc_arena_free(&scratch);
    schedule->bound = fmin(schedule->bound, schedule->objective);
    schedule->gap = (schedule->objective - schedule->bound) / fmax(1, fabs(schedule->objective));
    schedule->proven =
        schedule->gap <= fmax(clearing->gap, DC_LEAST_POOL_GAP) * (1 + DC_GAP_ROUNDING);
    return status;
}
