/* The tight MILP against the model's definition, stated naively for each commitment in turn. */
#include "tests/commitment/random_pool.h"

enum { MOST_PERIODS = 7 };

static bool is_on(const dc_unit *unit, unsigned plan, int period) {
    return period < 0 ? unit->initial.on : plan >> period & 1;
}

/* The cost of the plan's starts, or NAN if it breaks a rule on commitment. */
static double start_costs(const dc_pool *pool, unsigned plan) {
    const dc_unit *unit = pool->units.at;
    int held_until = unit->initial.held_periods;
    double hours = unit->initial.hours;
    double cost = 0;
    for (int period = 0; period < pool->period_count; period++) {
        const dc_unit_period *limits = &unit->periods[period];
        bool on = is_on(unit, plan, period);
        if (on ? !limits->available : limits->must_run)
            return NAN;
        if (on != is_on(unit, plan, period - 1)) {
            if (period < held_until && limits->available)
                return NAN;
            cost += on ? dc_offer_start_cost(limits->offer, hours) : 0;
            held_until = period + (on ? unit->min_up_periods : unit->min_down_periods);
            hours = 0;
        }
        hours += pool->period_h;
    }
    return cost;
}

/* A row on the output, and on its reserves of one direction. */
static int limit(dc_milp *milp, const dc_pool *pool, int output, int reserve_sign, double lower,
                 double upper) {
    const dc_unit *unit = pool->units.at;
    int row = dc_milp_add_row(milp, DC_EQ_OTHER, (dc_milp_index){0}, lower, upper);
    dc_milp_put(milp, row, output, 1);
    for (int i = 0; i < (int)unit->reserves.count; i++)
        if (pool->products.at[unit->reserves.at[i].product].down == (reserve_sign < 0))
            dc_milp_put(milp, row, output + 1 + i, reserve_sign);
    return row;
}

/* Returns the column of the output, which those of the reserves follow. */
static int add_period(dc_milp *milp, const dc_pool *pool, const lone_prices *prices, int period) {
    const dc_unit *unit = pool->units.at;
    const dc_unit_period *limits = &unit->periods[period];
    const dc_cost_point *points = limits->offer->points.at;
    double hours = pool->period_h;
    int output = dc_milp_add_column(milp, (dc_milp_column){.upper = limits->max_mw,
                                                           .cost = -prices->energy[period] * hours,
                                                           limits->offer->quadratic_cost * hours});
    for (size_t i = 0; i < unit->reserves.count; i++) {
        const dc_reserve_offer *offer = &unit->reserves.at[i];
        double price = prices->reserve[period * (int)pool->products.count + offer->product];
        dc_milp_add_column(
            milp, (dc_milp_column){.upper = offer->max_mw, .cost = (offer->price - price) * hours});
    }
    int cost = dc_milp_add_column(milp, (dc_milp_column){.lower = -INFINITY, INFINITY, hours});
    for (size_t i = 0; i == 0 || i + 1 < limits->offer->points.count; i++) {
        double slope = limits->offer->points.count == 1
                           ? 0
                           : (points[i + 1].cost_per_h - points[i].cost_per_h) /
                                 (points[i + 1].mw - points[i].mw);
        int row = dc_milp_add_row(milp, DC_EQ_OTHER, (dc_milp_index){0},
                                  points[i].cost_per_h - slope * points[i].mw, INFINITY);
        dc_milp_put(milp, row, cost, 1);
        dc_milp_put(milp, row, output, -slope);
    }
    limit(milp, pool, output, -1, limits->min_mw, INFINITY);
    limit(milp, pool, output, 1, -INFINITY, limits->max_mw);
    return output;
}

static double dispatch_cost(const dc_pool *pool, const lone_prices *prices, unsigned plan,
                            dc_arena *arena) {
    const dc_unit *unit = pool->units.at;
    dc_milp milp = {.arena = arena};
    int before = dc_milp_add_column(
        &milp, (dc_milp_column){.lower = unit->initial.output_mw, unit->initial.output_mw});
    for (int period = 0; period < pool->period_count; period++) {
        const dc_unit_period *limits = &unit->periods[period];
        if (!is_on(unit, plan, period))
            continue;
        int output = add_period(&milp, pool, prices, period);
        if (is_on(unit, plan, period - 1)) {
            dc_milp_put(&milp, limit(&milp, pool, output, 1, -INFINITY, limits->ramp_up_mw), before,
                        -1);
            dc_milp_put(&milp, limit(&milp, pool, output, 0, -limits->ramp_down_mw, INFINITY),
                        before, -1);
        } else {
            limit(&milp, pool, output, 1, -INFINITY, limits->start_mw);
        }
        if (period + 1 < pool->period_count && !is_on(unit, plan, period + 1)) {
            limit(&milp, pool, output, 0, -INFINITY, limits->stop_mw);
            limit(&milp, pool, output, 1, -INFINITY, limits->stop_with_reserve_mw);
        }
        before = output;
    }
    assert_ok(dc_milp_finish(&milp));
    return plan ? solve_milp(&milp) : 0;
}

TEST(ON_SQLITE, the_milp_of_a_unit_agrees_with_trying_every_commitment) {
    seeds range = seeds_to_try(400);
    dc_arena arena = {.error = &t.error};
    for (int seed = range.first; seed <= range.last; seed++) {
        dc_pool pool = random_lone_unit((uint64_t)seed, MOST_PERIODS, &arena);
        lone_prices prices = random_prices((uint64_t)seed, &pool, &arena);
        double best = NAN;
        for (unsigned plan = 0; plan < 1U << pool.period_count; plan++) {
            double cost = start_costs(&pool, plan);
            if (!isnan(cost))
                best = fmin(best, cost + dispatch_cost(&pool, &prices, plan, &arena));
        }
        double found = solve_lone_unit(&pool, &prices, NULL, &arena);
        dc_arena_free(&arena);
        assert_that(fabs(found - best) <= 2e-3, "seed %d: the MILP gives %.10g, not %.10g", seed,
                    found, best);
    }
}
