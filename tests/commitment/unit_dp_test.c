/* A unit's dynamic programme against the MILP of one unit, at random prices. */
#include "tests/commitment/random_pool.h"

#include "commitment/subproblem/unit_dp.h"
#include "market/products.h"

enum { MOST_PERIODS = 12 };

/* The programme sells no reserve that is not required, so the MILP must have no reason to. */
static double *prices_of_variables(const dc_pool *pool, lone_prices *prices, dc_arena *arena) {
    int products = (int)pool->products.count;
    double *variable_prices = NULL;
    assert_ok(DC_ALLOC(arena, variable_prices, pool->period_count * dc_variables_per_period(pool)));
    for (int period = 0; period < pool->period_count; period++) {
        variable_prices[dc_power_variable(pool, period, 0)] = prices->energy[period];
        for (int product = 0; product < products; product++) {
            double *price = &prices->reserve[period * products + product];
            *price = pool->products.at[product].requirement_mw[period] > 0 ? *price : 0;
            for (int held = 0; held < products; held++)
                if (dc_product_meets(pool, held, product))
                    variable_prices[dc_reserve_variable(pool, period, held)] += *price;
        }
    }
    return variable_prices;
}

static void fix_some_modes(int seed, int periods, uint8_t *fixed, int *forced) {
    dc_random random = {(uint64_t)seed << 32};
    for (int period = 0; period < periods; period++) {
        int draw = dc_random_int(&random, 0, 9);
        forced[period] = (draw == 0) - (draw == 1);
        fixed[period] = draw == 0 ? DC_FIX_ON : draw == 1 ? DC_FIX_OFF : DC_FREE;
    }
}

TEST(ON_SQLITE, the_unit_dp_agrees_with_the_milp_of_one_unit) {
    seeds range = seeds_to_try(1500);
    dc_arena arena = {.error = &t.error};
    for (int seed = range.first; seed <= range.last; seed++) {
        dc_pool pool = random_lone_unit((uint64_t)seed, MOST_PERIODS, &arena);
        if (seed % 2 == 0)
            add_unit_features((uint64_t)seed, &pool, &arena);
        lone_prices prices = random_prices((uint64_t)seed, &pool, &arena);
        const double *variable_prices = prices_of_variables(&pool, &prices, &arena);
        uint8_t fixed[MOST_PERIODS];
        int forced[MOST_PERIODS];
        fix_some_modes(seed, pool.period_count, fixed, forced);
        dc_unit_dp *dp = NULL;
        assert_ok(dc_unit_dp_new(&pool, &arena, &dp));
        for (int round = 0; round < 2; round++) {
            dc_master_column column;
            const uint8_t *fixings = round ? fixed : NULL;
            assert_ok(
                dc_unit_dp_solve(dp, pool.units.at, variable_prices, false, fixings, &column));
            double found = isinf(column.cost)
                               ? NAN
                               : dc_column_net_cost(&column, variable_prices) * pool.period_h;
            double best = solve_lone_unit(&pool, &prices, round ? forced : NULL, &arena);
            assert_that(isnan(best) ? isnan(found) : fabs(found - best) <= 2e-3 + 2e-7 * fabs(best),
                        "seed %d%s: the programme gives %.10g, not %.10g", seed,
                        fixings ? " with fixings" : "", found, best);
        }
        dc_arena_free(&arena);
    }
}
