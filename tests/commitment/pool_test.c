/* The engine against the whole MILP, on small markets with every feature. */
#include "tests/commitment/random_pool.h"

#include "commitment/commitment.h"
#include "commitment/rows/rows.h"
#include "market/storage.h"

/* GLPK searches to a relative 1e-7, and both sides meet squares with tangents. */
static double tolerance(double cost) {
    return 5e-3 + 1e-6 * fabs(cost);
}

static dc_schedule commit(int seed, const dc_pool *pool, double gap, dc_arena *arena) {
    static const atomic_bool never;
    dc_schedule schedule;
    dc_clearing clearing = {.gap = gap, .time_limit_s = 60, .stop = &never};
    dc_status status = dc_commit(pool, &clearing, arena, &schedule);
    assert_that(status == DAYCLEAR_OK, "seed %d, gap %g: %s", seed, gap, t.error.message);
    assert_that(schedule.proven && schedule.gap <= gap + 1e-6, "seed %d: a gap of %g, not %g", seed,
                schedule.gap, gap);
    return schedule;
}

/* NAN for a column that is not one of the schedule's decisions. */
static double scheduled(const dc_pool *pool, const dc_schedule *schedule,
                        const dc_milp_column *column) {
    int index = column->index.owner;
    int period = column->index.period;
    if (column->kind == DC_VAR_ON)
        return schedule->units[index].on[period];
    if (column->kind == DC_VAR_ABOVE_MIN)
        return schedule->units[index].output_mw[period] -
               schedule->units[index].on[period] * pool->units.at[index].periods[period].min_mw;
    if (column->kind == DC_VAR_CHARGE)
        return dc_scheduled_charge_mw(&schedule->storages[index], period);
    if (column->kind == DC_VAR_DISCHARGE)
        return dc_scheduled_discharge_mw(&schedule->storages[index], period);
    if (column->kind == DC_VAR_STORED)
        return schedule->storages[index].stored_mwh[period];
    if (column->kind == DC_VAR_SPILL)
        return schedule->storages[index].spill_mw[period];
    if (column->kind == DC_VAR_ORDER)
        return schedule->accepted_mw[index];
    if (column->kind != DC_VAR_RESERVE && column->kind != DC_VAR_OFFLINE_RESERVE)
        return NAN;
    if (schedule->units[index].on[period] != (column->kind == DC_VAR_RESERVE))
        return 0;
    const dc_unit *unit = &pool->units.at[index];
    size_t offer = 0;
    while (unit->reserves.at[offer].product != column->index.detail)
        offer++;
    return schedule->units[index].reserve_mw[(size_t)period * unit->reserves.count + offer];
}

/* What the MILP makes of the schedule's decisions; NAN if it does not allow them. */
static double cost_in_milp(const dc_pool *pool, const dc_schedule *schedule, dc_arena *arena) {
    dc_milp milp;
    assert_ok(dc_milp_of_pool(pool, arena, &milp));
    for (size_t i = 0; i < milp.columns.count; i++) {
        dc_milp_column *column = &milp.columns.at[i];
        double value = scheduled(pool, schedule, column);
        double slack = column->integer ? 0 : 1e-6;
        if (isnan(value))
            continue;
        column->lower = fmax(column->lower, value - slack);
        column->upper = fmin(column->upper, value + slack);
        if (column->lower > column->upper)
            return NAN;
    }
    return solve_milp(&milp);
}

static void check_schedule(int seed, const dc_pool *pool, const dc_schedule *schedule,
                           double optimum, dc_arena *arena) {
    double sum = 0;
    for (int period = 0; period < pool->period_count; period++)
        sum += schedule->period_cost[period] - schedule->period_value[period];
    double cost = cost_in_milp(pool, schedule, arena);
    /* The slack on each decision can be worth a penalty. */
    double slack = 2e-6 * pool->penalties.shortage * 10 * pool->period_count;
    assert_that(fabs(sum - schedule->objective) <= tolerance(sum) &&
                    fabs(cost - schedule->objective) <= tolerance(sum) + slack,
                "seed %d: the objective is %.10g, its periods make %.10g and its decisions %.10g",
                seed, schedule->objective, sum, cost);
    assert_that(schedule->bound <= optimum + tolerance(optimum) &&
                    schedule->objective >= optimum - tolerance(optimum),
                "seed %d: the optimum %.10g is not between the bound %.10g and the objective %.10g",
                seed, optimum, schedule->bound, schedule->objective);
}

TEST(ON_SQLITE, small_pools_agree_with_the_whole_milp) {
    seeds range = seeds_to_try(200);
    dc_arena arena = {.error = &t.error};
    for (int seed = range.first; seed <= range.last; seed++) {
        dc_pool pool = random_pool((uint64_t)seed, &arena);
        if (seed % 3 != 0)
            add_unit_features((uint64_t)seed, &pool, &arena);
        if (seed % 2 == 0)
            add_system_features((uint64_t)seed / 2, &pool, &arena);
        dc_milp milp;
        assert_ok(dc_milp_of_pool(&pool, &arena, &milp));
        double optimum = solve_milp(&milp);
        assert_that(!isnan(optimum), "seed %d: the MILP has no solution", seed);
        dc_schedule loose = commit(seed, &pool, 0.05, &arena);
        check_schedule(seed, &pool, &loose, optimum, &arena);
        /* A family of its own keeps a small pool from branch and cut on the whole MILP. */
        static const dc_row_family no_rows;
        if (seed % 2 == 0) {
            assert_ok(dc_commit_with_rows(
                &pool, &no_rows, &(dc_clearing){.gap = 1e-3, .time_limit_s = 60}, &arena, &loose));
            assert_that(loose.proven, "seed %d: branch and price leaves a gap of %g", seed,
                        loose.gap);
            check_schedule(seed, &pool, &loose, optimum, &arena);
        }
        dc_schedule exact = commit(seed, &pool, 0, &arena);
        check_schedule(seed, &pool, &exact, optimum, &arena);
        assert_that(exact.objective <= optimum + 2 * tolerance(optimum),
                    "seed %d: %.10g at gap 0, not %.10g", seed, exact.objective, optimum);
        dc_arena_free(&arena);
    }
}

TEST(ON_SQLITE, the_pattern_master_agrees_with_the_milp_on_all_features_of_units) {
    seeds range = seeds_to_try(80);
    dc_arena arena = {.error = &t.error};
    for (int seed = range.first; seed <= range.last; seed++) {
        dc_pool pool = random_pool((uint64_t)seed, &arena);
        dc_milp milp;
        dc_schedule schedule;
        add_unit_features((uint64_t)seed, &pool, &arena);
        assert_ok(dc_milp_of_pool(&pool, &arena, &milp));
        assert_ok(dc_commit_with_options(&pool, (dc_commitment_options){NULL, DC_PATTERN_MASTER},
                                         &(dc_clearing){.gap = 1e-3, .time_limit_s = 60}, &arena,
                                         &schedule));
        assert_that(schedule.proven, "seed %d: a gap of %g is left", seed, schedule.gap);
        check_schedule(seed, &pool, &schedule, solve_milp(&milp), &arena);
        dc_arena_free(&arena);
    }
}

TEST(ON_SQLITE, small_pools_repeat_exactly) {
    seeds range = seeds_to_try(40);
    dc_arena arena = {.error = &t.error};
    for (int seed = range.first; seed <= range.last; seed++) {
        dc_pool pool = random_pool((uint64_t)seed, &arena);
        dc_schedule first = commit(seed, &pool, 0.01, &arena);
        dc_schedule again = commit(seed, &pool, 0.01, &arena);
        size_t periods = (size_t)pool.period_count;
        assert_that(first.objective == again.objective && first.bound == again.bound, "seed %d",
                    seed);
        assert_memory_equal(first.price, again.price,
                            periods * (size_t)pool.bus_count * sizeof(double));
        for (size_t unit = 0; unit < pool.units.count; unit++)
            assert_memory_equal(first.units[unit].output_mw, again.units[unit].output_mw,
                                periods * sizeof(double));
        dc_arena_free(&arena);
    }
}
