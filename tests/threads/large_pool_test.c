/* One pool's day shares its units among the jobs, and gives what one job gives. */
#include "commitment/commitment.h"
#include "commitment/tolerances.h"
#include "tests/fleet.h"
#include "tests/support.h"

enum { PERIODS = 12, UNITS = 210, JOBS = 3 };

TEST(ON_SQLITE, a_large_pool_is_committed_alike_by_any_number_of_jobs) {
    dc_arena arena = {.error = &t.error};
    dc_pool pool = random_fleet(2, UNITS, 1, PERIODS, &arena);
    dc_schedule one;
    assert_true(UNITS * PERIODS >= JOBS * DC_PERIODS_PER_THREAD);
    assert_ok(dc_commit(&pool, &(dc_clearing){.gap = 0.002, .jobs = 1}, &arena, &one));
    for (int jobs = 2; jobs <= JOBS; jobs++) {
        dc_schedule several;
        assert_ok(dc_commit(&pool, &(dc_clearing){.gap = 0.002, .jobs = jobs}, &arena, &several));
        assert_true(several.proven && several.objective == one.objective &&
                    several.bound == one.bound);
        assert_memory_equal(several.price, one.price, PERIODS * sizeof *one.price);
        for (int unit = 0; unit < UNITS; unit++)
            assert_memory_equal(several.units[unit].output_mw, one.units[unit].output_mw,
                                PERIODS * sizeof(double));
    }
    dc_arena_free(&arena);
}
