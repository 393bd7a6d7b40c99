/* The search's short cuts and limits, which random markets seldom call on. */
#include "tests/commitment/random_pool.h"

#include "commitment/apart.h"
#include "commitment/commitment.h"

static double optimum_of(const dc_pool *pool, dc_arena *arena) {
    dc_milp milp;
    assert_ok(dc_milp_of_pool(pool, arena, &milp));
    return solve_milp(&milp);
}

static void check_optimal(int seed, const dc_pool *pool, dc_arena *arena) {
    dc_schedule schedule;
    double optimum = optimum_of(pool, arena);
    assert_ok(dc_commit(pool, &(dc_clearing){.time_limit_s = 60}, arena, &schedule));
    assert_that(schedule.proven &&
                    fabs(schedule.objective - optimum) <= 0.01 + 2e-6 * fabs(optimum),
                "seed %d: %.10g with a gap of %g, not %.10g", seed, schedule.objective,
                schedule.gap, optimum);
}

TEST(ON_SQLITE, twin_units_agree_with_the_whole_milp) {
    seeds range = seeds_to_try(30);
    dc_arena arena = {.error = &t.error};
    for (int seed = range.first; seed <= range.last; seed++) {
        dc_pool pool = random_pool((uint64_t)seed, &arena);
        for (size_t i = 1; i < pool.units.count && i < 3; i++)
            pool.units.at[i] = pool.units.at[0];
        check_optimal(seed, &pool, &arena);
        dc_arena_free(&arena);
    }
}

static void untie(dc_unit *unit, int periods, dc_arena *arena) {
    unit->min_up_periods = unit->min_down_periods = 1;
    unit->initial.held_periods = 0;
    for (dc_unit_period *limits = unit->periods; limits < unit->periods + periods; limits++) {
        dc_offer *offer = dc_arena_copy(arena, limits->offer, 1, sizeof *offer);
        assert_non_null(offer);
        offer->starts.count = 0;
        limits->offer = offer;
        limits->ramp_up_mw = limits->ramp_down_mw = INFINITY;
        limits->start_mw = limits->stop_mw = limits->stop_with_reserve_mw = INFINITY;
    }
}

TEST(ON_SQLITE, periods_searched_apart_agree_with_the_whole_milp) {
    seeds range = seeds_to_try(30);
    dc_arena arena = {.error = &t.error};
    for (int seed = range.first; seed <= range.last; seed++) {
        dc_pool pool = random_pool((uint64_t)seed, &arena);
        pool.storages.count = 0;
        for (size_t i = 0; i < pool.units.count; i++)
            untie(&pool.units.at[i], pool.period_count, &arena);
        assert_true(dc_periods_stand_apart(&pool) == (pool.period_count > 1));
        check_optimal(seed, &pool, &arena);
        dc_arena_free(&arena);
    }
}

TEST(ON_SQLITE, a_pool_out_of_time_has_a_schedule_and_a_true_bound) {
    seeds range = seeds_to_try(30);
    dc_arena arena = {.error = &t.error};
    for (int seed = range.first; seed <= range.last; seed++) {
        dc_pool pool = random_pool((uint64_t)seed, &arena);
        dc_schedule schedule;
        double optimum = optimum_of(&pool, &arena);
        double slack = 0.01 + 2e-6 * fabs(optimum);
        assert_ok(dc_commit(&pool, &(dc_clearing){.time_limit_s = 1e-9}, &arena, &schedule));
        assert_that(schedule.bound <= optimum + slack && schedule.objective >= optimum - slack &&
                        (!schedule.proven || schedule.objective <= optimum + slack),
                    "seed %d: %.10g to %.10g, but the optimum is %.10g", seed, schedule.bound,
                    schedule.objective, optimum);
        dc_arena_free(&arena);
    }
}

TEST(ON_SQLITE, a_pools_search_heeds_an_interrupt) {
    static const atomic_bool stop = true;
    dc_arena arena = {.error = &t.error};
    dc_pool pool = random_pool(1, &arena);
    dc_schedule schedule;
    assert_int_equal(dc_commit(&pool, &(dc_clearing){.stop = &stop}, &arena, &schedule),
                     DAYCLEAR_INTERRUPTED);
    dc_arena_free(&arena);
}

/* One unit must blend far more quantities than the master has agents, so it tails off. */
TEST(ON_SQLITE, a_long_horizon_with_few_units_is_proven) {
    put_file("m/units.csv", "unit,bus,min_mw,max_mw,marginal_cost,no_load_cost,ramp_mw_per_h\n"
                            "coal,A,50,300,20,100,200\ngas,A,20,200,50,500,\n");
    put_file("m/reserve_products.csv", "product,direction\nup,up\ndown,down\n");
    put_file("m/reserve_offers.csv", "unit,product,price\ncoal,up,2\ncoal,down,1\ngas,up,9\n");
    const char *demand = "day,period,bus,demand_mw\n";
    const char *reserve = "day,period,product,requirement_mw\n";
    for (int hour = 0; hour < 48; hour++) {
        const char *when = text("2024-01-0%d,%d", 1 + hour / 24, 1 + hour % 24);
        demand = text("%s%s,A,%d\n", demand, when, 120 + hour * 37 % 90);
        reserve = text("%s%s,up,%d\n%s,down,%d\n", reserve, when, 10 + hour * 7 % 20, when,
                       5 + hour * 11 % 30);
    }
    put_file("m/demand.csv", demand);
    put_file("m/reserve_requirements.csv", reserve);
    import("m");
    replay("base");
    assert_rows("SELECT status FROM run_days", "optimal; optimal");
    assert_rows("SELECT DISTINCT unit FROM dispatch WHERE committed = 1", "coal");
}
