/* The unit programme against the MILP of one unit, at random prices. */
#include "tests/commitment/random_pool.h"

#include "commitment/subproblem/unit_dp.h"

enum { MOST_PERIODS = 12 };

/* The programme sells no reserve that is not required, so the MILP must have no reason to. */
static double *prices_of_goods(const dc_pool *pool, lone_prices *prices, dc_arena *arena) {
    int products = (int)pool->products.count;
    double *goods = NULL;
    assert_ok(DC_ALLOC(arena, goods, pool->period_count * dc_variables_per_period(pool)));
    for (int period = 0; period < pool->period_count; period++) {
        goods[dc_power_variable(pool, period, 0)] = prices->energy[period];
        for (int product = 0; product < products; product++) {
            double *price = &prices->reserve[period * products + product];
            *price = pool->products.at[product].requirement_mw[period] > 0 ? *price : 0;
            goods[dc_reserve_variable(pool, period, product)] = *price;
        }
    }
    return goods;
}

static void bar_some_modes(int seed, int periods, uint8_t *barred, int *forced) {
    dc_random random = {(uint64_t)seed << 32};
    for (int period = 0; period < periods; period++) {
        int draw = dc_random_int(&random, 0, 9);
        forced[period] = (draw == 0) - (draw == 1);
        barred[period] = draw == 0 ? DC_OFF : draw == 1 ? DC_ON : 0;
    }
}

TEST(ON_SQLITE, the_unit_programme_agrees_with_the_milp_of_one_unit) {
    seeds range = seeds_to_try(1500);
    dc_arena arena = {.error = &t.error};
    for (int seed = range.first; seed <= range.last; seed++) {
        dc_pool pool = random_lone_unit((uint64_t)seed, MOST_PERIODS, &arena);
        lone_prices prices = random_prices((uint64_t)seed, &pool, &arena);
        const double *goods = prices_of_goods(&pool, &prices, &arena);
        uint8_t barred[MOST_PERIODS];
        int forced[MOST_PERIODS];
        bar_some_modes(seed, pool.period_count, barred, forced);
        dc_programme *programme = NULL;
        assert_ok(dc_programme_new(&pool, &arena, &programme));
        for (int round = 0; round < 2; round++) {
            dc_master_column course;
            const uint8_t *bars = round ? barred : NULL;
            assert_ok(dc_programme_solve(programme, pool.units.at, goods, bars, &course));
            double found =
                isinf(course.cost) ? NAN : dc_column_net_cost(&course, goods) * pool.period_h;
            double best = solve_lone_unit(&pool, &prices, round ? forced : NULL, &arena);
            assert_that(isnan(best) ? isnan(found) : fabs(found - best) <= 2e-3 + 2e-7 * fabs(best),
                        "seed %d%s: the programme gives %.10g, not %.10g", seed,
                        bars ? " with bars" : "", found, best);
        }
        dc_arena_free(&arena);
    }
}
