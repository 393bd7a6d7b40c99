/* The single-period algorithm against enumeration, the whole MILP and its paper. */
#include "tests/commitment/random_pool.h"
#include "tests/commitment/random_single.h"

#include "commitment/single_period/single_day.h"

enum { MOST_UNITS = 8 };

/* The cheapest dispatch of the units in the set, by halving on the price. */
static double cost_of_set(const dc_simple_unit *units, int count, double demand_mw, int set) {
    double low = 0;
    double high = 1e4;
    double value = 0;
    for (int round = 0; round < 60; round++) {
        double price = (low + high) / 2;
        double total_mw = 0;
        value = price * demand_mw;
        for (int i = 0; i < count; i++) {
            const dc_simple_unit *u = &units[i];
            double mw =
                price <= u->linear ? 0 : fmin(u->max_mw, (price - u->linear) / (2 * u->quadratic));
            total_mw += set >> i & 1 ? mw : 0;
            value += set >> i & 1 ? (u->quadratic * mw + u->linear - price) * mw + u->fixed : 0;
        }
        *(total_mw < demand_mw ? &low : &high) = price;
    }
    return high == 1e4 ? INFINITY : value;
}

static void check_outputs(const dc_single *s) {
    double total_mw = 0;
    double cost = 0;
    for (int i = 0; i < s->count; i++) {
        const dc_simple_unit *u = &s->units[i];
        assert_true(s->mw[i] >= 0 && s->mw[i] <= u->max_mw);
        total_mw += s->mw[i];
        cost += s->mw[i] > 0 ? (u->quadratic * s->mw[i] + u->linear) * s->mw[i] + u->fixed : 0;
    }
    assert_near(total_mw, s->demand_mw, 1e-7);
    assert_near(cost, s->cost, 1e-9 * cost);
}

/* Round numbers and identical units, for ties. */
static double make_ties(dc_random *random, dc_simple_unit *units, int count) {
    double total_mw = 0;
    for (int i = 0; i < count; i++) {
        double fixed = 100.0 * dc_random_int(random, 0, 2);
        double max_mw = 10.0 * dc_random_int(random, 1, 2);
        units[i] = (dc_simple_unit){dc_random_int(random, 0, 1), 10.0 * dc_random_int(random, 0, 2),
                                    fixed, max_mw};
        total_mw += max_mw;
    }
    return 5.0 * dc_random_int(random, 0, (int)total_mw / 5);
}

TEST(ON_SQLITE, single_periods_agree_with_enumeration) {
    seeds range = seeds_to_try(600);
    dc_arena arena = {.error = &t.error};
    for (int seed = range.first; seed <= range.last; seed++) {
        dc_random random = {(uint64_t)seed};
        dc_simple_unit units[MOST_UNITS];
        dc_single s;
        int count = dc_random_int(&random, 1, MOST_UNITS);
        double demand_mw = seed % 2 ? make_ties(&random, units, count)
                                    : random_simple_units(&random, seed % 4, units, count);
        double optimum = INFINITY;
        double most_fixed = 0;
        for (int set = 0; set < 1 << count; set++)
            optimum = fmin(optimum, cost_of_set(units, count, demand_mw, set));
        for (int i = 0; i < count; i++)
            most_fixed = fmax(most_fixed, units[i].fixed);
        assert_ok(dc_single_open(units, count, demand_mw, &arena, &s));
        dc_single_approximate(&s);
        check_outputs(&s);
        assert_that(s.bound <= optimum + 1e-6 && s.cost <= s.bound + most_fixed + 1e-6, "seed %d",
                    seed);
        assert_ok(dc_single_search(&s, &(dc_clearing){0}, INFINITY, &arena));
        check_outputs(&s);
        assert_that(fabs(s.cost - optimum) < 1e-5 && s.cost - s.bound < 1e-5,
                    "seed %d: %.10g, not %.10g", seed, s.cost, optimum);
        dc_arena_free(&arena);
    }
}

/* The proof of the paper's theorem 8. */
TEST(ON_SQLITE, the_error_bound_is_tight_until_step_6_is_modified) {
    static const dc_simple_unit units[] = {{0, 0, 0.5, 1}, {0, 10, 0, 1}, {1, 1, 1, 3}};
    const double trace = 1e-6;
    const double optimum = 0.5 + 10 * trace;
    dc_single s;
    assert_ok(dc_single_open(units, 3, 1 + trace, &t.arena, &s));
    s.plain_step = true;
    dc_single_approximate(&s);
    assert_near(s.price, 3, 1e-12);
    assert_near(s.cost - optimum, 1, 1e-4);
    assert_near((s.cost - optimum) / optimum, 2, 1e-4);
    s.plain_step = false;
    dc_single_approximate(&s);
    assert_near(s.cost, optimum, 1e-12);
}

/* The paper finds 330 and 602 optima in 1,000, and errors below 0.001 in 964 and 972. */
TEST(ON_SQLITE, a_hundred_units_have_errors_like_the_papers) {
    dc_arena arena = {.error = &t.error};
    dc_random random = {1};
    for (int degenerate = 0; degenerate < 2; degenerate++) {
        int optimal = 0;
        int close = 0;
        for (int i = 0; i < 1000; i++) {
            dc_simple_unit units[100];
            dc_single s;
            assert_ok(dc_single_open(
                units, 100, random_simple_units(&random, degenerate, units, 100), &arena, &s));
            dc_single_approximate(&s);
            double approximate = s.cost;
            assert_ok(dc_single_search(&s, &(dc_clearing){0}, INFINITY, &arena));
            assert_true(approximate - s.cost <= 1000);
            optimal += approximate - s.cost < 1e-6 * s.cost;
            close += approximate - s.cost < 1e-3 * s.cost;
            dc_arena_free(&arena);
        }
        assert_that(abs(optimal - (degenerate ? 602 : 330)) < 80 && close > 940, "%d, %d", optimal,
                    close);
    }
}

static void simplify(dc_unit *unit, int periods, dc_arena *arena) {
    unit->min_up_periods = unit->min_down_periods = 1;
    unit->initial.held_periods = unit->initial.held_periods > 0 && unit->periods->available;
    unit->reserves.count = 0;
    for (dc_unit_period *limits = unit->periods; limits < unit->periods + periods; limits++) {
        dc_offer *offer = NULL;
        double fixed = fabs(limits->offer->points.at->cost_per_h);
        assert_ok(DC_ALLOC(arena, offer, 1));
        offer->quadratic_cost = limits->offer->quadratic_cost;
        assert_ok(DC_PUSH(arena, &offer->points, (dc_cost_point){0, fixed}));
        assert_ok(DC_PUSH(arena, &offer->points, (dc_cost_point){1, fixed + limits->min_mw}));
        *limits = (dc_unit_period){
            0,        limits->max_mw,    INFINITY,
            INFINITY, INFINITY,          INFINITY,
            INFINITY, limits->available, limits->must_run && !unit->initial.held_periods,
            offer};
    }
}

TEST(ON_SQLITE, simple_pools_agree_with_the_whole_milp) {
    seeds range = seeds_to_try(60);
    dc_arena arena = {.error = &t.error};
    for (int seed = range.first; seed <= range.last; seed++) {
        dc_pool pool = random_pool((uint64_t)seed, &arena);
        dc_schedule schedule;
        dc_milp milp;
        pool.storages.count = pool.bids.count = pool.branches.count = pool.products.count = 0;
        for (size_t slot = 0; slot < dc_bus_slot(&pool, pool.period_count, 0); slot++)
            pool.demand_mw[slot] = fabs(pool.demand_mw[slot]);
        for (size_t i = 0; i < pool.units.count; i++)
            simplify(&pool.units.at[i], pool.period_count, &arena);
        assert_true(dc_pool_is_simple(&pool));
        assert_ok(dc_milp_of_pool(&pool, &arena, &milp));
        assert_ok(dc_commit_simply(&pool, &(dc_clearing){0}, &arena, &schedule));
        double optimum = solve_milp(&milp);
        assert_that(schedule.proven && fabs(schedule.objective - optimum) < 0.01 + 1e-6 * optimum,
                    "seed %d: %.10g, not %.10g", seed, schedule.objective, optimum);
        dc_arena_free(&arena);
    }
}

TEST(ON_BOTH, a_replay_says_when_it_commits_each_period_alone) {
    const char *units = "unit,bus,min_mw,max_mw,marginal_cost,quadratic_cost,no_load_cost\n"
                        "a,A,0,200,20,0.05,500\nb,B,0,100,40,0.1,90\n";
    put_file("m/units.csv", units);
    put_file("m/demand.csv", "day,period,bus,demand_mw\n2024-01-01,1,A,50\n2024-01-01,2,B,210\n"
                             "2024-01-01,3,A,300\n2024-01-01,3,B,100\n");
    import("m");
    dayclear_replay_options options = run_named("simple");
    options.pricing = "convex-hull";
    replay_with(options);
    assert_contains(rows("SELECT message FROM run_days"), "by the single-period algorithm");
    assert_rows("SELECT price FROM prices WHERE location = 'A' ORDER BY pricing, period",
                "30; 46; 10000; 25; 42; 10000");
    assert_rows("SELECT location, mw FROM violations ORDER BY 1", "A 75; B 25");
    put_file("m/units.csv", replaced(units, "b,B,0", "b,B,5"));
    import("m", .replace = true);
    replay("other");
    assert_null(strstr(rows("SELECT message FROM run_days WHERE run = 'other'"), "single-period"));
}
