/* The search's short cuts and limits, which random markets seldom call on. */
#include "commitment/commitment.h"
#include "commitment/rows/rows.h"
#include "commitment/search/independent_periods.h"
#include "tests/commitment/random_pool.h"
#include "tests/sizes.h"

static double optimum_of(const dc_pool *pool, dc_arena *arena) {
    dc_milp milp;
    assert_ok(dc_milp_of_pool(pool, arena, &milp));
    return solve_milp(&milp);
}

static void check_schedule(int seed, const dc_schedule *schedule, double optimum) {
    assert_that(schedule->proven &&
                    fabs(schedule->objective - optimum) <= 0.01 + 2e-6 * fabs(optimum),
                "seed %d: %.10g with a gap of %g, not %.10g", seed, schedule->objective,
                schedule->gap, optimum);
}

static void check_optimal(int seed, const dc_pool *pool, dc_arena *arena) {
    dc_schedule schedule;
    assert_ok(dc_commit(pool, &(dc_clearing){.time_limit_s = 60}, arena, &schedule));
    check_schedule(seed, &schedule, optimum_of(pool, arena));
}

/* A family of its own keeps a small pool from branch and cut on the whole MILP. */
static void check_branch_and_price(int seed, const dc_pool *pool, dc_arena *arena) {
    static const dc_row_family no_rows;
    dc_schedule schedule;
    assert_ok(
        dc_commit_with_rows(pool, &no_rows, &(dc_clearing){.time_limit_s = 60}, arena, &schedule));
    check_schedule(seed, &schedule, optimum_of(pool, arena));
}

TEST(ON_SQLITE, identical_units_agree_with_the_whole_milp) {
    seeds range = seeds_to_try(30);
    dc_arena arena = {.error = &t.error};
    for (int seed = range.first; seed <= range.last; seed++) {
        dc_pool pool = random_pool((uint64_t)seed, &arena);
        for (size_t i = 1; i < pool.units.count && i < 3; i++)
            pool.units.at[i] = pool.units.at[0];
        check_branch_and_price(seed, &pool, &arena);
        dc_arena_free(&arena);
    }
}

static void uncouple(dc_unit *unit, int periods, dc_arena *arena) {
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

TEST(ON_SQLITE, independent_periods_agree_with_the_whole_milp) {
    seeds range = seeds_to_try(30);
    dc_arena arena = {.error = &t.error};
    for (int seed = range.first; seed <= range.last; seed++) {
        dc_pool pool = random_pool((uint64_t)seed, &arena);
        pool.storages.count = 0;
        for (size_t i = 0; i < pool.units.count; i++)
            uncouple(&pool.units.at[i], pool.period_count, &arena);
        assert_true(dc_periods_are_independent(&pool));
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

/* The master has far more rows than subproblems, so column generation would tail off. */
TEST(ON_SQLITE, a_long_horizon_with_few_units_is_proven) {
    put_file("m/units.csv",
             "unit,bus,min_mw,max_mw,marginal_cost,no_load_cost,ramp_mw_per_h,"
             "quadratic_cost\ncoal,A,50,300,20,100,200,\ngas,A,20,200,50,500,,0.01\n");
    put_file("m/reserve_products.csv", "product,direction\nup,up\ndown,down\n");
    put_file("m/reserve_offers.csv", "unit,product,price\ncoal,up,2\ncoal,down,1\ngas,up,9\n");
    const char *demand = "day,period,bus,demand_mw\n";
    const char *reserve = "day,period,product,requirement_mw\n";
    for (int hour = 0; hour < sized(48, 28); hour++) {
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

/* Large units with a dear start, and penalties low enough to be worth paying. */
TEST(ON_SQLITE, cuts_keep_the_optimum_of_fleets_with_large_units) {
    seeds range = seeds_to_try(30);
    dc_arena arena = {.error = &t.error};
    for (int seed = range.first; seed <= range.last; seed++) {
        dc_pool pool = random_pool((uint64_t)seed + 5000, &arena);
        pool.penalties.shortage = 40 + 20 * (seed % 7);
        pool.penalties.reserve = 5 + 10 * (seed % 5);
        pool.storages.count = pool.bids.count = 0;
        check_branch_and_price(seed, &pool, &arena);
        dc_arena_free(&arena);
    }
}

/* The usual ten-unit test system, with a tenth of the load in reserve. */
TEST(ON_SQLITE, the_classic_ten_units_reach_their_known_optimum) {
    static const int load_mw[] = {700,  750,  850,  950,  1000, 1100, 1150, 1200,
                                  1300, 1400, 1450, 1500, 1400, 1300, 1200, 1050,
                                  1000, 1100, 1200, 1400, 1300, 1100, 900,  800};
    put_file("m/units.csv", "unit,bus,max_mw,min_mw,no_load_cost,marginal_cost,quadratic_cost,min_"
                            "up_h,min_down_h,initial_on_h\n"
                            "g0,A,455,150,1000,16.19,0.00048,8,8,8\n"
                            "g1,A,455,150,970,17.26,0.00031,8,8,8\n"
                            "g2,A,130,20,700,16.6,0.002,5,5,-5\n"
                            "g3,A,130,20,680,16.5,0.00211,5,5,-5\n"
                            "g4,A,162,25,450,19.7,0.00398,6,6,-6\n"
                            "g5,A,80,20,370,22.26,0.00712,3,3,-3\n"
                            "g6,A,85,25,480,27.74,0.00079,3,3,-3\n"
                            "g7,A,55,10,660,25.92,0.00413,1,1,-1\n"
                            "g8,A,55,10,665,27.27,0.00222,1,1,-1\n"
                            "g9,A,55,10,670,27.79,0.00173,1,1,-1\n");
    put_file("m/startup_costs.csv", "unit,off_h,cost\n"
                                    "g0,8,4500\n"
                                    "g0,14,9000\n"
                                    "g1,8,5000\n"
                                    "g1,14,10000\n"
                                    "g2,5,550\n"
                                    "g2,10,1100\n"
                                    "g3,5,560\n"
                                    "g3,10,1120\n"
                                    "g4,6,900\n"
                                    "g4,11,1800\n"
                                    "g5,3,170\n"
                                    "g5,6,340\n"
                                    "g6,3,260\n"
                                    "g6,6,520\n"
                                    "g7,1,30\n"
                                    "g7,2,60\n"
                                    "g8,1,30\n"
                                    "g8,2,60\n"
                                    "g9,1,30\n"
                                    "g9,2,60\n");
    put_file("m/reserve_products.csv", "product,direction\nspinning,up\n");
    const char *demand = "day,period,bus,demand_mw\n";
    const char *reserve = "day,period,product,requirement_mw\n";
    for (int hour = 0; hour < 24; hour++) {
        demand = text("%s2024-01-01,%d,A,%d\n", demand, hour + 1, load_mw[hour]);
        reserve = text("%s2024-01-01,%d,spinning,%d\n", reserve, hour + 1, load_mw[hour] / 10);
    }
    put_file("m/demand.csv", demand);
    put_file("m/reserve_requirements.csv", reserve);
    import("m");
    dayclear_replay_options options = run_named("base");
    options.gap = 0;
    replay_with(options);
    assert_rows("SELECT status, round(cost, 1) FROM run_days", "optimal 563937.7");
}
