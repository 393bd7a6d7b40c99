/* Closing the gap: branch and cut for few units, and stopping early for many. */
#include "commitment/commitment.h"
#include "commitment/rows/rows.h"
#include "tests/commitment/random_pool.h"
#include "tests/fleet.h"
#include "tests/sizes.h"

/* A family of its own keeps a small pool from branch and cut on the whole MILP. */
static const dc_row_family no_rows;

static dc_schedule commit(const dc_pool *pool, const dc_row_family *extra, double gap,
                          dc_arena *arena) {
    dc_schedule schedule;
    dc_clearing clearing = {.gap = gap, .time_limit_s = 60};
    assert_ok(dc_commit_with_rows(pool, extra, &clearing, arena, &schedule));
    assert_true(schedule.proven);
    return schedule;
}

/* The two share no model and no solver, so each one's bound checks the other's schedule. */
static void compare_methods(int seed, const dc_pool *pool, double price_gap, dc_arena *arena) {
    dc_schedule cut = commit(pool, NULL, 0, arena);
    dc_schedule price = commit(pool, &no_rows, price_gap, arena);
    double slack = 5e-3 + 1e-6 * fabs(cut.objective);
    assert_that(cut.objective <= price.objective + slack && price.bound <= cut.objective + slack,
                "seed %d: %.10g by branch and cut, but %.10g to %.10g by branch and price", seed,
                cut.objective, price.bound, price.objective);
}

static void drop_squares(dc_pool *pool, dc_arena *arena) {
    for (size_t i = 0; i < pool->bids.count; i++)
        pool->bids.at[i].price_end = pool->bids.at[i].price;
    for (size_t i = 0; i < pool->units.count; i++) {
        for (int period = 0; period < pool->period_count; period++) {
            dc_unit_period *limits = &pool->units.at[i].periods[period];
            if (!limits->offer)
                continue;
            dc_offer *offer = dc_arena_copy(arena, limits->offer, 1, sizeof *offer);
            assert_non_null(offer);
            offer->quadratic_cost = 0;
            limits->offer = offer;
        }
    }
}

TEST(ON_SQLITE, both_methods_agree_on_small_pools_with_every_feature) {
    seeds range = seeds_to_try(60);
    dc_arena arena = {.error = &t.error};
    for (int seed = range.first; seed <= range.last; seed++) {
        dc_pool pool = random_pool((uint64_t)seed + 9000, &arena);
        if (seed % 2)
            drop_squares(&pool, &arena);
        compare_methods(seed, &pool, 0, &arena);
        dc_arena_free(&arena);
    }
}

TEST(ON_SQLITE, both_methods_agree_on_fleets_of_like_units) {
    seeds range = seeds_to_try(6);
    dc_arena arena = {.error = &t.error};
    for (int seed = range.first; seed <= range.last; seed++) {
        int copies = 1 + seed % 3;
        dc_pool pool = random_fleet((uint64_t)seed, 6 / copies, copies, 8, &arena);
        compare_methods(seed, &pool, 0.005, &arena);
        dc_arena_free(&arena);
    }
}

static int separations;

static dc_status count_separation(dc_rows *rows, const double *supplied) {
    (void)rows;
    (void)supplied;
    separations++;
    return DAYCLEAR_OK;
}

/* Rows are separated at least once in each step of a dive, so their count shows the work. */
TEST(ON_SQLITE, a_large_fleet_stops_as_soon_as_its_gap_is_proven) {
    static const dc_row_family counter = {.separate = count_separation};
    dc_arena arena = {.error = &t.error};
    dc_pool pool = random_fleet(1, 400, 1, 24, &arena);
    separations = 0;
    dc_schedule loose = commit(&pool, &counter, 0.02, &arena);
    assert_that(separations < 15, "%d separations", separations);
    assert_true(loose.gap <= 0.02 && loose.violations.count == 0);
    dc_arena_free(&arena);
}

TEST(ON_SQLITE, a_pools_search_tells_its_cost_and_bound) {
    const dc_row_family *methods[] = {NULL, &no_rows};
    dc_arena arena = {.error = &t.error};
    dc_pool pool = random_fleet(1, 6, 1, 8, &arena);
    pool.period_h = 0.5;
    for (size_t i = 0; i < DC_COUNT(methods); i++) {
        dc_progress progress = {NAN, NAN};
        dc_clearing clearing = {.gap = 0.01, .progress = &progress};
        dc_schedule schedule;
        assert_ok(dc_commit_with_rows(&pool, methods[i], &clearing, &arena, &schedule));
        assert_true(progress.objective == schedule.objective && progress.bound == schedule.bound);
    }
    dc_arena_free(&arena);
}
