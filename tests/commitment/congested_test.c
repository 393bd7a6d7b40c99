/* The dispatch of a congested grid: its form in angles, and its end at a deadline. */
#include "commitment/commitment.h"
#include "commitment/dispatch/dispatch.h"
#include "tests/commitment/random_pool.h"

enum { SIDE = 7, BUSES = SIDE * SIDE, PERIODS = 3, UNITS = 400 };

static void put_line(dc_buffer *csv, dc_random *random, int from, int to) {
    double reactance = dc_random_unit(random) < 0.05 ? 0 : dc_random_between(random, 0.001, 0.2);
    int limit_mw = dc_random_int(random, 4, 30);
    assert_ok(dc_buffer_format(csv, &t.error, "L%d-%d,N%d,N%d,%g,%d,%d\n", from, to, from, to,
                               reactance, limit_mw, 2 * limit_mw));
}

/* A square mesh with narrow lines, and units that need no commitment. The first `bare` buses have
 * none, and so are short of power. */
static void import_mesh(uint64_t seed, int bare) {
    dc_random random = {seed};
    const char *names[] = {"lines", "units", "demand"};
    const char *headers[] = {"line,from_bus,to_bus,reactance,limit_mw,emergency_limit_mw",
                             "unit,bus,min_mw,max_mw,marginal_cost",
                             "day,period,bus,demand_mw,period_count"};
    dc_buffer csv[DC_COUNT(names)] = {0};
    for (size_t i = 0; i < DC_COUNT(csv); i++)
        assert_ok(dc_buffer_format(&csv[i], &t.error, "%s\n", headers[i]));
    for (int bus = 0; bus < BUSES; bus++) {
        if (bus % SIDE > 0)
            put_line(&csv[0], &random, bus - 1, bus);
        if (bus >= SIDE)
            put_line(&csv[0], &random, bus, bus - SIDE);
        for (int period = 1; period <= PERIODS; period++)
            assert_ok(dc_buffer_format(&csv[2], &t.error, "2025-01-01,%d,N%d,%d,%d\n", period, bus,
                                       dc_random_int(&random, 40, 120), PERIODS));
    }
    for (int unit = 0; unit < UNITS; unit++) {
        int bus = bare + unit % (BUSES - bare);
        assert_ok(dc_buffer_format(&csv[1], &t.error, "G%d,N%d,0,40,%g\n", unit, bus,
                                   bus * 37 % 50 + dc_random_between(&random, 5, 15)));
    }
    for (size_t i = 0; i < DC_COUNT(csv); i++) {
        put_file(text("%s/mesh/%s.csv", t.folder, names[i]), csv[i].bytes);
        dc_buffer_free(&csv[i]);
    }
    import(text("%s/mesh", t.folder));
}

/* The bound comes from the duals and the PTDFs, so it checks the form in angles. */
TEST(ON_SQLITE, a_congested_mesh_is_dispatched_at_its_lagrangian_bound) {
    for (int kind = 0; kind < 4; kind++) {
        dayclear_replay_options options = run_named("mesh");
        int bare = kind / 2 * SIDE;
        options.outages = kind % 2;
        fresh_database();
        import_mesh((uint64_t)kind + 1, bare);
        replay_with(options);
        assert_true(number("SELECT gap FROM run_days") < 1e-7);
        assert_true(options.outages ||
                    number("SELECT count(*) FROM flows WHERE shadow_price > 0") > 20 * PERIODS);
        assert_int_equal(number("SELECT count(*) FROM violations") > 0, bare > 0);
    }
}

static uint8_t *fixings_of(const dc_pool *pool, const dc_schedule *schedule, dc_arena *arena) {
    uint8_t *fixings = NULL;
    size_t count = (pool->units.count + pool->storages.count) * (size_t)pool->period_count;
    assert_ok(DC_ALLOC(arena, fixings, count));
    memset(fixings, DC_FREE, count);
    uint8_t *next = fixings;
    for (size_t i = 0; i < pool->units.count; i++)
        for (int period = 0; !pool->units.at[i].renewable && period < pool->period_count; period++)
            *next++ = schedule->units[i].on[period] ? DC_FIX_ON : DC_FIX_OFF;
    return fixings;
}

static double reported_mw(const dc_schedule *schedule, int period, int line, int outage) {
    double mw = 0;
    for (size_t i = 0; i < schedule->violations.count; i++) {
        const dc_violation *own = &schedule->violations.at[i];
        if (own->kind == DC_OVERLOAD && own->period == period && own->place == line &&
            own->outage == outage)
            mw += own->mw;
    }
    return mw;
}

/* Returns how many there are. */
static int check_overloads(const dc_grid *grid, const dc_schedule *schedule, int period) {
    const dc_pool *pool = grid->pool;
    const double *flow_mw = &schedule->flow_mw[(size_t)period * pool->branches.count];
    int count = 0;
    for (int line = 0; line < (int)pool->branches.count; line++) {
        const dc_branch *own = &dc_branches_in(pool, period)[line];
        for (size_t i = 0; dc_conducts(own) && i <= grid->outages.count; i++) {
            int outage = i > 0 ? grid->outages.at[i - 1] : DC_NONE;
            double mw = dc_grid_flow_after(grid, flow_mw, line, outage);
            double excess_mw = fabs(mw) - dc_flow_limit_mw(own, mw > 0 ? 1 : -1, i > 0);
            assert_near(reported_mw(schedule, period, line, outage), fmax(0, excess_mw), 1e-5);
            count += excess_mw > 1e-5;
        }
    }
    return count;
}

TEST(ON_SQLITE, a_first_dispatch_past_its_deadline_lists_every_overload) {
    int overloads = 0;
    for (uint64_t seed = 1; seed <= 60; seed++) {
        dc_arena arena = {.error = &t.error};
        dc_pool pool = random_pool(seed, &arena);
        dc_schedule best;
        dc_grid grid;
        dc_subproblems subproblems;
        dc_rows linking_rows;
        dc_dispatch late;
        assert_ok(dc_commit(&pool, &(dc_clearing){.gap = 0.1, .time_limit_s = 60}, &arena, &best));
        assert_ok(dc_grid_open(&pool, &arena, &grid));
        assert_ok(dc_subproblems_list(&pool, &arena, &subproblems));
        assert_ok(dc_rows_start(&grid, &subproblems, &arena, &linking_rows));
        assert_ok(dc_dispatch_solve(&subproblems, &linking_rows, fixings_of(&pool, &best, &arena),
                                    (dc_lp_limits){.deadline_s = 1e-9, .first_solution = true},
                                    &arena, &late));
        assert_false(late.stopped);
        assert_true(late.schedule.objective >= best.bound - 1e-2 - 1e-6 * fabs(best.bound));
        for (int period = 0; period < pool.period_count; period++)
            overloads += check_overloads(dc_grid_in(&grid, period), &late.schedule, period);
        dc_grid_free(&grid);
        dc_arena_free(&arena);
    }
    assert_true(overloads > 10);
}
