/* The pattern master, its warm starts, and the cuts from line limits. */
#include "commitment/commitment.h"
#include "commitment/dispatch/dispatch.h"
#include "commitment/master/relaxation.h"
#include "tests/commitment/random_pool.h"
#include "tests/fleet.h"

static const double exact = 1e-9;

static void open_relaxation(const dc_pool *pool, bool by_patterns, dc_arena *arena,
                            dc_relaxation *r) {
    assert_ok(dc_relaxation_open(pool, NULL, INFINITY, arena, r));
    r->by_patterns = by_patterns;
}

static double root_bound(const dc_pool *pool, bool by_patterns, dc_arena *arena) {
    dc_relaxation r;
    open_relaxation(pool, by_patterns, arena, &r);
    r.thorough = !by_patterns;
    assert_ok(dc_relaxation_solve(&r, exact, INFINITY));
    assert_true(r.by_patterns == by_patterns && isfinite(r.value));
    double bound = r.bound;
    dc_relaxation_free(&r);
    return bound;
}

static void lift_ramps(dc_pool *pool) {
    for (size_t i = 0; i < pool->units.count; i++) {
        for (int period = 0; period < pool->period_count; period++) {
            pool->units.at[i].periods[period].ramp_up_mw = INFINITY;
            pool->units.at[i].periods[period].ramp_down_mw = INFINITY;
        }
    }
}

TEST(ON_SQLITE, patterns_reach_the_convex_hull_bound_unless_ramps_bind) {
    seeds range = seeds_to_try(24);
    dc_arena arena = {.error = &t.error};
    for (int seed = range.first; seed <= range.last; seed++) {
        dc_pool pool = random_fleet((uint64_t)seed, 8, 1, 6, &arena);
        bool ramps = seed % 2;
        put_on_grid(&pool, (uint64_t)seed, 6, &arena);
        if (!ramps)
            lift_ramps(&pool);
        double hull = root_bound(&pool, false, &arena);
        double bound = root_bound(&pool, true, &arena);
        assert_that(bound <= hull * (1 + 1e-7) && bound >= hull * (ramps ? 0.99 : 1 - 1e-7),
                    "seed %d: %.10g, but the convex hull gives %.10g", seed, bound, hull);
        dc_arena_free(&arena);
    }
}

static void check_master(int seed, const dc_pool *pool, dc_master_choice master, double gap,
                         double optimum, dc_arena *arena) {
    dc_schedule s;
    double slack = 0.01 + 2e-6 * fabs(optimum);
    assert_ok(dc_commit_with_options(pool, (dc_commitment_options){NULL, master},
                                     &(dc_clearing){.gap = gap, .time_limit_s = 60}, arena, &s));
    assert_that(s.proven && s.bound <= optimum + slack && s.objective >= optimum - slack,
                "seed %d, master %d: %.10g to %.10g, but the optimum is %.10g", seed, master,
                s.bound, s.objective, optimum);
}

static double optimum_of(const dc_pool *pool, dc_arena *arena) {
    dc_milp milp;
    assert_ok(dc_milp_of_pool(pool, arena, &milp));
    return solve_milp(&milp);
}

TEST(ON_SQLITE, the_pattern_master_agrees_with_the_whole_milp_on_pools_with_every_feature) {
    seeds range = seeds_to_try(40);
    dc_arena arena = {.error = &t.error};
    for (int seed = range.first; seed <= range.last; seed++) {
        dc_pool pool = random_pool((uint64_t)seed + 7000, &arena);
        if (seed % 4 == 1)
            add_unit_features((uint64_t)seed, &pool, &arena);
        if (seed % 2)
            add_system_features((uint64_t)seed, &pool, &arena);
        check_master(seed, &pool, DC_PATTERN_MASTER, seed % 3 ? 0 : 0.01, optimum_of(&pool, &arena),
                     &arena);
        dc_arena_free(&arena);
    }
}

/* Penalties are low enough on some days to be worth paying. */
TEST(ON_SQLITE, congested_fleets_agree_with_the_whole_milp) {
    seeds range = seeds_to_try(30);
    dc_arena arena = {.error = &t.error};
    for (int seed = range.first; seed <= range.last; seed++) {
        dc_pool pool = random_fleet((uint64_t)seed, 5 - seed % 2 * 2, 1 + seed % 2, 3, &arena);
        put_on_grid(&pool, (uint64_t)seed, 5, &arena);
        pool.outages = seed % 3 == 0;
        pool.penalties.overload = seed % 4 ? 5000 : 25;
        pool.penalties.shortage = seed % 5 ? 10000 : 90;
        pool.penalties.surplus = seed % 7 ? 10000 : 5;
        double optimum = optimum_of(&pool, &arena);
        check_master(seed, &pool, DC_PATTERN_MASTER, 0, optimum, &arena);
        check_master(seed, &pool, DC_DANTZIG_WOLFE_MASTER, 0, optimum, &arena);
        dc_arena_free(&arena);
    }
}

static void set_unit(dc_unit *unit, int bus, double no_load, double marginal, dc_arena *arena) {
    dc_offer *offer = NULL;
    assert_ok(DC_ALLOC(arena, offer, 1));
    assert_ok(DC_PUSH(arena, &offer->points, (dc_cost_point){0, no_load}));
    assert_ok(DC_PUSH(arena, &offer->points, (dc_cost_point){1000, no_load + 1000 * marginal}));
    unit->bus = bus;
    *unit->periods =
        (dc_unit_period){0,        1000,     INFINITY,          INFINITY,      INFINITY,
                         INFINITY, INFINITY, .available = true, .offer = offer};
}

/* The line lets out 400 of the cheap plant's 1,000 MW, so the relaxation pays 40% of its 5,000. */
TEST(ON_SQLITE, a_line_cut_charges_a_plant_its_whole_fixed_cost) {
    static const char *buses[] = {"A", "B"};
    dc_arena arena = {.error = &t.error};
    dc_pool pool = random_fleet(1, 2, 1, 1, &arena);
    dc_relaxation r;
    pool.bus_count = 2;
    pool.buses = buses;
    pool.demand_mw = (double[]){0, 900};
    pool.products.at->requirement_mw[0] = 0;
    assert_ok(DC_PUSH(
        &arena, &pool.branches,
        (dc_branch){"AB", 0, 1, .reactance = 1, .limit_mw = 400, .emergency_limit_mw = 400}));
    set_unit(&pool.units.at[0], 0, 5000, 10, &arena);
    set_unit(&pool.units.at[1], 1, 0, 50, &arena);
    open_relaxation(&pool, true, &arena, &r);
    assert_ok(dc_relaxation_prepare_cuts(&r));
    assert_ok(dc_relaxation_solve(&r, exact, INFINITY));
    assert_true(fabs(r.bound - (2000 + 4000 + 25000)) < 1e-3);
    assert_ok(dc_rows_separate_cuts(&r.rows, r.supplied));
    assert_ok(dc_relaxation_solve(&r, exact, INFINITY));
    assert_true(fabs(r.bound - (5000 + 4000 + 25000)) < 1e-3);
    dc_relaxation_free(&r);
    dc_arena_free(&arena);
}

static double cold_dispatch_cost(const dc_pool *pool, const dc_schedule *schedule,
                                 dc_arena *arena) {
    dc_relaxation r;
    dc_dispatch dispatch;
    open_relaxation(pool, false, arena, &r);
    for (int unit = 0; unit < r.subproblems.unit_count; unit++)
        for (int period = 0; period < pool->period_count; period++)
            dc_fixings_of(&r, unit)[period] =
                schedule->units[unit].on[period] ? DC_FIX_ON : DC_FIX_OFF;
    assert_ok(
        dc_dispatch_solve(&r.subproblems, &r.rows, r.fixed, (dc_lp_limits){0}, arena, &dispatch));
    dc_relaxation_free(&r);
    return dispatch.schedule.objective;
}

static dc_schedule commit_by_patterns(const dc_pool *pool, double gap, dc_arena *arena) {
    dc_schedule schedule;
    assert_ok(dc_commit_with_options(pool, (dc_commitment_options){NULL, DC_PATTERN_MASTER},
                                     &(dc_clearing){.gap = gap, .time_limit_s = 60}, arena,
                                     &schedule));
    assert_true(schedule.proven);
    return schedule;
}

/* Most islands have a fractional unit, which makes enough of them for the stages. */
TEST(ON_SQLITE, rounding_in_stages_serves_each_island) {
    enum { ISLANDS = 40, UNITS_EACH = 5, PERIODS = 3 };
    dc_arena arena = {.error = &t.error};
    dc_pool pool = random_fleet(5, ISLANDS * UNITS_EACH, 1, PERIODS, &arena);
    put_on_grid(&pool, 0, ISLANDS, &arena);
    for (size_t i = 0; i < pool.branches.count; i++) {
        pool.branches.at[i].link = true;
        pool.branches.at[i].limit_mw = 10;
    }
    for (int slot = 0; slot < PERIODS * ISLANDS; slot++)
        pool.demand_mw[slot] = 250 + slot % 7 * 10;
    /* So dear that no schedule with a violation is within the gap. */
    pool.penalties = (dc_penalties){1e6, 1e6, 1e6, 1e6};
    dc_schedule schedule = commit_by_patterns(&pool, 0.1, &arena);
    assert_true(schedule.violations.count == 0);
    assert_true(schedule.bound <= root_bound(&pool, false, &arena) * (1 + 1e-7));
    dc_arena_free(&arena);
}

TEST(ON_SQLITE, a_dispatch_that_starts_from_the_master_costs_what_a_cold_one_does) {
    dc_arena arena = {.error = &t.error};
    dc_pool pool = random_fleet(3, 90, 1, 12, &arena);
    put_on_grid(&pool, 3, 40, &arena);
    pool.outages = true;
    dc_schedule schedule = commit_by_patterns(&pool, 0.03, &arena);
    assert_true(schedule.outage_flows.count > 0);
    assert_true(fabs(cold_dispatch_cost(&pool, &schedule, &arena) / schedule.objective - 1) < 1e-8);
    dc_arena_free(&arena);
}
