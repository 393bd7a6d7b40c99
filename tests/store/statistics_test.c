#include "tests/support.h"

/* The rows that the planner expects; negative for a table that was never analysed. */
static double expected_rows(const char *table) {
    return number(text("SELECT reltuples FROM pg_class WHERE oid = to_regclass('%s')", table));
}

static double rows_in(const char *table) {
    return number(text("SELECT count(*) FROM %s", table));
}

TEST(ON_POSTGRES, statistics_follow_a_large_load_and_not_a_small_one) {
    import(sample("native"));
    replay("small");
    assert_true(expected_rows("dc_curves") < 0 && expected_rows("dc_runs") < 0);

    shell("\"$DAYCLEAR_BUILD/make-example\" example 31 1 4");
    import("example");
    double curves = rows_in("dc_curves");
    assert_near(expected_rows("dc_curves"), curves, 0);
    dayclear_replay_options options = run_named("large");
    options.market = "example";
    assert_ok(dayclear_replay(db(), &options, NULL));
    assert_near(expected_rows("dc_prices"), rows_in("dc_prices"), 0);
    assert_near(expected_rows("dc_runs"), 2, 0);

    import(sample("blocks"));
    assert_true(rows_in("dc_curves") > curves);
    assert_near(expected_rows("dc_runs"), 2, 0);
    assert_true(expected_rows("dc_blocks") < 0);
}
