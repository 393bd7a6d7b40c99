#include "tests/support.h"

#include "auction/auction.h"
#include "replay/replay.h"
#include "solver/lp.h"

static void import_example(int days) {
    shell("\"$DAYCLEAR_BUILD/make-example\" example %d 1 2", days);
    import("example");
}

TEST(ON_BOTH, a_replay_resumes_and_refuses_other_options) {
    import_example(5);
    dayclear_replay_options options = run_named("base");
    options.from = "2025-03-02";
    options.to = "2025-03-03";
    assert_int_equal(replay_with(options).days_cleared, 2);
    const char *kept = "SELECT seconds FROM run_days WHERE day = '2025-03-02'";
    const char *seconds = rows(kept);
    dayclear_replay_summary summary = replay("base");
    assert_true(summary.days_cleared == 3 && summary.days_kept == 2);
    assert_rows(kept, seconds);
    options.rule = "welfare";
    options.offered = true;
    assert_fails(dayclear_replay(db(), &options, NULL),
                 "--rule was no-pab and is now welfare, --offered was not set and is now set");
    options = run_named("empty");
    options.from = "2030-01-01";
    assert_fails(dayclear_replay(db(), &options, NULL), "has no orders on those days");
    assert_rows("SELECT run FROM runs", "base");
}

TEST(ON_BOTH, a_failed_day_is_stored_with_its_cause_and_retried) {
    put_file("m/orders.csv", ORDERS
             "2024-01-01,1,A,sell,10,50\n2024-01-02,1,A,sell,10,50\n2024-01-03,1,A,sell,10,50\n");
    put_file("m/flows.csv", BORDER_FLOWS "2024-01-02,1,A,X,80\n");
    import("m");
    assert_int_equal(command("replay", "--run", "base").status, 1);
    assert_rows("SELECT status FROM run_days ORDER BY day", "optimal; failed; optimal");
    assert_contains(rows("SELECT message FROM run_days"),
                    "period 1: fixed exports exceed what A can supply by 30 MW");
    assert_fails(dayclear_verify(db(), &(dayclear_verify_options){.run = "base"}, NULL),
                 "1 failed day");
    put_file("m/flows.csv", BORDER_FLOWS "2024-01-02,1,A,X,40\n");
    import("m", .replace = true);
    dayclear_replay_summary summary = replay("base");
    assert_true(summary.days_cleared == 1 && summary.days_kept == 2);
}

TEST(ON_BOTH, results_are_the_same_for_any_jobs_and_shards) {
    import_example(7);
    dayclear_replay_options options = run_named("one");
    options.jobs = 1;
    replay_with(options);
    options.run = "five";
    options.jobs = 5;
    replay_with(options);
    assert_string_equal(results_of("five"), results_of("one"));
    options.run = "shards";
    options.shard_count = 3;
    for (options.shard = 1; options.shard <= 3; options.shard++) {
        dayclear_replay_summary summary = replay_with(options);
        assert_true(summary.days_cleared == (options.shard == 1 ? 3 : 2) && summary.days_kept == 0);
    }
    assert_string_equal(results_of("shards"), results_of("one"));
}

static dc_status abort_on_second_day(const dc_day *day, const dc_clearing *clearing,
                                     dc_arena *arena, dc_outcome *outcome) {
    dc_lp *lp = NULL;
    dc_lp_outcome solved = DC_LP_OPTIMAL;
    dc_status status = dc_lp_new(arena->error, &lp);
    if (status == DAYCLEAR_OK) {
        int x = dc_lp_add_column(lp, 0, 1, 1);
        dc_lp_add_row(lp, 0, 1, (dc_term[]){{x, 1}, {x, 1}},
                      strcmp(day->date, "2025-03-02") == 0 ? 2 : 1);
        status = dc_lp_solve(lp, &solved);
    }
    dc_lp_free(lp);
    return status == DAYCLEAR_OK ? dc_auction.clear(day, clearing, arena, outcome) : status;
}

TEST(ON_BOTH, a_solver_abort_fails_its_day_only) {
    import_example(6);
    dayclear_replay_options options = run_named("base");
    dayclear_replay_summary summary;
    options.jobs = 2;
    dc_engine engine = {.default_gap = dc_auction.default_gap, .clear = abort_on_second_day};
    assert_fails(dc_replay(&db()->store, &options, &engine, &summary),
                 "2025-03-02: the solver aborted");
    assert_true(summary.days_cleared == 5 && summary.days_failed == 1);
    assert_contains(rows("SELECT message FROM run_days WHERE status = 'failed'"),
                    "glp_set_mat_row");
    assert_int_equal(replay("base").days_cleared, 1);
}

static const char *failing_day = "";

/* Its state is the last digits of the days that its chain has been through. */
static dc_status remember_days(const dc_day *day, const dc_clearing *clearing, dc_arena *arena,
                               dc_outcome *outcome) {
    if (strcmp(day->date, failing_day) == 0)
        return DC_FAIL(arena->error, "no luck");
    DC_TRY(dc_auction.clear(day, clearing, arena, outcome));
    outcome->carried =
        dc_arena_format(arena, "%s%c", day->carried ? day->carried : "", day->date[9]);
    DC_TRY(DC_CHECK(outcome->carried));
    DC_REMARK(outcome, "%s", outcome->carried);
    return DAYCLEAR_OK;
}

/* No real auction carries such a state, so verify must object to that, and to nothing else. */
static void expect_only_carried_state(void *context, const char *day, const char *what) {
    (void)context;
    (void)day;
    assert_string_equal(what, "an auction's day inherits and carries only flows and net positions");
}

static const char *replay_chains(dayclear_replay_options options, dc_status expected) {
    dayclear_replay_summary summary;
    dc_engine engine = {.carries_state = true, .clear = remember_days};
    assert_int_equal(dc_replay(&db()->store, &options, &engine, &summary), expected);
    dayclear_verify_options verify = {options.run, expect_only_carried_state};
    dayclear_verify_summary verified;
    assert_int_equal(dayclear_verify(db(), &verify, &verified), DAYCLEAR_FAILED);
    assert_int_equal(verified.violations, verified.days_checked);
    assert_int_equal(verified.days_failed, summary.days_failed);
    return rows(text("SELECT message FROM run_days WHERE run = '%s' ORDER BY day", options.run));
}

TEST(ON_BOTH, days_that_carry_state_stay_in_order_across_a_resume) {
    import_example(4);
    dayclear_replay_options options = run_named("base");
    options.jobs = 4;
    failing_day = "2025-03-03";
    assert_string_equal(replay_chains(options, DAYCLEAR_FAILED),
                        "1; 12; no luck; it follows on 2025-03-03, which failed");
    failing_day = "";
    assert_string_equal(replay_chains(options, DAYCLEAR_OK), "1; 12; 123; 1234");
}

TEST(ON_BOTH, a_long_replay_splits_into_chains_with_warm_up_days) {
    import_example(8);
    dayclear_replay_options options = run_named("base");
    options.chain_days = 3;
    options.warm_up_days = 2;
    options.shard = options.shard_count = 2;
    assert_string_equal(replay_chains(options, DAYCLEAR_OK), "234; 2345; 23456");
    options.shard = 1;
    assert_string_equal(replay_chains(options, DAYCLEAR_OK),
                        "1; 12; 123; 234; 2345; 23456; 567; 5678");
    assert_rows("SELECT name, value FROM run_options WHERE name IN ('--chain-days', '--warm-up') "
                "ORDER BY 1",
                "--chain-days 3; --warm-up 2");
}

/* Whatever allocation fails, the call either fails cleanly or does all of its work. */
TEST(ON_BOTH, running_out_of_memory_loses_nothing) {
    import(sample("omie"));
    replay("base");
    const char *expected = results_of("base");
    dayclear_replay_options options = run_named("base");
    const char *path = sample("omie");
    options.jobs = 1;
    for (int step = 0; step < 2; step++) {
        bool failed = true;
        for (long n = 1; failed; n += 1 + n / (t.postgres ? 4 : 24)) {
            assert_ok(step ? dayclear_delete_run(db(), "base")
                           : dayclear_delete_market(db(), "omie", true));
            fail_allocation(n);
            dc_status status = step
                                   ? dayclear_replay(db(), &options, NULL)
                                   : dayclear_import(db(), &path, 1, &(dayclear_import_options){0});
            failed = fail_allocation(0);
            assert_that(status == DAYCLEAR_OK || strstr(dayclear_message(db()), "out of memory"),
                        "%s", dayclear_message(db()));
            import(path);
            replay("base");
            assert_string_equal(results_of("base"), expected);
        }
    }
}
