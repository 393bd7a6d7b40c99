/* The semidefinite interface, on a programme whose answer is known. */
#include "tests/support.h"

#include "base/calendar.h"
#include "solver/sdp.h"

#include <math.h>

/* The least x + y such that [[x, 2], [2, y]] is positive semidefinite and x is at most `most_x`. */
static dc_sdp hyperbola(double most_x) {
    enum { X, Y };
    enum { MATRIX, INEQUALITY };
    const dc_sdp_entry entries[] = {{X, MATRIX, 0, 0, 1},
                                    {Y, MATRIX, 1, 1, 1},
                                    {DC_SDP_CONSTANT, MATRIX, 0, 1, 0.5},
                                    {DC_SDP_CONSTANT, MATRIX, 1, 0, 1.5},
                                    {X, INEQUALITY, 0, 0, -1},
                                    {DC_SDP_CONSTANT, INEQUALITY, 0, 0, most_x}};
    dc_sdp sdp = {.arena = &t.arena};
    assert_ok(DC_PUSH(&t.arena, &sdp.blocks, (dc_sdp_block){2}));
    assert_ok(DC_PUSH(&t.arena, &sdp.blocks, (dc_sdp_block){1, true}));
    for (int variable = X; variable <= Y; variable++)
        assert_ok(DC_PUSH(&t.arena, &sdp.costs, 1.0));
    for (size_t i = 0; i < DC_COUNT(entries); i++)
        assert_ok(DC_PUSH(&t.arena, &sdp.entries, entries[i]));
    return sdp;
}

static dc_sdp_outcome outcome_of(dc_sdp *sdp) {
    dc_sdp_outcome outcome = DC_SDP_ROUGH;
    assert_ok(dc_sdp_solve(sdp, &outcome));
    return outcome;
}

TEST(ON_SQLITE, a_semidefinite_programme_gives_values_and_duals_from_any_start) {
    const double *starts[] = {NULL, (const double[]){0.5, 20}};
    const double matrix_dual[] = {4, -2, -2, 1};
    for (size_t i = 0; i < DC_COUNT(starts); i++) {
        dc_sdp sdp = hyperbola(1);
        sdp.start = starts[i];
        assert_int_equal(outcome_of(&sdp), DC_SDP_SOLVED);
        assert_near(sdp.y[0], 1, 1e-6);
        assert_near(sdp.y[1], 4, 1e-6);
        assert_near(sdp.blocks.at[1].dual[0], 3, 1e-3);
        for (size_t k = 0; k < DC_COUNT(matrix_dual); k++)
            assert_near(sdp.blocks.at[0].dual[k], matrix_dual[k], 1e-3);
    }
}

TEST(ON_SQLITE, a_semidefinite_programme_without_a_solution_says_why) {
    dc_sdp_outcome outcome = DC_SDP_ROUGH;
    dc_sdp sdp = hyperbola(-1);
    assert_int_equal(outcome_of(&sdp), DC_SDP_INFEASIBLE);
    sdp = hyperbola(1);
    sdp.costs.at[1] = -1;
    assert_int_equal(outcome_of(&sdp), DC_SDP_UNBOUNDED);
    sdp = hyperbola(NAN);
    assert_int_equal(dc_sdp_solve(&sdp, &outcome), DAYCLEAR_FAILED);
    assert_contains(t.error.message, "ill-formed");
}

TEST(ON_SQLITE, a_semidefinite_programme_heeds_its_deadline_and_an_interruption) {
    dc_sdp_outcome outcome = DC_SDP_ROUGH;
    atomic_bool stop = true;
    dc_sdp sdp = hyperbola(1);
    sdp.deadline_s = dc_seconds() / 2;
    assert_int_equal(outcome_of(&sdp), DC_SDP_ROUGH);
    assert_true(isfinite(sdp.y[0]) && isfinite(sdp.y[1]));
    sdp = hyperbola(1);
    sdp.stop = &stop;
    assert_int_equal(dc_sdp_solve(&sdp, &outcome), DAYCLEAR_INTERRUPTED);
}

TEST(ON_SQLITE, the_semidefinite_solver_outlives_overflow_and_any_failed_allocation) {
    dc_sdp_outcome outcome = DC_SDP_ROUGH;
    dc_sdp sdp = hyperbola(1);
    sdp.entries.at[0].value = sdp.entries.at[2].value = 1e300;
    assert_true(dc_sdp_solve(&sdp, &outcome) == DAYCLEAR_FAILED || outcome != DC_SDP_SOLVED);
    for (long n = 1;; n++) {
        sdp = hyperbola(1);
        fail_allocation(n);
        dc_status status = dc_sdp_solve(&sdp, &outcome);
        if (!fail_allocation(0))
            break;
        assert_int_equal(status, DAYCLEAR_FAILED);
        assert_contains(t.error.message, "out of memory");
    }
    assert_int_equal(outcome, DC_SDP_SOLVED);
}

TEST(ON_SQLITE, copositive_prices_of_twenty_days_are_the_same_with_two_jobs) {
    const char *demand = "day,period,bus,demand_mw\n";
    /* A gap between days makes each a chain of its own. */
    for (int i = 0; i < 20; i++)
        demand = text("%s%s", demand,
                      replaced("#,1,A,508\n#,2,A,644\n", "#",
                               text("2024-%02d-%02d", 1 + i / 10, 1 + 2 * (i % 10))));
    put_file("m/demand.csv", demand);
    put_file("m/units.csv", file_text(text("%s/import/examples/two-coal-units/units.csv", t.root)));
    import("m");
    for (int jobs = 1; jobs <= 2; jobs++) {
        dayclear_replay_options options = run_named(text("jobs-%d", jobs));
        options.pricing = "cdp";
        options.gap = 0;
        options.jobs = jobs;
        assert_int_equal(replay_with(options).days_cleared, 20);
    }
    assert_string_equal(results_of("jobs-2"), results_of("jobs-1"));
    assert_rows("SELECT count(*) FROM copositive_results WHERE certified = 1", "40");
}
